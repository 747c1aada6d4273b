"""Who changed something in a sandbox, and when."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from schemasync.model.fields import Json
from schemasync.model.paths import CONTAINED
from schemasync.planning.edits import Edit
from schemasync.xdm.audit import logged_writes
from schemasync.xdm.fields import CHILD_KEYS
from schemasync.xdm.layout import metadata_of
from schemasync.xdm.names import Dialect, escape

_PARTS = {
    "title": "/title",
    "class": "/allOf",
    "include": "/allOf",
    "classes": "/meta:intendedToExtend",
    "profile": "/meta:immutableTags",
}


@dataclass(frozen=True)
class Author:
    who: str
    when: str | None
    source: Literal["audit log", "metadata"]


def from_audit_log(entries: list[Json], resource_id: str, edit: Edit, dialect: Dialect) -> Author | None:
    """The latest write that touched the edit's place."""
    for write in logged_writes(entries, resource_id):
        if any(_touches(update, edit, dialect) for update in write.updates):
            return Author(write.who, write.when, "audit log") if write.who else None
    return None


def _touches(update: Json, edit: Edit, dialect: Dialect) -> bool:
    pointer = str(update.get("path"))
    if edit.spot.part != "field":
        return pointer.startswith(_PARTS.get(edit.spot.part, "\0"))
    if not edit.path:
        return pointer == "/description"
    segments = [
        f"/{CHILD_KEYS[name]}" if name in CONTAINED else f"/properties/{escape(dialect.write_name(name))}"
        for name in edit.path
    ]
    if "".join(segments) + "/" in pointer + "/":
        return True
    # The field may have arrived inside a parent, or be named in its parent's `required`.
    parents = ("".join(segments[:depth]) for depth in range(1, len(segments)))
    inside = any(
        pointer.endswith((parent, f"{parent}/properties")) or f"{parent}/required" in pointer for parent in parents
    )
    return inside and repr(edit.path[-1]) in repr(update.get("value"))


def from_metadata(document: Json) -> Author | None:
    metadata = metadata_of(document)
    who = (
        metadata.get("xdm:lastModifiedUserId")
        or metadata.get("xdm:lastModifiedClientId")
        or document.get("updatedUser")
    )
    try:
        milliseconds = metadata.get("repo:lastModifiedDate") or document.get("updated")
        when = datetime.fromtimestamp(int(str(milliseconds)) // 1000, UTC).isoformat().replace("+00:00", "Z")
    except (ValueError, OverflowError, OSError):
        when = None
    return Author(str(who or "unknown"), when, "metadata") if who or when else None
