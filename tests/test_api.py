"""Each command calls the function that the package exports for it, and prints what that returns."""

import json
import subprocess
import sys

import pytest

import schemasync
from tests.support import REPOSITORY

WITH_JSON = {
    "validate": ["validate"],
    "check": ["check", "--against", "."],
    "plan": ["plan", "--env", "prod"],
    "drift": ["drift", "--env", "prod"],
    "diff": ["diff", "dev", "prod"],
    "describe": ["describe", "Stores"],
    "check_records": ["records", "check", "Loyalty Members", "records/members.jsonl", "--env", "dev"],
}
WITHOUT_JSON = {
    "apply": ["apply", "--yes", "--env", "prod"],
    "pull": ["pull"],
    "sample_records": ["records", "sample", "Stores", "--env", "dev"],
    "import_files": ["import", "tills.sql"],
    "export": ["export", "--format", "csv", "--out", "fields.csv"],
}


@pytest.fixture
def example(workspace):
    """The example, applied to the first of two embedded environments."""
    workspace.copy_example()
    environments = "".join(f"  {name}: {{emulator: {name}.db, allow: [enable-profile]}}\n" for name in ("dev", "prod"))
    workspace.configure(f"default_environment: dev\nenvironments:\n{environments}")
    (workspace.root / "tills.sql").write_text("CREATE TABLE tills (id INT PRIMARY KEY, updated_at TIMESTAMP NOT NULL);")
    assert workspace.run("apply", "--yes").exit_code == 0
    return workspace


def record_results(monkeypatch, name):
    function, results = getattr(schemasync, name), []

    def recording(*arguments, **options):
        results.append(function(*arguments, **options))
        return results[-1]

    monkeypatch.setattr(schemasync, name, recording)
    return results


@pytest.mark.parametrize("name", WITH_JSON)
def test_a_commands_json_is_what_its_function_returns(example, monkeypatch, name):
    results = record_results(monkeypatch, name)

    printed = example.run(*WITH_JSON[name], "--format", "json").stdout

    (result,) = results
    assert json.loads(printed) == result.model_dump(mode="json")
    assert type(result).__name__ in schemasync.__all__


@pytest.mark.parametrize("name", WITHOUT_JSON)
def test_a_command_calls_its_function(example, monkeypatch, name):
    results = record_results(monkeypatch, name)

    done = example.run(*WITHOUT_JSON[name])

    assert (done.exit_code, len(results)) == (0, 1), done.output


def test_dir_lists_the_functions_before_any_is_imported():
    script = "import schemasync; print(*dir(schemasync))"
    listed = subprocess.run([sys.executable, "-c", script], cwd=REPOSITORY, capture_output=True, text=True).stdout

    assert {*WITH_JSON, *WITHOUT_JSON} <= set(listed.split())


def test_validate_returns_the_problems_that_load_raises(workspace):
    workspace.write("kind: datatype\ntitle: Money\nfields:\n  amount: nubmer\n")

    with pytest.raises(schemasync.InvalidFilesError) as raised:
        schemasync.load(workspace.root)

    assert schemasync.validate(workspace.root).errors == raised.value.problems
    assert str(raised.value.problems[0].position) == "schemas/model.yaml:4"


def test_validate_returns_the_problems_of_the_project_file(workspace):
    workspace.configure("environmens: {}")

    assert {problem.position.file for problem in schemasync.validate(str(workspace.root)).errors} == {"schemasync.yaml"}


def test_check_takes_the_earlier_project_as_a_path(workspace):
    workspace.copy_example()
    workspace.edit("  faxNumber: string\n", "", "stores.yaml")

    result = schemasync.check(schemasync.load(workspace.root), REPOSITORY / "schemas.example")

    assert [change.rule for change in result.changes] == ["remove-field"]
