import json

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
