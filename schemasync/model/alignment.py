"""Differences between a wanted and a live resource that are no reason to write."""

from dataclasses import replace

from schemasync.model.descriptors import NAMESPACE_KEYS, Descriptor
from schemasync.model.fields import INTEGER_RANGES, KNOWN_ATTRIBUTES, Field, Json
from schemasync.model.resources import Resource

#: A descriptor that lacks one of these says so. Any other key that only the sandbox has may be the registry's doing.
_MEANT_IF_ABSENT = frozenset(
    {"xdm:isPrimary", "xdm:title", "xdm:description", "xdm:note", "meta:enum", "xdm:excludeMetaEnum"}
    | {"xdm:excludeProperty", "xdm:ianaTimezone", "xdm:sourceToDestinationName", "xdm:sourceToDestinationTitle"}
    | {"xdm:destinationToSourceName", "xdm:destinationToSourceTitle"}
)


def align(wanted: Resource, live: Resource) -> Resource:
    """`wanted`, taking over from `live` whatever the files leave open, so that `==` means "nothing to do"."""
    if wanted == live:
        return wanted
    descriptors = {key: descriptor for key, descriptor in live.descriptors.items() if not descriptor.known}
    for key, descriptor in wanted.descriptors.items():
        twin = live.descriptors.get(key)
        descriptors[key] = twin if twin and same_descriptor(descriptor, twin) else descriptor
    root = _align_field(wanted.root, live.root)
    if wanted.base and (required := root.attributes.get("required")):
        # The registry adds to it what the class requires.
        merged = sorted({*required, *live.root.attributes.get("required", ())})
        root = replace(root, attributes=root.attributes | {"required": merged})
    return replace(
        wanted,
        root=root,
        # Exports show an empty list on field groups that do name classes, so it cannot mean "remove them".
        classes=wanted.classes or live.classes,
        descriptors=descriptors,
    )


def same_descriptor(wanted: Descriptor, live: Descriptor) -> bool:
    """Namespace codes come back in any letter case, and the registry may add keys of its own."""

    def folded(values: Json) -> Json:
        return {
            key: str(value).lower() if key in NAMESPACE_KEYS else value
            for key, value in values.items()
            if key in wanted.values or key in _MEANT_IF_ABSENT
        }

    same_place = wanted.type == live.type and sorted(wanted.paths) == sorted(live.paths)
    return same_place and folded(wanted.values) == folded(live.values)


def _align_field(wanted: Field, live: Field) -> Field:
    if wanted == live:
        return wanted
    # A key that we do not know may be Adobe's own, so it stays unless the files set it to null.
    kept = {key: value for key, value in live.attributes.items() if key not in KNOWN_ATTRIBUTES}
    attributes = {
        key: value for key, value in (kept | wanted.attributes).items() if value is not None or key == "default"
    }
    ours, theirs = attributes.get("enum"), live.attributes.get("enum")
    if isinstance(ours, list) and isinstance(theirs, list) and sorted(map(repr, ours)) == sorted(map(repr, theirs)):
        attributes["enum"] = theirs
    type_name = wanted.type
    if type_name != live.type and {type_name, live.type} <= INTEGER_RANGES.keys() and wanted.bounds == live.bounds:
        # With equal bounds, the type that the registry reports outranks the one that we derive.
        type_name = live.type
        attributes = {key: value for key, value in attributes.items() if key not in ("minimum", "maximum")}
        attributes |= {key: live.attributes[key] for key in ("minimum", "maximum") if key in live.attributes}
    children = {
        name: _align_field(child, live.children[name]) if name in live.children else child
        for name, child in wanted.children.items()
    }
    return Field(type_name, attributes, children, wanted.required, wanted.ref)
