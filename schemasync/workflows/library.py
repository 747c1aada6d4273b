"""`library update`: putting Adobe's standard library into the user's cache."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from schemasync.errors import ConfigError, PlatformError
from schemasync.library.cache import write_cache
from schemasync.library.download import ADOBE_XDM, fetch_documents, without_password
from schemasync.model.fields import Json
from schemasync.model.refs import Kind
from schemasync.observing.standard import standard_documents
from schemasync.workflows.connection import Connection, Progress
from schemasync.xdm.standard import Library


@dataclass(frozen=True)
class Update:
    source: str
    path: Path
    counts: Counter[Kind]


def update_from_repository(source: str | None, progress: Progress) -> Update:
    """Cache adobe/xdm, or the copy of it at a URL or in a folder."""
    if source is None:
        source = ADOBE_XDM
    name = without_password(source)
    _announce(progress, f"Fetching {name}")
    return _store(fetch_documents(source), name, progress)


def update_from_sandbox(connection: Connection) -> Update:
    """Cache the standard resources as a sandbox serves them."""
    if connection.built_in_only:
        raise ConfigError(
            f'The environment "{connection.environment_name}" is embedded, and has only a few built-in resources. '
            "Name a real sandbox, or leave out --env."
        )
    name = f'the sandbox "{connection.sandbox.name}"'
    _announce(connection.progress, f"Reading the standard resources of {name}")
    documents = standard_documents(connection.sandbox)
    if not documents:
        raise PlatformError(f"No standard resource is listed in {name}. Try another, or leave out --env.")
    return _store(documents, name, connection.progress)


def _store(documents: Mapping[str, Json], source: str, progress: Progress) -> Update:
    _announce(progress, f"Indexing {len(documents):,} resources")
    library = Library(documents)
    path = write_cache(library, source)
    return Update(source, path, Counter(entry.kind for entry in library.entries().values()))


def _announce(progress: Progress, phase: str) -> None:
    """Name a phase on the spinner, and in a line that a log keeps."""
    progress.status(phase)
    progress.notify(phase)
