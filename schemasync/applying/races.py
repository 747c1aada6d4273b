"""What two writers can do to one resource, on a registry that has no If-Match."""

from typing import Any

from jsonpointer import JsonPointerException, resolve_pointer

from schemasync.model.fields import Json

_APPEND = "/-"


def appends(patch: list[Json]) -> bool:
    return any(operation["path"].endswith(_APPEND) for operation in patch)


def overwritten_paths(patch: list[Json]) -> list[str]:
    """List where a patch would destroy another writer's edit. An `add` does so too, unless it appends."""
    paths = [operation["path"] for operation in patch if not operation["path"].endswith(_APPEND)]
    # The registry refuses to lose a tag, so nothing can be overwritten there.
    return [path for path in paths if path != "/meta:immutableTags"]


def writes_between(before: Json, after: Json) -> int:
    """Count the writes between two versions of a document. Each raises the minor version by one."""
    old, new = (str(document.get("version")).rpartition(".")[2] for document in (before, after))
    if old.isdecimal() and new.isdecimal():
        return int(new) - int(old)
    return 0


def without_repeats(document: Json, patch: list[Json]) -> list[Json]:
    """Build the operations that leave each entry that `patch` appends just once in its array."""
    appended: dict[str, set[str]] = {}
    for operation in patch:
        if operation["path"].endswith(_APPEND):
            appended.setdefault(operation["path"].removesuffix(_APPEND), set()).add(_identity(operation["value"]))
    operations = []
    for path, ours in sorted(appended.items()):
        entries = _array_at(document, path)
        kept = []
        seen: set[str] = set()
        for entry in entries:
            if _identity(entry) not in ours & seen:
                kept.append(entry)
            seen.add(_identity(entry))
        if len(kept) < len(entries):
            operations.append({"op": "replace", "path": path, "value": kept})
    return operations


def _array_at(document: Json, path: str) -> list[Any]:
    try:
        value = resolve_pointer(document, path)
    except (JsonPointerException, TypeError):
        return []
    return value if isinstance(value, list) else []


def _identity(entry: Any) -> str:
    """Return what makes two entries the same. The registry adds keys of its own to an inclusion."""
    if isinstance(entry, dict) and "$ref" in entry:
        return repr((entry["$ref"], entry.get("meta:refProperty")))
    return repr(entry)
