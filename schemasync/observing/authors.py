"""Who changed something in a sandbox, and when."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.paths import CONTAINED
from schemasync.xdm.audit import logged_writes
from schemasync.xdm.fields import CHILD_KEYS
from schemasync.xdm.layout import NATIVE_KEYS, metadata_of
from schemasync.xdm.names import Dialect, escape


@dataclass(frozen=True)
class Author:
    who: str
    when: str | None
    source: Literal["audit log", "metadata"]


def from_audit_log(entries: list[Json], resource_id: str, edit: Edit, dialect: Dialect) -> Author | None:
    """Find the author of the latest write that touched what the edit is about."""
    for write in logged_writes(entries, resource_id):
        if any(_touches(update, edit, dialect) for update in write.updates):
            return Author(write.who, write.when, "audit log") if write.who else None
    return None


def _touches(update: Json, edit: Edit, dialect: Dialect) -> bool:
    pointer, part = str(update.get("path")), edit.location.part
    if part != "field":
        return part in NATIVE_KEYS and pointer.startswith(f"/{NATIVE_KEYS[part]}")
    if not edit.path:
        return pointer.startswith(("/description", "/required"))
    field, parents = "", []
    for name in edit.path:
        parents.append(field)
        if name in CONTAINED:
            field += f"/{CHILD_KEYS[name]}"
        else:
            field += f"/properties/{escape(dialect.write_name(name))}"
    if f"{field}/" in f"{pointer}/":
        return True
    # The field may have arrived inside a parent, or be named in its parent's `required`.
    for parent in parents[1:]:
        if pointer.endswith((parent, f"{parent}/properties")) or f"{parent}/required" in pointer:
            return repr(edit.path[-1]) in repr(update.get("value"))
    return False


def from_metadata(document: Json) -> Author | None:
    """Find who last changed a resource or descriptor in any way."""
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
