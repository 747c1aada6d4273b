"""Sandbox management: listing and looking up sandboxes."""

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json
from schemasync.emulator.replies import missing, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import DEFAULT_SANDBOX, SANDBOX_NAME


def list_sandboxes(context: RequestContext) -> Response:
    names = sorted({DEFAULT_SANDBOX, context.sandbox.name, *context.sandbox.sandbox_names()})
    page = {"limit": max(50, len(names)), "count": len(names)}
    return reply({"sandboxes": [_describe(context, name) for name in names], "_page": page, "_links": {}})


def look_up_sandbox(context: RequestContext, name: str) -> Response:
    if not SANDBOX_NAME.fullmatch(name):
        raise missing(f"There is no sandbox {name}.")
    return reply(_describe(context, name))


def _describe(context: RequestContext, name: str) -> Json:
    return {
        "name": name,
        "title": name,
        "state": "active",
        "type": context.sandbox.type_of(name),
        "region": "VA7",
        "isDefault": name == DEFAULT_SANDBOX,
    }
