"""Mending what two writers do to one resource, on a registry that has no If-Match. No I/O."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from jsonpointer import JsonPointerException, resolve_pointer

from schemasync.model.fields import Json
from schemasync.xdm.audit import logged_writes
from schemasync.xdm.layout import listed
from schemasync.xdm.names import escape
from schemasync.xdm.patches import apply_patch

_APPEND = "/-"
_ABSENT = object()


@dataclass
class Restoration:
    """The operations that bring back another writer's additions, and the paths at which that cannot be done."""

    operations: list[Json] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)


def without_repeats(document: Json, patch: list[Json]) -> list[Json]:
    """The operations that leave each entry once in the arrays to which `patch` appends."""
    repairs = []
    for path in sorted({op["path"].removesuffix(_APPEND) for op in patch if op["path"].endswith(_APPEND)}):
        if isinstance(entries := _at(document, path), list):
            unique = list({_identity(entry): entry for entry in entries}.values())
            if len(unique) < len(entries):
                repairs.append({"op": "replace", "path": path, "value": unique})
    return repairs


def overwritten_paths(patch: list[Json]) -> list[str]:
    """An `add` overwrites too, unless it appends: it puts a whole `required` list in place of one just created."""
    return [op["path"] for op in patch if not op["path"].endswith(_APPEND)]


def writes_between(before: Json, after: Json) -> int:
    """How many writes other than ours came between two documents. Each raises the minor version by one."""
    old, new = (str(document.get("version")).rpartition(".")[2] for document in (before, after))
    return max(int(new) - int(old) - 1, 0) if old.isdecimal() and new.isdecimal() else 0


def restoration(before: Json, after: Json, patch: list[Json], audit_log: list[Json]) -> Restoration:
    """What `patch` took from the writes that came after we read `before`.

    Versions only hint at how many entries those are, so nothing comes back that we saw or that anyone removed.
    """
    ours, history = overwritten_paths(patch), _history(audit_log, after["$id"])
    own = next((n for n, operations in enumerate(history) if all(_among(op, operations) for op in patch)), None)
    if own is None:
        return Restoration(lost=ours)
    window = history[own + 1 : own + 1 + writes_between(before, after)]
    result = Restoration()
    for op in (op for operations in reversed(window) for op in operations if not _among(op, patch)):
        path, value = op["path"], op["value"]
        if not any(_is_within(path, place) or (op["op"] != "add" and _is_within(place, path)) for place in ours):
            continue
        if op["op"] != "remove" and not any(_missing(before, path, value)):
            continue
        is_new = op["op"] == "add" and (path.endswith(_APPEND) or _at(before, path) is _ABSENT)
        missing = list(_missing(after, path, value))
        if not is_new or any(step["op"] != "add" for step in missing) or not (mended := apply_patch(after, missing)):
            return Restoration(lost=[path])
        after = mended
        result.operations += missing
    return result


def _history(audit_log: list[Json], resource_id: str) -> list[list[Json]]:
    """The operations of each write, newest first."""
    return [
        [
            {"op": update.get("action"), "path": str(update.get("path")), "value": update.get("value")}
            for update in write.updates
        ]
        for write in logged_writes(audit_log, resource_id)
    ]


def _among(op: Json, operations: list[Json]) -> bool:
    keys = ("op", "path") if op["op"] == "remove" else ("op", "path", "value")
    return any(all(op.get(key) == other.get(key) for key in keys) for other in operations)


def _missing(document: Json, path: str, value: Any) -> Iterator[Json]:
    """What it takes for `document` to hold `value` as well. A `replace` means that it cannot hold both."""
    if path.endswith(_APPEND):
        if _identity(value) not in map(_identity, listed(_at(document, path.removesuffix(_APPEND)))):
            yield {"op": "add", "path": path, "value": value}
    elif (present := _at(document, path)) is _ABSENT:
        yield {"op": "add", "path": path, "value": value}
    elif isinstance(present, dict) and isinstance(value, dict):
        for key, item in value.items():
            yield from _missing(document, f"{path}/{escape(key)}", item)
    elif isinstance(present, list) and isinstance(value, list):
        for item in value:
            yield from _missing(document, path + _APPEND, item)
    elif present != value:
        yield {"op": "replace", "path": path, "value": value}


def _is_within(path: str, parent: str) -> bool:
    return f"{path}/".startswith(f"{parent}/")


def _at(document: Json, path: str) -> Any:
    try:
        return resolve_pointer(document, path)
    except (JsonPointerException, TypeError):
        return _ABSENT


def _identity(entry: Any) -> str:
    is_include = isinstance(entry, dict) and "$ref" in entry
    return repr((entry["$ref"], entry.get("meta:refProperty")) if is_include else entry)
