"""The /stats call: the tenant id, and what the sandbox holds."""

import json
from itertools import islice

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json
from schemasync.emulator.registry.documents import RESOURCE_KINDS
from schemasync.emulator.replies import reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox

_RECENT = 5


def read(context: RequestContext) -> Response:
    sandbox = context.sandbox
    recent = _recent_resources(sandbox)
    counts = {kind: sandbox.count(kind) for kind in RESOURCE_KINDS}
    return reply(
        {
            "imsOrg": context.org,
            "tenantId": sandbox.tenant_id,
            "counts": {**counts, "unions": len(sandbox.union_classes())},
            "recentlyCreatedResources": [entry for entry in recent if entry["version"] == "1.0"][:_RECENT],
            "recentlyUpdatedResources": [entry for entry in recent if entry["version"] != "1.0"][:_RECENT],
            "classUsage": [],
        }
    )


def _recent_resources(sandbox: Sandbox) -> list[Json]:
    """Return summaries of the last resources written of each kind, newest first."""
    rows = []
    for kind in RESOURCE_KINDS:
        for row in islice(sandbox.rows(kind, descending=True, summary=True), _RECENT):
            rows.append((row, kind))
    return [{**json.loads(row.text), "meta:resourceType": kind} for row, kind in sorted(rows, reverse=True)]
