import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from schemasync.cli.emulator import emulator as group
from schemasync.errors import SchemasyncError
from tests.emulator.api import CATALOG, NS, Api, code, ok, schema_body

PROGRAM = "from schemasync.cli.emulator import emulator; emulator()"


def run(*arguments):
    result = CliRunner().invoke(group, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def test_commands_work_on_the_database_of_a_running_server(tmp_path):
    database, schema = tmp_path / "a.db", {"$id": f"{NS}/acme/schemas/1", **schema_body("Members")}
    (tmp_path / "listing.json").write_text(json.dumps({"results": [schema]}), "utf-16")
    command = [sys.executable, "-c", PROGRAM, "serve", "--port", "0", "--db", database, "--fault", "503"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().strip()
            assert process.stdout.readline() == f"export AEP_BASE_URL={url}\n"
            with Api(url=url) as api:
                assert api.listing("schemas").status_code == 503
                assert run("load", tmp_path, "--db", database) == "Loaded 1 document into the sandbox local.\n"
                run("namespace", "CrmId", "--db", database)
                run("ingest", "Members", "--empty", "--name", "CRM daily", "--db", database, "--sandbox", "local")
                assert code(api.identity(schema, "/personID", "CrmId")) == "ok"
                assert [dataset["name"] for dataset in ok(api.get(f"{CATALOG}/dataSets")).values()] == ["CRM daily"]
                run("reset", "--db", database)
                assert api.titles("schemas") == []
        finally:
            process.terminate()
    assert process.returncode == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["load", "broken.json", "--db", "a.db"], "broken.json:2: this is not JSON"),
        (["load", "absent.json", "--db", "a.db"], "absent.json: cannot read"),
        (["reset", "--db", "a.db", "--env", "local"], "not both"),
        (["reset", "--sandbox", "dev"], "goes with --db"),
        (["serve", "--fault", "teapot"], "Unknown fault"),
    ],
)
def test_bad_arguments_are_explained(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "broken.json").write_text("{\n,}")
    with pytest.raises(SchemasyncError, match=message):
        run(*arguments)
    assert not (tmp_path / "a.db").exists()
