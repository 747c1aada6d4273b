"""The /descriptors calls."""

import hashlib
import json
from collections.abc import Iterable
from itertools import islice
from typing import Any

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, new_hex, without_keys
from schemasync.emulator.registry import doubtful, unions
from schemasync.emulator.registry.accept_header import check_descriptor_lookup, descriptor_listing_form
from schemasync.emulator.registry.descriptor_checks import check_descriptor
from schemasync.emulator.registry.descriptor_types import IDENTITY, check_keys
from schemasync.emulator.registry.listing import Query
from schemasync.emulator.replies import descriptor_error, not_found, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Row, Sandbox

MAX_DESCRIPTORS = 4000

# Every descriptor in Adobe's examples has this eTag, so it tells nothing about changes.
_ETAG = hashlib.sha256(b"1").hexdigest()


def list_descriptors(context: RequestContext, container: str) -> Response:
    form, query = descriptor_listing_form(context), Query(context)
    rows: Iterable[Row] = []
    if container == "tenant":
        rows = _listed_rows(context, query)

    def convert(descriptor: Json) -> object:
        if "link" in form.options:
            return f"/tenant/descriptors/{descriptor['@id']}"
        if "id" in form.options:
            return descriptor["@id"]
        return without_metadata(descriptor)

    if "v2" in form.options:
        return query.page(_with_page_gap(context, query, rows), convert)
    groups: dict[str, list[Any]] = {}
    for row in query.matching(rows):
        descriptor = json.loads(row.text)
        groups.setdefault(descriptor["@type"], []).append(convert(descriptor))
    return reply(groups)


def _listed_rows(context: RequestContext, query: Query) -> Iterable[Row]:
    source = None
    for condition in query.conditions:
        if (condition.key, condition.comparison) == ("xdm:sourceSchema", "=="):
            source = condition.operand
    rows = query.stored("descriptors", owner=source)
    if context.omissions.of_kind("unlisted-descriptor"):
        return (row for row in rows if not context.omissions.descriptor_is_unlisted(json.loads(row.text)))
    return rows


def _with_page_gap(context: RequestContext, query: Query, rows: Iterable[Row]) -> Iterable[Row]:
    """Under the page-gap fault, shorten the pages and drop the first descriptor after the cursor."""
    faults = context.omissions.of_kind("page-gap")
    for fault in faults:
        query.limit = min(query.limit, fault.page_size or query.limit)
    if faults and context.request.args.get("start"):
        return islice(query.matching(rows), 1, None)
    return rows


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
    context.sandbox.delete(descriptor_id)
    if context.strictness.refuse_doubtful:
        doubtful.check_descriptor_change(context.sandbox, previous, None)
    return Response(status=204)


def without_metadata(descriptor: Json) -> Json:
    return without_keys(descriptor, "meta:registryMetadata")


def _stored(sandbox: Sandbox, descriptor_id: str) -> Json:
    descriptor = sandbox.get(descriptor_id, "descriptors")
    if descriptor is None:
        raise not_found("descriptors", descriptor_id)
    return descriptor


def _save(context: RequestContext, descriptor_id: str, body: Json, previous: Json | None) -> Json:
    sandbox = context.sandbox
    check_keys(body)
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
    check_descriptor(sandbox, descriptor, context.strictness.refuse_doubtful)
    sandbox.put_descriptor(descriptor)
    for link in unions.links_on_field_of(sandbox, descriptor):
        unions.check_link_namespace(sandbox, link)
    if previous and context.strictness.refuse_doubtful:
        doubtful.check_descriptor_change(sandbox, previous, descriptor)
    return descriptor
