"""Profile: what the union tag demands of a schema, and the union that the tagged schemas of a class form."""

from schemasync.emulator import namespaces
from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.descriptor_types import IDENTITY, ONE_TO_ONE, REFERENCE_IDENTITY, path_keys
from schemasync.emulator.registry.documents import NS, alt_id, in_union, included
from schemasync.emulator.registry.resolver import field_types
from schemasync.emulator.replies import registry_error
from schemasync.emulator.sandbox import Sandbox

SUFFIX = "__union"
_IDENTITY_MAP = f"{NS}/xdm/context/identitymap"


def union_of(sandbox: Sandbox, class_id: str) -> Json:
    members = sandbox.all("schemas", owner=class_id)
    entries = [{"$ref": class_id}]
    inherited = []
    for member in members:
        entries.extend(map(as_object, as_list(member.get("allOf"))))
        inherited.extend(as_list(member.get("meta:extends")))
    entries.append({"$ref": _IDENTITY_MAP})
    parts = included({"allOf": entries})
    chosen = {}
    for entry in entries:
        if entry.get("$ref") in parts:
            selection = (entry["$ref"], str(entry.get("meta:refProperty")))
            chosen[selection] = {**entry, "type": "object", "meta:xdmType": "object"}
    return {
        "$id": class_id + SUFFIX,
        "meta:altId": alt_id(class_id) + SUFFIX,
        "meta:resourceType": "unions",
        "version": "1.0",
        "title": f"Union of {(sandbox.resource(class_id) or {}).get('title', class_id)}",
        "type": "object",
        "description": "",
        "allOf": list(chosen.values()),
        "meta:extends": list(dict.fromkeys(map(str, [*parts, *inherited, *(member["$id"] for member in members)]))),
        "meta:class": class_id,
        "meta:xdmType": "object",
        "meta:registryMetadata": members[-1].get("meta:registryMetadata", {}),
        **sandbox.placement(),
    }


def find_union(sandbox: Sandbox, reference: str) -> Json | None:
    for class_id in sandbox.union_classes():
        if reference in (class_id + SUFFIX, alt_id(class_id) + SUFFIX):
            return union_of(sandbox, class_id)
    return None


def primary_identity(sandbox: Sandbox, schema_id: str) -> Json | None:
    return next(filter(is_primary_identity, sandbox.all("descriptors", owner=schema_id)), None)


def is_primary_identity(descriptor: Json) -> bool:
    return descriptor["@type"] == IDENTITY and descriptor.get("xdm:isPrimary") is True


def check_can_join(sandbox: Sandbox, schema: Json) -> None:
    """Check the one-to-one links from and to a schema that gains the union tag."""
    for descriptor in sandbox.all("descriptors", owner=schema["$id"]):
        if descriptor["@type"] == ONE_TO_ONE:
            check_has_reference_identity(sandbox, descriptor)
            check_link_namespace(sandbox, descriptor)
    for descriptor_id in sandbox.referrers(schema["$id"], "descriptors"):
        incoming = sandbox.get(descriptor_id, "descriptors")
        if incoming and incoming["@type"] == ONE_TO_ONE:
            check_link_namespace(sandbox, incoming)


def links_on_field_of(sandbox: Sandbox, descriptor: Json) -> list[Json]:
    """Return the one-to-one links that a link or a reference identity concerns."""
    if descriptor["@type"] not in (ONE_TO_ONE, REFERENCE_IDENTITY):
        return []
    return _on_same_field(sandbox, descriptor, ONE_TO_ONE)


def check_has_reference_identity(sandbox: Sandbox, link: Json) -> None:
    if not _on_same_field(sandbox, link, REFERENCE_IDENTITY):
        path = link.get("xdm:sourceProperty")
        detail = f"The relationship field {path} of {link['xdm:sourceSchema']} needs a reference identity descriptor."
        raise registry_error(1526, 400, "Missing reference identity", detail)


def check_link_namespace(sandbox: Sandbox, link: Json) -> None:
    """Between two union members, demand that the reference identity has the destination's primary namespace."""
    destination = str(link.get("xdm:destinationSchema"))
    if not all(in_union(sandbox.resource(end) or {}) for end in (link["xdm:sourceSchema"], destination)):
        return
    primary = primary_identity(sandbox, destination) or {}
    wanted = namespaces.find(sandbox, str(primary.get("xdm:namespace")), or_id=True)
    for reference in _on_same_field(sandbox, link, REFERENCE_IDENTITY):
        if namespaces.find(sandbox, str(reference.get("xdm:identityNamespace"))) != wanted:
            path = link.get("xdm:sourceProperty")
            detail = f"The reference identity on {path} must have the namespace of {destination}'s primary identity."
            raise registry_error(1527, 400, "Namespace mismatch", detail)


def _on_same_field(sandbox: Sandbox, descriptor: Json, descriptor_type: str) -> list[Json]:
    others = sandbox.all("descriptors", owner=descriptor["xdm:sourceSchema"])
    return [
        other for other in others if other["@type"] == descriptor_type and path_keys(other) == path_keys(descriptor)
    ]


def record_member(sandbox: Sandbox, schema: Json, tree: Json) -> dict[str, str]:
    """Index a member's field types, so that no write has to resolve the other members. Returns the new ones."""
    class_id = sandbox.class_of(schema)
    if class_id is None:
        return {}
    return sandbox.index_union_fields(schema["$id"], class_id, dict(field_types(tree)))


def check_merge(sandbox: Sandbox, schema: Json, types: dict[str, str]) -> None:
    class_id = sandbox.class_of(schema) or ""
    for path, kind in types.items():
        conflict = sandbox.union_conflict(class_id, path, kind)
        if conflict:
            other_id, other_type = conflict
            detail = f"The path {path} is {kind} in {schema['$id']} but {other_type} in {other_id}, in the same union."
            raise registry_error(1413, 400, "Merge schema error", detail)
