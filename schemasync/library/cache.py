"""Adobe's library as one file in the user's cache: a zip archive with an index, and a member for each document.

A checksum follows the archive, so that damage shows on opening, and not in the middle of an apply.
"""

import io
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import astuple
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from schemasync.errors import ConfigError
from schemasync.model.fields import Json
from schemasync.xdm.standard import Library
from schemasync.xdm.standard_index import STANDARD_KINDS, StandardEntry

CACHE_FORMAT = 1

_INDEX = "index.json"
_PATHS = "paths.json"
_CHECKSUM_LENGTH = 4
_DAMAGE = (BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError)


def cache_path() -> Path:
    # platformdirs does not read this variable on every system.
    chosen = Path(os.environ.get("XDG_CACHE_HOME", ""))
    if chosen.is_absolute():
        return chosen / "schemasync" / "library.zip"
    from platformdirs import user_cache_path

    return user_cache_path("schemasync", appauthor=False) / "library.zip"


def cached_library() -> Library | None:
    """Open the cached library, if there is one. Only its index is parsed."""
    path = cache_path()
    try:
        # Holding the bytes keeps a running command whole while another replaces the file.
        content = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise ConfigError(
            f"{path}, the cached copy of Adobe's library, cannot be read: {error.strerror}. "
            "Fix its permissions, or remove it and run `schemasync library update`."
        ) from None
    return _CachedLibrary(_Archive(path, content))


def write_cache(library: Library, source: str) -> Path:
    """Replace the cached library in one step. Any failure leaves the old one as it was."""
    path = cache_path()
    archive = _archive_of(library, source)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix="update-", dir=path.parent) as folder:
            draft = Path(folder, path.name)
            with draft.open("wb") as file:
                file.write(archive + _checksum(archive))
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        hint = "Fix that, or set XDG_CACHE_HOME to another folder."
        raise ConfigError(f"{path} cannot be written: {error.strerror}. {hint}") from None
    return path


def _checksum(archive: bytes) -> bytes:
    return zlib.crc32(archive).to_bytes(_CHECKSUM_LENGTH)


def _archive_of(library: Library, source: str) -> bytes:
    entries = list(library.entries().values())
    index = {"format": CACHE_FORMAT, "source": source, "entries": [astuple(entry) for entry in entries]}
    paths = {entry.id: library.field_paths(entry.id) for entry in entries if entry.kind in STANDARD_KINDS}
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        archive.writestr(_INDEX, json.dumps(index))
        archive.writestr(_PATHS, json.dumps(paths))
        for number, entry in enumerate(entries):
            archive.writestr(f"{number}.json", json.dumps(library.documents[entry.id]))
    return file.getvalue()


class _Archive(Mapping[str, Json]):
    """The cached documents by `$id`. Each is parsed when it is first asked for."""

    def __init__(self, path: Path, content: bytes) -> None:
        self._path = path
        self._parsed: dict[str, Json] = {}
        self.entries: dict[str, StandardEntry] = {}
        try:
            self._archive = ZipFile(io.BytesIO(content))
            index = self.read(_INDEX)
            if index["format"] != CACHE_FORMAT:
                raise self._unusable(f"has format {index['format']}, and this schemasync reads format {CACHE_FORMAT}")
            if _checksum(content[:-_CHECKSUM_LENGTH]) != content[-_CHECKSUM_LENGTH:]:
                raise self._unusable("is damaged")
            for resource_id, title, kind, deprecated, classes, ancestors in index["entries"]:
                entry = StandardEntry(resource_id, title, kind, deprecated, tuple(classes), tuple(ancestors))
                self.entries[resource_id] = entry
        except _DAMAGE:
            raise self._unusable("is damaged") from None
        self._numbers = {resource_id: number for number, resource_id in enumerate(self.entries)}

    def __getitem__(self, resource_id: str) -> Json:
        if resource_id not in self._parsed:
            self._parsed[resource_id] = self.read(f"{self._numbers[resource_id]}.json")
        return self._parsed[resource_id]

    def __contains__(self, resource_id: object) -> bool:
        return resource_id in self.entries

    def __iter__(self) -> Iterator[str]:
        return iter(self.entries)

    def __len__(self) -> int:
        return len(self.entries)

    def read(self, member: str) -> Any:
        try:
            return json.loads(self._archive.read(member))
        except _DAMAGE:
            raise self._unusable("is damaged") from None

    def _unusable(self, predicate: str) -> ConfigError:
        subject = f"{self._path}, the cached copy of Adobe's library,"
        return ConfigError(f"{subject} {predicate}. Run `schemasync library update` to replace it.")


class _CachedLibrary(Library):
    remedy = "Run `schemasync library update`."

    def __init__(self, archive: _Archive) -> None:
        super().__init__(archive)
        self._archive = archive

    def entries(self) -> Mapping[str, StandardEntry]:
        return self._archive.entries

    def field_paths(self, resource_id: str) -> list[str]:
        return self._paths.get(resource_id, [])

    @cached_property
    def _paths(self) -> dict[str, list[str]]:
        paths: dict[str, list[str]] = self._archive.read(_PATHS)
        return paths
