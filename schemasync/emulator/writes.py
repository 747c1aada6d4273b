"""POST, PUT, PATCH and DELETE of classes, field groups, data types and schemas."""

import json

import jsonpatch
import jsonpointer
from werkzeug.wrappers import Response

from schemasync.emulator import audit, unions
from schemasync.emulator.call import Call
from schemasync.emulator.replies import invalid, not_found, registry_error, reply
from schemasync.emulator.sandbox import Row, Sandbox
from schemasync.emulator.saving import READ_ONLY, save
from schemasync.emulator.vocabulary import NS, RESOURCE_KINDS, Json, in_union, new_hex, references

_RELATIONSHIPS = ("xdm:descriptorOneToOne", "xdm:descriptorRelationship")


def create(call: Call, kind: str) -> Response:
    resource_id = f"{NS}/{call.sandbox.tenant_id}/{kind}/{new_hex(48)}"
    return reply(write_reply(call.sandbox, add(call, kind, resource_id, "1.0", call.object_body())), 201)


def add(call: Call, kind: str, resource_id: str, version: str, body: Json) -> Json:
    document = save(call, kind, resource_id, version, body)
    audit.record(call, document, None, [{"op": "add", "path": "/", "value": {"title": document["title"]}}])
    call.backlog.created(call.sandbox.name, resource_id)
    return document


def replace(call: Call, kind: str, reference: str) -> Response:
    body, row = call.object_body(), _target(call, kind, reference)
    previous = json.loads(row.text)
    # aepp sends back what it fetched and succeeds; a user who did so to add the union tag was refused.
    if body.get("$id", row.id) != row.id or (in_union(body) and not in_union(previous) and body.keys() & READ_ONLY):
        raise registry_error(1500, 400, "Read-only keys", f"Leave these out of the body: {', '.join(READ_ONLY)}.")
    if previous.get("properties") and not previous.get("definitions") and body.get("definitions"):
        detail = "The resource keeps its fields in properties, and cannot be replaced by one with definitions."
        raise registry_error(1406, 422, "Unprocessable resource", detail)
    return _update(call, row, body, None)


def patch(call: Call, kind: str, reference: str) -> Response:
    operations, row = call.body(), _target(call, kind, reference)
    if not isinstance(operations, list) or not all(isinstance(step, dict) for step in operations):
        raise invalid(("", "The body must be an array of JSON Patch operations."))
    body, previous = json.loads(row.text), json.loads(row.text)
    # jsonpatch puts each value itself into the document, and the audit log needs them as they were sent.
    for index, step in enumerate(call.body()):
        try:
            body = jsonpatch.JsonPatch([step]).apply(body, in_place=True)
        except (jsonpatch.JsonPatchException, jsonpointer.JsonPointerException, TypeError, LookupError, ValueError):
            message = f"Operation {index} ({step.get('op')} {step.get('path')}) does not apply to the stored resource."
            raise invalid((str(step.get("path", "")), message)) from None
    if not isinstance(body, dict):
        raise invalid(("", "The patched resource must be a JSON object."))
    if touched := [key for key in READ_ONLY if body.get(key) != previous.get(key)]:
        raise registry_error(1500, 400, "Read-only keys", f"These cannot be changed: {', '.join(touched)}.")
    return _update(call, row, body, operations)


def delete(call: Call, kind: str, reference: str) -> Response:
    sandbox, row = call.sandbox, _target(call, kind, reference)
    descriptors = [found.id for found in sandbox.rows("descriptors", owner=row.id)]
    obstacles = {
        "is enabled for Profile": ["the union tag"] if in_union(json.loads(row.text)) else [],
        "has datasets": [found.id for found in sandbox.rows("datasets", owner=row.id)],
        "is used by other resources": sandbox.referrers(row.id, *RESOURCE_KINDS),
        "is named by descriptors": descriptors + sandbox.referrers(row.id, "descriptors"),
    }
    for reason, ids in obstacles.items():
        if ids:
            detail = f"{row.id} cannot be deleted, because it {reason}: {', '.join(dict.fromkeys(ids))}."
            raise registry_error(1547, 400, "Delete not allowed", detail)
    sandbox.delete(row.id)
    return Response(status=204)


def write_reply(sandbox: Sandbox, document: Json) -> Json:
    """Recorded replies to writes differ from later reads in these keys, and in the eTag."""
    result = {key: value for key, value in document.items() if key != "meta:allFieldAccess"}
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
    if owner := sandbox.resource(schema.get("meta:class", "")):
        info["classTitle"] = owner.get("title")
    if primary := unions.primary_identity(sandbox, schema["$id"]):
        info |= {"hasPrimaryIdentity": "true", "primaryIdentityNamespace": primary.get("xdm:namespace")}
    return info | {"hasRelationShip": relationships > 0, "profileEnabled": in_union(schema)}


def _target(call: Call, kind: str, reference: str) -> Row:
    row = call.sandbox.locate(reference, kind)
    if row is None or call.backlog.hides("lookup", call.sandbox.name, row.id):
        raise not_found(kind, reference)
    return row


def _update(call: Call, row: Row, body: Json, operations: list[Json] | None) -> Response:
    previous = json.loads(row.text)
    minor = str(previous.get("version")).rpartition(".")[2]
    document = save(call, row.key, row.id, f"1.{int(minor) + 1 if minor.isdecimal() else 1}", body, previous)
    audit.record(call, document, previous, _differences(previous, document) if operations is None else operations)
    call.backlog.changed(call.sandbox.name, row.id, row.text)
    return reply(write_reply(call.sandbox, document))


def _differences(old: Json, new: Json, pointer: str = "") -> list[Json]:
    steps = []
    for key in (old | new).keys() - (() if pointer else READ_ONLY):
        path = f"{pointer}/{jsonpointer.escape(key)}"
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            steps += _differences(old[key], new[key], path)
        elif old.get(key) != new.get(key):
            action = "remove" if key not in new else "replace" if key in old else "add"
            steps.append({"op": action, "path": path, "value": new.get(key, old.get(key))})
    return sorted(steps, key=lambda step: step["path"])
