"""Whether a descriptor fits the sandbox: its schemas, its namespace and the other descriptors."""

from schemasync.emulator import namespaces
from schemasync.emulator.json_values import Json
from schemasync.emulator.registry import descriptor_types as rules
from schemasync.emulator.registry.descriptor_types import path_keys, source_paths
from schemasync.emulator.registry.documents import is_ad_hoc
from schemasync.emulator.registry.resolver import Resolver, field_at
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.registry.unions import is_primary_identity
from schemasync.emulator.replies import descriptor_error, not_found
from schemasync.emulator.sandbox import Sandbox

_ONE_PER_SCHEMA = (rules.PRIMARY_KEY, rules.VERSION, rules.TIMESTAMP, rules.GRANULARITY)


def check_descriptor(sandbox: Sandbox, descriptor: Json) -> None:
    source, resolver = _resource(sandbox, descriptor["xdm:sourceSchema"]), Resolver(sandbox)
    if descriptor["@type"] != rules.LABEL and source["meta:resourceType"] != "schemas":
        raise descriptor_error(f"The source must be a tenant schema, and {source['$id']} is not.")
    others = [other for other in sandbox.all("descriptors", owner=source["$id"]) if other["@id"] != descriptor["@id"]]
    for other in others:
        if _duplicates(descriptor, other):
            raise descriptor_error(f"The same descriptor already exists, with the id {other['@id']}.", 1811)
    if error := rules.field_mismatch(descriptor, source, resolver.tree(source["$id"])):
        raise descriptor_error(error.reason, error.code)
    for key in ("xdm:namespace", "xdm:identityNamespace", "xdm:destinationNamespace"):
        # Recorded descriptors give a code even where xdm:property says xdm:id.
        by_id = descriptor.get("xdm:property") == "xdm:id"
        if key in descriptor and namespaces.find(sandbox, descriptor[key], or_id=by_id) is None:
            raise descriptor_error(f"The identity namespace {descriptor[key]} does not exist.", 1810)
    for other in others:
        _check_pair(descriptor, other)
        _check_pair(other, descriptor)
    if "xdm:destinationSchema" in descriptor:
        _check_destination(sandbox, resolver, descriptor)


def _resource(sandbox: Sandbox, resource_id: str) -> Json:
    document = sandbox.resource(resource_id)
    if document is None or document["$id"] != resource_id:
        raise not_found("schemas", resource_id)
    return document


def _duplicates(descriptor: Json, other: Json) -> bool:
    kind, paths, other_paths = descriptor["@type"], path_keys(descriptor), path_keys(other)
    if kind != other["@type"]:
        return False
    if kind == rules.RELATIONSHIP and descriptor["xdm:destinationSchema"] != other.get("xdm:destinationSchema"):
        return False
    return kind in _ONE_PER_SCHEMA or paths == other_paths or (kind == rules.DEPRECATED and bool(paths & other_paths))


def _check_pair(first: Json, second: Json) -> None:
    kinds, shared = (first["@type"], second["@type"]), path_keys(first) & path_keys(second)
    if is_primary_identity(first) and is_primary_identity(second):
        raise descriptor_error(f"A schema has one primary identity, and this one has it already: {second['@id']}.")
    if kinds[0] == rules.ONE_TO_ONE and is_primary_identity(second) and shared:
        raise descriptor_error("The source of a one-to-one relationship cannot be the schema's primary identity.")
    if kinds == (rules.VERSION, rules.PRIMARY_KEY) and shared:
        raise descriptor_error("The version field cannot be part of the primary key.", 1855)
    if kinds == (rules.TIMESTAMP, rules.PRIMARY_KEY) and not shared:
        raise descriptor_error("The primary key of a time series must include its timestamp field.")


def _check_destination(sandbox: Sandbox, resolver: Resolver, descriptor: Json) -> None:
    destination = _resource(sandbox, descriptor["xdm:destinationSchema"])
    if destination["meta:resourceType"] != "schemas" or is_ad_hoc(destination):
        raise descriptor_error(f"The destination must be a schema that is not ad hoc, and {destination['$id']} is not.")
    path = descriptor.get("xdm:destinationProperty")
    if path is None:
        keys = [
            other for other in sandbox.all("descriptors", destination["$id"]) if other["@type"] == rules.PRIMARY_KEY
        ]
        if len(paths := [found for key in keys for found in source_paths(key)]) != 1:
            return
        path = paths[0]
    target = field_at(resolver.tree(destination["$id"]), path)
    if target is None:
        raise descriptor_error(f"The field {path} does not exist in {destination['$id']}.")
    for source_path in source_paths(descriptor):
        field = field_at(resolver.tree(descriptor["xdm:sourceSchema"]), source_path) or {}
        if _type_family(field) != _type_family(target):
            raise descriptor_error(
                f"{source_path} is {_type_family(field)}, and cannot refer to a {_type_family(target)}."
            )


def _type_family(field: Json) -> str:
    field = field.get("items", field)
    return "number" if field.get("type") == "integer" else storage_type(field)
