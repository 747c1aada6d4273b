"""POST, PUT, PATCH and DELETE of classes, field groups, data types and schemas."""

import json

import jsonpointer
from werkzeug.wrappers import Response

from schemasync.emulator.json_patch import PatchFailed, apply_patch
from schemasync.emulator.json_values import Json, new_hex, without_keys
from schemasync.emulator.registry import audit_log, unions
from schemasync.emulator.registry.documents import NS, RESOURCE_KINDS, in_union, references
from schemasync.emulator.registry.saving import READ_ONLY, save
from schemasync.emulator.replies import SubError, invalid, not_found, registry_error, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Row, Sandbox

_RELATIONSHIPS = ("xdm:descriptorOneToOne", "xdm:descriptorRelationship")


def create(context: RequestContext, kind: str) -> Response:
    resource_id = f"{NS}/{context.sandbox.tenant_id}/{kind}/{new_hex(48)}"
    return reply(write_reply(context.sandbox, add(context, kind, resource_id, "1.0", context.object_body())), 201)


def add(context: RequestContext, kind: str, resource_id: str, version: str, body: Json) -> Json:
    document = save(context, kind, resource_id, version, body)
    audit_log.record(context, document, None, [{"op": "add", "path": "/", "value": {"title": document["title"]}}])
    context.delayed.created(context.sandbox.name, resource_id)
    return document


def replace(context: RequestContext, kind: str, reference: str) -> Response:
    body, row = context.object_body(), _target(context, kind, reference)
    previous = json.loads(row.text)
    # aepp sends back what it fetched and succeeds; a user who did so to add the union tag was refused.
    if body.get("$id", row.id) != row.id or (in_union(body) and not in_union(previous) and body.keys() & READ_ONLY):
        raise registry_error(1500, 400, "Read-only keys", f"Leave these out of the body: {', '.join(READ_ONLY)}.")
    if previous.get("properties") and not previous.get("definitions") and body.get("definitions"):
        detail = "The resource keeps its fields in properties, and cannot be replaced by one with definitions."
        raise registry_error(1406, 422, "Unprocessable resource", detail)
    return _update(context, row, body, None)


def patch(context: RequestContext, kind: str, reference: str) -> Response:
    operations, row = context.body(), _target(context, kind, reference)
    if not isinstance(operations, list) or not all(isinstance(step, dict) for step in operations):
        raise invalid(SubError("", "The body must be an array of JSON Patch operations."))
    try:
        body = apply_patch(json.loads(row.text), operations)
    except PatchFailed as error:
        raise registry_error(1600, 400, "Patch failed", str(error)) from error
    if not isinstance(body, dict):
        raise invalid(SubError("", "The patched resource must be a JSON object."))
    previous = json.loads(row.text)
    touched = [key for key in READ_ONLY if body.get(key) != previous.get(key)]
    if touched:
        raise registry_error(1500, 400, "Read-only keys", f"These cannot be changed: {', '.join(touched)}.")
    return _update(context, row, body, operations)


def delete(context: RequestContext, kind: str, reference: str) -> Response:
    sandbox, row = context.sandbox, _target(context, kind, reference)
    if kind == "schemas" and in_union(json.loads(row.text)):
        detail = f"{row.id} cannot be deleted, because it is enabled for Profile."
        raise registry_error(1547, 400, "Delete not allowed", detail)
    obstacles = {
        "has datasets": [found.id for found in sandbox.rows("datasets", owner=row.id)],
        "is used by other resources": sandbox.referrers(row.id, *RESOURCE_KINDS),
    }
    if context.strictness.refuse_doubtful:
        descriptors = [found.id for found in sandbox.rows("descriptors", owner=row.id)]
        obstacles["is named by descriptors"] = descriptors + sandbox.referrers(row.id, "descriptors")
    for reason, ids in obstacles.items():
        if ids:
            detail = f"{row.id} cannot be deleted, because it {reason}: {', '.join(dict.fromkeys(ids))}."
            raise registry_error(1547, 400, "Delete not allowed", detail)
    sandbox.delete(row.id)
    return Response(status=204)


def write_reply(sandbox: Sandbox, document: Json) -> Json:
    """Build the reply to a write. As in the recordings, it differs from later reads in a few keys and the eTag."""
    result = without_keys(document, "meta:allFieldAccess")
    result["refs"] = references(document)
    result["meta:registryMetadata"] = {**document["meta:registryMetadata"], "eTag": new_hex(64)}
    if document["meta:resourceType"] == "schemas":
        result["additionalInfo"] = _additional_info(sandbox, document)
        if in_union(document):
            result["meta:descriptorStatus"] = {"result": []}
    return result


def _additional_info(sandbox: Sandbox, schema: Json) -> Json:
    types = [descriptor["@type"] for descriptor in sandbox.all("descriptors", owner=schema["$id"])]
    relationships = sum(name in _RELATIONSHIPS for name in types)
    info: Json = {"numberOfIdentities": types.count("xdm:descriptorIdentity"), "numberOfRelationShips": relationships}
    class_document = sandbox.resource(schema.get("meta:class", ""))
    if class_document:
        info["classTitle"] = class_document.get("title")
    primary = unions.primary_identity(sandbox, schema["$id"])
    if primary:
        info |= {"hasPrimaryIdentity": "true", "primaryIdentityNamespace": primary.get("xdm:namespace")}
    return info | {"hasRelationShip": relationships > 0, "profileEnabled": in_union(schema)}


def _target(context: RequestContext, kind: str, reference: str) -> Row:
    row = context.sandbox.locate(reference, kind)
    if row is None or context.delayed.hides("lookup", context.sandbox.name, row.id):
        raise not_found(kind, reference)
    return row


def _update(context: RequestContext, row: Row, body: Json, operations: list[Json] | None) -> Response:
    previous = json.loads(row.text)
    document = save(context, row.key, row.id, _next_version(previous), body, previous)
    if operations is None:
        operations = _differences(without_keys(previous, *READ_ONLY), without_keys(document, *READ_ONLY))
    audit_log.record(context, document, previous, operations)
    context.delayed.changed(context.sandbox.name, row.id, row.text)
    return reply(context.omissions.without_hidden_fields(write_reply(context.sandbox, document)))


def _next_version(document: Json) -> str:
    minor = str(document.get("version")).rpartition(".")[2]
    if not minor.isdecimal():
        return "1.1"
    return f"1.{int(minor) + 1}"


def _differences(old: Json, new: Json, pointer: str = "") -> list[Json]:
    """Describe a PUT as patch operations, for the audit log."""
    steps = []
    for key in sorted(old | new):
        path = f"{pointer}/{jsonpointer.escape(key)}"
        if key not in new:
            steps.append({"op": "remove", "path": path, "value": old[key]})
        elif key not in old:
            steps.append({"op": "add", "path": path, "value": new[key]})
        elif isinstance(old[key], dict) and isinstance(new[key], dict):
            steps += _differences(old[key], new[key], path)
        elif old[key] != new[key]:
            steps.append({"op": "replace", "path": path, "value": new[key]})
    return steps
