import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from schemasync.emulator import Emulator
from schemasync.errors import SchemasyncError
from tests.emulator.api import FIELDS, STRING, Api, code, group_body, ok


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


def test_two_emulators_on_one_file_lose_no_write_and_make_no_duplicate(tmp_path):
    with Emulator(tmp_path / "a.db") as first, Emulator(tmp_path / "a.db") as second, ThreadPoolExecutor(8) as pool:
        clients = [Api(first), Api(second)]
        group = clients[0].group("Shared")

        def work(index):
            ok(clients[index % 2].change(group, {"op": "add", "path": f"{FIELDS}/f{index}", "value": STRING}))
            return code(clients[index % 2].create("fieldgroups", group_body("Contested")))

        assert list(pool.map(work, range(40))).count("ok") == 1
        assert len(ok(clients[1].read(group, "xed-full"))["properties"]["_acme"]["properties"]) == 40
