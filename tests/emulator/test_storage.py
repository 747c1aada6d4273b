"""The database file, the controls, and several callers at once."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from schemasync.emulator import Emulator, serve
from schemasync.errors import SchemasyncError
from tests.emulator.api import FIELDS, NS, PROFILE, REGISTRY, STRING, Api, code, group_body, ok


def test_a_database_keeps_its_sandboxes_and_tenant(tmp_path):
    path = tmp_path / "new/folder/local.db"
    with Emulator(path, tenant_id="globex") as first:
        Api(first).schema("Members")
    with Emulator(path) as second:
        assert (second.tenant_id, Api(second).titles("schemas")) == ("globex", ["Members"])
    with pytest.raises(SchemasyncError, match="belongs to tenant 'globex'"):
        Emulator(path, tenant_id="acme")


def test_a_newer_database_is_refused(tmp_path):
    Emulator(tmp_path / "a.db").close()
    with closing(sqlite3.connect(tmp_path / "a.db")) as connection:
        connection.execute("PRAGMA user_version = 2")
    with pytest.raises(SchemasyncError, match="format 2"):
        Emulator(tmp_path / "a.db")


def test_other_files_are_refused_and_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("These are notes, not a database.")
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE things (name)")
    for path in list(tmp_path.iterdir()):
        content = path.read_bytes()
        with pytest.raises(SchemasyncError, match="not a database of the schemasync emulator"):
            Emulator(path)
        assert path.read_bytes() == content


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


def test_a_port_in_use_is_explained(emulator):
    with (
        serve(emulator) as server,
        pytest.raises(SchemasyncError, match="Cannot listen"),
        serve(emulator, port=int(server.url.rpartition(":")[2])),
    ):
        pass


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


def test_two_emulators_on_one_file_lose_no_write_and_make_no_duplicate(tmp_path):
    with Emulator(tmp_path / "a.db") as first, Emulator(tmp_path / "a.db") as second, ThreadPoolExecutor(8) as pool:
        clients = [Api(first), Api(second)]
        group = clients[0].group("Shared")

        def work(index):
            ok(clients[index % 2].change(group, {"op": "add", "path": f"{FIELDS}/f{index}", "value": STRING}))
            return code(clients[index % 2].create("fieldgroups", group_body("Contested")))

        assert list(pool.map(work, range(40))).count("ok") == 1
        assert len(ok(clients[1].read(group, "xed-full"))["properties"]["_acme"]["properties"]) == 40


def test_the_latency_of_16_calls_overlaps(monkeypatch):
    everyone = threading.Barrier(16, timeout=20)
    monkeypatch.setattr("schemasync.emulator.app.sleep", lambda seconds: everyone.wait())
    with serve(Emulator(latency=1)) as server, Api(url=server.url, timeout=30) as api, ThreadPoolExecutor(16) as pool:
        assert list(pool.map(api.titles, ["schemas"] * 16)) == [[]] * 16
