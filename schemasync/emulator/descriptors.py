"""The /descriptors calls."""

import hashlib
import json
from typing import Any

from werkzeug.wrappers import Response

from schemasync.emulator import unions
from schemasync.emulator.accept import check_descriptor_lookup, descriptor_listing_form
from schemasync.emulator.call import Call
from schemasync.emulator.descriptor_context import check_context
from schemasync.emulator.descriptor_rules import IDENTITY, REFERENCE_IDENTITY, check_keys, path_keys
from schemasync.emulator.listing import Query
from schemasync.emulator.replies import breaking_change, descriptor_error, not_found, reply
from schemasync.emulator.sandbox import Sandbox
from schemasync.emulator.vocabulary import Json, in_union, new_hex

MAX_DESCRIPTORS = 4000

# Every descriptor in Adobe's examples has this eTag, so it tells nothing about changes.
_ETAG = hashlib.sha256(b"1").hexdigest()


def list_descriptors(call: Call, container: str) -> Response:
    form, query = descriptor_listing_form(call), Query(call)
    owner = next((c.operand for c in query.conditions if (c.key, c.comparison) == ("xdm:sourceSchema", "==")), None)
    rows = query.stored("descriptors", owner=owner) if container == "tenant" else []

    def convert(descriptor: Json) -> object:
        if "link" in form.options:
            return f"/tenant/descriptors/{descriptor['@id']}"
        return descriptor["@id"] if "id" in form.options else without_metadata(descriptor)

    if "v2" in form.options:
        return query.page(rows, convert)
    groups: dict[str, list[Any]] = {}
    for row in query.matching(rows):
        descriptor = json.loads(row.text)
        groups.setdefault(descriptor["@type"], []).append(convert(descriptor))
    return reply(groups)


def look_up(call: Call, descriptor_id: str) -> Response:
    check_descriptor_lookup(call)
    return reply(_stored(call.sandbox, descriptor_id))


def create(call: Call) -> Response:
    return reply(without_metadata(add(call, call.object_body())), 201)


def add(call: Call, body: Json) -> Json:
    if call.sandbox.count("descriptors") >= MAX_DESCRIPTORS:
        raise descriptor_error(f"A sandbox can hold at most {MAX_DESCRIPTORS} descriptors.")
    return _save(call, new_hex(48), body, None)


def replace(call: Call, descriptor_id: str) -> Response:
    _save(call, descriptor_id, call.object_body(), _stored(call.sandbox, descriptor_id))
    # Adobe's guide and API description disagree. This is the guide's reply, which tells a client less.
    return reply({"@id": descriptor_id}, 201)


def delete(call: Call, descriptor_id: str) -> Response:
    previous = _stored(call.sandbox, descriptor_id)
    _check_primary_kept(call.sandbox, previous, None)
    call.sandbox.delete(descriptor_id)
    _check_links(call.sandbox, previous)
    return Response(status=204)


def without_metadata(descriptor: Json) -> Json:
    return {key: value for key, value in descriptor.items() if key != "meta:registryMetadata"}


def _stored(sandbox: Sandbox, descriptor_id: str) -> Json:
    descriptor = sandbox.get(descriptor_id, "descriptors")
    if descriptor is None:
        raise not_found("descriptors", descriptor_id)
    return descriptor


def _save(call: Call, descriptor_id: str, body: Json, previous: Json | None) -> Json:
    sandbox = call.sandbox
    check_keys(body)
    if previous and any(body[key] != previous[key] for key in ("@type", "xdm:sourceSchema")):
        raise descriptor_error("The type and the source schema of a descriptor cannot change.")
    descriptor = {
        **body,
        "@id": descriptor_id,
        "imsOrg": call.org,
        "version": "1",
        **sandbox.placement(),
        "meta:registryMetadata": {**call.metadata(previous), "eTag": _ETAG},
    }
    if descriptor["@type"] == IDENTITY:
        descriptor.setdefault("xdm:isPrimary", False)
    check_context(sandbox, descriptor)
    sandbox.put_descriptor(descriptor)
    unions.check_relationship(sandbox, descriptor)
    if previous:
        _check_primary_kept(sandbox, previous, descriptor)
        _check_links(sandbox, previous)
    return descriptor


def _check_primary_kept(sandbox: Sandbox, old: Json, new: Json | None) -> None:
    schema_id = old["xdm:sourceSchema"]
    if not unions.is_primary_identity(old) or not in_union(sandbox.resource(schema_id) or {}):
        return
    if new is None or _identity(old) != _identity(new):
        problem = (str(old.get("xdm:sourceProperty")), "The primary identity cannot be changed or removed.")
        raise breaking_change(f"The schema {schema_id} is enabled for Profile.", problem)


def _identity(descriptor: Json) -> object:
    return path_keys(descriptor), str(descriptor.get("xdm:namespace")).lower(), descriptor.get("xdm:isPrimary")


def _check_links(sandbox: Sandbox, changed: Json) -> None:
    """A relationship may depend on the reference identity that was changed or deleted."""
    if changed["@type"] == REFERENCE_IDENTITY:
        for link in sandbox.all("descriptors", owner=changed["xdm:sourceSchema"]):
            if path_keys(link) == path_keys(changed):
                unions.check_relationship(sandbox, link)
