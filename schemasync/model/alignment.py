"""Evening out the differences between a wanted and a live resource that need no write."""

from dataclasses import replace

from schemasync.model.descriptors import NAMESPACE_KEYS, Descriptor
from schemasync.model.fields import INTEGER_RANGES, KNOWN_ATTRIBUTES, Field, Json
from schemasync.model.resources import Resource


def align(wanted: Resource, live: Resource) -> Resource:
    """Copy into `wanted` whatever the files leave open, so that `==` with `live` means "nothing to do"."""
    if wanted == live:
        return wanted
    descriptors = {}
    for key, descriptor in live.descriptors.items():
        if not descriptor.known or key in wanted.optional_descriptors:
            descriptors[key] = descriptor
    for key, descriptor in wanted.descriptors.items():
        existing = live.descriptors.get(key)
        descriptors[key] = existing if existing and same_descriptor(descriptor, existing) else descriptor
    root = _align_field(wanted.root, live.root)
    if wanted.base and root.attributes.get("required"):
        # The registry adds to it what the class requires.
        merged = sorted({*root.attributes["required"], *live.root.attributes.get("required", ())})
        root = replace(root, attributes=root.attributes | {"required": merged})
    return replace(
        wanted,
        root=root,
        # Exports show an empty list on field groups that do name classes, so it cannot mean "remove them".
        classes=wanted.classes or live.classes,
        descriptors=descriptors,
    )


def same_descriptor(wanted: Descriptor, live: Descriptor) -> bool:
    """Tell whether a live descriptor says what the wanted one does. The registry may add keys of its own."""
    if wanted.type != live.type or sorted(wanted.paths) != sorted(live.paths):
        return False
    compared = wanted.values.keys() | (set(wanted.row.keys.values()) - set(wanted.row.filled_in))
    return _comparable(wanted, compared) == _comparable(live, compared)


def _comparable(descriptor: Descriptor, keys: set[str]) -> Json:
    values = {key: value for key, value in descriptor.values.items() if key in keys}
    # Namespace codes come back in any letter case.
    for key in values.keys() & NAMESPACE_KEYS:
        values[key] = str(values[key]).lower()
    return values


def _align_field(wanted: Field, live: Field) -> Field:
    if wanted == live:
        return wanted
    attributes = _align_attributes(wanted.attributes, live.attributes)
    type_name = wanted.type
    if type_name != live.type and {type_name, live.type} <= INTEGER_RANGES.keys() and wanted.bounds == live.bounds:
        # With equal bounds, the type that the registry reports outranks the one that we derive.
        type_name = live.type
        for key in ("minimum", "maximum"):
            attributes.pop(key, None)
            if key in live.attributes:
                attributes[key] = live.attributes[key]
    children = dict(wanted.children)
    for name in children.keys() & live.children.keys():
        children[name] = _align_field(children[name], live.children[name])
    return Field(type_name, attributes, children, wanted.required, wanted.ref)


def _align_attributes(wanted: Json, live: Json) -> Json:
    # A key that we do not know may be Adobe's own, so it stays unless the files set it to null.
    unknown = {key: value for key, value in live.items() if key not in KNOWN_ATTRIBUTES}
    attributes = {key: value for key, value in (unknown | wanted).items() if value is not None or key == "default"}
    ours, theirs = attributes.get("enum"), live.get("enum")
    if isinstance(ours, list) and isinstance(theirs, list) and sorted(map(repr, ours)) == sorted(map(repr, theirs)):
        attributes["enum"] = theirs
    return attributes
