import pytest

from schemasync.emulator import Emulator
from schemasync.errors import SchemasyncError
from tests.emulator.api import NS, PROFILE, REGISTRY


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda emulator, folder: Emulator(xdm=folder), "no components folder"),
        (lambda emulator, folder: Emulator(folder), "cannot open"),
        (lambda emulator, folder: Emulator(tenant_id="_acme"), "not a tenant id"),
        (lambda emulator, folder: Emulator(lock_trigger="never"), "lock trigger"),
        (lambda emulator, folder: emulator.ingest("Absent"), "no schema 'Absent'"),
        (lambda emulator, folder: emulator.reset("Not Lower"), "not a sandbox name"),
        (lambda emulator, folder: emulator.add_namespace("two words"), "only letters"),
        (lambda emulator, folder: emulator.load([{"$id": PROFILE}]), "not a tenant's"),
        (lambda emulator, folder: emulator.load([{"title": "No id"}]), "Expected a resource"),
    ],
)
def test_bad_input_is_explained(emulator, tmp_path, action, message):
    with pytest.raises(SchemasyncError, match=message):
        action(emulator, tmp_path)


def test_reset_empties_one_sandbox_or_all(emulator, api):
    for name in ("local", "other"):
        emulator.load([{"$id": f"{NS}/acme/schemas/1", "title": "Members"}], name)
    emulator.reset("other")
    assert api.titles("schemas") == ["Members"]
    emulator.reset(None)
    assert api.titles("schemas") == []


def test_requests_are_recorded(emulator, api):
    api.listing("schemas", limit=5)
    (record,) = emulator.requests
    assert (*record, record.query, record.sandbox) == ("GET", f"{REGISTRY}/tenant/schemas", "limit=5", "local")
