"""Descriptors' paths, identities, and what Profile demands."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.paths import ITEMS, TENANT, VALUES, dotted
from schemasync.model.refs import NS, PROFILE_CLASS, REGISTRY_NOUNS, by_id
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.planning.checks.findings import AboutDescriptor, Finding
from schemasync.planning.checks.paths import field_at, path_hint, surely_lacks

_BRING_NO_IDENTITY_MAP = {by_id(PROFILE_CLASS), *BEHAVIORS.values()}


def descriptor_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    yield from _repeat_findings(resource)
    for descriptor in resource.descriptors.values():
        about = AboutDescriptor(resource, descriptor)
        yield from _path_findings(graph, resource, descriptor)
        if descriptor.type == types.LABEL and descriptor.path == (TENANT,):
            yield about.error("cannot sit on _tenant itself", "Label the fields below it.")
        if descriptor.type == types.LABEL and not descriptor.values.get("xdm:labels"):
            yield about.error("is empty", "Give a label, such as core/C1.")
        if descriptor.type == types.DISPLAY and not descriptor.values:
            yield about.error("is empty", "Give a title, description, note or suggestions.")
        if descriptor.type == types.IDENTITY:
            yield from _identity_findings(graph, resource, descriptor)
    if resource.profile:
        yield from _profile_findings(graph, resource)


def _repeat_findings(resource: Resource) -> Iterator[Finding]:
    seen: dict[DescriptorKey, Descriptor] = {}
    primary = resource.primary_identity
    for descriptor in resource.descriptors.values():
        about = AboutDescriptor(resource, descriptor)
        earlier = seen.setdefault(_without_array_marks(descriptor.key), descriptor)
        if earlier is not descriptor:
            yield about.warning(f"repeats the one on {dotted(earlier.path)}", "Keep one.")
        if descriptor.second:
            hint = "The registry may refuse it as a duplicate. Merge the two, or remove one."
            yield about.warning("is the second of its type in that place", hint)
        if primary and descriptor.primary and descriptor is not primary:
            hint = "A schema has one primary identity. Remove `primary` from one."
            yield about.error(f"is the second, after {dotted(primary.path)}", hint)


def _without_array_marks(key: DescriptorKey) -> DescriptorKey:
    type_name, paths, rest = key
    plain = [tuple(name for name in path if name != ITEMS) for path in paths]
    return type_name, tuple(plain), rest


def _path_findings(graph: ResourceGraph, resource: Resource, descriptor: Descriptor) -> Iterator[Finding]:
    about = AboutDescriptor(resource, descriptor)
    if any(VALUES in path for path in descriptor.paths):
        yield about.error("is on a map's values", "Put it on the map itself.")
    for path in descriptor.paths:
        if not surely_lacks(graph, resource.ref, path):
            continue
        predicate = "points at no field" if len(descriptor.paths) == 1 else f"has no field {dotted(path)}"
        if descriptor.known:
            yield about.error(predicate, path_hint(graph, resource.ref, path))
        else:
            hint = "Descriptors of this type are never deleted for you. Keep the field, or delete it first."
            yield about.warning(predicate, hint)


def _identity_findings(graph: ResourceGraph, resource: Resource, identity: Descriptor) -> Iterator[Finding]:
    about, node = AboutDescriptor(resource, identity), field_at(graph, resource.ref, identity.path)
    if not identity.namespace or not identity.paths:
        yield about.error("needs a path and a namespace", "Add what is missing.")
    elif identity.path[0] == "identityMap":
        yield about.error("is not needed", "identityMap carries its identities itself. Remove it.")
    elif identity.path == ("_id",) and graph.behavior(resource.ref) == "time-series":
        yield about.warning("is on the event's own id", "Use a field that identifies a person or thing.")
    elif node and node.type not in ("string", "ref"):
        yield about.error(f"is on a field of type {node.label}", "An identity must be a string.")


def _profile_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    location = Location(resource.ref, "profile")
    if resource.kind != "schema":
        message = f'the {REGISTRY_NOUNS[resource.kind]} "{resource.title}" cannot be enabled for Profile'
        hint = "Remove `profile`. Adobe's API would take the tag, which can never be removed."
        yield Finding(location, message, hint)
        return
    if lacks_identity(graph, resource):
        message = f'"{resource.title}" has `profile: true` but neither a primary identity nor identityMap'
        hint = f"Mark one of `identities` as primary, or add the field group {NS}/xdm/context/identitymap."
        if resource.without_identity:
            yield Finding(location, message, f"Profile cannot use its records. {hint}", "warning")
        else:
            hint += " To copy a sandbox's schema as it is, write `primary_identity: false`."
            yield Finding(location, message, hint, "error if new")


def lacks_identity(graph: ResourceGraph, schema: Resource) -> bool:
    """Tell whether a schema surely has neither a primary identity nor identityMap."""
    if schema.primary_identity or "identityMap" in graph.fields(schema.ref).children:
        return False
    return graph.unknown_parts(schema.ref) <= _BRING_NO_IDENTITY_MAP
