"""From SQL files to a draft, in the dialect that was given or that the files show."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from schemasync.errors import ConfigError, InvalidFilesError, Problem
from schemasync.importing.draft import Draft, Request
from schemasync.importing.sql.dialects import DIALECTS, STANDARD, Dialect, dialect_named, likely_dialects
from schemasync.importing.sql.files import script_in
from schemasync.importing.sql.schemas import draft_of
from schemasync.importing.sql.script import statements
from schemasync.importing.sql.statements import read_statements
from schemasync.project.loading import display_name
from schemasync.syntax.problems import invalid_file


def read_sql(paths: Sequence[Path], request: Request) -> Draft:
    """Read the tables of these files together. Raises InvalidFilesError with every statement that cannot be read."""
    texts = {}
    notes: list[Problem] = []
    for path in paths:
        name = display_name(path, Path.cwd())
        texts[name] = script_in(path, name, notes)
    with _sqlglot_silenced():
        if request.dialect:
            draft = _read(texts, dialect_named(request.dialect), request)
        else:
            draft = _read_likeliest(texts, request)
    draft.notes = notes + draft.notes
    return draft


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
    hint = "If that is wrong, undo this import and give --dialect."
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


@contextmanager
def _sqlglot_silenced() -> Iterator[None]:
    """Keep sqlglot's warnings off the terminal. What it cannot parse is reported with its line."""
    logger = logging.getLogger("sqlglot")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled
