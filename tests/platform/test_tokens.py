import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from urllib.parse import parse_qsl

import pytest

from schemasync.errors import PlatformError
from schemasync.platform import tokens
from tests.platform.fakes import CREDENTIALS, DOCUMENT, ID, SECRET, Adobe, reply, token

EXPIRED = reply(401, {"error_code": "401013", "message": "Oauth token is not valid"})


def test_the_token_call_is_a_client_credentials_form():
    adobe = Adobe(DOCUMENT)
    adobe.registry.get("schemas", ID)
    (request,) = adobe.token_requests
    assert (request.method, request.url.query) == ("POST", b"")
    assert request.headers["Content-Type"] == "application/x-www-form-urlencoded"
    assert dict(parse_qsl(request.content.decode())) == {
        "grant_type": "client_credentials",
        "client_id": "client",
        "client_secret": SECRET,
        "scope": CREDENTIALS.scopes,
    }


def test_every_call_names_token_client_org_and_sandbox():
    adobe = Adobe(DOCUMENT)
    adobe.registry.get("schemas", ID)
    names = ("Authorization", "x-api-key", "x-gw-ims-org-id", "x-sandbox-name")
    sent = [adobe.requests[0].headers[name] for name in names]
    assert sent == [f"Bearer {token(1)}", "client", "ORG@AdobeOrg", "dev"]


def test_racing_threads_share_the_first_token_and_its_renewal():
    together = threading.Barrier(4, timeout=10)

    def expire_the_first(request):
        if token(1) in request.headers["Authorization"]:
            together.wait()
            return EXPIRED
        return DOCUMENT

    adobe = Adobe(expire_the_first)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: adobe.registry.get("schemas", ID), range(4))) == [DOCUMENT] * 4
    assert len(adobe.token_requests) == 2


def test_a_token_is_renewed_before_it_expires(monkeypatch):
    adobe = Adobe(DOCUMENT)
    fetched = []
    for now in (0, 80_000, 86_000, 86_500):
        monkeypatch.setattr(tokens, "monotonic", lambda now=now: now)
        adobe.registry.get("schemas", ID)
        fetched.append(len(adobe.token_requests))
    assert fetched == [1, 1, 2, 2]


@pytest.mark.parametrize("expires_in", [60, "86399", None, "soon", 0])
def test_a_short_or_unknown_lifetime_does_not_cost_a_token_per_call(expires_in):
    adobe = Adobe(DOCUMENT, tokens=[{"access_token": token(1), "expires_in": expires_in}])
    adobe.registry.get("schemas", ID)
    adobe.registry.get("schemas", ID)
    assert len(adobe.token_requests) == 1


def test_a_write_that_meets_a_401_is_resent_with_a_new_token():
    adobe = Adobe(EXPIRED, DOCUMENT)
    assert adobe.registry.create("schemas", {"title": "Members"}) == DOCUMENT
    assert adobe.requests[1].headers["Authorization"] == f"Bearer {token(2)}"
    assert "new token" in adobe.notices[0]


def test_a_second_401_is_final():
    adobe = Adobe(EXPIRED)
    with pytest.raises(PlatformError, match="401013"):
        adobe.registry.tenant()
    assert (len(adobe.requests), len(adobe.token_requests)) == (2, 2)


def test_a_given_token_without_a_secret_is_never_replaced():
    adobe = Adobe(EXPIRED, credentials=replace(CREDENTIALS, client_secret="", access_token="given-token"))
    with pytest.raises(PlatformError, match="AEP_ACCESS_TOKEN"):
        adobe.registry.tenant()
    assert [request.headers["Authorization"] for request in adobe.requests] == ["Bearer given-token"]
    assert adobe.token_requests == []


def test_a_given_token_is_replaced_when_there_is_a_secret():
    adobe = Adobe(EXPIRED, DOCUMENT, credentials=replace(CREDENTIALS, access_token="given-token"))
    adobe.registry.get("schemas", ID)
    assert [request.headers["Authorization"][7:] for request in adobe.requests] == ["given-token", token(1)]


@pytest.mark.parametrize(("code", "hint"), [("invalid_client", "AEP_CLIENT_SECRET"), ("invalid_scope", "AEP_SCOPES")])
def test_a_refused_credential_is_fatal(code, hint):
    adobe = Adobe(DOCUMENT, tokens=[reply(400, {"error": code, "error_description": "not so"})])
    with pytest.raises(PlatformError, match=f"(?s)POST /ims/token/v3.*not so.*{hint}") as caught:
        adobe.registry.tenant()
    assert (caught.value.code, len(adobe.token_requests), adobe.requests) == (code, 1, [])


def test_a_token_outage_is_retried_and_leaves_no_doubt_about_a_write():
    adobe = Adobe(DOCUMENT, tokens=[reply(503)])
    with pytest.raises(PlatformError) as caught:
        adobe.registry.create("schemas", {})
    assert type(caught.value) is PlatformError
    assert (len(adobe.token_requests), adobe.requests) == (5, [])


def test_a_failed_token_call_does_not_spoil_the_connection():
    adobe = Adobe(DOCUMENT, tokens=[reply(400), {"access_token": token(1)}])
    with pytest.raises(PlatformError):
        adobe.registry.get("schemas", ID)
    assert adobe.registry.get("schemas", ID) == DOCUMENT
