"""Whether a descriptor fits the sandbox: its schemas, its namespace and the other descriptors."""

from schemasync.emulator import namespaces
from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry import descriptor_types as types
from schemasync.emulator.registry.descriptor_types import path_keys, source_paths
from schemasync.emulator.registry.documents import is_ad_hoc
from schemasync.emulator.registry.resolver import Resolver, field_at
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.registry.unions import is_primary_identity
from schemasync.emulator.replies import descriptor_error, not_found
from schemasync.emulator.sandbox import Sandbox

_ONE_PER_SCHEMA = (types.PRIMARY_KEY, types.VERSION, types.TIMESTAMP, types.GRANULARITY)


def check_descriptor(sandbox: Sandbox, descriptor: Json, refuse_doubtful: bool) -> None:
    source, resolver = _resource(sandbox, descriptor["xdm:sourceSchema"]), Resolver(sandbox)
    if descriptor["@type"] == types.IDENTITY and sandbox.locate(source["$id"], "schemas") is None:
        raise descriptor_error(f"The source of an identity must be a tenant schema, and {source['$id']} is not.")
    others = [other for other in sandbox.all("descriptors", owner=source["$id"]) if other["@id"] != descriptor["@id"]]
    for other in others:
        if _duplicates(descriptor, other, refuse_doubtful):
            raise descriptor_error(f"The same descriptor already exists, with the id {other['@id']}.", 1811)
    mismatch = types.field_mismatch(descriptor, source, resolver.tree(source["$id"]))
    if mismatch:
        raise descriptor_error(mismatch.reason, mismatch.code)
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


def _duplicates(descriptor: Json, other: Json, refuse_doubtful: bool) -> bool:
    kind, paths, other_paths = descriptor["@type"], path_keys(descriptor), path_keys(other)
    if kind != other["@type"]:
        return False
    if kind == types.RELATIONSHIP and descriptor["xdm:destinationSchema"] != other.get("xdm:destinationSchema"):
        return False
    if kind == types.IDENTITY and not refuse_doubtful and _namespace(descriptor) != _namespace(other):
        return False
    if kind == types.DEPRECATED:
        return bool(paths & other_paths)
    return kind in _ONE_PER_SCHEMA or paths == other_paths


def _namespace(identity: Json) -> str:
    return str(identity.get("xdm:namespace")).lower()


def _check_pair(first: Json, second: Json) -> None:
    kinds, shared = (first["@type"], second["@type"]), path_keys(first) & path_keys(second)
    if is_primary_identity(first) and is_primary_identity(second):
        raise descriptor_error(f"A schema has one primary identity, and this one has it already: {second['@id']}.")
    if kinds == (types.VERSION, types.PRIMARY_KEY) and shared:
        raise descriptor_error("The version field cannot be part of the primary key.", 1855)
    if kinds == (types.TIMESTAMP, types.PRIMARY_KEY) and not shared:
        raise descriptor_error("The primary key of a time series must include its timestamp field.")


def _check_destination(sandbox: Sandbox, resolver: Resolver, descriptor: Json) -> None:
    destination = _resource(sandbox, descriptor["xdm:destinationSchema"])
    if destination["meta:resourceType"] != "schemas" or is_ad_hoc(destination):
        raise descriptor_error(f"The destination must be a schema that is not ad hoc, and {destination['$id']} is not.")
    targets = []
    for path in as_list(descriptor.get("xdm:destinationProperty")) or _single_key(sandbox, destination["$id"]):
        target = field_at(resolver.tree(destination["$id"]), path)
        if target is None:
            raise descriptor_error(f"The field {path} does not exist in {destination['$id']}.")
        targets.append(target)
    if descriptor["@type"] != types.RELATIONSHIP:
        return
    for path, target in zip(source_paths(descriptor), targets, strict=False):
        field = field_at(resolver.tree(descriptor["xdm:sourceSchema"]), path) or {}
        if _type_family(field) != _type_family(target):
            raise descriptor_error(f"{path} is {_type_family(field)}, and cannot refer to a {_type_family(target)}.")


def _single_key(sandbox: Sandbox, schema_id: str) -> list[str]:
    """Return the path of the schema's primary key, or none if it has no key or a composite one."""
    for descriptor in sandbox.all("descriptors", schema_id):
        if descriptor["@type"] == types.PRIMARY_KEY and len(source_paths(descriptor)) == 1:
            return source_paths(descriptor)
    return []


def _type_family(field: Json) -> str:
    field = field.get("items", field)
    if field.get("type") == "integer":
        return "number"
    return storage_type(field)
