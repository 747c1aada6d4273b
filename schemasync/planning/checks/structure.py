"""References that lead nowhere, in a circle, or to a tree too large to resolve."""

import shlex
from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from schemasync.kinds import KIND_NOUNS
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.refs import SCHEMA_KINDS, Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.planning.checks.findings import Finding
from schemasync.xdm.fields import excess_of

_INCLUDABLE: dict[Kind, tuple[Kind, ...]] = {
    "schema": ("fieldgroup",),
    "class": ("fieldgroup", "datatype"),
    "fieldgroup": ("fieldgroup", "datatype"),
}


class Reference(NamedTuple):
    target: Ref
    location: Location
    #: The kinds that may stand there.
    kinds: tuple[Kind, ...]


def references(resource: Resource) -> Iterator[Reference]:
    ref = resource.ref
    if resource.base:
        yield Reference(resource.base, Location(ref, "class"), ("class",))
    for target in resource.classes:
        yield Reference(target, Location(ref, "classes"), ("class",))
    for target in resource.includes:
        kinds = _INCLUDABLE.get(resource.kind, ("datatype",))
        yield Reference(target, Location(ref, "include", included=target), kinds)
    for path, node in resource.root.walk():
        if node.ref:
            yield Reference(node.ref, Location(ref, "field", path), ("datatype",))
    for key, descriptor in resource.descriptors.items():
        if descriptor.destination:
            yield Reference(descriptor.destination, Location(ref, "descriptor", descriptor=key), SCHEMA_KINDS)
    for setting, target in resource.uses.items():
        yield Reference(target, Location(ref, "setting", setting=setting), SCHEMA_KINDS)


def reference_findings(
    graph: ResourceGraph, refs: Collection[Ref], excused: Collection[str], online: bool
) -> Iterator[Finding]:
    """Check that each reference leads to a resource of a fitting kind. `excused` titles are reported elsewhere."""
    for ref in sorted(refs):
        if ref not in graph.resources:
            continue
        for reference in references(graph.resources[ref]):
            target = graph.get(reference.target)
            could_be_looked_up = reference.target in graph.standard or not reference.target.is_standard
            if target and not _fits(target, reference):
                yield _wrong_kind(reference, target)
            elif not target and could_be_looked_up and reference.target.name not in excused:
                yield _missing(graph, reference, online)


def _fits(target: Resource, reference: Reference) -> bool:
    if target.kind in reference.kinds:
        return True
    if not reference.target.is_standard:
        return False
    # Adobe's own resources use field groups as data types, and behaviors as classes to fit.
    part = reference.location.part
    return part == "classes" or (part in ("include", "field") and target.kind != "class")


def _wrong_kind(reference: Reference, target: Resource) -> Finding:
    message = f'"{reference.target}" is a {KIND_NOUNS[target.kind]}'
    return Finding(reference.location, message, f"Name a {KIND_NOUNS[reference.kinds[0]]} here.")


def _missing(graph: ResourceGraph, reference: Reference, online: bool) -> Finding:
    target, location, kinds = reference
    subject = f'"{location.resource}" refers to'
    if target.is_id:
        if target.is_standard:
            library = "the sandbox's standard library" if online else "xdm_library"
            message = f"{subject} {target}, which is not in {library}"
            hint = "`schemasync list --standard --search TEXT` shows the ids."
        else:
            message = f"{subject} {target}, which nothing defines"
            hint = "Add that resource's document, or refer to it by title."
        return Finding(location, message, hint, "error" if online else "warning")
    for other in graph.resources.values():
        if other.title == target.name and other.in_registry:
            return _wrong_kind(reference, other)
        if target.name in other.previous_titles and other.kind in kinds and not online:
            return Finding(location, f'{subject} "{target}", a previous title', f'Write "{other.title}".', "warning")
    titles = [other.title for other in graph.resources.values() if other.kind in kinds]
    guess = suggestion(target.name, titles)
    if not online:
        hint = guess or "That is fine if it is live and unmanaged; `plan` will tell. Adobe's own are named by $id."
        return Finding(location, f'{subject} "{target}", which no file defines', hint, "warning")
    if sum(title.startswith(f"{target} (") for title in titles) > 1:
        hint = "Give the one that you mean a file, and say which it is under `ids`."
        return Finding(location, f'{subject} "{target}", which several live resources have as their title', hint)
    search = f"schemasync list --standard --search {shlex.quote(target.name)}"
    hint = guess or f"Define it. If it is Adobe's, use its $id: `{search}`."
    return Finding(location, f'{subject} "{target}", which is neither in the files nor live', hint)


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
