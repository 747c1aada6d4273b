"""Identity namespaces: the standard ones, and each sandbox's own. They can be created, but never deleted."""

import re

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, only_keys
from schemasync.emulator.replies import Refusal, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox, now

_FIRST_CUSTOM_ID = 10_000_001
_CREATED = 1_551_688_425_455

# Adobe's letter case of idType is not consistent either.
_STANDARD = [
    {
        "id": number,
        "code": code,
        "name": code,
        "description": "",
        "idType": id_type,
        "status": "ACTIVE",
        "custom": False,
        "namespaceType": "Standard",
        "createTime": _CREATED,
        "updateTime": _CREATED,
    }
    for number, code, id_type in (
        (0, "CORE", "COOKIE"),
        (4, "ECID", "COOKIE"),
        (6, "Email", "Email"),
        (7, "Phone", "Phone"),
        (8, "WAID", "DEVICE"),
        (9, "TNTID", "COOKIE"),
        (10, "AAID", "COOKIE"),
        (11, "Email_LC_SHA256", "Email"),
        (17, "Phone_E.164", "Phone"),
        (18, "Phone_SHA256", "Phone"),
        (19, "Phone_SHA256_E.164", "Phone"),
        (411, "AdCloud", "COOKIE"),
        (20914, "GAID", "DEVICE"),
        (20915, "IDFA", "DEVICE"),
        (20919, "FCM", "DEVICE"),
        (20920, "APNS", "DEVICE"),
    )
]


def list_namespaces(context: RequestContext) -> Response:
    return reply(_all(context.sandbox))


def look_up(context: RequestContext, namespace_id: str) -> Response:
    namespace = find(context.sandbox, namespace_id, or_id=True)
    if namespace is None:
        raise _refusal(404, "Not Found", f"There is no namespace {namespace_id}.")
    return reply(namespace)


def create(context: RequestContext) -> Response:
    return reply(add(context.sandbox, context.object_body()), 201)


def find(sandbox: Sandbox, code: str, *, or_id: bool = False) -> Json | None:
    for namespace in _all(sandbox):
        if str(namespace["code"]).lower() == code.lower() or (or_id and str(namespace["id"]) == code):
            return namespace
    return None


def add(sandbox: Sandbox, body: Json) -> Json:
    if not all(isinstance(body.get(key), str) and body[key] for key in ("code", "name", "idType")):
        raise _refusal(400, "Bad Request", "A namespace needs a code, a name and an idType.")
    code, name = body["code"], body["name"]
    # Adobe's description allows only letters and digits, but its own codes have '_' and '.'.
    if not re.fullmatch(r"[\w.-]+", code):
        message = f"The namespace code {code!r} may have only letters, digits, '.', '-' and '_'."
        raise _refusal(400, "Bad Request", message)
    if find(sandbox, code):
        raise _refusal(409, "Conflict", f"The namespace {code} already exists.", {"code": "INTEGRATION_CODE_EXISTS"})
    for other in _all(sandbox):
        if other["name"] == name:
            raise _refusal(409, "Conflict", f"The namespace {other['code']} already has the name {name!r}.")
    return put(sandbox, only_keys(body, ("code", "name", "description", "idType")))


def put(sandbox: Sandbox, given: Json) -> Json:
    """Store a namespace unchecked, filling in the keys that it lacks."""
    taken = [other["id"] for other in sandbox.all("namespaces") if isinstance(other["id"], int)]
    namespace = {
        "id": max([_FIRST_CUSTOM_ID - 1, *taken]) + 1,
        "name": given["code"],
        "description": "",
        "idType": "CROSS_DEVICE",
        "status": "ACTIVE",
        "custom": True,
        "createTime": now(),
        "updateTime": now(),
        **given,
    }
    if namespace["custom"]:
        namespace.setdefault("namespaceType", "Custom")
    sandbox.put("namespaces", f"namespace:{namespace['id']}", namespace)
    return namespace


def _all(sandbox: Sandbox) -> list[Json]:
    """Return the sandbox's namespaces. In a copied sandbox, a stored one may replace a built-in one."""
    by_code = {str(namespace["code"]).lower(): namespace for namespace in _STANDARD + sandbox.all("namespaces")}
    return list(by_code.values())


def _refusal(status: int, title: str, description: str, report: Json | None = None) -> Refusal:
    body = {"type": "/placeholder/type/uri", "status": status, "title": title, "description": description}
    return Refusal(status, {**body, "report": report or {}})
