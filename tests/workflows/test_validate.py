import json

import pytest

from tests.support import NS, PROFILE

GROUP = "kind: fieldgroup\ntitle: G\n"
SCHEMA = f"kind: schema\ntitle: S\nclass: {PROFILE}\n"


@pytest.mark.parametrize("command", [["validate"], ["plan"], ["apply", "--yes"], ["pull"], ["drift"]])
def test_every_problem_comes_at_once_and_nothing_is_written(served, command):
    served.write(
        GROUP + "fields:\n  a: integer\n  b: {type: string, requird: true}\n  c: {type: int, enum: [1]}\n  d e: int",
        "a.yaml",
    )
    served.write("kind: datatype\n\ttitle: D", "b.yaml")
    served.write("kind: datatype\ntitle: E\nfields:\n  again: {ref: E}", "c.yaml")
    served.write(SCHEMA + "fieldgroups: [G]", "d.yaml")
    result = served.run(*command)

    places = [line.partition(": ")[0] for line in result.stderr.splitlines() if line.startswith("schemas/")]
    assert places == [*(f"schemas/a.yaml:{line}" for line in (4, 5, 6, 7)), "schemas/b.yaml:2", "schemas/c.yaml:4"]
    assert result.exit_code == 1
    assert served.writes() == []


def test_a_title_that_no_file_defines_may_be_live(workspace):
    workspace.write(SCHEMA + "fieldgroups: [Loyalty Detials]\n---\nkind: fieldgroup\ntitle: Loyalty Details")

    result = workspace.run("validate")
    assert result.exit_code == 0
    assert "model.yaml:4: warning" in result.stderr
    assert "Did you mean `Loyalty Details`?" in result.stderr
    assert workspace.run("validate", "--strict").exit_code == 1


def test_validate_knows_standard_fields_from_a_clone(workspace, shared_data):
    workspace.write(
        SCHEMA
        + f"fieldgroups: [{NS}/xdm/context/profile-personal-details]\nidentities: {{personalEmail.adress: Email}}"
    )
    assert workspace.run("validate").exit_code == 0

    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")
    result = workspace.run("validate")
    assert result.exit_code == 1
    assert "Did you mean `personalEmail.address`?" in result.stderr


def test_problems_as_json_and_as_annotations(workspace):
    workspace.write(GROUP + "fields:\n  a: integer")

    (error,) = json.loads(workspace.run("validate", "--format", "json").stdout)["errors"]
    assert (error["file"], error["line"]) == ("schemas/model.yaml", 4)
    for command in ("validate", "plan"):
        assert workspace.run(command, "--format", "github").stdout.startswith("::error file=schemas/model.yaml,line=4")
    assert workspace.run("plan", "--format", "markdown").stdout.startswith("<!-- schemasync:plan:dev -->")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("kind: datatype\ntitle: T\nfields:\n  only:\u00a0string\n", 4),
        ("kind: datatype\ntitle: T\nfields:\n  first:\u00a0string\n  second: int\n", 4),
        ("kind: datatype\ntitle: T\nfields:\n  only:\n    type:\u00a0string\n", 5),
        ("kind: datatype\ntitle: T\nfields: {only:\u00a0string}\n", 3),
        ("kind: datatype\ntitle:\u00a0T\nfields: {a: int}\n", 2),
    ],
)
def test_a_no_break_space_after_a_key_is_named_on_its_line(workspace, text, line):
    workspace.write(text)

    result = workspace.run("validate")

    assert (result.exit_code, result.stderr.startswith(f"schemas/model.yaml:{line}")) == (1, True), result.stderr
    assert "no-break space" in result.stderr.lower()


@pytest.mark.parametrize("count", [50_000, 3_000_000])
def test_a_huge_array_of_numbers_gets_one_short_error(workspace, count):
    workspace.write("[" + "123," * count + "1]", "numbers.json")

    result = workspace.run("validate")

    assert (result.exit_code, result.stderr.count("error:")) == (1, 1)
    assert len(result.stderr) < 500
