"""Reading SQL in tests."""

from pathlib import Path
from textwrap import dedent

import pytest

from schemasync.errors import InvalidFilesError
from schemasync.importing.draft import Request
from schemasync.importing.sql import read_sql
from schemasync.project.short_form import write_short

DUMPS = Path(__file__).parent / "dumps"


def draft_of(folder, script, dialect=None):
    path = folder / "script.sql"
    path.write_bytes(script if isinstance(script, bytes) else dedent(script).lstrip("\n").encode())
    return read_sql([path], Request(dialect=dialect))


def definitions_in(draft):
    """The short form of each table, by title."""
    return {ref.name: write_short(resource, draft.resources) for ref, resource in draft.resources.items()}


def tables_of(folder, script, dialect=None):
    return definitions_in(draft_of(folder, script, dialect))


def errors_of(folder, script, dialect=None):
    with pytest.raises(InvalidFilesError) as raised:
        draft_of(folder, script, dialect)
    return [(problem.position.line, problem.message) for problem in raised.value.problems]


def notes_in(draft):
    return "\n".join(note.message for note in draft.notes)
