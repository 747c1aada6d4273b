"""Deprecated fields that records still have to hold. Adobe's tools hide them, so nobody would fill them in."""

from collections.abc import Iterator

from schemasync.model.descriptors import DEPRECATED
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import dotted, is_within
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import AboutDescriptor, AboutField, Finding
from schemasync.planning.checks.paths import field_at

_HIDDEN = "Adobe's tools hide a deprecated field, yet records without it are rejected."
_BOTH = "is both required and deprecated"
_MAKE_OPTIONAL = f"{_HIDDEN} Make it optional."
_LEAVE_VISIBLE = f"{_HIDDEN} Leave it visible."


def deprecation_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    for path, node in resource.root.walk():
        if node.required and node.deprecated:
            yield AboutField(resource, path).warning(_BOTH, _MAKE_OPTIONAL)
    if not resource.is_schema:
        return
    for name in resource.root.attributes.get("required") or ():
        found = field_at(graph, resource.ref, (name,))
        if found and found.deprecated:
            yield AboutField(resource, (name,)).warning(_BOTH, _MAKE_OPTIONAL)
    hidden = resource.of_type(DEPRECATED)
    for descriptor in hidden:
        found = field_at(graph, resource.ref, descriptor.path)
        if found and found.required:
            yield AboutDescriptor(resource, descriptor).warning("hides a required field", _LEAVE_VISIBLE)
    for key in resource.descriptors.values():
        if not key.is_key:
            continue
        for path in key.paths:
            parents = [field_at(graph, resource.ref, path[:length]) for length in range(1, len(path) + 1)]
            by_field = any(parent and parent.deprecated for parent in parents)
            if by_field or any(is_within(path, descriptor.path) for descriptor in hidden):
                predicate = f"needs {dotted(path)}, which is deprecated or inside a deprecated field"
                yield AboutDescriptor(resource, key).warning(predicate, _LEAVE_VISIBLE)
