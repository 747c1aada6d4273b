"""JSON Schema's keywords: the values that they take, and which of them XDM has a place for."""

from collections.abc import Callable
from typing import Any

from schemasync.model.fields import is_number

REFERENCE_KEYS = ("$ref", "$dynamicRef", "$recursiveRef")
JSON_TYPES = ("string", "integer", "number", "boolean", "array", "object", "null")

#: The keywords that are read for each type. They also tell the type where none is stated.
BY_TYPE = {
    "object": ("properties", "required", "additionalProperties", "patternProperties", "unevaluatedProperties"),
    "array": ("items", "prefixItems", "additionalItems", "unevaluatedItems", "minItems", "maxItems"),
    "string": ("pattern", "minLength", "maxLength", "format"),
    "number": ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum"),
}
_READ = frozenset(
    {"type", "enum", "const", "default", "title", "description", "deprecated", "nullable", "meta:enum"}
    | {"allOf", "anyOf", "oneOf", *REFERENCE_KEYS}
).union(*BY_TYPE.values())
#: These say nothing about which values are allowed.
_ANNOTATIONS = frozenset(
    {"id", "definitions", "components", "example", "examples", "readOnly", "writeOnly", "discriminator", "xml"}
    | {"externalDocs", "markdownDescription", "contentMediaType"}
)


def is_dropped(keyword: str, value: Any) -> bool:
    """Tell whether a keyword may restrict a value in a way that no field does. One that is not known may."""
    if keyword in _READ or keyword in _ANNOTATIONS or keyword.startswith(("$", "x-")):
        return False
    return value is not False


def _is_types(value: Any) -> bool:
    if isinstance(value, list):
        return bool(value) and all(name is None or name in JSON_TYPES for name in value)
    return value in JSON_TYPES


def _is_names(value: Any) -> bool:
    # Draft 3 wrote `required: true` on the property itself, and many people still do.
    return isinstance(value, bool) or (isinstance(value, list) and all(isinstance(name, str) for name in value))


def _is_count(value: Any) -> bool:
    return is_number(value) and value >= 0 and value == int(value)


def _is(*types: type) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, types)


_EXPECTED: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "type": (f"one of {', '.join(JSON_TYPES)}, or a list of them", _is_types),
    "required": ("a list of names", _is_names),
    "items": ("a schema", _is(dict, list, bool)),
    **dict.fromkeys(("title", "description", "format", "pattern", *REFERENCE_KEYS), ("text", _is(str))),
    **dict.fromkeys(("minimum", "maximum"), ("a number", is_number)),
    **dict.fromkeys(("exclusiveMinimum", "exclusiveMaximum"), ("a number", _is(int, float))),
    **dict.fromkeys(("minLength", "maxLength", "minItems", "maxItems"), ("a whole number", _is_count)),
    **dict.fromkeys(("enum", "allOf", "anyOf", "oneOf", "prefixItems"), ("a list", _is(list))),
    **dict.fromkeys(("properties", "patternProperties", "dependentSchemas", "meta:enum"), ("an object", _is(dict))),
}


def misuse(keyword: str, value: Any) -> str:
    """Say what a keyword takes, if this value is something else. Generators write null for one that is left out."""
    if value is None or keyword not in _EXPECTED:
        return ""
    expected, fits = _EXPECTED[keyword]
    return "" if fits(value) else expected
