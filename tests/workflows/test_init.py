import json
import shlex

import jsonschema
import yaml

from tests.support import EXAMPLE


def test_init_wires_up_editors_and_applies_at_once(workspace, tmp_path):
    root = tmp_path / "new"
    assert workspace.run("init", root).exit_code == 0
    assert "Applied and verified" in workspace.run("-C", root, "apply", "--yes").stdout

    for path, others in (
        (root / "schemasync.yaml", EXAMPLE.glob("*.yaml")),
        (root / "schemas" / "loyalty.yaml", EXAMPLE.glob("*/*.yaml")),
    ):
        wired = path.parent / path.read_text().splitlines()[0].partition("$schema=")[2]
        validator = jsonschema.Draft202012Validator(json.loads(wired.read_text()))
        for document in (document for file in (path, *others) for document in yaml.safe_load_all(file.read_text())):
            validator.validate(document)
            assert not validator.is_valid(document | {"titel": "x"})
    assert not validator.is_valid({"kind": "datatype", "title": "D", "fields": {"a": "integer"}})


def test_the_next_step_of_init_can_be_pasted(workspace, tmp_path):
    root = tmp_path / "Ann's $new project"
    result = workspace.run("init", root)
    _, *arguments = shlex.split(result.stdout.partition("Next: ")[2])

    assert arguments == ["-C", str(root), "apply"]
    assert workspace.run(*arguments, "--yes").exit_code == 0


def test_init_replaces_nothing(workspace, tmp_path):
    root = tmp_path / "new"
    (root / "schemas").mkdir(parents=True)
    for name in (".gitignore", "schemas/mine.yaml"):
        (root / name).write_text("# mine")

    workspace.run("init", root)

    assert (root / ".gitignore").read_text() == "# mine"
    assert [path.name for path in (root / "schemas").iterdir()] == ["mine.yaml"]
