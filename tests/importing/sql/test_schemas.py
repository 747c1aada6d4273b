"""Keys, version columns and relationships, in a new project and in one that has the tables."""

import pytest

from tests.importing.sql.reading import definitions_in, draft_of, notes_in, tables_of


@pytest.fixture
def run_import(workspace, tmp_path):
    def run(script, *options):
        path = tmp_path / "shop.sql"
        path.write_text(script)
        result = workspace.run("import", path, "--dialect", "postgres", *options)
        assert result.exit_code == 0, result.output
        assert workspace.run("validate").exit_code == 0
        return result.stdout

    return run


def text_of(workspace, title):
    return (workspace.root / "schemas" / "relational" / f"{title}.yaml").read_text()


@pytest.mark.parametrize(
    ("columns", "chosen", "note"),
    [
        ("updated_at datetime NOT NULL, RowVersion int NOT NULL", "RowVersion", "version column: t.RowVersion"),
        ("version int NOT NULL, seen timestamp NOT NULL ON UPDATE NOW()", "seen", "version column: t.seen"),
        ("version varchar(9) NOT NULL, LastModified datetime NOT NULL", "LastModified", "column: t.LastModified"),
        ("updated_at datetime", None, "the likeliest one is optional: t.updated_at"),
        ("created_at datetime NOT NULL, updated date NOT NULL", None, "the version column is missing: t"),
    ],
)
def test_the_version_column_is_chosen_and_named(tmp_path, columns, chosen, note):
    draft = draft_of(tmp_path, f"CREATE TABLE t (revision int PRIMARY KEY, {columns})", "mysql")

    assert definitions_in(draft)["t"].get("version_field") == chosen
    assert note in notes_in(draft)


def test_relationships_have_their_cardinality_and_destination(tmp_path):
    script = """
        CREATE TABLE cards (id int PRIMARY KEY REFERENCES people, payer text REFERENCES PEOPLE (MAIL));
        CREATE TABLE people (id int PRIMARY KEY, mail text UNIQUE);
    """

    assert tables_of(tmp_path, script)["cards"]["relationships"] == {
        "id": {"to": "people", "cardinality": "1:1"},
        "payer": {"to": "people", "field": "mail", "cardinality": "M:1"},
    }


@pytest.mark.parametrize(
    ("key", "reason"),
    [
        ("(a, b) REFERENCES u (a, b)", "it is composite"),
        ("(a) REFERENCES elsewhere (a)", "neither these files nor the project"),
        ("(a) REFERENCES u (c)", "u has no such column or key"),
        ("(a) REFERENCES u (b)", "it joins int to string"),
    ],
)
def test_a_foreign_key_that_is_left_out_is_named_with_the_reason(tmp_path, key, reason):
    draft = draft_of(tmp_path, f"CREATE TABLE u (a int, b text); CREATE TABLE t (a int, b text, FOREIGN KEY {key})")

    assert "relationships" not in definitions_in(draft)["t"]
    assert f"is left out: {reason}" in notes_in(draft)


def test_keys_follow_renamed_columns(tmp_path):
    script = 'CREATE TABLE t ("Order No" int PRIMARY KEY, _change_request_type text, "1st" int REFERENCES t)'

    table = tables_of(tmp_path, script)["t"]

    assert {name: field["title"] for name, field in table["fields"].items()} == {
        "Order_No": "Order No",
        "field_1st": "1st",
    }
    assert (table["primary_key"], list(table["relationships"])) == (["Order_No"], ["field_1st"])


def test_a_foreign_key_finds_a_table_of_an_earlier_import(workspace, run_import):
    run_import("CREATE TABLE people (id int PRIMARY KEY)")

    run_import("CREATE TABLE cards (owner int REFERENCES shop.people)")

    assert "owner: {to: people, cardinality: M:1}" in text_of(workspace, "cards")


def test_a_key_that_the_user_made_a_string_does_not_stop_the_next_import(workspace, run_import):
    people = "CREATE TABLE people (id bigint PRIMARY KEY);"
    assert "people.id (bigint)" in run_import(people)
    workspace.edit("type: long", "type: string", "relational/people.yaml")

    output = run_import(people + "CREATE TABLE cards (owner bigint REFERENCES people)", "--update")

    assert "differs, kept: id: string here, long in the import" in output
    assert "is left out: it joins long to string" in output
    assert "people.id (bigint)" not in output


def test_the_key_and_version_field_that_the_user_chose_stand(workspace, run_import):
    script = "CREATE TABLE t (id int NOT NULL, seq int NOT NULL, version int NOT NULL)"
    assert "no primary key" in run_import(script)
    workspace.edit("fields:", "primary_key: [id]\nversion_field: seq\nfields:", "relational/t.yaml")
    before = text_of(workspace, "t")

    output = run_import(script, "--update")

    assert text_of(workspace, "t") == before
    assert "note" not in output


def test_a_new_key_on_an_optional_field_is_taken_once_the_advice_is_followed(workspace, run_import):
    run_import("CREATE TABLE t (id int)")
    script = "CREATE TABLE t (id int PRIMARY KEY)"
    assert "Give id `required: true`, and import again with --update." in run_import(script, "--update")
    workspace.edit("id: int", "id: {type: int, required: true}", "relational/t.yaml")

    run_import(script, "--update")

    assert "primary_key: [id]" in text_of(workspace, "t")


def test_a_table_keeps_its_title_when_a_namesake_arrives(workspace, run_import):
    script = "CREATE TABLE shop.orders (id int, total int);"
    run_import(script)

    run_import("CREATE TABLE archive.orders (id int);" + script, "--update")

    assert set(workspace.resources()) == {"orders", "archive.orders"}
