"""Finding the tables in a script, and refusing what cannot be read."""

import random
import re

import pytest

from schemasync.errors import InvalidFilesError
from schemasync.importing.draft import Request
from schemasync.importing.sql import read_sql
from tests.importing.sql.reading import DUMPS, definitions_in, draft_of, errors_of, notes_in, tables_of


@pytest.mark.parametrize(
    ("dialect", "script"),
    [
        ("mysql", "delimiter $$\nCREATE TABLE t (a int)$$\nCREATE EVENT e DO BEGIN DROP TABLE t; END$$\ndelimiter ;"),
        ("mysql", "****** 1. row ******\n       Table: t\nCreate Table: CREATE TABLE `t` (`a` int)"),
        ("mysql", "+---+\n| Table | Create Table |\n+---+\n| t | CREATE TABLE `t` (`a` int) ENGINE=InnoDB |\n+---+"),
        ("mysql", "Table\tCreate Table\nt\tCREATE TABLE `t` (\\n  `a` int\\n) ENGINE=InnoDB"),
        ("mysql", "Table\tCreate Table\nt\tCREATE TABLE `t` (\n  `a` int\n) ENGINE=InnoDB"),
        ("databricks", "CREATE STREAMING TABLE t (a INT, CONSTRAINT c EXPECT (a > 0) ON VIOLATION DROP ROW)"),
        ("postgres", "CREATE TABLE t (a int); ALTER TABLE t ADD CONSTRAINT u UNIQUE USING INDEX i"),
        ("mysql", 'CREATE TABLE "t" ("a" int(11) DEFAULT NULL)'),
        ("mysql", "# it's a comment\nCREATE TABLE t (a int, INDEX i (a ASC) VISIBLE)"),
        ("postgres", "/* /* inner */ CREATE TABLE u (b int); */ CREATE TABLE t (a int)"),
        ("postgres", "DO $$ BEGIN CREATE TABLE t (a int); END $$;"),
        ("postgres", "CREATE TABLE t (a int DEFAULT CASE WHEN now()::date > '2020-01-01' THEN 1 ELSE 0 END)"),
        (
            "postgres",
            "CREATE TABLE t (b text); DROP TABLE t; CREATE TABLE t (a int); CREATE TABLE IF NOT EXISTS t (c int)",
        ),
        ("postgres", "CREATE TABLE t (a int); CREATE TEMP TABLE u (b int); CREATE TABLE v PARTITION OF t DEFAULT"),
        ("sqlserver", "CREATE TABLE t (a int,)\nGO\nCREATE TYPE u AS TABLE (b int)\nGO\nCREATE TABLE #v (c int)"),
        (
            "sqlserver",
            "CREATE TABLE t (a int)\nEXEC sp_addextendedproperty 'MS_Description', @d, 'SCHEMA', dbo, 'TABLE', t",
        ),
        (
            "snowflake",
            "create table t (a number(5)); create task k as create table u as select 1; create event table e;",
        ),
        ("bigquery", "CREATE TABLE my-project.d.t (a NUMERIC(5)); CREATE EXTERNAL TABLE d.e OPTIONS (format='CSV');"),
        ("standard", "```sql\nCREATE\xa0TABLE t (a\xa0int);\n```"),
    ],
)
def test_only_the_stored_table_is_taken(tmp_path, dialect, script):
    assert tables_of(tmp_path, script, dialect) == {
        "t": {"kind": "relational", "title": "t", "behavior": "record", "fields": {"a": "int"}}
    }


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("CREATE TABLE u (a int b int);", "cannot read the column 'a int b int'"),
        ("CREATE TABLE u (a int DEFAULT 0 b varchar(3));", "cannot read the column"),
        ("CREATE TABLE u (a);", "cannot read the column 'a'"),
        ("CREATE TABLE u (a int;", "this bracket is never closed"),
        ("CREATE TABLE u (a int), b int);", "this bracket closes nothing"),
        ("CREATE TABLE u (a int) b int NOT NULL;", "this follows the bracket"),
        ("CREATE TABLE u (a text DEFAULT 'x);", "this ' is never closed"),
        ("CREATE TABEL u (a int);", "starts with CREATE TABEL"),
        ("CREAT TABLE u (a int);", "starts with CREAT TABLE"),
        ("CREATE u (a int);", "starts with CREATE"),
        ("CREATE TABLE (a int);", "cannot read the CREATE TABLE"),
        ('CREATE TABLE "" (a int);', "this name is empty"),
        ("CREATE TABLE u AS SELECT * FROM t;", "does not list its columns"),
        ("CREATE TABLE u (LIKE v);", "takes its columns from v"),
        ("CREATE TABLE t (b int);", "t is also created at"),
        ("CREATE TABLE u (a int, a int);", "has the column a twice"),
        ("CREATE TABLE u (a int PRIMARY KEY, b int PRIMARY KEY);", "a second primary key"),
        ("ALTER TABLE t ADD PRIMARY KEY (b);", "names the column b, which t does not have"),
        ("ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES t (a, b);", "cannot read the foreign key"),
        ("ALTER TABLE t ADD PRIMARY KEY USING INDEX i;", "uses the index i, which is not created"),
        ("ALTER TABLE t DROP COLUMN a;", "takes back"),
        ("ALTER TABLE t ALTER COLUMN a TYPE text;", "takes back"),
        ("RENAME TABLE t TO u;", "this renames"),
        ("ALTER TYPE e RENAME VALUE 'a' TO 'b';", "this renames"),
    ],
)
def test_what_cannot_be_read_is_an_error_with_its_line(tmp_path, statement, message):
    ((line, found),) = errors_of(tmp_path, f"CREATE TABLE t (a int);\n-- next\n{statement}", "postgres")

    assert line == 3
    assert message in found


def test_all_errors_come_at_once_each_at_its_column(tmp_path):
    script = "CREATE TABLE t (\n  a int,\n  b,\n  c int int\n);\nCREATE TABLE u (\n  /* two\n lines */ d);"

    assert [line for line, _ in errors_of(tmp_path, script)] == [3, 4, 8]


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "there is no CREATE TABLE"), (b"SELECT 1;", "there is no CREATE TABLE"), (b"PGDMP\x01\xff", "an archive")],
)
def test_a_file_without_tables_is_an_error(tmp_path, content, message):
    assert message in errors_of(tmp_path, content)[0][1]


def test_alter_table_adds_to_a_table_of_a_later_file(tmp_path):
    keys, tables = tmp_path / "keys.sql", tmp_path / "tables.sql"
    keys.write_text(
        "ALTER TABLE t ADD PRIMARY KEY (a), ADD KEY k (b), ADD c date;\n"
        "ALTER TABLE t MODIFY b int NOT NULL COMMENT 'Count', AUTO_INCREMENT=5;\n"
        "ALTER TABLE gone ADD PRIMARY KEY (a);"
    )
    tables.write_text("CREATE TABLE t (a int, b int);")

    draft = read_sql([keys, tables], Request(dialect="mysql"))

    table = definitions_in(draft)["t"]
    assert table["primary_key"] == ["a"]
    assert table["fields"]["b"] == {"type": "int", "description": "Count", "required": True}
    assert table["fields"]["c"] == "date"
    assert "that these files do not create: gone" in notes_in(draft)


@pytest.mark.parametrize(
    ("dialect", "script", "key"),
    [
        ("mysql", "CREATE TABLE t (a int UNIQUE KEY, b int AUTO_INCREMENT KEY COMMENT 'a key')", ["b"]),
        ("postgres", "CREATE TABLE t (a int PRIMARY KEY USING INDEX TABLESPACE fast, b int)", ["a"]),
        (
            "postgres",
            "CREATE TABLE t (a int, b int); CREATE UNIQUE INDEX CONCURRENTLY i ON public.t USING btree (b, a);"
            "ALTER TABLE t ADD CONSTRAINT k PRIMARY KEY USING INDEX i",
            ["b", "a"],
        ),
    ],
)
def test_a_primary_key_may_be_written_in_other_ways(tmp_path, dialect, script, key):
    assert tables_of(tmp_path, script, dialect)["t"]["primary_key"] == key


def test_a_comment_may_be_several_strings(tmp_path):
    script = "CREATE TABLE t (a int); COMMENT ON TABLE t IS 'One '\n  'two';"

    assert tables_of(tmp_path, script, "postgres")["t"]["description"] == "One two"


def test_curly_quotes_are_named_as_the_cause(tmp_path):
    with pytest.raises(InvalidFilesError) as raised:
        draft_of(tmp_path, "CREATE TABLE \u201ct\u201d (a int)")

    assert "curly quotes" in raised.value.problems[0].hint


def test_a_column_may_be_named_like_a_keyword(tmp_path):
    names = ["key", "index", "period", "comment", "exclude", "first", "storage", "mask", "tag", "date", "unique_id"]
    script = f"CREATE TABLE t ({', '.join(f'{name} varchar(5)' for name in names)})"

    assert list(tables_of(tmp_path, script, "postgres")["t"]["fields"]) == names


@pytest.mark.parametrize("dialect", ["postgres", "mysql", "sqlserver", "snowflake", "bigquery", "databricks"])
def test_a_damaged_dump_is_read_or_refused_with_a_line(tmp_path, dialect):
    generator = random.Random(dialect)
    words = re.findall(r"\w+|\s+|.", (DUMPS / f"{dialect}.sql").read_text())
    refused = 0
    for _ in range(25):
        damaged = list(words)
        damaged[generator.randrange(len(words))] = generator.choice(words)
        try:
            draft_of(tmp_path, "".join(damaged), dialect)
        except InvalidFilesError as error:
            assert all(problem.position.line >= 1 for problem in error.problems)
            refused += 1

    assert 0 < refused < 25
