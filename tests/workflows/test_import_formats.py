"""`import` tells a file's format from what it holds, where its name would mislead."""

import json

import pytest


def run_import(workspace, name, text):
    (workspace.root / name).write_text(text)
    result = workspace.run("import", name)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize("name", ["result.csv", "result.sql"])
@pytest.mark.parametrize(
    "text",
    [
        'table_name,ddl\nt,"CREATE TABLE `p.d.t`\n(\n  a STRING OPTIONS(description=""One, two"")\n);"\n',
        "createtab_stmt\n\"CREATE TABLE c.s.t (\n  a STRING COMMENT 'One, two')\nUSING delta\n\"\n",
        "\"GET_DDL('TABLE','T')\"\r\n\"create or replace TABLE t (\n\ta VARCHAR(16777216) COMMENT 'One, two'\n);\"",
    ],
    ids=["bigquery", "databricks", "snowflake"],
)
def test_a_downloaded_result_of_a_query_is_read_as_sql(workspace, name, text):
    run_import(workspace, name, text)

    assert workspace.resources()["t"].root.children["a"].attributes == {"description": "One, two"}


def test_a_generated_json_schema_that_names_no_draft_is_not_taken_for_xdm(workspace):
    optional = {"anyOf": [{"type": "integer"}, {"type": "null"}]}

    run_import(workspace, "user.json", json.dumps({"title": "User", "type": "object", "properties": {"age": optional}}))

    assert workspace.resources()["User Fields"].root.find(("_tenant", "age")).type == "long"


def test_json_that_could_be_either_stays_xdm_with_a_note(workspace):
    document = {"title": "User", "type": "object", "properties": {"name": {"type": "string"}}}

    output = run_import(workspace, "user.json", json.dumps(document))

    assert "schemas/datatypes/user.yaml" in output
    assert "--as json-schema" in output


def test_a_sample_may_have_an_empty_key(workspace):
    output = run_import(workspace, "rows.jsonl", '{"": 1, "name": "x"}')

    assert '"" to _tenant.field_00000000' in output
