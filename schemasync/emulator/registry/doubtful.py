"""The refusals of `refuse_doubtful`: writes that a careful client avoids, though Adobe may well accept them."""

from collections.abc import Iterator

from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry import unions
from schemasync.emulator.registry.descriptor_types import REFERENCE_IDENTITY, field_mismatch, path_keys
from schemasync.emulator.registry.documents import in_union, nodes
from schemasync.emulator.replies import SubError, breaking_change, descriptor_error, invalid, registry_error
from schemasync.emulator.sandbox import Sandbox


def check_fields(kind: str, body: Json, previous: Json | None, tenant_key: str) -> None:
    """Refuse the new enums and names that only Adobe's pages rule out."""
    known = set(_field_errors(kind, previous or {}, tenant_key))
    errors = [error for error in _field_errors(kind, body, tenant_key) if error not in known]
    if errors:
        raise invalid(*errors)


def _field_errors(kind: str, body: Json, tenant_key: str) -> Iterator[SubError]:
    for pointer, node in nodes(body):
        if "enum" in node:
            values = as_list(node["enum"])
            if node.get("type") != "string" or not all(isinstance(value, str) for value in values):
                yield SubError(pointer, "Only strings can be enumerated.")
            extra = [value for value in as_object(node.get("meta:enum")) if value not in values]
            if extra:
                yield SubError(pointer, f"meta:enum has keys that are not in enum: {', '.join(extra)}.")
        if f"/{tenant_key}/" not in f"{pointer}/" and kind != "datatypes":
            continue
        for name in as_object(node.get("properties")):
            if name.startswith("_") and name not in (tenant_key, "_id"):
                yield SubError(f"{pointer}/properties/{name}", "A custom field name cannot start with '_'.")


def check_has_identity(sandbox: Sandbox, schema: Json, tree: Json) -> None:
    """Refuse the union tag without an identity. Adobe's guide does, but recorded replies show it accepted."""
    if sandbox.class_of(schema) is None or "identityMap" in tree.get("properties", {}):
        return
    if unions.primary_identity(sandbox, schema["$id"]) is None:
        detail = f"The schema {schema['$id']} needs a primary identity or an identityMap to join a union."
        raise registry_error(1528, 400, "Missing primary identity", detail)


def check_descriptors_still_fit(sandbox: Sandbox, old: Json, new: Json, old_tree: Json, new_tree: Json) -> None:
    for descriptor in sandbox.all("descriptors", owner=new["$id"]):
        mismatch = field_mismatch(descriptor, new, new_tree)
        if mismatch and not field_mismatch(descriptor, old, old_tree):
            reason = f"The change would break the descriptor {descriptor['@id']}. {mismatch.reason} Delete it first."
            raise descriptor_error(reason, mismatch.code)


def check_descriptor_change(sandbox: Sandbox, old: Json, new: Json | None) -> None:
    """Refuse to take its primary identity, or a link's reference identity, from a schema in a union."""
    schema_id = old["xdm:sourceSchema"]
    if not in_union(sandbox.resource(schema_id) or {}):
        return
    if unions.is_primary_identity(old) and (new is None or _identity(old) != _identity(new)):
        error = SubError(str(old.get("xdm:sourceProperty")), "The primary identity cannot be changed or removed.")
        raise breaking_change(f"The schema {schema_id} is enabled for Profile.", error)
    if old["@type"] == REFERENCE_IDENTITY:
        for link in unions.links_on_field_of(sandbox, old):
            unions.check_has_reference_identity(sandbox, link)


def _identity(descriptor: Json) -> object:
    return path_keys(descriptor), str(descriptor.get("xdm:namespace")).lower(), descriptor.get("xdm:isPrimary")
