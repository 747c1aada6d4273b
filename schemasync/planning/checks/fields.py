"""A resource's own fields: names, places and constraints."""

import re
from collections.abc import Iterator

from schemasync.model.fields import INTEGER_RANGES, Field, is_number
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath
from schemasync.model.refs import NAMESPACED_KINDS
from schemasync.model.resources import Resource
from schemasync.planning.checks.defaults import default_misfit
from schemasync.planning.checks.findings import About, AboutField, Finding
from schemasync.planning.diff.wording import shown

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
#: The registry has taken such names, though Adobe's current pages do not allow them.
DOUBTFUL_NAME = re.compile(r"[A-Za-z0-9_-]+")
FORMATS = ("uri", "uri-reference", "email", "hostname", "ipv4", "ipv6", "json-pointer")
_RANGES = (("minimum", "maximum"), ("minLength", "maxLength"), ("minItems", "maxItems"))
#: A field that has none of these keys has no constraints that could disagree.
_CONSTRAINED_BY = frozenset({"minimum", "minLength", "minItems", "enum", "default", "format"})


def field_findings(resource: Resource) -> Iterator[Finding]:
    if resource.kind == "schema":
        if resource.root.children:
            yield own_fields_finding(resource)
        return
    spellings: dict[tuple[FieldPath, str], str] = {}
    for path, node in resource.root.walk():
        about = AboutField(resource, path)
        if resource.kind not in NAMESPACED_KINDS or TENANT in path:
            yield from _name_findings(about, path[-1])
        if node.type in ("array", "map"):
            yield from _container_findings(about, node)
        if not _CONSTRAINED_BY.isdisjoint(node.attributes):
            yield from _constraint_findings(about, node)
        if node.declared:
            predicate = f"is written as {node.declared}, but its bounds make the registry store it as {node.type}"
            yield about.warning(
                predicate, f"Write `type: {node.type}`, or leave `maximum` out to keep a {node.declared}."
            )
        if resource.kind == "relational" and len(path) == 1 and node.type in ("array", "map", "object", "ref"):
            hint = "Journey Optimizer's relational store takes single values only. Use a table of its own."
            yield about.warning(f"is of type {node.label} in a relational schema", hint)
        earlier = spellings.setdefault((path[:-1], path[-1].lower()), path[-1])
        if earlier != path[-1]:
            yield about.error(f"differs from {earlier} only in letter case", "Rename one of the two.")


def own_fields_finding(schema: Resource) -> Finding:
    message = f'the schema "{schema.title}" has fields of its own, which the registry refuses'
    return Finding(Location(schema.ref), message, "Move them into a field group, and include that.", "error if new")


def placement_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    """Find the custom fields of a class or field group that are outside _tenant."""
    if resource.kind not in NAMESPACED_KINDS or resource.root.children.keys() <= {TENANT}:
        return
    standard = [graph.get(ref) for ref in resource.includes if ref.is_standard]
    for path, node in resource.root.walk():
        if TENANT not in path and not node.children and not _is_editor_residue(path, node, standard):
            hint = "Put it under `fields`, or below a `_tenant` object."
            yield AboutField(resource, path).error_if_new("is a custom field outside _tenant", hint)


def _is_editor_residue(path: FieldPath, node: Field, standard: list[Resource | None]) -> bool:
    """Tell whether Adobe's editor may have left this field behind, from a standard group that the resource includes."""
    if standard and node.type == "object":
        return True
    return any(group is None or group.root.find(path) for group in standard)


def _name_findings(about: About, name: str) -> Iterator[Finding]:
    if name == TENANT or name in CONTAINED or _NAME.fullmatch(name):
        return
    hint = "Start with a letter, and use only the letters A to Z, digits and underscores."
    if DOUBTFUL_NAME.fullmatch(name):
        yield about.warning("has a name that the registry may refuse", hint)
    else:
        yield about.error("is not a valid name for a new field", hint)


def _container_findings(about: About, node: Field) -> Iterator[Finding]:
    if node.type == "array" and ITEMS not in node.children and "items" not in node.attributes:
        yield about.error("does not say what it holds", "Add `items:`.")
    if node.type == "map":
        if VALUES not in node.children:
            yield about.error("does not say what it holds", "Add `values: string` or `values: int`.")
        elif node.children[VALUES].type == "map":
            yield about.error_if_new("holds maps, which cannot nest", "Use an array of objects instead.")
        elif node.children[VALUES].type not in ("string", *INTEGER_RANGES):
            yield about.warning("holds neither strings nor integers", "Use an array of objects instead.")


def _constraint_findings(about: About, node: Field) -> Iterator[Finding]:
    attributes = node.attributes
    for low, high in _RANGES:
        if is_number(attributes.get(low)) and is_number(attributes.get(high)) and attributes[low] > attributes[high]:
            yield about.warning(f"has a {low} above its {high}", "No value could meet both. Correct one.")
    values, labels = attributes.get("enum"), attributes.get("meta:enum")
    if isinstance(values, list) and isinstance(labels, dict) and any(key not in values for key in labels):
        yield about.warning("has suggestions outside its enum", "Add them to the enum, or remove them.")
    misfit = default_misfit(node) if attributes.get("default") is not None else ""
    if misfit:
        hint = f"Replace {shown(attributes['default'])} with a value that the field accepts, or remove it."
        yield about.warning(f"has a default that {misfit}", hint)
    if attributes.get("format") == "uri" and attributes.keys() & {"pattern", "minLength", "maxLength", "enum"}:
        yield about.warning("is a uri with further constraints", "A uri field takes none. Remove them.")
    if node.type == "string" and attributes.get("format", "uri") not in FORMATS:
        yield about.warning(f"has the unknown format {attributes['format']}", f"Adobe knows {', '.join(FORMATS)}.")
