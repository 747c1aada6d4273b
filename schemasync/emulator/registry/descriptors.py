"""The /descriptors calls."""

import hashlib
import json
from typing import Any

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, new_hex
from schemasync.emulator.registry import unions
from schemasync.emulator.registry.accept_header import check_descriptor_lookup, descriptor_listing_form
from schemasync.emulator.registry.descriptor_checks import check_descriptor
from schemasync.emulator.registry.descriptor_types import IDENTITY, REFERENCE_IDENTITY, check_keys, path_keys
from schemasync.emulator.registry.documents import in_union
from schemasync.emulator.registry.listing import Query
from schemasync.emulator.replies import SubError, breaking_change, descriptor_error, not_found, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox

MAX_DESCRIPTORS = 4000

# Every descriptor in Adobe's examples has this eTag, so it tells nothing about changes.
_ETAG = hashlib.sha256(b"1").hexdigest()


def list_descriptors(context: RequestContext, container: str) -> Response:
    form, query = descriptor_listing_form(context), Query(context)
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


def look_up(context: RequestContext, descriptor_id: str) -> Response:
    check_descriptor_lookup(context)
    return reply(_stored(context.sandbox, descriptor_id))


def create(context: RequestContext) -> Response:
    return reply(without_metadata(add(context, context.object_body())), 201)


def add(context: RequestContext, body: Json) -> Json:
    if context.sandbox.count("descriptors") >= MAX_DESCRIPTORS:
        raise descriptor_error(f"A sandbox can hold at most {MAX_DESCRIPTORS} descriptors.")
    return _save(context, new_hex(48), body, None)


def replace(context: RequestContext, descriptor_id: str) -> Response:
    _save(context, descriptor_id, context.object_body(), _stored(context.sandbox, descriptor_id))
    # Adobe's guide and API description disagree. This is the guide's reply, which tells a client less.
    return reply({"@id": descriptor_id}, 201)


def delete(context: RequestContext, descriptor_id: str) -> Response:
    previous = _stored(context.sandbox, descriptor_id)
    _check_primary_kept(context.sandbox, previous, None)
    context.sandbox.delete(descriptor_id)
    _check_links(context.sandbox, previous)
    return Response(status=204)


def without_metadata(descriptor: Json) -> Json:
    return {key: value for key, value in descriptor.items() if key != "meta:registryMetadata"}


def _stored(sandbox: Sandbox, descriptor_id: str) -> Json:
    descriptor = sandbox.get(descriptor_id, "descriptors")
    if descriptor is None:
        raise not_found("descriptors", descriptor_id)
    return descriptor


def _save(context: RequestContext, descriptor_id: str, body: Json, previous: Json | None) -> Json:
    sandbox = context.sandbox
    check_keys(body)
    if previous and any(body[key] != previous[key] for key in ("@type", "xdm:sourceSchema")):
        raise descriptor_error("The type and the source schema of a descriptor cannot change.")
    descriptor = {
        **body,
        "@id": descriptor_id,
        "imsOrg": context.org,
        "version": "1",
        **sandbox.placement(),
        "meta:registryMetadata": {**context.metadata(previous), "eTag": _ETAG},
    }
    if descriptor["@type"] == IDENTITY:
        descriptor.setdefault("xdm:isPrimary", False)
    check_descriptor(sandbox, descriptor)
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
        error = SubError(str(old.get("xdm:sourceProperty")), "The primary identity cannot be changed or removed.")
        raise breaking_change(f"The schema {schema_id} is enabled for Profile.", error)


def _identity(descriptor: Json) -> object:
    return path_keys(descriptor), str(descriptor.get("xdm:namespace")).lower(), descriptor.get("xdm:isPrimary")


def _check_links(sandbox: Sandbox, changed: Json) -> None:
    """A relationship may depend on the reference identity that was changed or deleted."""
    if changed["@type"] == REFERENCE_IDENTITY:
        for link in sandbox.all("descriptors", owner=changed["xdm:sourceSchema"]):
            if path_keys(link) == path_keys(changed):
                unions.check_relationship(sandbox, link)
