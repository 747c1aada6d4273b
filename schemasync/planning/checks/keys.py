"""Primary keys, version fields and timestamp fields."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.fields import INTEGER_RANGES
from schemasync.model.paths import dotted
from schemasync.model.resources import Resource
from schemasync.model.world import World
from schemasync.planning.checks.descriptors import about, field_at
from schemasync.planning.findings import Finding

_FIELD_TYPES = {types.VERSION: ("date-time", "number", *INTEGER_RANGES), types.TIMESTAMP: ("date-time",)}


def key_findings(world: World, resource: Resource) -> Iterator[Finding]:
    key, version, timestamp = (resource.descriptors.get((type_name, (), "")) for type_name in types.KEYS)
    for descriptor in filter(None, (key, version, timestamp)):
        for path in descriptor.paths:
            node = field_at(world, resource.title, path)
            if len(path) > 1 and descriptor is not version:
                yield about(resource, descriptor, f"needs {dotted(path)} at the root", "Use a root-level field.")
            elif node and not node.required:
                yield about(resource, descriptor, f"needs {dotted(path)} to be required", "Set `required: true` on it.")
            if node and descriptor is key and node.type in ("object", "array", "map"):
                yield about(
                    resource, key, f"has {dotted(path)} of type {node.label}", "Use fields that hold one value."
                )
            if node and node.type not in (allowed := _FIELD_TYPES.get(descriptor.type, (node.type,))):
                hint = f"Use a field of type {' or '.join(allowed[:2])}."
                yield about(resource, descriptor, f"is of type {node.label}", hint)
    behavior = world.behavior(resource.title) if key or timestamp else None
    if timestamp and behavior == "record":
        yield about(resource, timestamp, "needs a time series", "Set `behavior: time-series`, or remove it.")
    if not key:
        return
    if not version:
        hint = "Add `version_field`: a required date-time or number outside the key."
        yield about(resource, key, "has no version field", hint)
    elif version.path in key.paths:
        yield about(resource, version, "is part of the primary key", "Use another field.")
    if behavior == "time-series" and not timestamp:
        yield about(resource, key, "has no timestamp field", "Add `timestamp_field`, and list it in `primary_key` too.")
    elif behavior == "time-series" and timestamp and timestamp.path not in key.paths:
        yield about(resource, key, f"lacks the timestamp field {dotted(timestamp.path)}", "Add it to `primary_key`.")
