"""A resource's own fields: names, places and constraints."""

import re
from collections.abc import Iterator

from schemasync.model.fields import INTEGER_RANGES, Field, is_number
from schemasync.model.locations import Location
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import About, Finding, about_field

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
#: The registry has taken such names, though Adobe's current pages do not allow them.
_OLD_NAME = re.compile(r"[A-Za-z0-9_-]+")
_FORMATS = ("uri", "uri-reference", "email", "hostname", "ipv4", "ipv6", "json-pointer")
_RANGES = (("minimum", "maximum"), ("minLength", "maxLength"), ("minItems", "maxItems"))


def field_findings(resource: Resource) -> Iterator[Finding]:
    if resource.kind == "schema" and resource.root.children:
        message = f'the schema "{resource.title}" has fields of its own'
        yield Finding(Location(resource.ref), message, "Move them into a field group.", "tolerated")
    spellings: dict[tuple[FieldPath, str], str] = {}
    for path, node in resource.root.walk():
        about = about_field(resource, path)
        yield from _name_findings(about, resource, path, node)
        yield from _container_findings(about, node)
        if node.attributes:
            yield from _constraint_findings(about, node)
        earlier = spellings.setdefault((path[:-1], path[-1].lower()), path[-1])
        if earlier != path[-1]:
            yield about.error(f"differs from {earlier} only in letter case", "Rename one of the two.")


def _name_findings(about: About, resource: Resource, path: FieldPath, node: Field) -> Iterator[Finding]:
    name = path[-1]
    if resource.kind in ("class", "fieldgroup") and TENANT not in path:
        if not node.children:
            hint = "Put it under `fields`, or below a `_tenant` object."
            yield about.tolerated("is a custom field outside _tenant", hint)
    elif name != TENANT and name not in CONTAINED and not _NAME.fullmatch(name):
        report = about.tolerated if _OLD_NAME.fullmatch(name) else about.error
        hint = "Start with a letter, and use only the letters A to Z, digits and underscores."
        yield report("is not a valid name for a new field", hint)


def _container_findings(about: About, node: Field) -> Iterator[Finding]:
    if node.type == "array" and ITEMS not in node.children and "items" not in node.attributes:
        yield about.error("does not say what it holds", "Add `items:`.")
    if node.type == "map":
        if VALUES not in node.children:
            yield about.error("does not say what it holds", "Add `values: string` or `values: int`.")
        elif node.children[VALUES].type not in ("string", *INTEGER_RANGES):
            yield about.tolerated("holds neither strings nor integers", "Use an array of objects instead.")


def _constraint_findings(about: About, node: Field) -> Iterator[Finding]:
    attributes = node.attributes
    for low, high in _RANGES:
        if is_number(attributes.get(low)) and is_number(attributes.get(high)) and attributes[low] > attributes[high]:
            yield about.error(f"has a {low} above its {high}", "No value could meet both. Correct one.")
    values, labels = attributes.get("enum"), attributes.get("meta:enum")
    if isinstance(values, list):
        if isinstance(labels, dict) and any(key not in values for key in labels):
            yield about.tolerated("has suggestions outside its enum", "Add them to the enum, or remove them.")
        if "default" in attributes and attributes["default"] not in values:
            yield about.tolerated("has a default outside its enum", "Add it to the enum, or choose another.")
    if attributes.get("format") == "uri" and attributes.keys() & {"pattern", "minLength", "maxLength", "enum"}:
        yield about.tolerated("is a uri with further constraints", "A uri field takes none. Remove them.")
    if node.type == "string" and attributes.get("format", "uri") not in _FORMATS:
        yield about.advice(f"has the unknown format {attributes['format']}", f"Adobe knows {', '.join(_FORMATS)}.")
