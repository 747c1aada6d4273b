"""The audit log: who changed a resource, and when."""

from collections.abc import Iterable

from schemasync.emulator.json_values import Json, new_hex
from schemasync.emulator.registry.documents import RESOURCE_KINDS, references
from schemasync.emulator.replies import timestamp
from schemasync.emulator.request_context import RequestContext


def record(context: RequestContext, document: Json, previous: Json | None, operations: Iterable[Json]) -> None:
    _append(context, document, operations)
    # Adobe also logs each new user of a resource, so the latest entry need not be an edit.
    for target in set(references(document)) - set(references(previous or {})):
        used = context.sandbox.get(target, *RESOURCE_KINDS)
        if used:
            users = len(context.sandbox.referrers(target, *RESOURCE_KINDS))
            _append(context, used, [{"op": "replace", "path": "/meta:usageCount", "value": users}])


def _append(context: RequestContext, document: Json, operations: Iterable[Json]) -> None:
    subject = {"id": document["$id"], "xdmType": document["meta:resourceType"]}
    entry = {
        "id": document["$id"],
        **context.signature(),
        "updatedTime": timestamp(),
        "sandBoxId": context.sandbox.id,
        "updates": [
            {**subject, "action": step["op"], "path": step["path"], "value": step.get("value", {})}
            for step in operations
        ],
    }
    context.sandbox.put("audit", new_hex(32), entry, owner=document["$id"])
