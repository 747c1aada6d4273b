"""`import --update`: a file's next version goes into the definitions that exist."""

import json
import re
from textwrap import dedent

import pytest

from tests.support import NS, REPOSITORY

SCHEMA = f"""
kind: schema
title: Members
class: {NS}/xdm/context/profile
fieldgroups: [%s]
"""


def group(title, fields):
    return f"\nkind: fieldgroup\ntitle: {title}\nclasses: [{NS}/xdm/context/profile]\nfields: {fields}\n"


@pytest.fixture
def run_import(workspace):
    def run(name, text, *options):
        (workspace.root / name).write_text(dedent(text))
        result = workspace.run("import", name, *options)
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


def own_fields(workspace, title):
    resources = workspace.resources()
    root = resources.get(f"fieldgroup/{title}", resources.get(title)).root
    return list(root.children.get("_tenant", root).children)


def test_update_adds_keeps_the_users_work_and_names_what_differs_as_the_manual_shows(workspace, run_import):
    mine = """\
        # Owned by the shop team.
        kind: relational
        title: customers
        records: [../../customers.jsonl]
        fields:
          fax: string   # still printed on invoices
          email: {type: string, maxLength: 80}
          id: {type: int, required: true}
          seq: {type: int, required: true}
        primary_key: [id]
        version_field: seq
        """
    (workspace.root / "customers.jsonl").write_text('{"id": 1, "seq": 1}\n')
    path = workspace.write(mine, "relational/customers.yaml")
    script = "CREATE TABLE customers (id int PRIMARY KEY, seq int NOT NULL, email varchar(120), phone text)"

    refused = run_import("shop.sql", script)
    assert "defines it differently" in refused
    assert "Run it again with --update" in refused
    assert path.read_text() == dedent(mine)

    output = run_import("shop.sql", script, "--dialect", "postgres", "--update")

    page = (REPOSITORY / "docs" / "importing.md").read_text(encoding="utf-8")
    assert output == re.search(r"```console\n.*?\n(.*?)```", page, re.DOTALL)[1]
    updated = dedent(mine).replace("primary_key", "  phone: string\nprimary_key")
    assert path.read_text() == updated
    assert "0 updated" in run_import("shop.sql", script, "--update")
    assert path.read_text() == updated


def json_schema(**types):
    properties = {name: {"type": word} for name, word in types.items()}
    return json.dumps(
        {"$schema": "http://json-schema.org/draft-07/schema#", "type": "object", "properties": properties}
    )


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("a.csv", "path,type\n_acme.a,string\n_acme.b,string", "path,type\n_acme.a,boolean\n_acme.c,string"),
        ("a.json", json_schema(a="string", b="string"), json_schema(a="boolean", c="string")),
        ("a.jsonl", '{"a": "x", "b": "x"}', '{"a": true, "c": "x"}'),
    ],
    ids=["sheet", "json-schema", "sample"],
)
def test_update_works_alike_for_each_format(workspace, run_import, name, first, second):
    options = ["--title", "Details", "--class", f"{NS}/xdm/context/profile"]
    run_import(name, first, *options)
    assert "0 new files, 0 updated" in run_import(name, first, *options)
    workspace.apply()
    workspace.edit("fields:", "# Agreed with sales.\nfields:", "fieldgroups/details.yaml")

    output = run_import(name, second, *options, "--update")
    workspace.apply()

    assert "+ _tenant.c: string" in output
    assert "differs, kept: _tenant.a: string here, boolean in the import" in output
    assert "only here, kept: _tenant.b: string" in output
    assert own_fields(workspace, "Details") == ["a", "b", "c"]
    assert "# Agreed with sales." in (workspace.root / "schemas" / "fieldgroups" / "details.yaml").read_text()
    assert workspace.plan().changes == []


def test_an_update_of_a_schema_with_data_plans_only_additions(workspace, run_import):
    script = "CREATE TABLE t (id int PRIMARY KEY, version int NOT NULL, %s)"
    run_import("a.sql", script % "size enum ('S', 'M'), old int, price int", "--dialect", "mysql")
    workspace.apply()
    workspace.ingest("t")

    output = run_import("a.sql", script % "size enum ('M', 'L'), price text, tax decimal(5,2)", "--update")
    workspace.apply()

    assert "differs, kept: price: int here, string in the import" in output
    assert workspace.resources()["t"].root.children["size"].attributes["enum"] == ["S", "M", "L"]
    assert "  tax: number  # was decimal(5,2)" in (workspace.root / "schemas" / "relational" / "t.yaml").read_text()
    assert workspace.plan().changes == []


def test_a_retitled_definition_is_updated_and_referred_to_by_its_new_title(workspace, run_import):
    workspace.write(
        """
        kind: relational
        title: People
        previous_titles: [tbl_person]
        fields: {id: {type: int, required: true}, seq: {type: int, required: true}}
        primary_key: [id]
        version_field: seq
        """
    )
    script = "CREATE TABLE tbl_person (id int PRIMARY KEY, age int); CREATE TABLE cards (o int REFERENCES tbl_person)"

    output = run_import("a.sql", script, "--update")

    assert "the version column is missing" not in output
    assert set(workspace.resources()) == {"People", "cards"}
    assert own_fields(workspace, "People") == ["id", "seq", "age"]
    assert "o: {to: People," in (workspace.root / "schemas" / "relational" / "cards.yaml").read_text()


@pytest.mark.parametrize(
    ("definition", "reason"),
    [
        ("kind: relational\ntitle: t\nabsent: true\n", "says `absent: true`"),
        (f"kind: schema\ntitle: t\nclass: {NS}/xdm/context/profile\n", "defines another kind of schema"),
    ],
)
def test_a_definition_that_cannot_take_the_table_is_left_alone(workspace, run_import, definition, reason):
    path = workspace.write(definition)

    output = run_import("a.sql", "CREATE TABLE t (a int)", "--update")

    assert f'skipped "t": schemas/model.yaml:1 {reason}' in output
    assert path.read_text() == definition


def test_a_field_that_was_moved_to_another_group_stays_there(workspace, run_import):
    groups = [group("Loyalty", "{tier: string}"), group("Points", "{points: {fields: {earned: int}}}")]
    workspace.write("---".join([*groups, SCHEMA % "Loyalty, Points"]))
    imported = group("Loyalty", "{tier: string, since: date, points: {fields: {earned: int, spent: int}}}")

    output = run_import("next.yaml", imported, "--update")

    assert 'keeps these fields of "Loyalty" in "Points": _tenant.points' in output
    assert own_fields(workspace, "Loyalty") == ["tier", "since"]
    assert workspace.resources()["Points"].root.find(("_tenant", "points", "spent"))
    assert workspace.run("validate").exit_code == 0


def test_an_object_that_became_a_data_type_gains_its_new_fields_there(workspace, run_import):
    workspace.write("kind: datatype\ntitle: Place\nfields: {city: string}\n---" + group("G", "{home: {ref: Place}}"))

    run_import("next.yaml", group("G", "{home: {fields: {city: string, zip: string}}}"), "--update")

    assert own_fields(workspace, "Place") == ["city", "zip"]
    assert workspace.resources()["G"].root.find(("_tenant", "home")).ref.name == "Place"


def test_a_group_of_an_unrelated_schema_does_not_attract_fields(workspace, run_import):
    other = (SCHEMA % "Other").replace("Members", "Visitors")
    workspace.write("---".join([group("G", "{a: int}"), SCHEMA % "G", group("Other", "{b: int}"), other]))

    run_import("next.yaml", group("G", "{a: int, b: int}"), "--update")

    assert own_fields(workspace, "G") == ["a", "b"]


def test_an_update_that_would_not_validate_writes_nothing_and_points_at_the_definition(workspace, tmp_path):
    path = workspace.write("kind: relational\ntitle: t\nfields: {id: int}\n")
    source = tmp_path / "next.yaml"
    source.write_text(
        "kind: relational\ntitle: t\nfields: {id: {type: int, required: true}, b: int}\nprimary_key: [id]"
    )

    result = workspace.run("import", source, "--update")

    assert result.exit_code == 1
    assert "schemas/model.yaml:2: error: t: the primary key on id needs id to be required" in result.stderr
    assert path.read_text() == "kind: relational\ntitle: t\nfields: {id: int}\n"


def test_a_field_of_another_type_still_takes_a_description_and_has_its_other_differences_named(workspace, run_import):
    mine = "kind: relational\ntitle: t\nfields:\n  id: {type: string, maxLength: 9}\n  n1: {type: long, title: Old}\n"
    workspace.write(mine, "relational/t.yaml")
    script = "CREATE TABLE t (id bigint NOT NULL, n1 varchar(5)); COMMENT ON COLUMN t.id IS 'The key';"
    workspace.write(group("Details", "{a: {type: string, title: Old}}") + "---" + SCHEMA % "Details", "members.yaml")
    sheet = "path,type,title,field group\n_acme.a,boolean,New,Details"

    output = run_import("t.sql", script, "--update")
    output += run_import("members.csv", sheet, "--update")

    fields = workspace.resources()["t"].root.children
    assert fields["id"].attributes == {"maxLength": 9, "description": "The key"}
    assert fields["n1"].attributes == {"title": "Old"}
    assert re.findall("differs, kept: (.*)", output) == [
        "id: string here, long in the import",
        "n1: long here, string in the import",
        "id: optional here, required in the import",
        "_tenant.a: string here, boolean in the import",
        '_tenant.a: title "Old" here, "New" in the import',
    ]


@pytest.mark.parametrize(
    ("name", "text", "file"),
    [
        ("t.sql", 'CREATE TABLE t ("2fa" boolean)', "relational/t.yaml"),
        ("t.jsonl", '{"2fa": true}', "fieldgroups/t-fields.yaml"),
    ],
)
def test_a_respelt_field_that_was_given_a_better_name_does_not_come_back(workspace, run_import, name, text, file):
    run_import(name, text)
    workspace.edit("field_2fa", "twoFactor", file)

    output = run_import(name, text, "--update")

    assert "0 updated" in output
    assert "kept" not in output


def test_a_sample_without_a_value_does_not_contradict_the_definition(run_import):
    run_import("t.jsonl", '{"count": 1, "items": [{"sku": "a"}]}')

    output = run_import("t.jsonl", '{"count": null, "items": []}', "--update")

    assert "kept" not in output
    assert "guessed as string" not in output


def test_a_retitled_schema_keeps_its_class_when_a_sample_suggests_another(workspace, run_import):
    run_import("visits.jsonl", '{"a": "x"}', "--class", f"{NS}/xdm/context/experienceevent")
    workspace.edit("title: visits", "title: Web Visits\nprevious_titles: [visits]", "schemas/visits.yaml")

    output = run_import("visits.jsonl", '{"a": "x", "b": "x"}', "--update")

    assert "+ _tenant.b: string" in output
    assert "class" not in output
