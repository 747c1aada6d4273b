"""The ways to a host: direct, through a proxy, or into a WSGI application in this process."""

import os
import ssl
import urllib.request
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from wsgiref.types import WSGIApplication

import httpx

from schemasync.errors import ConfigError
from schemasync.platform.credentials import http_url, is_loopback
from schemasync.platform.redaction import Redactor

_CA_VARIABLES = ("SSL_CERT_FILE", "SSL_CERT_DIR", "REQUESTS_CA_BUNDLE")


class NetworkTransport(httpx.BaseTransport):
    """A connection pool for each configured host. A request for any other host cannot be sent."""

    def __init__(self, urls: Iterable[str], parallelism: int, redactor: Redactor) -> None:
        limits = httpx.Limits(max_connections=None, max_keepalive_connections=parallelism)
        trust = cache(trusted_authorities)
        self._pools: dict[tuple[str, bytes], httpx.HTTPTransport] = {}
        for url in map(httpx.URL, urls):
            if (url.scheme, url.netloc) in self._pools:
                continue
            # Loading the authorities is slow, and plain http needs none. The bare context trusts nobody.
            context = trust() if url.scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
            proxy = _proxy(proxy_for(url), context, redactor)
            self._pools[url.scheme, url.netloc] = httpx.HTTPTransport(verify=context, proxy=proxy, limits=limits)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        return self._pools[request.url.scheme, request.url.netloc].handle_request(request)

    def close(self) -> None:
        for pool in self._pools.values():
            pool.close()


class EmbeddedTransport(httpx.BaseTransport):
    """Calls a WSGI application, and reports its ConnectionError or TimeoutError as the network would."""

    def __init__(self, app: WSGIApplication) -> None:
        self._wsgi = httpx.WSGITransport(app)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        try:
            response = self._wsgi.handle_request(request)
            try:
                response.read()
            finally:
                response.close()
        except ConnectionError as error:
            raise httpx.ReadError(str(error)) from error
        except TimeoutError as error:
            raise httpx.ReadTimeout(str(error)) from error
        return response


def proxy_for(url: httpx.URL) -> str | None:
    """Find the environment's proxy for a URL. Loopback has none: the proxy's loopback is another machine."""
    if is_loopback(url.host):
        return None
    proxies = urllib.request.getproxies()
    proxy = proxies.get("https") or proxies.get("all")
    if not proxy:
        return None
    for entry in proxies.get("no", "").lower().replace(",", " ").split():
        domain = entry.lstrip("*.")
        names = (url.host, f"{url.host}:{url.port or 443}")
        if entry == "*" or any(name == domain or name.endswith(f".{domain}") for name in names):
            return None
    return proxy if "://" in proxy else f"http://{proxy}"


def trusted_authorities() -> ssl.SSLContext:
    """Load the authorities that the CA variables name, all of them together, or else the usual public ones."""
    named: list[tuple[str, Path]] = []
    for variable in _CA_VARIABLES:
        paths = os.environ.get(variable, "").split(os.pathsep)
        named += [(variable, Path(path)) for path in paths if path]
    if not named:
        return httpx.create_ssl_context(trust_env=False)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    for variable, path in named:
        try:
            if path.is_dir():
                context.load_verify_locations(capath=path)
            else:
                context.load_verify_locations(cafile=path)
        except OSError as error:
            fault = "holds no PEM certificate" if isinstance(error, ssl.SSLError) else "cannot be read"
            raise ConfigError(f"{variable} names {path}, which {fault}. Correct or unset the variable.") from None
    return context


def _proxy(address: str | None, context: ssl.SSLContext, redactor: Redactor) -> httpx.Proxy | None:
    if address is None:
        return None
    url = http_url(address)
    if url is None:
        # Not quoted, as it may hold a password.
        raise ConfigError("HTTPS_PROXY (or ALL_PROXY) must be an http or https URL, like http://proxy.example:3128.")
    redactor.add(url.password)
    return httpx.Proxy(url, ssl_context=context if url.scheme == "https" else None)
