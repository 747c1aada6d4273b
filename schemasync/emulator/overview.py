"""What a caller can ask about the organisation: /stats and the sandboxes."""

import json
from itertools import islice

from werkzeug.wrappers import Response

from schemasync.emulator.call import Call
from schemasync.emulator.replies import missing, reply
from schemasync.emulator.sandbox import DEFAULT_SANDBOX, SANDBOX_NAME, sandbox_type
from schemasync.emulator.vocabulary import RESOURCE_KINDS, Json

_RECENT = 5


def stats(call: Call) -> Response:
    sandbox = call.sandbox
    rows = [
        (row, kind)
        for kind in RESOURCE_KINDS
        for row in islice(sandbox.rows(kind, descending=True, summary=True), _RECENT)
    ]
    recent = [{**json.loads(row.text), "meta:resourceType": kind} for row, kind in sorted(rows, reverse=True)]
    counts = {kind: sandbox.count(kind) for kind in RESOURCE_KINDS}
    return reply(
        {
            "imsOrg": call.org,
            "tenantId": sandbox.tenant_id,
            "counts": {**counts, "unions": len(sandbox.union_classes())},
            "recentlyCreatedResources": [entry for entry in recent if entry["version"] == "1.0"][:_RECENT],
            "recentlyUpdatedResources": [entry for entry in recent if entry["version"] != "1.0"][:_RECENT],
            "classUsage": [],
        }
    )


def list_sandboxes(call: Call) -> Response:
    names = sorted({DEFAULT_SANDBOX, call.sandbox.name, *call.sandbox.neighbours()})
    page = {"limit": max(50, len(names)), "count": len(names)}
    return reply({"sandboxes": [_describe(name) for name in names], "_page": page, "_links": {}})


def look_up_sandbox(call: Call, name: str) -> Response:
    if not SANDBOX_NAME.fullmatch(name):
        raise missing(f"There is no sandbox {name}.")
    return reply(_describe(name))


def _describe(name: str) -> Json:
    return {
        "name": name,
        "title": name,
        "state": "active",
        "type": sandbox_type(name),
        "region": "VA7",
        "isDefault": name == DEFAULT_SANDBOX,
    }
