"""Relationships, and the identities or keys at their two ends."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.links import reference_key
from schemasync.model.paths import ITEMS, FieldPath, dotted, parse_path
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import AboutDescriptor, Finding
from schemasync.planning.checks.paths import field_at, path_hint, surely_lacks
from schemasync.xdm.layout import listed

_MAX_NAME = 35


def relationship_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    for link in resource.of_type(*types.LINKS):
        yield from _source_findings(graph, resource, link)
        if link.destination and link.destination in graph.resources:
            other = graph.resources[link.destination]
            yield from _identity_findings(resource, link, other)
            yield from _destination_findings(graph, resource, link, other)
    for identity in resource.of_type(types.REFERENCE_IDENTITY):
        yield from _reference_identity_findings(graph, resource, identity)


def _source_findings(graph: ResourceGraph, resource: Resource, link: Descriptor) -> Iterator[Finding]:
    about, node = AboutDescriptor(resource, link), field_at(graph, resource.ref, link.path)
    if not link.destination or not link.paths:
        yield about.error("needs a path and a destination", "Add what is missing.")
    elif resource.kind == "relational" and len(link.path) > 1:
        yield about.error("is not on a root-level field", "Use a field at the root.")
    if link.type == types.ONE_TO_ONE:
        if node and node.type not in ("string", "ref"):
            # Adobe's tutorial asks for a string, but does not rule out a list of them.
            report = about.warning if _family(node) == "string" else about.error
            yield report(f"is on a field of type {node.label}", "Use a string field.")
        if resource.primary_identity and resource.primary_identity.path == link.path:
            yield about.warning(
                "is on the schema's own primary identity",
                "One Adobe page forbids that. If the registry refuses it, use another field.",
            )
    for key, value in link.values.items():
        if key.endswith(("Name", "Title")) and len(str(value)) > _MAX_NAME:
            yield about.error(f"has a name or title of over {_MAX_NAME} characters", f'Shorten "{value}".')


def _identity_findings(resource: Resource, link: Descriptor, other: Resource) -> Iterator[Finding]:
    about = AboutDescriptor(resource, link)
    identity, primary = resource.descriptors.get(reference_key(link)), other.primary_identity
    if identity is None:
        if resource.profile and link.type == types.ONE_TO_ONE:
            hint = "Profile needs one. Remove `reference_identity: false`."
            yield about.warning("has no reference identity", hint)
    elif primary is None:
        hint = f'Mark one of the identities of "{other.title}" as primary.'
        if other.kind == "relational":
            hint = "To refer to its primary key, set `reference_identity: false`."
        # Without a namespace of its own, the reference identity cannot even be written.
        report = about.warning if identity.namespace else about.error
        yield report(f'has no matching identity: "{other.title}" has no primary identity', hint)
    elif not _same_namespace(identity, primary):
        theirs = f'the primary identity of "{other.title}" is in {primary.namespace}'
        in_unions = resource.profile and other.profile and link.type == types.ONE_TO_ONE
        report = about.error if in_unions else about.warning
        yield report(f"refers by {identity.namespace}, but {theirs}", "Use the same namespace at both ends.")


def _destination_findings(
    graph: ResourceGraph, resource: Resource, link: Descriptor, other: Resource
) -> Iterator[Finding]:
    about, paths = AboutDescriptor(resource, link), _destination_paths(link, other)
    missing = [path for path in paths if surely_lacks(graph, other.ref, path)]
    if missing and "xdm:destinationProperty" in link.values:
        predicate = f'points at {dotted(missing[0])}, which "{other.title}" does not have'
        yield about.error(predicate, path_hint(graph, other.ref, missing[0]))
    elif not paths and other.kind == "relational":
        predicate = f'has no matching key: "{other.title}" has no primary key'
        yield about.warning(predicate, "Give it one, or name its field with `field:`.")
    elif len(paths) == len(link.paths) == 1:
        ours, theirs = field_at(graph, resource.ref, link.path), field_at(graph, other.ref, paths[0])
        if ours and theirs and not (ours.ref or theirs.ref) and _family(ours) != _family(theirs):
            predicate = f'joins {ours.label} to {theirs.label} ({dotted(paths[0])} of "{other.title}")'
            # Adobe demands compatible types only of a link that has a cardinality.
            report = about.warning if link.type == types.ONE_TO_ONE else about.error
            yield report(predicate, "Give both fields the same type.")


def _destination_paths(link: Descriptor, other: Resource) -> tuple[FieldPath, ...]:
    """Return the fields that a relationship points at: those that it names, or else the other schema's key."""
    if "xdm:destinationProperty" in link.values:
        return tuple(map(parse_path, listed(link.values["xdm:destinationProperty"])))
    if other.primary_identity:
        return other.primary_identity.paths
    keys = other.of_type(types.PRIMARY_KEY)
    return keys[0].paths if keys else ()


def _reference_identity_findings(graph: ResourceGraph, resource: Resource, identity: Descriptor) -> Iterator[Finding]:
    about, node = AboutDescriptor(resource, identity), field_at(graph, resource.ref, identity.path)
    link_types = {link.type for link in resource.of_type(*types.LINKS) if link.path == identity.path}
    # A one-to-one relationship on that field reports its type itself.
    if node and _family(node) not in ("string", "ref") and types.ONE_TO_ONE not in link_types:
        hint = "Use a string field, or set `reference_identity: false` on the relationship."
        yield about.warning(f"is on a field of type {node.label}", hint)
    if link_types:
        return
    primaries = filter(None, (other.primary_identity for other in graph.resources.values()))
    if not any(_same_namespace(primary, identity) for primary in primaries):
        predicate = f"names {identity.namespace}, which is no schema's primary namespace"
        yield about.warning(predicate, "Give the other schema that primary identity.")


def _same_namespace(one: Descriptor, other: Descriptor) -> bool:
    return (one.namespace or "").lower() == (other.namespace or "").lower()


def _family(field: Field) -> str:
    """Name the group of types that can be joined with this field, or with its items."""
    field = field.children.get(ITEMS, field)
    return "number" if field.type in INTEGER_RANGES else field.type
