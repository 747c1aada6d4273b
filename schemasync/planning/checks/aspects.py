"""The checks that look at one resource at a time."""

from collections.abc import Collection, Iterator

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.composition import composition_findings, fit_findings
from schemasync.planning.checks.deprecation import deprecation_findings
from schemasync.planning.checks.descriptors import descriptor_findings
from schemasync.planning.checks.fields import field_findings, placement_findings
from schemasync.planning.checks.findings import Finding
from schemasync.planning.checks.keys import key_findings
from schemasync.planning.checks.keywords import keyword_findings
from schemasync.planning.checks.relationships import relationship_findings


def resource_findings(graph: ResourceGraph, refs: Collection[Ref]) -> Iterator[Finding]:
    """Check those of the resources that the graph has. It must be free of cycles."""
    for ref in sorted(refs):
        if ref in graph.resources:
            resource = graph.resources[ref]
            yield from _external_findings(graph, resource)
            yield from field_findings(resource)
            yield from placement_findings(graph, resource)
            yield from keyword_findings(resource)
            yield from fit_findings(graph, resource)
            yield from deprecation_findings(graph, resource)
    yield from dependency_findings(graph, refs)


def dependency_findings(graph: ResourceGraph, refs: Collection[Ref]) -> Iterator[Finding]:
    """Check what names a field of another resource, and so can break when that one is written."""
    for ref in sorted(refs):
        if ref not in graph.resources:
            continue
        resource = graph.resources[ref]
        yield from composition_findings(graph, resource)
        yield from descriptor_findings(graph, resource)
        yield from relationship_findings(graph, resource)
        yield from key_findings(graph, resource)


def _external_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    kind = EXTERNAL_KINDS.get(resource.kind)
    if kind is None:
        return
    for key, predicate, hint in kind.problems(resource, graph):
        location = Location(resource.ref, "setting", setting=key)
        yield Finding(location, f'the {kind.noun} "{resource.title}" {predicate}', hint)
