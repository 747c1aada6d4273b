"""Identity namespaces: the standard ones, and each sandbox's own."""

import re

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json
from schemasync.emulator.replies import bad_request, missing, plain_error, reply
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
    return reply(_STANDARD + context.sandbox.all("namespaces"))


def look_up(context: RequestContext, namespace_id: str) -> Response:
    namespace = find(context.sandbox, namespace_id, or_id=True)
    if namespace is None:
        raise missing(f"There is no namespace {namespace_id}.")
    return reply(namespace)


def create(context: RequestContext) -> Response:
    return reply(add(context.sandbox, context.object_body()), 201)


def find(sandbox: Sandbox, code: str, *, or_id: bool = False) -> Json | None:
    for namespace in _STANDARD + sandbox.all("namespaces"):
        if str(namespace["code"]).lower() == code.lower() or (or_id and str(namespace["id"]) == code):
            return namespace
    return None


def add(sandbox: Sandbox, body: Json) -> Json:
    if not all(isinstance(body.get(key), str) and body[key] for key in ("code", "name", "idType")):
        raise bad_request("A namespace needs a code, a name and an idType.")
    if not re.fullmatch(r"[\w.-]+", body["code"]):
        raise bad_request(f"The namespace code {body['code']!r} may have only letters, digits, '.', '-' and '_'.")
    if find(sandbox, body["code"]):
        raise plain_error(409, "ConflictError", f"The namespace {body['code']} already exists.")
    namespace = {
        "id": _FIRST_CUSTOM_ID + sandbox.count("namespaces"),
        **{key: body.get(key) or "" for key in ("code", "name", "description", "idType")},
        "status": "ACTIVE",
        "custom": True,
        "namespaceType": "Custom",
        "createTime": now(),
        "updateTime": now(),
    }
    sandbox.put("namespaces", f"namespace:{namespace['id']}", namespace)
    return namespace
