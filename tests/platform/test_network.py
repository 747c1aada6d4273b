"""Real sockets, all on loopback. `registry.test` is never resolved: only our own proxy ever sees that name."""

import base64
import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import ExitStack, suppress
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest
import trustme

from schemasync.errors import ConfigError, PlatformError, UncertainWriteError
from schemasync.platform import connect
from schemasync.platform.transports import proxy_for
from tests.platform.fakes import CREDENTIALS, ID

CA_VARIABLES = ("SSL_CERT_FILE", "SSL_CERT_DIR", "REQUESTS_CA_BUNDLE")
AUTHORITY = trustme.CA()


def tls_for(name):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    AUTHORITY.issue_cert(name).configure_cert(context)
    return context


class Handler(BaseHTTPRequestHandler):
    """A registry, and a proxy that plays the registry itself at the far end of its tunnel."""

    protocol_version = "HTTP/1.1"
    wbufsize = -1

    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.seen.append((self.command, self.client_address, self.headers))
        if self.command == "PATCH":
            self.server.released.wait(10)
        if self.command in ("PATCH", "DELETE"):
            self.close_connection = True
            return
        body = b'{"access_token": "over-the-wire", "tenantId": "acme"}'
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    do_POST = do_PATCH = do_DELETE = do_GET

    def do_CONNECT(self):
        self.server.seen.append((f"CONNECT {self.path}", self.client_address, self.headers))
        self.close_connection = True
        self.send_response(200 if "Proxy-Authorization" in self.headers else 407)
        self.end_headers()
        self.wfile.flush()
        if "Proxy-Authorization" in self.headers:
            with suppress(OSError), tls_for("registry.test").wrap_socket(self.connection, server_side=True) as tunnel:
                Handler(tunnel, self.client_address, self.server)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def no_ca_variables(monkeypatch):
    for name in CA_VARIABLES:
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def ca_file(tmp_path):
    AUTHORITY.cert_pem.write_to_path(tmp_path / "ca.pem")
    return str(tmp_path / "ca.pem")


@pytest.fixture
def serve():
    with ExitStack() as stack:

        def start(certified=None):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
            if certified:
                server.socket = tls_for(certified).wrap_socket(server.socket, server_side=True)
            server.seen, server.released = [], threading.Event()
            server.url = f"{'https' if certified else 'http'}://127.0.0.1:{server.server_port}"
            threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
            stack.callback(server.shutdown)
            stack.callback(server.released.set)
            return server

        yield start


def reach(url, **options):
    options.setdefault("sleep", lambda _: pytest.fail("this must not be retried"))
    return connect(replace(CREDENTIALS, base_url=url, token_url=""), "dev", **options)


def tenant_at(url, **options):
    with reach(url, **options) as sandbox:
        return sandbox.registry.tenant().tenant_id


def test_plain_loopback_shares_one_connection_and_needs_no_proxy_or_authorities(serve, monkeypatch, tmp_path):
    server, proxy = serve(), serve()
    for name in ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"):
        monkeypatch.setenv(name, proxy.url)
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "absent.pem"))
    assert tenant_at(server.url) == "acme"
    assert [method for method, _, _ in server.seen] == ["POST", "GET"]
    assert len({address for _, address, _ in server.seen}) == 1
    assert proxy.seen == []


def test_a_closed_port_is_retried_and_then_named():
    waits = []
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{bound.getsockname()[1]}"
        with pytest.raises(PlatformError, match=f"could not connect to {host}") as caught:
            tenant_at(f"http://{host}", sleep=waits.append)
    assert (caught.value.status, len(waits)) == (None, 4)


def test_a_write_on_a_dropped_connection_is_uncertain(serve):
    with reach(serve().url) as sandbox, pytest.raises(UncertainWriteError, match="broke"):
        sandbox.registry.delete("schemas", ID)


def test_a_write_without_an_answer_is_uncertain(serve):
    with (
        connect(replace(CREDENTIALS, base_url=serve().url, access_token="given"), "dev", timeout=0.2) as sandbox,
        pytest.raises(UncertainWriteError, match="did not answer in time"),
    ):
        sandbox.registry.patch("schemas", ID, [])


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_a_private_authority_can_be_trusted(serve, monkeypatch, ca_file, variable):
    monkeypatch.setenv(variable, ca_file)
    assert tenant_at(serve("127.0.0.1").url) == "acme"


def test_a_folder_of_authorities_can_be_trusted(serve, monkeypatch, tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("openssl names the files of such a folder")
    AUTHORITY.cert_pem.write_to_path(tmp_path / "ca.pem")
    subprocess.run(["openssl", "rehash", tmp_path], check=True)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    assert tenant_at(serve("127.0.0.1").url) == "acme"


@pytest.mark.parametrize("fault", ["unknown authority", "wrong name"])
def test_an_unverified_server_gets_nothing_and_no_retry(serve, monkeypatch, ca_file, fault):
    if fault == "wrong name":
        monkeypatch.setenv("SSL_CERT_FILE", ca_file)
    server = serve("other.test" if fault == "wrong name" else "127.0.0.1")
    with pytest.raises(PlatformError, match=r"(?s)could not be verified.*SSL_CERT_FILE"):
        tenant_at(server.url)
    assert server.seen == []


@pytest.mark.parametrize("variable", CA_VARIABLES)
@pytest.mark.parametrize(("name", "fault"), [("absent.pem", "cannot be read"), ("junk.pem", "no PEM certificate")])
def test_a_bad_ca_path_names_its_variable(monkeypatch, tmp_path, variable, name, fault):
    (tmp_path / "junk.pem").write_text("junk")
    monkeypatch.setenv(variable, str(tmp_path / name))
    with pytest.raises(ConfigError, match=f"{variable} .*{fault}"):
        reach("https://127.0.0.1:1")


def test_a_proxy_tunnels_and_sees_no_token(serve, monkeypatch, ca_file):
    proxy = serve()
    monkeypatch.setenv("SSL_CERT_FILE", ca_file)
    monkeypatch.setenv("HTTPS_PROXY", proxy.url.replace("//", "//me:pass%40word@"))
    hosts = {"base_url": "https://registry.test", "token_url": "https://registry.test/ims/token/v3"}
    with connect(replace(CREDENTIALS, **hosts), "dev") as sandbox:
        assert sandbox.registry.tenant().tenant_id == "acme"
    assert [line for line, _, _ in proxy.seen] == ["CONNECT registry.test:443", "POST", "GET"]
    outside = proxy.seen[0][2]
    assert outside["Proxy-Authorization"] == f"Basic {base64.b64encode(b'me:pass@word').decode()}"
    assert "Authorization" not in outside


def test_a_proxys_refusal_is_not_retried(serve, monkeypatch, ca_file):
    proxy = serve()
    monkeypatch.setenv("SSL_CERT_FILE", ca_file)
    monkeypatch.setenv("https_proxy", proxy.url.removeprefix("http://"))
    credentials = replace(CREDENTIALS, base_url="https://registry.test", client_secret="", access_token="given")
    with connect(credentials, "dev") as sandbox, pytest.raises(PlatformError, match=r"(?s)the proxy.*407"):
        sandbox.registry.tenant()
    assert len(proxy.seen) == 1


@pytest.mark.parametrize("address", ["socks5://me:hunter2@127.0.0.1:1", "http://me:hunter2@127.0.0.1:port"])
def test_an_unusable_proxy_is_refused_without_quoting_its_password(monkeypatch, ca_file, address):
    monkeypatch.setenv("SSL_CERT_FILE", ca_file)
    monkeypatch.setenv("HTTPS_PROXY", address)
    with pytest.raises(ConfigError, match="HTTPS_PROXY") as caught:
        connect(replace(CREDENTIALS, base_url="https://registry.test"), "dev")
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("no_proxy", "direct"),
    [
        ("*", True),
        ("other.test, API.registry.test", True),
        (".registry.test", True),
        ("*.registry.test", True),
        ("registry.test:443", True),
        ("registry.test:8443", False),
        ("gistry.test", False),
        ("10.0.0.0/8,::1,,", False),
    ],
)
def test_no_proxy(monkeypatch, no_proxy, direct):
    monkeypatch.setenv("HTTPS_PROXY", "http://127.0.0.1:1")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    assert (proxy_for(httpx.URL("https://api.registry.test")) is None) is direct
