"""SQL that was saved as the result of a query, with each table's definition in a cell."""

import re

_FLAGS = re.IGNORECASE | re.MULTILINE
#: A header with the column in which BigQuery, Databricks, MySQL or Snowflake returns definitions.
_CSV_HEADER = re.compile(r'(?:.*,)?"?(?:ddl|createtab_stmt|Create Table|GET_DDL\(.*\))"?(?:,.*)?$', _FLAGS)
_QUOTED_DEFINITION = re.compile(r'(?:^|,)"\s*CREATE\s', _FLAGS)
_CSV_CELL = re.compile(r'"(?P<quoted>(?:[^"]++|"")*+)"|(?P<plain>[^,\n]+)|,')
_DEFINITION = re.compile(r"\s*CREATE\s+(?!TABLE\s*\Z)", re.IGNORECASE)
#: A row as MySQL's client prints it into a pipe or a file: on one line, with its line breaks escaped.
_MYSQL_ROW = re.compile(r"^(?:[^\t\n]+\t)?(?P<definition>CREATE [^\t\n]*\(\\n.*)", re.MULTILINE)
_MYSQL_ESCAPES = {"n": " ", "t": "\t", "\\": "\\"}


def is_csv_of_definitions(text: str) -> bool:
    return bool(_CSV_HEADER.match(text) and _QUOTED_DEFINITION.search(text))


def as_script(text: str) -> str:
    """Take the definitions out of a query's result, each on the line where it was. Other text stays as it is."""
    if is_csv_of_definitions(text):
        return _CSV_CELL.sub(_from_cell, text)
    return _MYSQL_ROW.sub(_from_row, text)


def _from_cell(cell: re.Match[str]) -> str:
    text = cell["plain"] or (cell["quoted"] or "").replace('""', '"')
    if _DEFINITION.match(text):
        return f"{text};"
    return "\n" * text.count("\n")


def _from_row(row: re.Match[str]) -> str:
    return re.sub(r"\\([nt\\])", lambda escape: _MYSQL_ESCAPES[escape[1]], row["definition"]) + ";"
