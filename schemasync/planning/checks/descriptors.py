"""Descriptors' paths, identities, and what Profile demands."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath, dotted
from schemasync.model.resources import NS, Resource, is_standard
from schemasync.model.spots import Spot
from schemasync.model.world import World
from schemasync.planning.checks.composition import path_hint
from schemasync.planning.findings import Finding, Level

_BRING_NO_IDENTITY_MAP = {f"{NS}/xdm/context/profile", f"{NS}/xdm/data/record", f"{NS}/xdm/data/time-series"}


def about(resource: Resource, descriptor: Descriptor, flaw: str, hint: str, level: Level = "error") -> Finding:
    on = f" on {', '.join(map(dotted, descriptor.paths))}" if descriptor.paths else ""
    spot = Spot(resource.title, "descriptor", key=descriptor.key)
    return Finding(spot, f"{resource.title}: the {descriptor.noun}{on} {flaw}", hint, level)


def field_at(world: World, title: str, path: FieldPath) -> Field | None:
    """Descriptors in real sandboxes pass through an array with or without `[*]`."""
    node: Field | None = world.fields(title)
    for name in path:
        while node and name != ITEMS and ITEMS in node.children:
            node = node.children[ITEMS]
        node = node.children.get(name) if node else None
    return node


def lacks(world: World, title: str, path: FieldPath) -> bool:
    """Whether a field is surely missing. A standard resource that is unknown here has no field under _tenant."""
    if field_at(world, title, path):
        return False
    unknown = [ref for ref in world.below(title) if not world.get(ref)]
    behind_unknown_type = any((node := field_at(world, title, path[:n])) and node.ref for n in range(len(path)))
    return not unknown or (TENANT in path and all(map(is_standard, unknown)) and not behind_unknown_type)


def descriptor_findings(world: World, resource: Resource) -> Iterator[Finding]:
    title = resource.title
    spellings: dict[object, Descriptor] = {}
    for descriptor in resource.descriptors.values():
        type_name, paths, rest = descriptor.key
        plain = tuple(tuple(name for name in path if name != ITEMS) for path in paths)
        if (twin := spellings.setdefault((type_name, plain, rest), descriptor)) is not descriptor:
            yield about(resource, descriptor, f"repeats the one on {dotted(twin.path)}", "Keep one.", "tolerated")
        if any(VALUES in path for path in descriptor.paths):
            yield about(resource, descriptor, "is on a map's values", "Put it on the map itself.")
        for path in descriptor.paths:
            if lacks(world, title, path):
                flaw = "points at no field" if len(descriptor.paths) == 1 else f"has no field {dotted(path)}"
                if descriptor.known:
                    yield about(resource, descriptor, flaw, path_hint(world.fields(title), path, title))
                else:
                    hint = "Descriptors of this type are never deleted for you. Keep the field, or delete it first."
                    yield about(resource, descriptor, flaw, hint, "tolerated")
        if descriptor.second:
            hint = "The registry may refuse it as a duplicate. Merge the two, or remove one."
            yield about(resource, descriptor, "is the second of its type in that place", hint, "tolerated")
        if descriptor.type == types.LABEL and descriptor.path == (TENANT,):
            yield about(resource, descriptor, "cannot sit on _tenant itself", "Label the fields below it.")
        if descriptor.type == types.DISPLAY and not descriptor.values:
            yield about(resource, descriptor, "is empty", "Give a title, description, note or suggestions.")
        if descriptor.type == types.IDENTITY:
            yield from _identity_findings(world, resource, descriptor)
    primaries = [descriptor for descriptor in resource.descriptors.values() if descriptor.primary]
    for extra in primaries[1:]:
        flaw = f"is the second, after {dotted(primaries[0].path)}"
        yield about(resource, extra, flaw, "A schema has one primary identity. Remove `primary` from one.")
    if resource.profile:
        yield from _profile_findings(world, resource)


def _identity_findings(world: World, resource: Resource, identity: Descriptor) -> Iterator[Finding]:
    node = field_at(world, resource.title, identity.path)
    if not identity.namespace or not identity.paths:
        yield about(resource, identity, "needs a path and a namespace", "Add what is missing.")
    elif identity.path[0] == "identityMap":
        yield about(resource, identity, "is not needed", "identityMap carries its identities itself. Remove it.")
    elif identity.path == ("_id",) and world.behavior(resource.title) == "time-series":
        yield about(resource, identity, "is on the event's own id", "Use a field that identifies a person or thing.")
    elif node and node.type not in ("string", "ref"):
        yield about(resource, identity, f"is on a field of type {node.label}", "An identity must be a string.")


def _profile_findings(world: World, resource: Resource) -> Iterator[Finding]:
    spot = Spot(resource.title, "profile")
    if resource.kind != "schema":
        message = f'the relational schema "{resource.title}" cannot be enabled for Profile'
        yield Finding(spot, message, "Remove `profile`. Adobe's API would take the tag, which can never be removed.")
    elif not resource.primary_identity and "identityMap" not in world.fields(resource.title).children:
        unknown = {ref for ref in world.below(resource.title) if not world.get(ref)}
        if unknown <= _BRING_NO_IDENTITY_MAP:
            message = f'"{resource.title}" has `profile: true` but neither a primary identity nor identityMap'
            hint = f"Mark one of `identities` as primary, or add the field group {NS}/xdm/context/identitymap."
            yield Finding(spot, message, hint, "tolerated")
