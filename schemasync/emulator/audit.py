"""The audit log: who changed a resource, and when."""

from collections.abc import Iterable

from schemasync.emulator.call import Call
from schemasync.emulator.replies import timestamp
from schemasync.emulator.vocabulary import RESOURCE_KINDS, Json, new_hex, references


def record(call: Call, document: Json, previous: Json | None, operations: Iterable[Json]) -> None:
    _append(call, document, operations)
    # Adobe also logs each new user of a resource, so the latest entry need not be an edit.
    for target in set(references(document)) - set(references(previous or {})):
        if target not in call.sandbox.library and (used := call.sandbox.resource(target)):
            users = len(call.sandbox.referrers(target, *RESOURCE_KINDS))
            _append(call, used, [{"op": "replace", "path": "/meta:usageCount", "value": users}])


def _append(call: Call, document: Json, operations: Iterable[Json]) -> None:
    subject = {"id": document["$id"], "xdmType": document["meta:resourceType"]}
    entry = {
        "id": document["$id"],
        **call.signature(),
        "updatedTime": timestamp(),
        "sandBoxId": call.sandbox.id,
        "updates": [
            {**subject, "action": step["op"], "path": step["path"], "value": step.get("value", {})}
            for step in operations
        ],
    }
    call.sandbox.put("audit", new_hex(32), entry, owner=document["$id"])
