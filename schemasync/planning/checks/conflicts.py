"""One path with two types or two spellings: within a resource, or within a class's union."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.merging import Clash, merge
from schemasync.model.paths import TENANT, FieldPath, dotted
from schemasync.model.refs import NAMESPACED_KINDS, Ref
from schemasync.planning.checks.findings import AboutField, Finding

#: How deep the search of the whole tenant follows data types. It needs a limit, as unchanged ones may form a cycle.
_MAX_DATA_TYPE_DEPTH = 2


@dataclass(frozen=True)
class Conflict:
    #: The resource whose parts disagree, or the class whose union's members do.
    scope: Ref
    in_union: bool
    clash: Clash

    @property
    def key(self) -> tuple[Ref, bool, str, FieldPath]:
        return self.scope, self.in_union, self.clash.about, self.clash.path

    @property
    def resources(self) -> tuple[Ref, ...]:
        """The resources whose resulting fields have the path."""
        return self.clash.owners if self.in_union else (self.scope,)

    @property
    def sides(self) -> str:
        (first, second), (first_claim, second_claim) = self.clash.owners, self.clash.claims
        meeting = f"the Profile union of {self.scope}" if self.in_union else f'"{self.scope}"'
        return f'{first_claim} in "{first}" and {second_claim} in "{second}", which meet in {meeting}'

    def location(self, graph: ResourceGraph, edited: Collection[Ref]) -> Location:
        """Choose what to point at: an edited resource that defines the path, or else one that is involved."""
        involved = sorted(ref for ref in graph.with_parts(*self.resources) if ref in edited and ref in graph.resources)
        for ref in involved:
            if graph.resources[ref].root.find(self.clash.path):
                return Location(ref, "field", self.clash.path)
        for ref in reversed(self.resources):
            if ref in edited:
                return Location(ref)
        return Location((involved or self.resources)[0])

    def finding(self, graph: ResourceGraph, edited: Collection[Ref]) -> Finding:
        hints = {"type": "Give both the same type.", "case": "Names ignore letter case. Use one spelling."}
        message = f"{dotted(self.clash.path)} is {self.sides}"
        return Finding(self.location(graph, edited), message, hints[self.clash.about])


def union_members(graph: ResourceGraph, refs: Collection[Ref]) -> dict[Ref, list[Ref]]:
    """List by class all members of the unions that any of these resources is in."""
    unions: dict[Ref, list[Ref]] = {}
    for ref, resource in graph.resources.items():
        if resource.profile and resource.base:
            unions.setdefault(resource.base, []).append(ref)
    return {base: sorted(members) for base, members in unions.items() if any(ref in refs for ref in members)}


def own_conflicts(graph: ResourceGraph, refs: Collection[Ref]) -> Iterator[Conflict]:
    for ref in sorted(refs):
        for clash in graph.clashes(ref):
            # Only custom names are known to ignore case.
            if clash.about == "type" or not all(owner.is_standard for owner in clash.owners):
                yield Conflict(ref, False, clash)


def conflicts(graph: ResourceGraph, refs: Collection[Ref]) -> Iterator[Conflict]:
    yield from own_conflicts(graph, refs)
    for base, members in sorted(union_members(graph, refs).items()):
        clashes: list[Clash] = []
        merge([(ref, graph.fields(ref)) for ref in members], clashes)
        for clash in clashes:
            if clash.about == "type" or TENANT in clash.path:
                yield Conflict(base, True, clash)


def distant_type_findings(graph: ResourceGraph, added: Collection[tuple[Ref, FieldPath]]) -> Iterator[Finding]:
    """Report new fields whose path has another type anywhere in the tenant. The registry has refused one such pair."""
    if not added:
        return
    owners = _owners_by_type(graph)
    for ref, path in sorted(added):
        resource = graph.resources[ref]
        node = resource.root.find(path)
        assert node
        if ref.kind != "datatype" and not node.ref and len(owners[path]) == 1:
            continue
        for own_path, place, own_type in _placed_types(graph, ref, path, node):
            others = {name: owner for name, owner in owners.get(place, {}).items() if name != own_type}
            if others:
                other_type, owner = next(iter(others.items()))
                predicate = f'is {own_type} here and {other_type} in "{owner}"'
                hint = "The registry may refuse it, and no schema or union could use both. Give one another name."
                yield AboutField(resource, own_path).warning(predicate, hint)


def _placed_types(
    graph: ResourceGraph, ref: Ref, path: FieldPath, node: Field
) -> Iterator[tuple[FieldPath, FieldPath, str]]:
    """Yield each type that a field brings: its path in the resource, its path in a schema, and the type."""
    starts = {path}
    if ref.kind == "datatype":
        users = [user for user in graph.with_users(ref) if user.kind in NAMESPACED_KINDS]
        starts = {start for user in users for start in graph.paths_in(user, ref, path)}
    for start in sorted(starts):
        for place, type_name in _types_at(graph, start, node):
            yield path + place[len(start) :], place, type_name


def _owners_by_type(graph: ResourceGraph) -> dict[FieldPath, dict[str, Ref]]:
    owners: dict[FieldPath, dict[str, Ref]] = {}
    for ref in sorted(graph.resources):
        if ref.kind not in NAMESPACED_KINDS:
            continue
        for field_path, node in graph.resources[ref].root.walk():
            for path, type_name in _types_at(graph, field_path, node):
                owners.setdefault(path, {}).setdefault(type_name, ref)
    return owners


def _types_at(graph: ResourceGraph, path: FieldPath, node: Field, depth: int = 0) -> Iterator[tuple[FieldPath, str]]:
    """Yield a field's type. For a tenant's data type, yield those of its own fields too."""
    if not node.ref:
        yield path, node.type
        return
    datatype = graph.get(node.ref)
    yield path, datatype.root.type if datatype else "object"
    if node.ref in graph.resources and depth < _MAX_DATA_TYPE_DEPTH:
        for inner_path, inner in graph.resources[node.ref].root.walk(path):
            yield from _types_at(graph, inner_path, inner, depth + 1)
