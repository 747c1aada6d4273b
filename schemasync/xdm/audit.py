"""The registry's audit log."""

from dataclasses import dataclass
from datetime import datetime

from schemasync.model.fields import Json
from schemasync.xdm.layout import listed


@dataclass(frozen=True)
class LoggedWrite:
    who: str | None
    #: ISO 8601, without a time zone, as the log has none.
    when: str | None
    updates: list[Json]


def logged_writes(log: list[Json], resource_id: str) -> list[LoggedWrite]:
    """List the writes to one resource, newest first. The log's order is not promised, and its times are in seconds."""
    writes = [_read(entry, resource_id) for entry in log]
    if writes and (writes[0].when or "") < (writes[-1].when or ""):
        writes.reverse()
    return sorted((write for write in writes if write.updates), key=lambda write: write.when or "", reverse=True)


def _read(entry: Json, resource_id: str) -> LoggedWrite:
    try:
        when = datetime.strptime(str(entry.get("updatedTime")), "%m-%d-%Y %H:%M:%S").isoformat()
    except ValueError:
        when = None
    updates = []
    for update in listed(entry.get("updates")):
        if isinstance(update, dict) and update.get("id") == resource_id and update.get("path") != "/meta:usageCount":
            updates.append(update)
    who = entry.get("updatedUser") or entry.get("clientId")
    return LoggedWrite(str(who) if who else None, when, updates)
