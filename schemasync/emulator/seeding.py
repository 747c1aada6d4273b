"""Puts documents into a sandbox as they are, without the checks and additions of a write."""

import json
from collections.abc import Iterable, Iterator

from schemasync.emulator import datasets, mapper
from schemasync.emulator.json_values import Json, as_object, dump, new_hex
from schemasync.emulator.registry import unions
from schemasync.emulator.registry.documents import RESOURCE_KINDS, TENANT_PLACEHOLDER, alt_id, in_union
from schemasync.emulator.registry.resolver import Resolver
from schemasync.emulator.sandbox import Sandbox
from schemasync.errors import ConfigError


def load(sandbox: Sandbox, documents: Iterable[object]) -> int:
    count = 0
    for document in _flatten(documents):
        text = dump(document)
        if TENANT_PLACEHOLDER in text:
            document = json.loads(text.replace(TENANT_PLACEHOLDER, sandbox.tenant_id))
        count += _store(sandbox, document)
    # A member's class and field groups may have come after it.
    resolver = Resolver(sandbox)
    for row in list(sandbox.rows("schemas")):
        if '"union"' not in row.text:
            continue
        schema = json.loads(row.text)
        if in_union(schema):
            sandbox.put_resource(schema)
            unions.record_member(sandbox, schema, resolver.tree(row.id))
    return count


def refresh_etags(sandbox: Sandbox) -> None:
    for kind in RESOURCE_KINDS:
        for document in sandbox.all(kind):
            metadata = {**as_object(document.get("meta:registryMetadata")), "eTag": new_hex(64)}
            sandbox.put_resource({**document, "meta:registryMetadata": metadata})


def _flatten(items: Iterable[object]) -> Iterator[Json]:
    """Unwrap arrays, listings, and descriptors that are grouped by type."""
    for item in items:
        if isinstance(item, list):
            yield from _flatten(item)
        elif not isinstance(item, dict):
            raise ConfigError(f"Cannot load {dump(item)[:60]}: expected a JSON object.")
        elif isinstance(item.get("results"), list):
            yield from _flatten(item["results"])
        elif all(key.startswith("xdm:") and isinstance(value, list) for key, value in item.items()):
            yield from _flatten(item.values())
        else:
            yield item


def _store(sandbox: Sandbox, document: Json) -> int:
    if isinstance(document.get("@type"), str) and isinstance(document.get("xdm:sourceSchema"), str):
        sandbox.put_descriptor({**document, "@id": str(document.get("@id") or new_hex(48))})
    elif isinstance(document.get("$id"), str):
        sandbox.put_resource(_identified(sandbox, document))
    elif isinstance(document.get("sampleId"), str) and "data" in document:
        mapper.add_sample(sandbox, document["data"], document["sampleId"])
    elif all(isinstance(value, dict) and value.keys() & {"name", "schemaRef"} for value in document.values()):
        for dataset_id, dataset in document.items():
            datasets.put(sandbox, dataset_id, dataset)
        return len(document)
    else:
        raise ConfigError(
            f"Cannot load the object with the keys {', '.join(list(document)[:5])}. Expected a resource with an $id, "
            "a descriptor, a listing, an export, a page of Catalog's datasets, or a sample."
        )
    return 1


def _identified(sandbox: Sandbox, document: Json) -> Json:
    """Add only the keys that a resource cannot be listed or found without."""
    resource_id = document["$id"]
    collection = resource_id.rpartition("/")[0]
    kind = document.get("meta:resourceType") or collection.rpartition("/")[2]
    if kind == "fieldgroups":
        kind = "mixins"
    if kind not in RESOURCE_KINDS or resource_id in sandbox.library:
        raise ConfigError(f"Cannot load {resource_id}: it is not a tenant's class, field group, data type or schema.")
    alternative = str(document.get("meta:altId") or alt_id(resource_id))
    return {**document, "meta:altId": alternative, "meta:resourceType": kind, "version": document.get("version", "1.0")}
