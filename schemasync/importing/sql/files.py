"""The text of a SQL file, in the encodings that dump tools and editors write."""

import codecs
import re
from dataclasses import replace
from pathlib import Path

from schemasync.errors import InvalidFilesError, Problem
from schemasync.importing.code_pages import read_text
from schemasync.importing.query_results import as_script
from schemasync.importing.sql.dialects import likely_dialects
from schemasync.importing.sql.script import statements
from schemasync.importing.sql.statements import UNDECODED
from schemasync.syntax.decoding import BOM, decode, normalise
from schemasync.syntax.disk import reason_of
from schemasync.syntax.limits import MAX_BYTES
from schemasync.syntax.problems import invalid_file

_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_DECLARATION = re.compile(
    rb"SET client_encoding = '(?:WIN(?P<windows>125[0-8])|(?P<latin>LATIN[1-9]))'|SET NAMES (?P<mysql>latin1)"
)
_DEFINING = re.compile(r"\s*(?:CREATE|ALTER|COMMENT|EXEC)", re.IGNORECASE)


def script_in(path: Path, name: str, notes: list[Problem]) -> str:
    """Read a file's SQL. If its code page has to be guessed, `notes` gains a note that says so."""
    raw = _bytes_of(path, name)
    if raw.startswith(b"PGDMP"):
        hint = "Make SQL of it: pg_restore --schema-only -f FILE."
        raise invalid_file(name, 1, "this is an archive of pg_dump", hint)
    return as_script(normalise(_decoded(raw, name, notes)))


def _bytes_of(path: Path, name: str) -> bytes:
    try:
        if not path.is_file():
            raise invalid_file(name, 1, "this is not a regular file", "Save the SQL in a file, and name that.")
        if path.stat().st_size > MAX_BYTES:
            message = f"the file is larger than {MAX_BYTES // 2**20} MiB"
            raise invalid_file(name, 1, message, "Dump the definitions without the data.")
        return path.read_bytes()
    except OSError as error:
        message = f"cannot read the file: {reason_of(error)}"
        raise invalid_file(name, 1, message, "Check that you may read it.") from None


def _decoded(raw: bytes, name: str, notes: list[Problem]) -> str:
    try:
        return decode(raw, name)
    except InvalidFilesError:
        if raw.startswith(_WIDE_MARKS):
            raise
    # A dump's data may hold any bytes. They matter only in a statement that is read.
    text = raw.decode(_declared_encoding(raw), "surrogateescape").lstrip(BOM)
    if _has_undecoded_definition(text, name):
        return _in_guessed_code_page(raw, name, notes) or text
    return text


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


def _has_undecoded_definition(text: str, name: str) -> bool:
    if not UNDECODED.search(text):
        return False
    try:
        script = statements(normalise(text), name, likely_dialects(text)[0])
        return any(_DEFINING.match(sql.mask) and UNDECODED.search(sql.text) for sql in script)
    except InvalidFilesError:
        # In some code pages, the second byte of a letter looks like a backslash or a bracket.
        return True


def _in_guessed_code_page(raw: bytes, name: str, notes: list[Problem]) -> str | None:
    """Decode a file as a CSV file would be. None if it is damaged UTF-8, or if no code page fits."""
    guessed: list[Problem] = []
    try:
        text = read_text(raw, name, guessed)
    except InvalidFilesError:
        return None
    for note in guessed:
        notes.append(replace(note, hint="If that is wrong, undo this import and save the file as UTF-8."))
    return text
