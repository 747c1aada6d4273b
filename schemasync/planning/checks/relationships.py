"""Relationships, and the identities or keys at their two ends."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import ITEMS, FieldPath, dotted, parse_path
from schemasync.model.resources import Resource
from schemasync.model.world import World
from schemasync.planning.checks.composition import path_hint
from schemasync.planning.checks.descriptors import about, field_at, lacks
from schemasync.planning.findings import Finding

_MAX_NAME = 35


def relationship_findings(world: World, resource: Resource) -> Iterator[Finding]:
    links = resource.of_type(*types.LINKS)
    for link in links:
        yield from _source_findings(world, resource, link)
        other = world.resources.get(link.destination or "")
        if other and other.is_schema:
            yield from _identity_findings(resource, link, other)
            yield from _destination_findings(world, resource, link, other)
    for reference in resource.of_type(types.REFERENCE_IDENTITY):
        node = field_at(world, resource.title, reference.path)
        # A one-to-one relationship on that field gives the same news.
        if (
            node
            and _family(node) not in ("string", "ref")
            and (types.ONE_TO_ONE, reference.paths, "") not in resource.descriptors
        ):
            hint = "Use a string field, or set `reference_identity: false` on the relationship."
            yield about(resource, reference, f"is on a field of type {node.label}", hint)
        if all(link.path != reference.path for link in links):
            primaries = (other.primary_identity for other in world.resources.values())
            if not any(primary and _same(primary.namespace, reference.namespace) for primary in primaries):
                flaw = f"names {reference.namespace}, which is no schema's primary namespace"
                yield about(resource, reference, flaw, "Give the other schema that primary identity.", "tolerated")


def _same(one: str | None, other: str | None) -> bool:
    return (one or "").lower() == (other or "").lower()


def _source_findings(world: World, resource: Resource, link: Descriptor) -> Iterator[Finding]:
    node = field_at(world, resource.title, link.path)
    if not link.destination or not link.paths:
        yield about(resource, link, "needs a path and a destination", "Add what is missing.")
    elif resource.kind == "relational" and len(link.path) > 1:
        yield about(resource, link, "is not on a root-level field", "Use a field at the root.")
    if link.type == types.ONE_TO_ONE:
        if node and node.type not in ("string", "ref"):
            yield about(resource, link, f"is on a field of type {node.label}", "Use a string field.")
        if resource.primary_identity and resource.primary_identity.path == link.path:
            yield about(resource, link, "is on the schema's own primary identity", "Use another field.")
    for key, value in link.values.items():
        if key.endswith(("Name", "Title")) and len(str(value)) > _MAX_NAME:
            yield about(resource, link, f"has a name or title of over {_MAX_NAME} characters", f'Shorten "{value}".')


def _identity_findings(resource: Resource, link: Descriptor, other: Resource) -> Iterator[Finding]:
    reference = resource.descriptors.get((types.REFERENCE_IDENTITY, link.paths, ""))
    primary = other.primary_identity
    if reference is None:
        if resource.profile and link.type == types.ONE_TO_ONE:
            hint = "Profile needs one. Remove `reference_identity: false`."
            yield about(resource, link, "has no reference identity", hint, "tolerated")
    elif primary is None:
        flaw = f'has no matching identity: "{other.title}" has no primary identity'
        hint = f'Mark one of the identities of "{other.title}" as primary.'
        keyed = "To refer to its primary key, set `reference_identity: false`."
        yield about(resource, link, flaw, keyed if other.kind == "relational" else hint)
    elif not _same(reference.namespace, primary.namespace):
        flaw = f'refers by {reference.namespace}, but the primary identity of "{other.title}" is in {primary.namespace}'
        yield about(resource, link, flaw, "Use the same namespace at both ends.")


def _destination_findings(world: World, resource: Resource, link: Descriptor, other: Resource) -> Iterator[Finding]:
    named = link.values.get("xdm:destinationProperty")
    keys = [*filter(None, [other.primary_identity]), *other.of_type(types.PRIMARY_KEY)]
    paths: tuple[FieldPath, ...] = (parse_path(named),) if named else keys[0].paths if keys else ()
    if named and lacks(world, other.title, paths[0]):
        flaw = f'points at {named}, which "{other.title}" does not have'
        yield about(resource, link, flaw, path_hint(world.fields(other.title), paths[0], other.title))
    elif not paths and other.kind == "relational":
        flaw = f'has no matching key: "{other.title}" has no primary key'
        yield about(resource, link, flaw, "Give it one, or name its field with `field:`.")
    elif len(paths) == 1:
        ours, theirs = field_at(world, resource.title, link.path), field_at(world, other.title, paths[0])
        if ours and theirs and not (ours.ref or theirs.ref) and _family(ours) != _family(theirs):
            flaw = f'joins {ours.label} to {theirs.label} ({dotted(paths[0])} of "{other.title}")'
            yield about(resource, link, flaw, "Give both fields the same type.")


def _family(field: Field) -> str:
    field = field.children.get(ITEMS, field)
    return "number" if field.type in INTEGER_RANGES else field.type
