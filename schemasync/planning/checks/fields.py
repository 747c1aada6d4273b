"""A resource's own fields: names, places and constraints."""

import re
from collections.abc import Iterator

from schemasync.model.fields import INTEGER_RANGES, Field, is_number
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath, dotted
from schemasync.model.resources import Resource
from schemasync.model.spots import Spot
from schemasync.planning.findings import Finding, Level

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
#: The registry has taken such names, though Adobe's current pages do not allow them.
_OLD_NAME = re.compile(r"[A-Za-z0-9_-]+")
_FORMATS = ("uri", "uri-reference", "email", "hostname", "ipv4", "ipv6", "json-pointer")
_RANGES = (("minimum", "maximum"), ("minLength", "maxLength"), ("minItems", "maxItems"))

Flaw = tuple[str, str, Level]


def field_findings(resource: Resource) -> Iterator[Finding]:
    if resource.kind == "schema" and resource.root.children:
        message = f'the schema "{resource.title}" has fields of its own'
        yield Finding(Spot(resource.title), message, "Move them into a field group.", "tolerated")
    namespaced = resource.kind in ("class", "fieldgroup")
    spellings: dict[tuple[FieldPath, str], str] = {}
    for path, node in resource.root.walk():
        flaws = [*_name_flaws(path, node, namespaced), *_value_flaws(node)]
        if (twin := spellings.setdefault((path[:-1], path[-1].lower()), path[-1])) != path[-1]:
            flaws.append((f"differs from {twin} only in letter case", "Rename one of the two.", "error"))
        for flaw, hint, level in flaws:
            yield Finding(Spot(resource.title, "field", path), f"{resource.title}: {dotted(path)} {flaw}", hint, level)


def _name_flaws(path: FieldPath, node: Field, namespaced: bool) -> Iterator[Flaw]:
    name = path[-1]
    if namespaced and TENANT not in path:
        if not node.children:
            yield (
                "is a custom field outside _tenant",
                "Put it under `fields`, or below a `_tenant` object.",
                "tolerated",
            )
    elif name != TENANT and name not in CONTAINED and not _NAME.fullmatch(name):
        hint = "Start with a letter, and use only the letters A to Z, digits and underscores."
        yield "is no valid name for a new field", hint, "tolerated" if _OLD_NAME.fullmatch(name) else "error"


def _value_flaws(node: Field) -> Iterator[Flaw]:
    if node.type == "array" and ITEMS not in node.children and "items" not in node.attributes:
        yield "does not say what it holds", "Add `items:`.", "error"
    if node.type == "map":
        if VALUES not in node.children:
            yield "does not say what it holds", "Add `values: string` or `values: int`.", "error"
        elif node.children[VALUES].type not in ("string", *INTEGER_RANGES):
            yield "holds neither strings nor integers", "Use an array of objects instead.", "tolerated"
    if not (attributes := node.attributes):
        return
    for low, high in _RANGES:
        if is_number(attributes.get(low)) and is_number(attributes.get(high)) and attributes[low] > attributes[high]:
            yield f"has a {low} above its {high}", "No value could meet both. Correct one.", "error"
    if isinstance(values := attributes.get("enum"), list):
        if isinstance(labels := attributes.get("meta:enum"), dict) and any(key not in values for key in labels):
            yield "has suggestions outside its enum", "Add them to the enum, or remove them.", "tolerated"
        if attributes.get("default", values[0] if values else None) not in values:
            yield "has a default outside its enum", "Add it to the enum, or choose another.", "tolerated"
    if attributes.get("format") == "uri" and attributes.keys() & {"pattern", "minLength", "maxLength", "enum"}:
        yield "is a uri with further constraints", "A uri field takes none. Remove them.", "tolerated"
    if node.type == "string" and attributes.get("format", "uri") not in _FORMATS:
        yield f"has the unknown format {attributes['format']}", f"Adobe knows {', '.join(_FORMATS)}.", "advice"
