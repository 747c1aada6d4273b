"""Extras: the fields, enum values, inclusions and descriptors that only a sandbox has."""

from collections.abc import Collection
from dataclasses import replace

from schemasync.model.alignment import align
from schemasync.model.descriptors import LINKS, Descriptor
from schemasync.model.fields import Field, Json, enum_labels
from schemasync.model.paths import CONTAINED, TENANT
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource, add_include


def with_extras(defined: Resource, live: Resource, deleted: Collection[Ref]) -> Resource:
    """Add to a definition the extras of its live version, except those that contradict it or use what is deleted."""
    if not defined.in_registry or defined.base != live.base:
        return defined
    includes = dict(defined.includes)
    for ref, only in live.includes.items():
        if ref not in deleted:
            add_include(includes, ref, only)
    descriptors = dict(defined.descriptors)
    for key, descriptor in live.descriptors.items():
        if descriptor.destination not in deleted and not _is_replaced(descriptor, defined, live):
            descriptors.setdefault(key, descriptor)
    root = _field_with_extras(defined.root, live.root, deleted)
    return align(replace(defined, root=root, includes=includes, descriptors=descriptors), live)


def _is_replaced(descriptor: Descriptor, defined: Resource, live: Resource) -> bool:
    """Tell whether the files put another primary identity, or a new relationship on its field, in its place."""
    if descriptor.primary:
        return defined.primary_identity is not None
    if descriptor.type not in LINKS:
        return False
    return any(link.paths == descriptor.paths and link.key not in live.descriptors for link in defined.of_type(*LINKS))


def _field_with_extras(defined: Field, live: Field, deleted: Collection[Ref]) -> Field:
    if defined == live or (defined.type, defined.ref) != (live.type, live.ref):
        return defined
    children = dict(defined.children)
    spellings = {name.lower() for name in children}
    for name, child in live.children.items():
        if name in children:
            children[name] = _field_with_extras(children[name], child, deleted)
        elif name.lower() not in spellings and name not in CONTAINED:
            remaining = _without_uses(child, deleted)
            if remaining is None:
                continue
            is_emptied_tenant = name == TENANT and child.children and not remaining.children
            if not is_emptied_tenant:
                children[name] = remaining
    return replace(defined, attributes=_with_enum_values(defined.attributes, live.attributes), children=children)


def _without_uses(field: Field, deleted: Collection[Ref]) -> Field | None:
    """Return what remains of a field once these data types are gone."""
    if field.ref in deleted:
        return None
    children = {}
    for name, child in field.children.items():
        remaining = _without_uses(child, deleted)
        if remaining:
            children[name] = remaining
        elif name in CONTAINED:
            return None
    return replace(field, children=children)


def _with_enum_values(defined: Json, live: Json) -> Json:
    ours, theirs = defined.get("enum"), live.get("enum")
    if not isinstance(ours, list) or not isinstance(theirs, list):
        return defined
    extras = [value for value in theirs if value not in ours]
    attributes = defined | {"enum": ours + extras}
    names = set(map(str, extras))
    labels = {name: label for name, label in enum_labels(live).items() if name in names}
    if labels:
        attributes["meta:enum"] = labels | enum_labels(defined)
    return attributes


def without_extras(edited: Resource, kept: Resource, defined: Resource) -> Resource:
    """Take out of an edited copy of `kept` the extras that `kept` has over `defined`."""
    includes = {}
    for ref, only in edited.includes.items():
        if only != kept.includes.get(ref):
            includes[ref] = only
        elif ref in defined.includes:
            includes[ref] = defined.includes[ref]
    extra_keys = kept.descriptors.keys() - defined.descriptors.keys()
    descriptors = {key: descriptor for key, descriptor in edited.descriptors.items() if key not in extra_keys}
    root = _field_without_extras(edited.root, kept.root, defined.root)
    return replace(edited, root=root, includes=includes, descriptors=descriptors)


def _field_without_extras(edited: Field, kept: Field, defined: Field) -> Field:
    if kept == defined:
        return edited
    children = {}
    for name, child in edited.children.items():
        if name not in kept.children:
            children[name] = child
        elif name in defined.children:
            children[name] = _field_without_extras(child, kept.children[name], defined.children[name])
    attributes = dict(edited.attributes)
    for key in ("enum", "meta:enum"):
        if key in attributes and attributes[key] == kept.attributes.get(key):
            if key in defined.attributes:
                attributes[key] = defined.attributes[key]
            else:
                del attributes[key]
    return replace(edited, attributes=attributes, children=children)
