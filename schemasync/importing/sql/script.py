"""Finding the statements about tables in a script, among its data, routines and commands for the client."""

import re
from collections.abc import Iterator
from functools import cache

from schemasync.errors import Position
from schemasync.importing.sql.dialects import SQL_SERVER, Dialect
from schemasync.importing.sql.text import FILL, Sql, blank
from schemasync.syntax.problems import invalid_file

_FLAGS = re.IGNORECASE | re.MULTILINE | re.DOTALL
_GO = r"^[ \t]*GO(?:[ \t]+\d+)?[ \t;]*(?=$|--)"
#: What is not SQL: psql's commands, and the rows that follow COPY.
_PSQL = r"^\\[a-z][^\n]*|^COPY\b[^\n]*\bFROM\s+stdin\b[^\n]*;[ \t]*\n(?:(?!\\\.$)[^\n]*\n)*+(?:\\\.)?"
_FENCE = r"^```\w*[ \t]*$"
#: Where a statement starts even if no semicolon ends the one before.
_STARTS = (
    r"\b(?:SHOW\s+)?CREATE\s+(?=OR\b|(?:\w+\s+){0,3}?(?:TABLE|TYPE|DOMAIN|INDEX|VIEW|SCHEMA|PROC|FUNCTION|TRIGGER))"
    r"|\b(?:ALTER|DROP)\s+TABLE\b|\bCOMMENT\s+ON\b"
)
_SQL_SERVER_STARTS = (
    r"^[ \t]*(?:INSERT|PRINT|IF|ELSE\s+BEGIN|BEGIN|COMMIT|USE|GRANT|CREATE|DECLARE)\b|\bEXEC"
    r"|^[ \t]*(?:SET|UPDATE|DELETE)\b(?!\s+(?:NULL|DEFAULT|CASCADE|NO|SET)\b)"
)
#: Statements in which CREATE TABLE creates nothing yet: a permission, and Snowflake's task.
_MENTIONING = re.compile(
    r"\s*(?:(?:GRANT|REVOKE|DENY)\b(?!.*\b(?:TO|FROM)\b)|CREATE\s+(?:OR\s+REPLACE\s+)?TASK\b)", _FLAGS
)
_SQL_SERVER_ROUTINE = re.compile(
    rf"\b(?:CREATE|ALTER)\s+(?:OR\s+ALTER\s+)?(?:PROC|PROCEDURE|FUNCTION|TRIGGER)\b.*?(?:{_GO}|\Z)", _FLAGS
)
_DELIMITED = re.compile(r"^[ \t]*DELIMITER[ \t]+(?P<end>\S+)(?P<body>.*?)(?=^[ \t]*DELIMITER[ \t]|\Z)", _FLAGS)
_MYSQL_ROUTINE = re.compile(
    r"\bCREATE\s+(?:OR\s+REPLACE\s+)?(?:DEFINER\s*=\s*\S+\s+)?(?:PROCEDURE|FUNCTION|TRIGGER|EVENT)\b.*", _FLAGS
)


def statements(text: str, file: str, dialect: Dialect) -> Iterator[Sql]:
    """Yield the statements of a script. Raises InvalidFilesError for a quote or comment that never ends."""
    text, mask = _masked(text, Position(file), dialect)
    starts = _STARTS
    # The body of a routine may create tables of its own.
    if dialect is SQL_SERVER:
        mask = _SQL_SERVER_ROUTINE.sub(_as_semicolon, mask)
        starts += f"|{_SQL_SERVER_STARTS}"
    else:
        mask = _DELIMITED.sub(_with_semicolons, mask)
    start, line = 0, 1
    for found in re.finditer(rf"(?P<end>;|{_GO}|\Z)|{starts}", mask, _FLAGS):
        if found["end"] is None and _MENTIONING.match(mask, start, found.start()):
            continue
        statement = Sql(text[start : found.start()], mask[start : found.start()], Position(file, line), dialect)
        if statement:
            yield statement
        following = found.start() if found["end"] is None else found.end()
        line += text.count("\n", start, following)
        start = following


def _as_semicolon(found: re.Match[str]) -> str:
    return ";".ljust(len(found[0]))


def _with_semicolons(section: re.Match[str]) -> str:
    """Rewrite the mask that follows MySQL's DELIMITER with semicolons for delimiters, and without its routines."""
    pieces = [_MYSQL_ROUTINE.sub(_as_semicolon, piece) for piece in section["body"].split(section["end"])]
    return ";".ljust(len(section["end"])).join(pieces).rjust(len(section[0]))


def _masked(text: str, start: Position, dialect: Dialect) -> tuple[str, str]:
    """Return the text with its comments blanked, and its mask."""

    def line_of(found: re.Match[str]) -> int:
        return start.line + text.count("\n", 0, found.start())

    texts, masks, done = [], [], 0
    for found in _lexer(dialect).finditer(text):
        between, piece, done = text[done : found.start()], found[0], found.end()
        if found["open"]:
            hint = f"Close it, or give --dialect if this is not {dialect.noun}."
            raise invalid_file(start.file, line_of(found), f"this {piece} is never closed", hint)
        if found["block"]:
            # Migration tools wrap their statements in DO blocks.
            inner = blank(found["head"]) + found["body"] + blank(found["mark"])
            piece, mask = _masked(inner, Position(start.file, line_of(found)), dialect)
        elif found["ignored"]:
            piece = mask = blank(piece)
        else:
            quote = '"' if found["quoted"] else "'"
            mask = quote + FILL * (len(piece) - 2) + quote
        texts += [between, piece]
        masks += [between, mask]
    return "".join([*texts, text[done:]]), "".join([*masks, text[done:]])


@cache
def _lexer(dialect: Dialect) -> re.Pattern[str]:
    alternatives = (
        rf"(?P<ignored>{dialect.comment}|{_PSQL}|{_FENCE})",
        r"(?P<block>(?P<head>\bDO\s+(?P<mark>\$\w*\$))(?P<body>.*?)(?P=mark))",
        rf"(?P<quoted>{dialect.quoted_name})",
        dialect.string,
        r"(?P<open>['\"]|/\*)",
    )
    return re.compile("|".join(alternatives), _FLAGS)
