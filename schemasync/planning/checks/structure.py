"""References that lead in a circle, or to a tree too large to resolve."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.refs import Ref
from schemasync.planning.checks.findings import Finding
from schemasync.planning.checks.references import references
from schemasync.xdm.fields import excess_of


def shape_findings(graph: ResourceGraph, refs: Collection[Ref]) -> list[Finding]:
    """Find cycles and oversized trees. Fields may be resolved only when there are none."""
    parts = {}
    for ref in sorted(graph.with_parts(*refs)):
        parts[ref] = [part for part in graph.parts(ref) if part in graph.resources]
    found = []
    while True:
        try:
            order = list(TopologicalSorter(parts).static_order())
            break
        except CycleError as error:
            cycle = error.args[1][::-1]
            found.append(_cycle_finding(graph, cycle))
            parts[cycle[0]].remove(cycle[1])
    return found or _size_findings(graph, [ref for ref in order if ref in graph.resources])


def _cycle_finding(graph: ResourceGraph, cycle: list[Ref]) -> Finding:
    first = next(found for found in references(graph.resources[cycle[0]]) if found.target == cycle[1])
    message = "these references form a cycle: " + " -> ".join(f'"{ref}"' for ref in cycle)
    return Finding(first.location, message, "Hold an id in one of them instead of the whole structure.")


def _size_findings(graph: ResourceGraph, parts_first: list[Ref]) -> list[Finding]:
    counts: dict[Ref | None, int] = {}
    depths: dict[Ref | None, int] = {}
    for ref in parts_first:
        resource = graph.resources[ref]
        # Each thing that adds to the tree: the level at which it sits, and the resource that it brings, if any.
        entries = [(1, part) for part in (resource.base, *resource.includes)]
        entries += [(len(path), node.ref) for path, node in resource.root.walk()]
        counts[ref] = sum(1 + counts.get(part, 0) for _, part in entries)
        depths[ref] = max(level + depths.get(part, 0) for level, part in entries)
        excess = excess_of(counts[ref], depths[ref])
        if excess:
            return [Finding(Location(ref), f'"{ref}" would have {excess}', "Nest fewer data types in each other.")]
    return []
