"""The ways in which sheets write a field's path."""

import re
from collections.abc import Container, Iterable

from schemasync.errors import InvalidValueError
from schemasync.importing.sheets.cells import quoted
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath
from schemasync.xdm.fields import MAX_DEPTH
from schemasync.xdm.names import served_names

#: The names with a leading underscore in Adobe's library. Any other that has fields below it is a tenant's key.
ADOBE_KEYS = frozenset(
    {"_id", "_type", "_name", "_meta", "_repo", "_schema", "_dc", "_id3", "_iptc4xmpExt", "_xmpDM", "_search"}
    | {"_experience", "_channels", "_vendor", "_adcloud", "_adobecloudplatform", "_dsp", "_searchads", "_workfront"}
    | {"_airship", "_bizible", "_braze", "_marketo", "_pathfactory"}
)

_PLACEHOLDER = re.compile(r"_?(?:\{+|<)_?[\w -]*tenant[\w -]*(?:\}+|>)", re.IGNORECASE)
_MARKER = re.compile(r"\s*(?:(\[\s*[*0n]?\s*\])(?:\{\})?|\{\*\})$")
_VALID_NAME = re.compile(r"[A-Za-z0-9_-]+")


def read_path(text: str) -> FieldPath:
    """Read a path with dots or slashes. `x[]`, `x[]{}` and `x[*]` all enter an array."""
    path: list[str] = []
    for segment in re.split(r"[./]", text.removeprefix("$.").strip("/"), maxsplit=MAX_DEPTH):
        name, markers = _without_markers(segment.strip())
        if not name and not (path and markers):
            raise InvalidValueError(f"{quoted(text)} has an empty name in it", "Write a path such as address.city.")
        if _PLACEHOLDER.fullmatch(name):
            path.append(TENANT)
        elif name.startswith(("xdm:", "@")) and len(name) > len("@"):
            path += served_names(name)
        elif name:
            path.append(name)
        path += markers
    if len(path) >= MAX_DEPTH:
        raise InvalidValueError(f"the path has more than {MAX_DEPTH - 1} levels", "Flatten it.")
    return tuple(path)


def _without_markers(name: str) -> tuple[str, list[str]]:
    markers: list[str] = []
    while name.endswith(("]", "}")) and len(markers) < MAX_DEPTH:
        marker = _MARKER.search(name[-20:])
        if marker is None:
            break
        markers.insert(0, ITEMS if marker[1] else VALUES)
        name = name.removesuffix(marker[0])
    return name, markers


def tenant_key_in(path: FieldPath) -> str | None:
    """Find the outermost name that has fields below it and can only be a tenant's key."""
    for name in path[:-1]:
        if name.startswith("_") and name not in ADOBE_KEYS:
            return name
    return None


def with_tenant(path: FieldPath, keys: Container[str | None]) -> FieldPath:
    """Put `_tenant` in place of the first of these keys, which are in lower case."""
    for index, name in enumerate(path):
        if name.lower() in keys:
            return (*path[:index], TENANT, *path[index + 1 :])
    return path


def names_of(path: FieldPath) -> FieldPath:
    """Leave out the marks of arrays and maps, which sheets often do."""
    return tuple(name for name in path if name not in CONTAINED)


def parents_of(paths: Iterable[FieldPath]) -> set[FieldPath]:
    return {path[:depth] for path in paths for depth in range(1, len(path))}


def check_names(path: FieldPath) -> None:
    """Raise InvalidValueError for a name that the registry refuses."""
    for name in path:
        if name not in CONTAINED and not _VALID_NAME.fullmatch(name):
            hint = "Use only the letters A to Z, digits and underscores."
            words = re.findall(r"[A-Za-z0-9]+", name)
            if words and name.isascii():
                hint += f" For example: {words[0].lower()}{''.join(word.capitalize() for word in words[1:])}."
            raise InvalidValueError(f"{quoted(name)} is not a valid name for a field", hint)
