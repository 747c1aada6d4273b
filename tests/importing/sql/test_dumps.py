"""Whole dumps. The two that are named for a tool are its real output, for databases made for these tests."""

import re

import pytest

from schemasync.errors import ConfigError
from schemasync.importing.draft import Request
from schemasync.importing.sql import read_sql
from tests.importing.sql.reading import DUMPS, definitions_in, draft_of, errors_of, notes_in, tables_of

NOUNS = {
    "postgres": "PostgreSQL",
    "mysql": "MySQL",
    "sqlserver": "SQL Server",
    "snowflake": "Snowflake",
    "bigquery": "BigQuery",
    "databricks": "Databricks",
}


def read(name, dialect=None):
    return read_sql([DUMPS / f"{name}.sql"], Request(dialect=dialect))


@pytest.mark.parametrize("dump", sorted(DUMPS.iterdir()), ids=lambda path: path.stem)
def test_a_dump_validates_and_applies_and_a_second_import_changes_nothing(workspace, dump):
    assert workspace.run("import", dump).exit_code == 0
    assert workspace.run("validate").exit_code == 0
    titles = set(workspace.resources())

    workspace.apply()

    assert {schema["title"] for schema in workspace.listing("schemas")} == titles
    assert workspace.plan().changes == []
    for options in ([], ["--update"]):
        again = workspace.run("import", dump, *options)
        assert again.stdout.endswith(f"0 new files, 0 updated, {len(titles)} unchanged, 0 skipped.\n")


@pytest.mark.parametrize("dialect", NOUNS)
def test_each_dialect_is_guessed_and_gives_the_same_shop(dialect):
    spelled = str.upper if dialect == "snowflake" else str

    draft = read(dialect)

    assert draft.notes[0].message == f"read as {NOUNS[dialect]}"
    assert draft.resources == read(dialect, dialect).resources
    tables = definitions_in(draft)
    assert set(tables) == {spelled("customers"), spelled("orders")}
    customers, orders = tables[spelled("customers")], tables[spelled("orders")]
    assert customers["description"] == "People who buy; it's one row each"
    email = {"type": "string", "description": "Where receipts go", "required": True, "maxLength": 120}
    assert customers["fields"][spelled("email")] == email
    assert customers["primary_key"] == orders["primary_key"] == [spelled("id")]
    assert customers["version_field"] == spelled("updated_at")
    assert orders["relationships"] == {spelled("customer_id"): {"to": spelled("customers"), "cardinality": "M:1"}}
    assert re.search(f"keeps about 15 digits: .*{spelled('orders.total')}", notes_in(draft))


@pytest.mark.parametrize("dialect", ["postgres", "mysql", "sqlserver", "databricks"])
def test_a_check_as_the_database_prints_it_is_an_enum(dialect):
    assert definitions_in(read(dialect))["orders"]["fields"]["status"]["enum"] == ["open", "paid"]


@pytest.mark.parametrize("dialect", ["bigquery", "databricks"])
def test_the_comment_of_a_member_of_a_struct_is_its_own(dialect):
    home = definitions_in(read(dialect))["customers"]["fields"]["home"]

    assert "description" not in home
    assert home["fields"]["city"] == {"type": "string", "description": "Town, or village", "required": True}


def test_pg_dump_with_domains_partitions_and_inheritance():
    draft = read("pg_dump-15")

    tables = definitions_in(draft)
    assert sorted(tables) == [
        *("archive.orders", "base", "child", "child2", "customers", "events"),
        *("lines", "notes", "remote", "shop.orders", "typed"),
    ]
    assert "partitions of another table: events_2025, events_2025_0, events_def" in notes_in(draft)
    assert "lists no columns for them: nocols" in notes_in(draft)
    customers, orders = tables["customers"]["fields"], tables["shop.orders"]
    assert len(customers) == 59
    assert (
        customers["tier"]
        == customers["home"]["fields"]["tier"]
        == {"type": "string", "enum": ["gold", "silver", "it's"]}
    )
    assert customers["First_Name"]["title"] == "First Name"
    assert orders["fields"]["cur"] == {"type": "string", "required": True, "maxLength": 3, "enum": ["EUR", "USD"]}
    assert set(orders["relationships"]) == {"customer_id", "email", "parent"}
    assert list(tables["child"]["fields"]) == ["id", "note", "z", "extra"]
    assert tables["events"]["primary_key"] == ["id", "at"]


def test_mariadb_dump_with_routines_views_and_binary_data():
    tables = definitions_in(read("mariadb-dump-10"))

    assert sorted(tables) == ["customers", "ev", "orders", "sqt"]
    customers = tables["customers"]["fields"]
    assert len(customers) == 35
    assert customers["email"]["description"] == 'Where it\'s "sent"\nnext'
    assert customers["tier"]["enum"] == ["gold", "it's", "a,b", ""]
    assert tables["customers"]["description"] == "People; größe"


def test_plain_sql_in_the_form_that_adobe_takes_applies(workspace, tmp_path):
    path = tmp_path / "seats.sql"
    path.write_text(
        "CREATE TABLE seats (flight INT NOT NULL, seat INT NOT NULL, sold DATE NOT NULL,\n"
        "  cabin enum ('FIRST', 'ECONOMY'), PRIMARY KEY (flight, seat));"
    )

    result = workspace.run("import", path)
    workspace.apply()

    assert "read as standard SQL" in result.stdout
    assert "seats.sql:1: note: the version column is missing: seats" in result.stdout
    written = (workspace.root / "schemas" / "relational" / "seats.yaml").read_text()
    assert "  cabin: {type: string, enum: [FIRST, ECONOMY]}\nprimary_key: [flight, seat]\n" in written
    assert workspace.plan().changes == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("dialect", ["sqlserver", "postgres", "mysql"])
def test_a_dump_saved_on_windows_reads_the_same(tmp_path, dialect, encoding):
    text = (DUMPS / f"{dialect}.sql").read_text().replace("\n", "\r\n")

    assert draft_of(tmp_path, text.encode(encoding)).resources == read(dialect).resources


@pytest.mark.parametrize(
    ("declaration", "encoding", "text"),
    [
        ("SET client_encoding = 'WIN1251';", "cp1251", "Имя"),
        ("SET client_encoding = 'LATIN2';", "iso8859-2", "Łódź"),
        ("/*!40101 SET NAMES latin1 */;", "cp1252", "5 €"),
    ],
)
def test_a_dump_is_read_in_the_code_page_that_it_declares(tmp_path, declaration, encoding, text):
    script = f"{declaration}\nCREATE TABLE t (a int);\nCOMMENT ON TABLE t IS '{text}';"

    assert tables_of(tmp_path, script.encode(encoding), "postgres")["t"]["description"] == text


def test_bytes_in_the_data_do_not_change_how_the_definitions_are_read(tmp_path):
    script = "CREATE TABLE t (a int);\nCOMMENT ON TABLE t IS 'é';\n".encode() + b"INSERT INTO t VALUES ('\xe9\xff');"

    draft = draft_of(tmp_path, script)

    assert definitions_in(draft)["t"]["description"] == "é"
    assert "code page" not in notes_in(draft)


@pytest.mark.parametrize(
    ("encoding", "text"),
    [("cp1252", "Größe in €"), ("cp1251", "Полное имя покупателя"), ("cp932", "お客様の表示名と住所の一覧表")],
)
def test_an_undeclared_code_page_is_guessed_and_named(tmp_path, encoding, text):
    draft = draft_of(tmp_path, f"CREATE TABLE `t` (\n  a int\n) COMMENT='{text}';".encode(encoding))

    assert definitions_in(draft)["t"]["description"] == text
    assert "was read in the code page" in draft.notes[0].message


def test_damaged_utf_8_in_a_definition_is_an_error(tmp_path):
    script = "CREATE TABLE t (a int);\nCOMMENT ON TABLE t IS\n'äöü ".encode() + b"\xe9';"

    assert errors_of(tmp_path, script) == [(3, "byte 0xE9 is not UTF-8, and the file's code page cannot be told")]


@pytest.mark.parametrize("sign", ["NVARCHAR(5)", "NUMBER(5)"])
def test_one_borrowed_word_does_not_make_plain_sql_a_dialect(tmp_path, sign):
    script = f"CREATE TABLE t (a {sign}, b int, c enum ('x'), at TIMESTAMP DEFAULT CURRENT_TIMESTAMP)"

    fields = tables_of(tmp_path, script)["t"]["fields"]

    assert (fields["b"], fields["at"]) == ("int", "date-time")


def test_a_bracketed_column_shows_sql_server(tmp_path):
    assert list(tables_of(tmp_path, "CREATE TABLE t (a int, [Order Date] date)")["t"]["fields"]) == ["a", "Order_Date"]


def test_the_dialect_is_asked_for_only_where_it_matters(tmp_path):
    assert draft_of(tmp_path, "CREATE TABLE t (a STRING)").notes[0].message == "read as BigQuery or Databricks"

    with pytest.raises(ConfigError, match="Add --dialect bigquery or --dialect databricks"):
        draft_of(tmp_path, "CREATE TABLE t (a STRING, b INT)")
    with pytest.raises(ConfigError, match='no dialect "oracle"'):
        draft_of(tmp_path, "CREATE TABLE t (a INT)", "oracle")
