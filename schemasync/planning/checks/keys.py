"""Primary keys, version fields and timestamp fields."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import INTEGER_RANGES
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import dotted
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import AboutDescriptor, Finding
from schemasync.planning.checks.paths import field_at


def key_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    key = resource.descriptors.get(Descriptor(types.PRIMARY_KEY).key)
    version = resource.descriptors.get(Descriptor(types.VERSION).key)
    timestamp = resource.descriptors.get(Descriptor(types.TIMESTAMP).key)
    for descriptor in filter(None, (key, version, timestamp)):
        yield from _field_findings(graph, resource, descriptor)
    if timestamp and graph.behavior(resource.ref) == "record":
        hint = "Set `behavior: time-series`, or remove it."
        yield AboutDescriptor(resource, timestamp).error("needs a time series", hint)
    if not key:
        return
    about = AboutDescriptor(resource, key)
    if not version:
        yield about.warning(
            "has no version field", "Add `version_field`: a required date-time or number outside the key."
        )
    elif version.path in key.paths:
        yield AboutDescriptor(resource, version).error("is part of the primary key", "Use another field.")
    if graph.behavior(resource.ref) == "time-series":
        if not timestamp:
            yield about.warning("has no timestamp field", "Add `timestamp_field`, and list it in `primary_key` too.")
        elif timestamp.path not in key.paths:
            yield about.error(f"lacks the timestamp field {dotted(timestamp.path)}", "Add it to `primary_key`.")


def _field_findings(graph: ResourceGraph, resource: Resource, descriptor: Descriptor) -> Iterator[Finding]:
    about = AboutDescriptor(resource, descriptor)
    for path in descriptor.paths:
        node = field_at(graph, resource.ref, path)
        if len(path) > 1 and descriptor.type != types.VERSION:
            yield about.error(f"needs {dotted(path)} at the root", "Use a root-level field.")
        elif node and not node.required:
            yield about.error(f"needs {dotted(path)} to be required", "Set `required: true` on it.")
        if node is None:
            continue
        if descriptor.type == types.PRIMARY_KEY and node.type in ("object", "array", "map"):
            yield about.warning(f"has {dotted(path)} of type {node.label}", "Use fields that hold one value.")
        if descriptor.type == types.VERSION and node.type not in ("date-time", "number", *INTEGER_RANGES):
            yield about.error(f"is of type {node.label}", "Use a field of type date-time or number.")
        if descriptor.type == types.TIMESTAMP and node.type != "date-time":
            yield about.error(f"is of type {node.label}", "Use a field of type date-time.")
