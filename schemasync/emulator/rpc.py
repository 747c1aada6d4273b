"""The /rpc calls: export, import, audit log and sample data."""

import json
import re

from werkzeug.wrappers import Response

from schemasync.emulator import descriptors, writes
from schemasync.emulator.call import Call
from schemasync.emulator.replies import Refusal, invalid, not_found, registry_error, reply, text_reply
from schemasync.emulator.resolver import Resolver
from schemasync.emulator.sandbox import Sandbox
from schemasync.emulator.storage_types import storage_type
from schemasync.emulator.vocabulary import (
    NS,
    RESOURCE_KINDS,
    TENANT_PLACEHOLDER,
    Json,
    as_list,
    as_object,
    dump,
    references,
)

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


def export(call: Call, reference: str) -> Response:
    sandbox = call.sandbox
    resources = _with_dependencies(sandbox, reference)
    attached = [descriptor for resource in resources for descriptor in sandbox.all("descriptors", resource["$id"])]
    text = dump(
        [{key: value for key, value in item.items() if key not in _NOT_EXPORTED} for item in resources + attached]
    )
    # Only where it is an id or a key: a tenant called "acme" must not change a title with that word.
    tenant = re.escape(sandbox.tenant_id)
    places = rf'(?<=ns\.adobe\.com/){tenant}(?=/)|(?<=["/]_){tenant}(?=["/.])'
    return text_reply(re.sub(places, TENANT_PLACEHOLDER, text))


def import_(call: Call) -> Response:
    items = json.loads(dump(call.body()).replace(TENANT_PLACEHOLDER, call.sandbox.tenant_id))
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise invalid(("", "The body must be an array of resources, as /rpc/export gives it."))
    created = []
    for index, item in enumerate(items):
        try:
            created.append(_import_item(call, item))
        except Refusal as refusal:
            report = refusal.body["report"]
            detail = f"Item {index} cannot be imported. {refusal}"
            nested = {key: report[key] for key in ("sub-errors", "additionalDetails") if key in report}
            raise registry_error(3005, 400, "Import failed", detail, nested) from refusal
    return reply(created)


def audit_log(call: Call, reference: str) -> Response:
    resources = _with_dependencies(call.sandbox, reference)
    rows = [row for resource in resources for row in call.sandbox.rows("audit", owner=resource["$id"])]
    return text_reply(f"[{','.join(row.text for row in sorted(rows, reverse=True))}]")


def sample_data(call: Call, reference: str) -> Response:
    row = call.sandbox.locate(reference, "schemas")
    if row is None:
        raise not_found("schemas", reference)
    return reply(_sample(Resolver(call.sandbox).tree(row.id)))


def _with_dependencies(sandbox: Sandbox, reference: str) -> list[Json]:
    """A tenant resource, after the tenant resources that it needs."""
    ordered: list[Json] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        document = None if name in seen else sandbox.get(name, *RESOURCE_KINDS)
        if document:
            seen.add(document["$id"])
            for target in references(document):
                visit(target)
            ordered.append(document)

    visit(reference)
    if not ordered:
        raise not_found("schemas", reference)
    return ordered


def _import_item(call: Call, item: Json) -> Json:
    if "@type" in item:
        return descriptors.without_metadata(descriptors.add(call, item))
    resource_id = str(item.get("$id"))
    match = re.fullmatch(rf"{re.escape(NS)}/{call.sandbox.tenant_id}/({'|'.join(RESOURCE_KINDS)})/\w+", resource_id)
    if match is None:
        raise invalid(("/$id", f"{resource_id} is not the id of a resource of this tenant."))
    if call.sandbox.locate(resource_id, *RESOURCE_KINDS):
        raise invalid(("/$id", f"{resource_id} already exists."))
    document = writes.add(call, match[1], resource_id, str(item.get("version", "1.0")), item)
    return writes.write_reply(call.sandbox, document)


def _sample(field: Json) -> object:
    if choices := as_list(field.get("enum")):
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
