"""What a resource may be built from, and the keys that the registry works out from its parts."""

from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.documents import (
    BEHAVIORS,
    JSON_LD_CONTEXT,
    RELATIONAL,
    included,
    is_ad_hoc,
    is_relational,
    nodes,
)
from schemasync.emulator.registry.notation import standard_name
from schemasync.emulator.registry.resolver import Resolver, at_pointer
from schemasync.emulator.replies import SubError, invalid, not_found, registry_error
from schemasync.emulator.sandbox import Sandbox


def check_references(sandbox: Sandbox, document: Json, previous: Json | None) -> None:
    known = {str(node.get("$ref")) for _, node in nodes(previous or {})}
    for _, node in nodes(document):
        ref = node.get("$ref", "#")
        if ref.startswith("#") or ref in known or ref == JSON_LD_CONTEXT:
            continue
        resource_id, _, fragment = ref.partition("#")
        target = sandbox.resource(resource_id)
        # Adobe answers 404, as if the resource in the request's path were missing.
        if target is None or target["$id"] != resource_id or at_pointer(target, fragment) is None:
            raise not_found(document["meta:resourceType"], ref)


def check_parts(sandbox: Sandbox, document: Json) -> None:
    """Check that `allOf` names the kinds of resource that this kind is built from."""
    kind = document["meta:resourceType"]
    part_kinds = [sandbox.kind_of(part) for part in included(document)]
    if kind == "classes" and sum(parent in BEHAVIORS for parent in ancestors(sandbox, document)) != 1:
        raise invalid(SubError("/allOf", "A class needs exactly one behavior."))
    if kind == "mixins" and "classes" in part_kinds:
        raise registry_error(1507, 400, "Invalid composition", "A field group cannot include a class.")
    if kind == "schemas" and is_relational(document):
        _check_relational_parts(document, part_kinds)
    elif kind == "schemas":
        _check_schema_parts(sandbox, document, part_kinds)


def _check_relational_parts(schema: Json, part_kinds: list[str | None]) -> None:
    if {"classes", "mixins", "behaviors", "schemas"}.intersection(part_kinds):
        raise invalid(SubError("/allOf", "A relational schema has no class, behavior or field group."))
    if not schema.get("allOf"):
        raise invalid(SubError("/allOf", "A relational schema needs definitions, and an allOf that points at them."))


def _check_schema_parts(sandbox: Sandbox, schema: Json, part_kinds: list[str | None]) -> None:
    if part_kinds.count("classes") > 1 or sandbox.class_of(schema) is None:
        raise invalid(SubError("/allOf", "A schema needs exactly one class."))
    if "behaviors" in part_kinds or "schemas" in part_kinds:
        raise invalid(SubError("/allOf", "A schema is built from a class and field groups."))
    for part in included(schema):
        if sandbox.locate(part, "datatypes"):
            detail = f"The data type {part} must be used through a field group."
            raise registry_error(1519, 400, "Fields outside a field group", detail)


def ancestors(sandbox: Sandbox, document: Json) -> list[str]:
    """Return everything that `allOf` names, and so on upwards. Data types that fields use do not count."""
    found = included(document)
    for part in found:
        parent = sandbox.resource(part) or {}
        names = included(parent)
        if part in sandbox.library:
            names += as_list(parent.get("meta:extends"))
        for name in names:
            if name not in found:
                found.append(name)
    return found


def derived_keys(sandbox: Sandbox, document: Json, previous: Json | None) -> Json:
    """Work out the keys that follow from a resource's parts. None means that the key is to be absent."""
    kind = document["meta:resourceType"]
    if kind == "schemas" and is_relational(document):
        behavior = document.get("meta:behaviorType", "record")
        return {"meta:extends": [RELATIONAL], "meta:behaviorType": behavior, "meta:class": None}
    extends = set(ancestors(sandbox, document))
    if previous and not all(map(sandbox.resource, extends)):
        # The ancestors of a part that was never loaded are known only from the stored list.
        extends |= set(map(str, as_list(previous.get("meta:extends")))) - set(included(previous))
    # Adobe's order varies, so this one is not that of allOf either.
    keys: Json = {"meta:extends": sorted(extends, reverse=True) or None}
    if kind == "classes" and is_ad_hoc(document):
        keys["meta:datasetNamespace"] = _dataset_namespace(document)
    if kind == "schemas":
        keys |= _keys_from_class(sandbox, document, previous)
    return keys


def _keys_from_class(sandbox: Sandbox, schema: Json, previous: Json | None) -> Json:
    class_id = sandbox.class_of(schema)
    if class_id is None:
        return {}
    required = as_list(schema.get("required"))
    old_class_id = sandbox.class_of(previous or {})
    if old_class_id not in (None, class_id):
        outdated = _inherited_required(sandbox, old_class_id)
        required = [name for name in required if name not in outdated]
    required = list(dict.fromkeys(required + _inherited_required(sandbox, class_id)))
    keys = {"meta:class": class_id, "required": required or None}
    class_document = sandbox.resource(class_id)
    if class_document:
        keys["meta:datasetNamespace"] = class_document.get("meta:datasetNamespace")
    return keys


def rename_ad_hoc_namespace(document: Json) -> None:
    for part in (document, *document.get("allOf", []), *document.get("definitions", {}).values()):
        if "_adhoc" in part.get("properties", {}):
            part["properties"][_dataset_namespace(document)] = part["properties"].pop("_adhoc")


def _dataset_namespace(document: Json) -> str:
    return "_" + str(document["$id"]).rpartition("/")[2]


def _inherited_required(sandbox: Sandbox, class_id: str | None) -> list[str]:
    # Recorded schemas spell these in standard notation (@id, xdm:timestamp), even in the served form.
    tree = Resolver(sandbox).tree(class_id or "")
    return [standard_name(as_object(tree.get("properties")), name) for name in as_list(tree.get("required"))]
