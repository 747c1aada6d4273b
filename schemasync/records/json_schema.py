"""A schema's records as standalone JSON Schema, by the rules of streaming ingestion."""

import json
import re

from schemasync.model.fields import INTEGER_RANGES, Field, Json, is_number
from schemasync.model.paths import ITEMS, TENANT, VALUES
from schemasync.records.schema import RecordSchema

DRAFT = "https://json-schema.org/draft/2020-12/schema"
#: Ingestion reads this column of a relational schema's rows, whether or not the schema has it.
CHANGE_COLUMN = "_change_request_type"

_NUMBER_KEYS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf")
_OBJECT_KEYS = ("minProperties", "maxProperties")
#: For each JSON type, the keywords that take a number.
_LIMITS = {
    "string": ("minLength", "maxLength"),
    "integer": _NUMBER_KEYS,
    "number": _NUMBER_KEYS,
    "array": ("minItems", "maxItems"),
    "object": _OBJECT_KEYS,
    "boolean": (),
}
_JSON_TYPES = {"date": "string", "date-time": "string", "map": "object"} | dict.fromkeys(INTEGER_RANGES, "integer")
_ANY_VALUE = ["string", "number", "boolean", "object", "array"]
# In the JSON text of a part that the model holds raw: a reference, or a name that is not in the served notation.
_NOT_STANDALONE = re.compile(r'"\$ref"|"(?:xdm:|@|https?://)[^"]*": ')
_ESCAPE_OR_SET = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]")
_IN_SET = re.compile(r"(\\[dsw])-(?!\])|\\.", re.IGNORECASE)


def tenant_key(tenant: str | None) -> str:
    """Return the key under which a tenant's fields stand in records. The id may have its underscore or not."""
    if not tenant:
        return TENANT
    return "_" + tenant.removeprefix("_")


def json_schema(schema: RecordSchema, tenant: str | None) -> Json:
    """Write a draft 2020-12 schema that refers to nothing else. Without a tenant, the tenant's key is `_tenant`."""
    document: Json = {"$schema": DRAFT, "title": schema.title}
    if schema.description:
        document["description"] = schema.description
    root = field_rules(schema.root, tenant_key(tenant))
    root.setdefault("properties", {})
    root["additionalProperties"] = False
    if schema.relational:
        root["properties"].setdefault(CHANGE_COLUMN, {"type": "string"})
    return document | root


def _described(field: Field, key: str) -> Json:
    node: Json = {}
    for name in ("title", "description"):
        if isinstance(field.attributes.get(name), str):
            node[name] = field.attributes[name]
    if field.deprecated:
        node["deprecated"] = True
    return node | field_rules(field, key)


def field_rules(field: Field, key: str) -> Json:
    """Write what a field asks of its value. `key` is the tenant's."""
    json_type = _JSON_TYPES.get(field.type, field.type)
    if json_type not in _LIMITS:
        return {"type": field.attributes.get("type") or list(_ANY_VALUE)} | _choices(field)
    node: Json = {"type": json_type}
    if field.type in INTEGER_RANGES:
        node["minimum"], node["maximum"] = INTEGER_RANGES[field.type]
    for name in _LIMITS[json_type]:
        if is_number(field.attributes.get(name)):
            node[name] = field.attributes[name]
    if json_type == "string":
        node |= _text_rules(field)
    elif field.type == "array":
        if ITEMS in field.children:
            node["items"] = _described(field.children[ITEMS], key)
        if field.attributes.get("uniqueItems") is True:
            node["uniqueItems"] = True
    elif field.type == "map" and VALUES in field.children:
        node["additionalProperties"] = _described(field.children[VALUES], key)
    elif field.type == "object":
        node |= _object_rules(field, key)
    return node | _choices(field)


def _text_rules(field: Field) -> Json:
    node = {}
    if field.type != "string":
        node["format"] = field.type
    elif isinstance(field.attributes.get("format"), str):
        node["format"] = field.attributes["format"]
    if isinstance(field.attributes.get("pattern"), str):
        node["pattern"] = portable_pattern(field.attributes["pattern"])
    return node


def portable_pattern(pattern: str) -> str:
    r"""Escape the hyphen in a set such as `[\w-.]`. Java and browsers take it as itself, and validators refuse it."""

    def escaped(piece: re.Match[str]) -> str:
        if piece[0].startswith("["):
            return _IN_SET.sub(lambda part: part[1] + r"\-" if part[1] else part[0], piece[0])
        return piece[0]

    return _ESCAPE_OR_SET.sub(escaped, pattern)


def _object_rules(field: Field, key: str) -> Json:
    """List an object's fields and allow no others. One that names no field at all is free-form."""
    properties: Json = {}
    required = []
    for name, child in field.children.items():
        written = key if name == TENANT else name
        properties[written] = _described(child, key)
        if child.required:
            required.append(written)
    node: Json = {}
    if properties:
        node["properties"] = properties
    if required:
        node["required"] = required

    patterns = field.attributes.get("patternProperties")
    if isinstance(patterns, dict):
        node["patternProperties"] = {
            pattern: part if _is_standalone(part) else {} for pattern, part in patterns.items()
        }
    others = field.attributes.get("additionalProperties")
    if isinstance(others, dict):
        if _is_standalone(others):
            node["additionalProperties"] = others
    elif others is False or (properties and others is not True):
        node["additionalProperties"] = False
    return node


def _choices(field: Field) -> Json:
    node: Json = {}
    if isinstance(field.attributes.get("enum"), list):
        node["enum"] = field.attributes["enum"]
    if "const" in field.attributes:
        node["const"] = field.attributes["const"]
    for name in ("oneOf", "anyOf", "not"):
        part = field.attributes.get(name)
        if part and _is_standalone(part):
            node[name] = part
    return node


def _is_standalone(part: object) -> bool:
    return not _NOT_STANDALONE.search(json.dumps(part))
