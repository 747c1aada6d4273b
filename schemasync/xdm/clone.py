"""The documents in a folder that is laid out like adobe/xdm."""

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path

from schemasync.errors import ConfigError
from schemasync.model.fields import Json


class Clone(Mapping[str, Json]):
    """A clone's documents by `$id`. A file's path says nothing about its `$id`, so the first use reads them all."""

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
        found = read_clone(self._folder, str(self._folder))
        if not found:
            raise ConfigError(
                f"xdm_library: {self._folder} holds no components/**/*.schema.json. "
                "Point it at a clone of adobe/xdm, or remove the key."
            )
        return found


def read_clone(folder: Path, name: str) -> dict[str, Json]:
    """Read every document that has an `$id`. Errors call the folder by `name`."""
    found = {}
    for part in ("components", "extensions", "schemas"):
        for path in sorted((folder / part).rglob("*.schema.json")):
            try:
                document = json.loads(path.read_bytes())  # Not our strict reader: two of these files repeat a key.
            except (OSError, ValueError, RecursionError) as error:
                where = f"{name}/{path.relative_to(folder).as_posix()}"
                raise ConfigError(f"{where} cannot be read ({error}). Fix it, or clone adobe/xdm again.") from None
            if isinstance(document, dict) and isinstance(document.get("$id"), str):
                found[document["$id"]] = document
    return found
