"""The manual's table of types is the code's."""

import re

import sqlglot

from schemasync.importing.sql.dialects import DIALECTS, STANDARD, dialect_named
from schemasync.importing.sql.types import SCALARS, kind_of
from tests.importing.sql.reading import draft_of
from tests.support import REPOSITORY


def documented():
    """For each dialect: each SQL type's XDM type, and whether something is lost."""
    section = (REPOSITORY / "docs" / "importing.md").read_text(encoding="utf-8").split("### Types")[1]
    general, special = {}, {dialect.name: {} for dialect in (*DIALECTS, STANDARD)}
    for row in re.findall(r"^\| `.*", section, re.MULTILINE):
        cells = row.split("|")[1:-1]
        sql_types, dialects, (xdm_type,) = (re.findall("`(.*?)`", cell) for cell in cells[:3])
        for table in [special[name] for name in dialects] or [general]:
            table |= dict.fromkeys(sql_types, (xdm_type, bool(cells[3].strip())))
    return {name: general | own for name, own in special.items()}


def test_each_documented_type_becomes_what_the_page_says(tmp_path):
    for dialect, expected in documented().items():
        columns = {f"c{number}": sql_type for number, sql_type in enumerate(expected)}
        script = f"CREATE TABLE t ({', '.join(f'{name} {sql_type}' for name, sql_type in columns.items())})"

        draft = draft_of(tmp_path, script, dialect)

        ((ref, table),) = draft.resources.items()
        fields, comments = table.root.children, draft.comments[ref]
        found = {sql_type: (fields[name].type, (name,) in comments) for name, sql_type in columns.items()}
        assert found == expected, dialect


def test_the_page_has_every_type_that_the_code_knows():
    kinds = set()
    for dialect, expected in documented().items():
        for sql_type in expected.keys() - {"citext", "sysname"}:
            statement = sqlglot.parse_one(f"CREATE TABLE t (c {sql_type})", read=dialect_named(dialect).parser)
            kinds.add(kind_of(statement.find(sqlglot.exp.DataType)))

    assert SCALARS.keys() - kinds == set()
