"""Runs aepp, Adobe's Python client, against an emulator on loopback.

with serve(emulator) as server, aepp_against(server.url) as harness:
    schemas = aepp.schema.Schema(config=harness.config("dev")).getSchemas()
"""

import io
import ipaddress
import json
import re
from contextlib import contextmanager
from dataclasses import dataclass, field
from unittest.mock import patch
from urllib.parse import urlsplit

import aepp
import requests
from requests.adapters import HTTPAdapter

ADOBE_HOSTS = re.compile(r"platform(-\w+)?\.adobe\.io|experience\.adobe\.io|ims-na1\.adobelogin\.com")

# aepp's extraction and syncAll also ask services that have nothing to do with schemas. These hold nothing.
EMPTY_SERVICES = {
    "/unifiedtags/tags": {"tags": [], "_page": {}},
    "/data/core/ups/config/mergePolicies": {"children": [], "_links": {"next": {}}},
    "/data/core/ups/audiences": {"children": [], "_page": {}},
}


@dataclass
class Harness:
    refused: list[str] = field(default_factory=list)
    """The addresses that were neither Adobe's nor the emulator's. Nothing was sent to them."""

    def config(self, sandbox):
        return aepp.configure(
            org_id="emulator@AdobeOrg",
            client_id="aepp",
            secret="any-secret-works",
            scopes="openid,session,AdobeID,read_organizations",
            sandbox=sandbox,
            connectInstance=True,
        )


@contextmanager
def aepp_against(url):
    """Rewrite each request to `url` before it is sent, in every thread, and fail on any other address."""
    target = urlsplit(url)
    if not ipaddress.ip_address(target.hostname).is_loopback:
        raise ValueError(f"{url} is not a loopback address")
    harness, send = Harness(), HTTPAdapter.send

    def redirected(adapter, request, **options):
        parts = urlsplit(request.url)
        if parts.netloc != target.netloc and not ADOBE_HOSTS.fullmatch(parts.netloc):
            harness.refused.append(request.url)
            raise AssertionError(f"aepp tried to reach {request.url}")
        if request.method == "GET" and parts.path in EMPTY_SERVICES:
            return canned(request, EMPTY_SERVICES[parts.path])
        request.url = parts._replace(scheme=target.scheme, netloc=target.netloc).geturl()
        return send(adapter, request, **options | {"proxies": {}})

    with patch.object(HTTPAdapter, "send", redirected):
        yield harness
    # aepp swallows many exceptions, so raising in the adapter is not enough.
    assert not harness.refused, f"aepp tried to reach {harness.refused}"


def canned(request, body):
    response = requests.Response()
    response.status_code, response.request, response.url = 200, request, request.url
    response.raw = io.BytesIO(json.dumps(body).encode())
    return response
