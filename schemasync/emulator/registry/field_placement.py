"""Checks where a resource keeps its custom fields: in a field group or class, under the tenant key."""

from collections.abc import Iterator

from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.composition import ancestors
from schemasync.emulator.registry.documents import is_ad_hoc, is_relational
from schemasync.emulator.registry.resolver import Resolver, field_at
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.replies import registry_error
from schemasync.emulator.sandbox import Sandbox


def check_placement(sandbox: Sandbox, document: Json, previous: Json | None) -> None:
    """Refuse misplaced fields, except those that the stored version has too: it may have been loaded."""
    kind = document["meta:resourceType"]
    if kind == "schemas" and not is_relational(document):
        own = _top_fields(document).keys() - _top_fields(previous or {}).keys()
        if own:
            detail = f"A schema has no fields of its own. Move /{min(own)} into a field group."
            raise registry_error(1519, 400, "Fields outside a field group", detail)
    elif kind == "mixins" or (kind == "classes" and not is_ad_hoc(document)):
        known = dict(_outside_tenant_key(previous or {}, sandbox.tenant_key))
        for path, field in _outside_tenant_key(document, sandbox.tenant_key):
            if path not in known and not _left_by_editor(sandbox, document, path, field):
                detail = f"The custom field {path} must be inside the tenant namespace {sandbox.tenant_key}."
                raise registry_error(1021, 400, "Namespace validation error", detail)


def _left_by_editor(sandbox: Sandbox, document: Json, path: str, field: Json) -> bool:
    """Tell whether this is an empty object or a copy of a standard field, in a group that includes a standard one."""
    standard_groups = [
        part for part in ancestors(sandbox, document) if part in sandbox.library and sandbox.kind_of(part) == "mixins"
    ]
    if not standard_groups:
        return False
    inner = as_object(field.get("items", field))
    if storage_type(inner) == "object" and "$ref" not in inner:
        return True
    resolver = Resolver(sandbox)
    return any(field_at(resolver.tree(group), path) is not None for group in standard_groups)


def _parts(document: Json) -> list[Json]:
    parts = [document, *as_list(document.get("allOf")), *as_object(document.get("definitions")).values()]
    return [as_object(part) for part in parts]


def _top_fields(document: Json) -> Json:
    fields: Json = {}
    for part in _parts(document):
        fields.update(as_object(part.get("properties")))
    return fields


def _outside_tenant_key(document: Json, tenant_key: str) -> Iterator[tuple[str, Json]]:
    for part in _parts(document):
        yield from _leaves(as_object(part.get("properties")), "", tenant_key)


def _leaves(fields: Json, parent: str, tenant_key: str) -> Iterator[tuple[str, Json]]:
    # A standard object may lead to the tenant key, as in /person/name/_acme/nickName.
    for name, value in fields.items():
        if name == tenant_key:
            continue
        field = as_object(value)
        children = as_object(as_object(field.get("items", field)).get("properties"))
        if children:
            yield from _leaves(children, f"{parent}/{name}", tenant_key)
        else:
            yield f"{parent}/{name}", field
