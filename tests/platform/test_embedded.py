import json
import ssl

import pytest

from schemasync.errors import UncertainWriteError
from schemasync.platform import Tenant, connect_embedded


def application(*faults, late=False):
    """Raises each fault once, before its reply or in the middle of it."""
    faults = list(faults)

    def app(environ, start_response):
        start_response("200 OK", [("Content-Type", "application/json")])
        if environ["PATH_INFO"] == "/ims/token/v3":
            yield b'{"access_token": "embedded-token"}'
            return
        if late:
            yield b" "
        if faults:
            raise faults.pop()
        sent = environ["wsgi.input"].read().decode()
        yield json.dumps({"tenantId": environ["HTTP_X_SANDBOX_NAME"], "$id": "1", "sent": sent}).encode()

    return app


def test_an_application_is_reached_without_credentials_or_tls(monkeypatch):
    monkeypatch.setattr(ssl, "SSLContext", None)
    with connect_embedded(application(), "local", parallelism=2) as sandbox:
        assert (sandbox.name, sandbox.parallelism) == ("local", 2)
        assert sandbox.registry.tenant() == Tenant("local", "local@AdobeOrg")
        assert sandbox.registry.create("schemas", {"a": 1})["sent"] == '{"a":1}'


@pytest.mark.parametrize("late", [False, True])
@pytest.mark.parametrize("fault", [ConnectionResetError, ConnectionError, TimeoutError])
def test_a_connection_error_in_the_application_is_a_dropped_connection(fault, late):
    waits = []
    reader = connect_embedded(application(fault(), late=late), "local", sleep=waits.append)
    assert reader.registry.tenant().tenant_id == "local"
    assert len(waits) == 1
    with pytest.raises(UncertainWriteError):
        connect_embedded(application(fault(), late=late), "local").registry.create("schemas", {})


def test_a_bug_in_the_application_is_not_disguised():
    with pytest.raises(ZeroDivisionError):
        connect_embedded(application(ZeroDivisionError()), "local").registry.tenant()
