"""Checks that the body of a resource is well formed, without looking at any other resource."""

import re
from collections.abc import Iterator

from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.documents import is_relational, nodes
from schemasync.emulator.registry.resolver import at_pointer
from schemasync.emulator.replies import SubError, invalid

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


def check_body(kind: str, body: Json, previous: Json | None) -> None:
    """Refuse an invalid body. Errors that the stored version has too are let through: it may have been loaded."""
    errors = list(_malformed(body)) or list(_resource_errors(kind, body))
    if errors and previous and not any(_malformed(previous)):
        known = set(_resource_errors(kind, previous))
        errors = [error for error in errors if error not in known]
    # The editor stores an empty meta:enum, but Adobe's support says that it then blocks updates until it is removed.
    if not errors and previous and any(_empty_suggestions(previous)):
        errors = list(_empty_suggestions(body))
    if errors:
        raise invalid(*errors)


def _empty_suggestions(body: Json) -> Iterator[SubError]:
    for pointer, node in nodes(body):
        if node.get("meta:enum") == {}:
            yield SubError(f"{pointer}/meta:enum", "meta:enum must not be empty. Remove it.")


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
                children = value
                if keyword == "allOf":
                    children = dict(enumerate(value))
                for name, child in children.items():
                    if not isinstance(child, dict):
                        yield SubError(f"{pointer}/{keyword}/{name}", "This must be an object.")


def _resource_errors(kind: str, body: Json) -> Iterator[SubError]:
    # Real sandboxes hold an empty title, and classes and schemas that were created without a type.
    if "title" not in body:
        yield SubError("/title", "title is required.")
    root_types = ["object"]
    if kind == "datatypes":
        root_types.append("array")
    if body.get("type", "object") not in root_types:
        yield SubError("/type", f"type must be {' or '.join(root_types)}.")
    if kind == "mixins" and "meta:intendedToExtend" not in body:
        yield SubError("/meta:intendedToExtend", "A field group needs meta:intendedToExtend.")
    if is_relational(body) and body.get("meta:behaviorType", "record") not in ("record", "time-series"):
        yield SubError("/meta:behaviorType", "meta:behaviorType must be record or time-series.")
    for pointer, node in nodes(body):
        for message in _node_errors(node, body):
            yield SubError(pointer, message)
        yield from _field_errors(node.get("properties", {}), f"{pointer}/properties")


def _node_errors(node: Json, body: Json) -> Iterator[str]:
    if node.get("type", "object") not in _TYPES:
        yield f"{node['type']} is not a type. Use one of: {', '.join(_TYPES)}."
    if node.get("$ref", "").startswith("#") and at_pointer(body, node["$ref"][1:]) is None:
        yield f"{node['$ref']} points at nothing in this resource."
    if node.get("type") == "array" and "$ref" not in node and not _has_type(node.get("items", {})):
        yield "An array needs items with a type or a $ref."
    if node.get("meta:xdmType") == "map":
        values = as_object(node.get("additionalProperties"))
        if node.get("type") != "object" or node.get("properties") or not _has_type(values):
            yield "A map is an object with additionalProperties and without properties."
        elif values.get("meta:xdmType") == "map":
            yield "A map cannot hold maps."


def _field_errors(fields: Json, pointer: str) -> Iterator[SubError]:
    spellings: dict[str, str] = {}
    for name, field in fields.items():
        here = f"{pointer}/{name}"
        if not _NAME.fullmatch(name):
            yield SubError(here, "A field name has only letters, digits, '-' and '_'.")
        first_spelling = spellings.setdefault(name.lower(), name)
        if first_spelling != name:
            yield SubError(here, f"{name} and {first_spelling} differ only in case.")
        if not _has_type(field):
            yield SubError(here, "A field needs a type or a $ref.")


def _has_type(field: Json) -> bool:
    return any(keyword in field for keyword in ("type", "$ref", "properties", "allOf"))
