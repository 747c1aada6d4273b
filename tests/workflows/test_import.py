import json

import pytest

import schemasync
from schemasync.workflows.import_ import import_files
from tests.support import NS


def test_import_keeps_what_the_project_has_and_names_what_it_cannot_take(workspace, tmp_path):
    def data_type(number, title, field):
        return {"$id": f"{NS}/org/datatypes/{number}", "title": title, "type": "object", "properties": {"a": field}}

    path = workspace.write("kind: datatype\ntitle: Mine\nfields: {a: int}")
    export = tmp_path / "export.json"
    dangling = data_type(3, "Broken", {"$ref": f"{NS}/org/datatypes/9"})
    export.write_text(
        json.dumps([data_type(1, "Mine", {"type": "string"}), data_type(2, "New", {"type": "number"}), dangling])
    )

    result = workspace.run("import", export)

    assert set(workspace.resources()) == {"Mine", "New"}
    assert "a: int" in path.read_text()
    assert 'skipped "Mine": schemas/model.yaml:1 defines it differently' in result.stdout
    assert f'skipped "Broken": it refers to {NS}/org/datatypes/9, which is missing' in result.stdout


def files_of(workspace):
    return {path: path.read_bytes() for path in (workspace.root / "schemas").rglob("*") if path.is_file()}


def test_the_function_returns_data_and_may_be_called_again_with_the_same_project(workspace, tmp_path, capsys):
    path = tmp_path / "shop.sql"
    path.write_text("CREATE TABLE t (a int)")
    project = schemasync.load(workspace.root)

    first, second = import_files(project, str(path)), import_files(project, [path, path])

    assert [(found.title, found.file, found.new) for found in first.files] == [("t", "schemas/relational/t.yaml", True)]
    assert (second.files, second.unchanged) == ([], 1)
    assert len(files_of(workspace)) == 1
    assert capsys.readouterr() == ("", "")


def test_an_error_in_one_file_writes_nothing_of_the_others(workspace, tmp_path):
    workspace.write("kind: relational\ntitle: old\nfields: {a: int}")
    good, bad, native = tmp_path / "good.sql", tmp_path / "bad.sql", tmp_path / "type.yaml"
    good.write_text("CREATE TABLE old (a int, b int); CREATE TABLE new (a int);")
    bad.write_text("\nCREATE TABLE broken (a);")
    native.write_text("kind: datatype\ntitle: D\nfields: {a: int}")
    before = files_of(workspace)

    result = workspace.run("import", native, good, bad, "--update")

    assert result.exit_code == 1
    assert "bad.sql:2: error: cannot read the column" in result.stderr
    assert files_of(workspace) == before


@pytest.mark.parametrize(
    ("name", "content", "options", "message"),
    [
        ("a.sql", "CREATE TABLE t (a int)", ["--sheet", "S"], "--sheet does not apply to SQL"),
        ("a.sql", "CREATE TABLE t (a int)", ["--dialect", " "], "--dialect is empty"),
        ("a.csv", "path,type", ["--dialect", "mysql"], "--dialect does not apply to spreadsheets"),
        ("a.json", '{"name": "Ann"}', [], "Add `--as sample`"),
        ("a.json", '{"name": "Ann"}\n{"name": "Bo"}', [], "Add `--as sample`"),
        ("a.txt", "CREATE TABLE t (a int);", [], "SQL needs the ending .sql"),
        ("a.sql.gz", "", [], "Unpack it"),
        ("project/schemas/a.json", '{"kind": "datatype", "title": "D"}', [], "is in the schemas folder"),
    ],
)
def test_a_file_or_option_that_does_not_fit_is_refused_with_advice(
    workspace, tmp_path, name, content, options, message
):
    (tmp_path / name).write_text(content)
    before = files_of(workspace)

    result = workspace.run("import", tmp_path / name, *options)

    assert result.exit_code == 1
    assert message in result.stderr
    assert files_of(workspace) == before


def test_a_folder_of_sql_is_refused_and_not_taken_for_empty(workspace, tmp_path):
    (tmp_path / "ddl").mkdir()
    (tmp_path / "ddl" / "a.sql").write_text("CREATE TABLE t (a int)")

    assert "Name the files in it" in workspace.run("import", tmp_path / "ddl").stderr
