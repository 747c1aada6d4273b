import gzip
import json
import shutil
import subprocess
import sys

import pytest

import schemasync
from schemasync.errors import InvalidFilesError
from schemasync.workflows import example_records
from schemasync.workflows.check import check
from schemasync.workflows.validate import validate
from tests.support import PROFILE

MODEL = f"""\
kind: datatype
title: Card
fields:
  brand: {{type: string, enum: [visa, other]}}
  digits: string
---
kind: fieldgroup
title: Loyalty
fields:
  code: string
  points: int
  card: {{ref: Card}}
---
kind: fieldgroup
title: Extras
fields:
  motto: string
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty, Extras]
records: [../records/members.jsonl]
"""
ENTRY = "[../records/members.jsonl]"
SECRET = "private-value"
RECORDS = [
    {"personID": SECRET, "_acme": {"code": SECRET, "points": 1, "motto": SECRET}},
    {"_acme": {"code": "a", "card": {"brand": "visa"}}},
]


def put(workspace, records, name="records/members.jsonl"):
    path = workspace.root / name
    path.parent.mkdir(exist_ok=True, parents=True)
    content = "".join(json.dumps(record) + "\n" for record in records).encode()
    path.write_bytes(gzip.compress(content) if name.endswith(".gz") else content)


def commit(workspace):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init", "-q"], ["add", "."], [*identity, "commit", "-qm", "start"]):
        subprocess.run(["git", *arguments], cwd=workspace.root, check=True)


def validation(workspace):
    return validate(schemasync.load(workspace.root))


def refusals(workspace, against="HEAD"):
    with pytest.raises(InvalidFilesError) as raised:
        check(schemasync.load(workspace.root), against)
    return raised.value.problems


@pytest.fixture
def members(workspace):
    workspace.write(MODEL)
    put(workspace, RECORDS)
    return workspace


@pytest.mark.parametrize(
    ("old", "new", "record", "line", "edit"),
    [
        ("points: int", "points: {type: int, required: true}", 2, 11, '"Loyalty": _tenant.points'),
        ("digits: string", "digits: {type: string, required: true}", 2, 5, '"Card": digits'),
        ("[visa, other]", "[other]", 2, 4, "[remove-enum-value]"),
        ("code: string", "code: {type: string, maxLength: 3}", 1, 10, "[tighten-constraint]"),
        ("points: int", "points: boolean", 1, 11, "[change-type]"),
        ("points: int", "pointz: int", 1, 23, "[rename-field]"),
        ("[Loyalty, Extras]", "[Loyalty]", 1, 9, "[detach-fieldgroup]"),
        ("records:", "identities: {_tenant.motto: {namespace: Email, primary: true}}\nrecords:", 2, 23, "identity"),
    ],
)
def test_an_edit_that_refuses_a_record_is_named_with_it(members, old, new, record, line, edit):
    commit(members)
    members.edit(old, new)

    (problem,) = validation(members).errors
    assert f"records/members.jsonl:{record}" in problem.message
    assert str(problem.position) == f"schemas/model.yaml:{line}"
    (explained,) = refusals(members)
    assert explained.message == problem.message and edit in explained.hint


@pytest.mark.parametrize("command", [["validate"], ["check", "--against", "HEAD"]])
def test_every_format_fails_and_names_the_record_but_shows_no_value(members, command):
    commit(members)
    members.edit("code: string", "code: {type: string, maxLength: 3}")

    for output_format in ("text", "json", "github"):
        result = members.run(*command, "--format", output_format)
        assert result.exit_code == 1 and "members.jsonl:1" in result.output and SECRET not in result.output


def test_of_two_edits_each_is_named_for_its_own_field(members):
    commit(members)
    members.edit("{ref: Card}", "{ref: Card, required: true}")
    members.edit("digits: string", "digits: {type: string, required: true}")

    digits, card = refusals(members)

    assert '"Card": digits' in digits.hint and '"Loyalty": _tenant.card' in card.hint


@pytest.mark.parametrize("earlier", ["git", "folder"])
def test_check_tells_an_edited_record_from_one_that_was_refused_before(members, tmp_path, earlier):
    bad = {"_acme": {"points": "many"}}
    put(members, [bad])
    commit(members)
    against = "HEAD" if earlier == "git" else str(shutil.copytree(members.root, tmp_path / "earlier"))
    put(members, [*RECORDS, bad, {"_acme": {"code": 7}}])
    put(members, [bad], "records/more.jsonl.gz")
    members.edit(ENTRY, "../records/*")

    edited, new, old = refusals(members, against)

    assert str(edited.position) == "records/members.jsonl:4" and "record itself was added or edited" in edited.hint
    assert str(new.position) == "records/more.jsonl.gz:1" and "The file is new" in new.hint
    assert "members.jsonl:3" in old.message and "already refused" in old.hint


def test_without_the_library_it_says_what_was_not_checked_and_with_it_checks_that(members, shared_data):
    put(members, [{"personID": 7, "_experience": {"a": 1}, "_acme": {"points": 1}}])
    commit(members)
    result = validation(members)
    assert (result.errors, result.warnings) == ([], [])
    (unchecked,) = result.unchecked
    assert "Standard fields" in unchecked and unchecked in check(schemasync.load(members.root), "HEAD").unchecked

    members.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")
    result = validation(members)
    assert [problem.position.line for problem in result.errors] == [21, 23] and result.unchecked == []


def test_a_standard_data_type_among_the_own_fields_is_not_judged_without_the_library(members):
    members.edit("points: int", "home: {ref: 'adobe:Postal address', required: true}")
    put(members, [{"_acme": {"home": {"city": "Leeds"}}}, {"_acme": {"home": {}, "hom": 1}}, {"_acme": {"code": ""}}])

    messages = [problem.message for problem in validation(members).errors]

    assert len(messages) == 2 and "jsonl:3: _tenant.home " in messages[0] and "jsonl:2: _tenant.hom " in messages[1]


def test_the_mode_decides_and_a_damaged_line_is_shown_where_it_is(members):
    put(members, [{"_acme": {"points": "12"}}])
    assert "mode: batch" in validation(members).errors[0].hint

    members.edit(ENTRY, "{path: ../records/members.jsonl, mode: batch}")
    assert validation(members).errors == []
    with (members.root / "records" / "members.jsonl").open("a") as file:
        file.write("{oops\n")
    assert [str(problem.position) for problem in validation(members).errors] == ["records/members.jsonl:2"]


def test_each_environment_judges_by_its_own_definitions(members):
    members.configure("environments: {dev: {sandbox: dev}, prod: {sandbox: prod}}")
    other = "  motto: string\nenvironments: [dev]\n---\n{kind: fieldgroup, title: Extras, environments: [prod], "
    members.edit("  motto: string\n", other + "fields: {motto: int}}\n")
    commit(members)

    for (problem,) in (validation(members).errors, refusals(members)):
        assert problem.message.endswith("(in prod)")


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("../records/none.jsonl", "does not exist"),
        ("../records/*.ndjson", "matches no file"),
        ("../records", "is a folder"),
        ("../../outside/members.jsonl", "outside the project"),
        ("../../**/*.jsonl", "outside the project"),
        ("../linked/members.jsonl", "outside the project"),
        ("../link*/*.jsonl", "outside the project"),
        ("../*/../../outside/*.jsonl", "outside the project"),
        ("../links/out.jsonl", "outside the project"),
        ("../links/o*", "outside the project"),
        ("../links/loop.jsonl", "records: ../links/loop.jsonl"),
        ("/members.jsonl", "not a relative path"),
        ("../schemasync.yaml", "is not a file of records"),
        ("../.hidden/members.jsonl", "is not a file of records"),
        ("../records/a**.jsonl", "not a valid pattern"),
    ],
)
def test_an_entry_that_names_no_records_of_the_project_is_an_error(members, entry, expected):
    put(members, RECORDS, "../outside/members.jsonl")
    put(members, RECORDS, ".hidden/members.jsonl")
    (members.root / "linked").symlink_to(members.root.parent / "outside")
    (members.root / "links").mkdir()
    (members.root / "links" / "out.jsonl").symlink_to(members.root.parent / "outside" / "members.jsonl")
    (members.root / "links" / "loop.jsonl").symlink_to("loop.jsonl")
    members.edit(ENTRY, f"['{entry}']")

    (problem,) = validation(members).errors

    assert expected in problem.message and str(problem.position) == "schemas/model.yaml:23"


@pytest.mark.parametrize("records", [RECORDS, RECORDS[:1], [RECORDS], [{"kind": "gold", "_acme": {}}]])
def test_a_json_file_of_records_may_lie_among_the_definitions(members, records):
    put(members, records, "schemas/examples.json")
    members.edit(ENTRY, "[examples.json]")

    assert validation(members).errors == []


def test_a_json_file_that_nothing_names_gets_a_hint_and_a_wide_pattern_hides_no_definition(members):
    put(members, RECORDS[:1], "schemas/examples.json")
    assert "name it under its schema's `records`" in members.run("validate").stderr

    put(members, [{"kind": "datatype", "title": "Kept", "fields": {"a": "int"}}], "schemas/kept.json")
    members.edit(ENTRY, "'*.json'")
    assert "Kept" in members.resources()


def test_parquet_is_batch_and_is_listed_as_unchecked_without_its_reader(members, monkeypatch):
    import pyarrow.parquet

    pyarrow.parquet.write_table(pyarrow.Table.from_pylist([{"_acme": {"points": "x"}}]), members.root / "m.parquet")
    members.edit(ENTRY, "../m.parquet")
    result = validation(members)
    assert "m.parquet (record 1)" in result.errors[0].message and result.warnings == []

    monkeypatch.setattr(example_records, "find_spec", lambda name: None)
    result = validation(members)
    assert result.errors == [] and "pip install pyarrow" in result.unchecked[-1]


@pytest.mark.parametrize("native", [False, True])
@pytest.mark.parametrize("options", [[], ["--overwrite"]])
def test_the_key_is_never_sent_or_planned_and_a_pull_keeps_it(served, native, options):
    model = MODEL
    if native:
        parts = f"allOf: [{{$ref: '{PROFILE}'}}, {{$ref: Loyalty}}, {{$ref: Extras}}]"
        model = MODEL.partition("kind: schema")[0] + f"meta:resourceType: schemas\ntitle: Members\n{parts}\n"
        model += f"records: {ENTRY}\n"
    path = served.write(model)
    put(served, RECORDS)
    served.apply()
    assert "members.jsonl" not in json.dumps(served.live("schemas", "Members"))
    served.edit("members.jsonl", "*.jsonl")
    assert served.plan().changes == []

    served.patch_live("schemas", "Members", {"op": "add", "path": "/description", "value": "From the UI."})
    assert served.run("pull", *options).exit_code == 0

    assert "From the UI." in path.read_text() and "records: [../records/*.jsonl]" in path.read_text()
    put(served, [{"_acme": {"points": True}}])
    assert len(validation(served).errors) == 1


def test_the_key_is_no_part_of_a_digest_or_of_drift(served):
    served.write(MODEL.replace(f"records: {ENTRY}\n", ""))
    digest = served.plan().digest

    served.write(MODEL)

    assert served.plan().digest == digest
    served.apply()
    served.edit(ENTRY, "[../records/other.jsonl]")
    assert served.run("drift").exit_code == 0


def test_an_import_that_updates_the_schema_keeps_the_key(members):
    table = members.root / "rows.sql"
    table.write_text("CREATE TABLE rows (id TEXT PRIMARY KEY, updated_at TIMESTAMP NOT NULL, note TEXT);")
    path = members.write(
        "kind: relational\ntitle: rows\nfields:\n  id: {type: string, required: true}\n"
        "  updated_at: {type: date-time, required: true}\n"
        "primary_key: [id]\nversion_field: updated_at\nrecords: [../rows.jsonl]\n",
        "rows.yaml",
    )

    result = members.run("import", table, "--update")

    assert result.exit_code == 0, result.output
    assert "note" in path.read_text() and "records: [../rows.jsonl]" in path.read_text()


def test_a_remedy_keeps_the_key(members):
    members.apply()
    members.ingest("Members")
    members.edit("[Loyalty, Extras]", "[Loyalty]")

    diff = members.plan().remedy_diff

    assert "+fieldgroups: [Loyalty, Extras]" in diff and "-records" not in diff


def test_editors_know_the_key(workspace):
    schema = json.loads(workspace.run("json-schema", "definition").stdout)

    assert all("records" in schema["$defs"][name]["properties"] for name in ("SchemaSpec", "RelationalSpec"))


def test_only_the_commands_that_judge_records_load_the_libraries(members):
    members.configure("environments: {local: {emulator: local.db}}")
    program = f"""
import sys
from click.testing import CliRunner
from schemasync.cli import cli
for command in (["plan"], ["apply", "--yes"], ["validate"]):
    assert CliRunner().invoke(cli, ["-C", {str(members.root)!r}, *command]).exit_code == 0
    print(sorted({{"jsonschema_rs", "rstr", "pyarrow"}} & sys.modules.keys()))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "[]\n[]\n['jsonschema_rs']\n"


def test_the_example_has_records_that_pass_with_the_library(workspace, shared_data):
    workspace.copy_example()
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")

    result = validation(workspace)

    assert len(schemasync.load(workspace.root).definitions.with_examples) == 3
    assert (result.errors, result.warnings, result.unchecked) == ([], [], [])
