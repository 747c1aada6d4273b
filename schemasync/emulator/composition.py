"""What a resource may be built from, and the keys that the registry works out from its parts."""

from schemasync.emulator.notation import standard_name
from schemasync.emulator.replies import invalid, not_found, registry_error
from schemasync.emulator.resolver import Resolver, at_pointer
from schemasync.emulator.sandbox import Sandbox
from schemasync.emulator.vocabulary import (
    BEHAVIORS,
    JSON_LD_CONTEXT,
    RELATIONAL,
    Json,
    as_list,
    as_object,
    included,
    is_ad_hoc,
    is_relational,
    nodes,
)


def check_references(sandbox: Sandbox, document: Json, previous: Json | None) -> None:
    known = {str(node.get("$ref")) for _, node in nodes(previous or {})}
    for pointer, node in nodes(document):
        ref = node.get("$ref", "#")
        if ref.startswith("#") or ref in known or ref == JSON_LD_CONTEXT:
            continue
        resource_id, _, fragment = ref.partition("#")
        target = sandbox.resource(resource_id)
        # Adobe answers 404, as if the resource in the request's path were missing.
        if target is None or target["$id"] != resource_id or at_pointer(target, fragment) is None:
            raise not_found(document["meta:resourceType"], ref)
        on_field = not pointer.rpartition("/")[0].endswith("/allOf")
        if on_field and resource_id not in sandbox.library and target["meta:resourceType"] != "datatypes":
            raise invalid((pointer, f"A field can refer only to a data type, and {ref} is not one."))


def check_parts(sandbox: Sandbox, document: Json) -> None:
    kind = document["meta:resourceType"]
    parts = {part: sandbox.kind_of(part) for part in included(document)}
    classes = [part for part, part_kind in parts.items() if part_kind == "classes"]
    if "schemas" in parts.values():
        raise invalid(("/allOf", "A schema cannot be part of another resource."))
    if kind == "classes":
        if sum(parent in BEHAVIORS for parent in ancestors(sandbox, document)) != 1:
            raise invalid(("/allOf", "A class needs exactly one behavior."))
    elif kind != "schemas":
        if classes or "behaviors" in parts.values():
            raise registry_error(1507, 400, "Invalid composition", "Only a schema can include a class or behavior.")
    elif is_relational(document):
        if classes or "mixins" in parts.values() or "behaviors" in parts.values():
            raise invalid(("/allOf", "A relational schema has no class, behavior or field group."))
        if not document.get("allOf"):
            raise invalid(("/allOf", "A relational schema needs definitions, and an allOf that points at them."))
    elif len(classes) > 1 or sandbox.class_of(document) is None or "behaviors" in parts.values():
        raise invalid(("/allOf", "A schema needs exactly one class."))
    elif loose := [part for part, found in parts.items() if found == "datatypes" and part not in sandbox.library]:
        detail = f"The data type {loose[0]} must be used through a field group."
        raise registry_error(1519, 400, "Fields outside a field group", detail)


def ancestors(sandbox: Sandbox, document: Json) -> list[str]:
    """Everything that `allOf` names, and so on upwards. Data types that fields use do not count."""
    found = included(document)
    for part in found:
        parent = sandbox.resource(part) or {}
        stated = as_list(parent.get("meta:extends")) if part in sandbox.library else []
        found.extend(name for name in dict.fromkeys(included(parent) + stated) if name not in found)
    return found


def derived_keys(sandbox: Sandbox, document: Json, previous: Json | None) -> Json:
    """A None says that the key is to be absent."""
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
    if kind == "schemas" and (class_id := sandbox.class_of(document)):
        old_class = sandbox.class_of(previous) if previous else None
        outdated = _inherited_required(sandbox, old_class) if old_class not in (None, class_id) else []
        required = [name for name in as_list(document.get("required")) if name not in outdated]
        keys["meta:class"] = class_id
        keys["required"] = list(dict.fromkeys(required + _inherited_required(sandbox, class_id))) or None
        if owner := sandbox.resource(class_id):
            keys["meta:datasetNamespace"] = owner.get("meta:datasetNamespace")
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
