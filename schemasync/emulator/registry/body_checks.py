"""Whether a body is a well-formed resource, judged without looking at any other."""

import re
from collections.abc import Iterator

from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.documents import in_union, is_ad_hoc, is_relational, nodes
from schemasync.emulator.registry.resolver import at_pointer
from schemasync.emulator.replies import SubError, invalid, registry_error

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")
_TYPES = ("string", "number", "integer", "boolean", "array", "object")
_NUMBER = ((int, float), "a number")
_COUNT = ((int,), "a whole number")
_TEXT = ((str,), "a string")
_OBJECT = ((dict,), "an object")
_ARRAY = ((list,), "an array")
_KEYWORDS: dict[str, tuple[tuple[type, ...], str]] = {
    **dict.fromkeys(("minimum", "maximum"), _NUMBER),
    **dict.fromkeys(("minLength", "maxLength", "minItems", "maxItems"), _COUNT),
    **dict.fromkeys(("$ref", "type", "title", "description", "format", "pattern", "meta:xdmType"), _TEXT),
    **dict.fromkeys(("definitions", "properties", "items", "meta:enum"), _OBJECT),
    **dict.fromkeys(("allOf", "enum", "required", "meta:extends"), _ARRAY),
    **dict.fromkeys(("meta:intendedToExtend", "meta:immutableTags"), _ARRAY),
    "additionalProperties": ((dict, bool), "an object or a boolean"),
    "meta:refProperty": ((str, list), "a path or an array of paths"),
}
_STRING_ARRAYS = ("required", "meta:extends", "meta:intendedToExtend", "meta:immutableTags", "meta:refProperty")


def check_body(kind: str, body: Json, previous: Json | None, tenant_key: str) -> None:
    """What the stored version got away with is not held against an edit: it may have been loaded verbatim."""
    errors = list(_malformed(body)) or list(_resource_errors(kind, body, tenant_key))
    if errors and previous and not any(_malformed(previous)):
        known = set(_resource_errors(kind, previous, tenant_key))
        errors = [error for error in errors if error not in known]
    if errors:
        raise invalid(*errors)
    strays = set(_strays(kind, body, tenant_key)) - set(_strays(kind, previous or {}, tenant_key))
    if strays and kind == "schemas":
        detail = f"A schema has no fields of its own. Move {min(strays)} into a field group."
        raise registry_error(1519, 400, "Fields outside a field group", detail)
    if strays:
        detail = f"The custom field {min(strays)} must be inside the tenant namespace {tenant_key}."
        raise registry_error(1021, 400, "Namespace validation error", detail)


def _malformed(body: Json) -> Iterator[SubError]:
    for pointer, node in nodes(body):
        for keyword, value in node.items():
            if keyword not in _KEYWORDS:
                continue
            types, expected = _KEYWORDS[keyword]
            if type(value) not in types:
                yield SubError(f"{pointer}/{keyword}", f"{keyword} must be {expected}.")
            elif keyword in _STRING_ARRAYS and not all(isinstance(item, str) for item in as_list(value)):
                yield SubError(f"{pointer}/{keyword}", f"{keyword} must hold only strings.")
            elif keyword in ("definitions", "properties", "allOf"):
                for name, child in enumerate(value) if keyword == "allOf" else value.items():
                    if not isinstance(child, dict):
                        yield SubError(f"{pointer}/{keyword}/{name}", "This must be an object.")


def _resource_errors(kind: str, body: Json, tenant_key: str) -> Iterator[SubError]:
    if not body.get("title", "").strip():
        yield SubError("/title", "title is required.")
    # aepp creates schemas without a type, so the service evidently does not ask for one there.
    types = {"schemas": ("object", None), "datatypes": ("object", "array")}.get(kind, ("object",))
    if body.get("type") not in types:
        yield SubError("/type", f"type must be {' or '.join(filter(None, types))}.")
    if kind == "mixins" and "meta:intendedToExtend" not in body:
        yield SubError("/meta:intendedToExtend", "A field group needs meta:intendedToExtend.")
    if kind != "schemas" and in_union(body):
        yield SubError("/meta:immutableTags", "Only a schema can have the union tag.")
    if is_relational(body) and body.get("meta:behaviorType", "record") not in ("record", "time-series"):
        yield SubError("/meta:behaviorType", "meta:behaviorType must be record or time-series.")
    for pointer, node in nodes(body):
        for message in _node_errors(node, body):
            yield SubError(pointer, message)
        if "properties" in node:
            custom = f"/{tenant_key}/" in f"{pointer}/" or kind == "datatypes"
            yield from _field_errors(node["properties"], f"{pointer}/properties", tenant_key if custom else None)


def _node_errors(node: Json, body: Json) -> Iterator[str]:
    if node.get("type", "object") not in _TYPES:
        yield f"{node['type']} is not a type. Use one of: {', '.join(_TYPES)}."
    if node.get("$ref", "").startswith("#") and at_pointer(body, node["$ref"][1:]) is None:
        yield f"{node['$ref']} points at nothing in this resource."
    if node.get("type") == "array" and "$ref" not in node and not _has_type(node.get("items", {})):
        yield "An array needs items with a type or a $ref."
    if node.get("properties") and node.get("type", "object") != "object":
        yield "Only an object has properties."
    for lowest, highest in (("minimum", "maximum"), ("minLength", "maxLength"), ("minItems", "maxItems")):
        if lowest in node and highest in node and node[lowest] > node[highest]:
            yield f"{lowest} is above {highest}."
    if "enum" in node:
        if node.get("type") != "string" or not all(isinstance(value, str) for value in node["enum"]):
            yield "Only strings can be enumerated."
        elif not node["enum"] or len(set(node["enum"])) < len(node["enum"]):
            yield "enum needs at least one value, and none twice."
        elif extra := node.get("meta:enum", {}).keys() - set(node["enum"]):
            yield f"meta:enum has keys that are not in enum: {', '.join(sorted(extra))}."
    if node.get("meta:xdmType") == "map":
        values = as_object(node.get("additionalProperties"))
        if node.get("type") != "object" or node.get("properties") or not _has_type(values):
            yield "A map is an object with additionalProperties and without properties."
        elif values.get("meta:xdmType") == "map":
            yield "A map cannot hold maps."


def _field_errors(fields: Json, pointer: str, tenant_key: str | None) -> Iterator[SubError]:
    """`tenant_key` is given where every name is a custom one, so that a leading underscore is not allowed."""
    spellings: dict[str, str] = {}
    for name, field in fields.items():
        here = f"{pointer}/{name}"
        if not _NAME.fullmatch(name):
            yield SubError(here, "A field name has only letters, digits, '-' and '_'.")
        elif tenant_key and name.startswith("_") and name not in (tenant_key, "_id"):
            yield SubError(here, "A custom field name cannot start with '_'.")
        if (twin := spellings.setdefault(name.lower(), name)) != name:
            yield SubError(here, f"{name} and {twin} differ only in case.")
        if not _has_type(field):
            yield SubError(here, "A field needs a type or a $ref.")


def _has_type(field: Json) -> bool:
    return any(keyword in field for keyword in ("type", "$ref", "properties", "allOf"))


def _strays(kind: str, body: Json, tenant_key: str) -> Iterator[str]:
    """The fields that are not where this kind of resource has to keep them."""
    if kind == "datatypes" or (kind == "schemas" and is_relational(body)) or (kind == "classes" and is_ad_hoc(body)):
        return
    parts = [body, *as_list(body.get("allOf")), *as_object(body.get("definitions")).values()]
    for part in parts:
        for name, field in as_object(as_object(part).get("properties")).items():
            yield from [f"/{name}"] if kind == "schemas" else _outside(name, as_object(field), "", tenant_key)


def _outside(name: str, field: Json, parent: str, tenant_key: str) -> Iterator[str]:
    # A standard object may lead to the tenant key, as in /person/name/_acme/nickName.
    if name == tenant_key:
        return
    fields = as_object(as_object(field.get("items", field)).get("properties"))
    if not fields:
        yield f"{parent}/{name}"
    for child_name, child in fields.items():
        yield from _outside(child_name, as_object(child), f"{parent}/{name}", tenant_key)
