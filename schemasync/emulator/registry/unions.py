"""Profile: what the union tag demands of a schema, and the union that the tagged schemas of a class form."""

from schemasync.emulator import namespaces
from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.documents import NS, alt_id, in_union, included
from schemasync.emulator.registry.resolver import field_types, split_path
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
    return descriptor["@type"] == "xdm:descriptorIdentity" and descriptor.get("xdm:isPrimary") is True


def check_can_join(sandbox: Sandbox, schema: Json, tree: Json) -> None:
    """The conditions for gaining the tag."""
    # Adobe's API does not stop the tag on a relational schema, although it must not have it.
    if sandbox.class_of(schema) is None:
        return
    if "identityMap" not in tree.get("properties", {}) and primary_identity(sandbox, schema["$id"]) is None:
        detail = f"The schema {schema['$id']} needs a primary identity or an identityMap to join a union."
        raise registry_error(1528, 400, "Missing primary identity", detail)
    incoming = [sandbox.get(source, "descriptors") or {} for source in sandbox.referrers(schema["$id"], "descriptors")]
    for descriptor in (*sandbox.all("descriptors", owner=schema["$id"]), *incoming):
        check_relationship(sandbox, descriptor)


def check_relationship(sandbox: Sandbox, link: Json) -> None:
    """A one-to-one link out of a union member needs a reference identity that fits its destination."""
    if link["@type"] != "xdm:descriptorOneToOne" or not in_union(sandbox.resource(link["xdm:sourceSchema"]) or {}):
        return
    path, destination = str(link.get("xdm:sourceProperty")), str(link.get("xdm:destinationSchema"))
    codes = [
        str(other.get("xdm:identityNamespace"))
        for other in sandbox.all("descriptors", owner=link["xdm:sourceSchema"])
        if other["@type"] == "xdm:descriptorReferenceIdentity"
        and split_path(str(other.get("xdm:sourceProperty"))) == split_path(path)
    ]
    if not codes:
        detail = f"The relationship field {path} of {link['xdm:sourceSchema']} needs a reference identity descriptor."
        raise registry_error(1526, 400, "Missing reference identity", detail)
    if in_union(sandbox.resource(destination) or {}):
        primary = str((primary_identity(sandbox, destination) or {}).get("xdm:namespace"))
        if namespaces.find(sandbox, codes[0]) != namespaces.find(sandbox, primary, or_id=True):
            detail = f"The reference identity on {path} must have the namespace of {destination}'s primary identity."
            raise registry_error(1527, 400, "Namespace mismatch", detail)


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
