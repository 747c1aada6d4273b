"""The /rpc calls: export, import, audit log and sample data."""

import json
import re

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, as_list, as_object, dump, only_keys, without_keys
from schemasync.emulator.registry import descriptors, writes
from schemasync.emulator.registry.documents import NS, RESOURCE_KINDS, TENANT_PLACEHOLDER, references
from schemasync.emulator.registry.resolver import Resolver
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.replies import Refusal, SubError, invalid, not_found, registry_error, reply, text_reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Row, Sandbox

_NOT_EXPORTED = ("@id", "imsOrg", "meta:registryMetadata", "meta:allFieldAccess", "meta:immutableTags")
_SAMPLE_TEXT = {
    "date": "2024-01-31",
    "date-time": "2024-01-31T12:00:00Z",
    "email": "someone@example.com",
    "hostname": "example.com",
    "ipv4": "192.0.2.1",
    "ipv6": "2001:db8::1",
    "json-pointer": "/sample",
    "uri": "https://example.com/sample",
    "uri-reference": "/sample",
}


def export(context: RequestContext, reference: str) -> Response:
    sandbox = context.sandbox
    resources = _with_dependencies(sandbox, reference)
    items = list(resources)
    for resource in resources:
        items.extend(sandbox.all("descriptors", resource["$id"]))
    text = dump([without_keys(item, *_NOT_EXPORTED) for item in items])
    # Only where it is an id or a key: a tenant called "acme" must not change a title with that word.
    tenant = re.escape(sandbox.tenant_id)
    places = rf'(?<=ns\.adobe\.com/){tenant}(?=/)|(?<=["/]_){tenant}(?=["/.])'
    return text_reply(re.sub(places, TENANT_PLACEHOLDER, text))


def import_(context: RequestContext) -> Response:
    items = json.loads(dump(context.body()).replace(TENANT_PLACEHOLDER, context.sandbox.tenant_id))
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise invalid(SubError("", "The body must be an array of resources, as /rpc/export gives it."))
    created = []
    for index, item in enumerate(items):
        try:
            created.append(_import_item(context, item))
        except Refusal as refusal:
            report = refusal.body["report"]
            detail = f"Item {index} cannot be imported. {refusal}"
            nested = only_keys(report, ("sub-errors", "additionalDetails"))
            raise registry_error(3005, 400, "Import failed", detail, nested) from refusal
    return reply(created)


def audit_log(context: RequestContext, reference: str) -> Response:
    rows: list[Row] = []
    for resource in _with_dependencies(context.sandbox, reference):
        rows.extend(context.sandbox.rows("audit", owner=resource["$id"]))
    return text_reply(f"[{','.join(row.text for row in sorted(rows, reverse=True))}]")


def sample_data(context: RequestContext, reference: str) -> Response:
    row = context.sandbox.locate(reference, "schemas")
    if row is None:
        raise not_found("schemas", reference)
    return reply(_sample(Resolver(context.sandbox).tree(row.id)))


def _with_dependencies(sandbox: Sandbox, reference: str) -> list[Json]:
    """Return a tenant resource, after the tenant resources that it needs."""
    ordered: list[Json] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        if name in seen:
            return
        document = sandbox.get(name, *RESOURCE_KINDS)
        if document:
            seen.add(document["$id"])
            for target in references(document):
                visit(target)
            ordered.append(document)

    visit(reference)
    if not ordered:
        raise not_found("schemas", reference)
    return ordered


def _import_item(context: RequestContext, item: Json) -> Json:
    if "@type" in item:
        return descriptors.without_metadata(descriptors.add(context, item))
    resource_id = str(item.get("$id"))
    match = re.fullmatch(rf"{re.escape(NS)}/{context.sandbox.tenant_id}/({'|'.join(RESOURCE_KINDS)})/\w+", resource_id)
    if match is None:
        raise invalid(SubError("/$id", f"{resource_id} is not the id of a resource of this tenant."))
    if context.sandbox.locate(resource_id, *RESOURCE_KINDS):
        raise invalid(SubError("/$id", f"{resource_id} already exists."))
    document = writes.add(context, match[1], resource_id, str(item.get("version", "1.0")), item)
    return writes.write_reply(context.sandbox, document)


def _sample(field: Json) -> object:
    choices = as_list(field.get("enum"))
    if choices:
        return choices[0]
    if "default" in field:
        return field["default"]
    limits = {key: value for key, value in field.items() if type(value) in (int, float)}
    match storage_type(field):
        case "object":
            return {name: _sample(child) for name, child in field.get("properties", {}).items()}
        case "map":
            return {"key": _sample(as_object(field.get("additionalProperties")))}
        case "array":
            return [_sample(as_object(field.get("items")))]
        case "boolean":
            return True
        case "string" | "date" | "date-time":
            text = "sample".ljust(min(int(limits.get("minLength", 0)), 10_000), "x")
            return _SAMPLE_TEXT.get(str(field.get("format")), text[: int(limits.get("maxLength", len(text)))])
    return min(max(1, limits.get("minimum", 1)), limits.get("maximum", float("inf")))
