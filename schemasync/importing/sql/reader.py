"""From SQL files to a draft, in the dialect that was given or that the files show."""

import codecs
import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from schemasync.errors import ConfigError, InvalidFilesError, Problem
from schemasync.importing.draft import Draft, Request
from schemasync.importing.sql.dialects import DIALECTS, STANDARD, Dialect, dialect_named, likely_dialects
from schemasync.importing.sql.schemas import draft_of
from schemasync.importing.sql.script import statements
from schemasync.importing.sql.statements import read_statements
from schemasync.project.loading import display_name
from schemasync.syntax.decoding import BOM, decode, normalise
from schemasync.syntax.disk import reason_of
from schemasync.syntax.limits import MAX_BYTES
from schemasync.syntax.problems import invalid_file

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_DECLARATION = re.compile(
    rb"SET client_encoding = '(?:WIN(?P<windows>125[0-8])|(?P<latin>LATIN[1-9]))'|SET NAMES (?P<mysql>latin1)"
)


def read_sql(paths: Sequence[Path], request: Request) -> Draft:
    """Read the tables of these files together. Raises InvalidFilesError with every statement that cannot be read."""
    texts = {}
    for path in paths:
        name = display_name(path, Path.cwd())
        texts[name] = _text_of(path, name)
    with _sqlglot_silenced():
        if request.dialect:
            return _read(texts, dialect_named(request.dialect), request)
        return _read_likeliest(texts, request)


def _read_likeliest(texts: Mapping[str, str], request: Request) -> Draft:
    """Read the files in each dialect that they may be in. If the results differ, the user has to say."""
    candidates = likely_dialects("\n".join(texts.values()))
    drafts: dict[Dialect, Draft] = {}
    errors: list[list[Problem]] = []
    for dialect in candidates:
        try:
            drafts[dialect] = _read(texts, dialect, request)
        except InvalidFilesError as error:
            errors.append(error.problems)
    if not drafts:
        fewest = min(errors, key=len)
        raise InvalidFilesError(fewest)
    draft = next(iter(drafts.values()))
    nouns = " or ".join(dialect.noun for dialect in drafts)
    if any(other.resources != draft.resources for other in drafts.values()):
        options = " or ".join(f"--dialect {dialect.name}" for dialect in drafts)
        raise ConfigError(f"{', '.join(texts)} may be {nouns}, whose types differ. Add {options}.")
    hint = ""
    if STANDARD in drafts:
        hint = f"If it is from one database, name that with --dialect: {', '.join(known.name for known in DIALECTS)}."
    draft.notes.insert(0, Problem(f"read as {nouns}", hint))
    return draft


def _read(texts: Mapping[str, str], dialect: Dialect, request: Request) -> Draft:
    database = read_statements([statements(text, name, dialect) for name, text in texts.items()], dialect)
    if not database.tables:
        hint = "Give a dump of the tables' definitions. Views and temporary tables are not read."
        raise invalid_file(next(iter(texts)), 1, "there is no CREATE TABLE to import", hint)
    return draft_of(database, request.existing)


def _text_of(path: Path, name: str) -> str:
    try:
        if not path.is_file():
            raise invalid_file(name, 1, "this is not a regular file", "Save the SQL in a file, and name that.")
        if path.stat().st_size > MAX_BYTES:
            message = f"the file is larger than {MAX_BYTES // 2**20} MiB"
            raise invalid_file(name, 1, message, "Dump the definitions without the data.")
        raw = path.read_bytes()
    except OSError as error:
        raise invalid_file(
            name, 1, f"cannot read the file: {reason_of(error)}", "Check that you may read it."
        ) from None
    try:
        text = decode(raw, name)
    except InvalidFilesError:
        if raw.startswith(_WIDE_MARKS):
            raise
        # A dump's data may hold any bytes. They are an error only in a statement that is read.
        text = raw.decode(_declared_encoding(raw), "surrogateescape").lstrip(BOM)
    if text.startswith("PGDMP"):
        raise invalid_file(
            name, 1, "this is an archive of pg_dump", "Make SQL of it: pg_restore --schema-only -f FILE."
        )
    return normalise(text)


def _declared_encoding(raw: bytes) -> str:
    """Find the code page that a dump says it is in."""
    found = _DECLARATION.search(raw)
    if found is None:
        return "utf-8"
    if found["windows"]:
        return f"cp{found['windows'].decode()}"
    if found["mysql"]:
        # MySQL's latin1 is really this code page.
        return "cp1252"
    return found["latin"].decode()


@contextmanager
def _sqlglot_silenced() -> Iterator[None]:
    """Keep sqlglot's warnings off the terminal. What it cannot parse is reported with its line."""
    logger = logging.getLogger("sqlglot")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled
