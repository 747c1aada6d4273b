"""Where the standard resources come from: the built-in ones, a clone of adobe/xdm, or the caller's mapping."""

import json
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from pathlib import Path

from schemasync.emulator.json_values import Json
from schemasync.emulator.registry.built_in import built_in_documents
from schemasync.emulator.registry.library import Library
from schemasync.errors import ConfigError

_FOLDERS = ("components", "extensions", "schemas")


def open_library(source: Path | Mapping[str, Json] | None) -> Library:
    """Return the built-in resources, with those of a clone's folder or of a mapping by `$id` on top."""
    if source is None:
        return _built_in_library()
    if isinstance(source, Mapping):
        return Library(source, _built_in_library())
    if not (source / "components").is_dir():
        raise ConfigError(f"{source}: this has no components folder. Name a clone of https://github.com/adobe/xdm.")
    return _clone_library(source.resolve())


@cache
def _built_in_library() -> Library:
    return Library(built_in_documents())


@lru_cache(maxsize=4)
def _clone_library(folder: Path) -> Library:
    return Library(_Clone(folder), _built_in_library())


class _Clone(Mapping[str, Json]):
    """The documents in a clone of adobe/xdm by `$id`. The files are read on first use."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def __getitem__(self, resource_id: str) -> Json:
        return self._documents[resource_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._documents)

    def __len__(self) -> int:
        return len(self._documents)

    @cached_property
    def _documents(self) -> dict[str, Json]:
        documents = {}
        for name in _FOLDERS:
            for path in sorted((self._folder / name).rglob("*.schema.json")):
                document = _read(path)
                documents[document["$id"]] = document
        return documents


def _read(path: Path) -> Json:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise ConfigError(f"{path}: cannot read this file of the XDM library: {error}") from error
    if not isinstance(document, dict) or not isinstance(document.get("$id"), str):
        raise ConfigError(f"{path}: this file of the XDM library has no $id.")
    return document
