"""References that lead nowhere, in a circle, or to a tree too large to resolve."""

from collections.abc import Collection, Iterator
from graphlib import CycleError, TopologicalSorter

from schemasync.model.resources import KIND_NOUNS, Kind, Resource, is_id, is_standard
from schemasync.model.spelling import suggestion
from schemasync.model.spots import Spot
from schemasync.model.world import World
from schemasync.planning.findings import Finding
from schemasync.xdm.fields import MAX_DEPTH, MAX_FIELDS

_INCLUDABLE: dict[Kind, tuple[Kind, ...]] = {
    "schema": ("fieldgroup",),
    "class": ("fieldgroup", "datatype"),
    "fieldgroup": ("fieldgroup", "datatype"),
    "datatype": ("datatype",),
}


def references(resource: Resource) -> Iterator[tuple[str, Spot, tuple[Kind, ...]]]:
    """Each reference, with its place and the kinds that it may name."""
    title = resource.title
    if resource.base:
        yield resource.base, Spot(title, "class"), ("class",)
    for ref in resource.classes:
        yield ref, Spot(title, "classes"), ("class",)
    for ref in resource.includes:
        yield ref, Spot(title, "include", ref=ref), _INCLUDABLE.get(resource.kind, ("datatype",))
    for path, node in resource.root.walk():
        if node.ref:
            yield node.ref, Spot(title, "field", path), ("datatype",)
    for key, descriptor in resource.descriptors.items():
        if descriptor.destination:
            yield descriptor.destination, Spot(title, "descriptor", key=key), ("schema", "relational")
    if resource.mapper and resource.mapper.schema:
        yield resource.mapper.schema, Spot(title, "mapper"), ("schema", "relational")


def reference_findings(
    world: World, titles: Collection[str], excused: Collection[str], online: bool
) -> Iterator[Finding]:
    """Offline, a title that no file defines may be live and unmanaged."""
    for title in sorted(titles):
        for ref, spot, kinds in references(world.resources[title]) if title in world.resources else ():
            target = world.get(ref)
            if target and not _fits(target.kind, kinds, spot, is_standard(ref)):
                yield Finding(spot, f'"{ref}" is a {KIND_NOUNS[target.kind]}', f"Name a {KIND_NOUNS[kinds[0]]} here.")
            elif not target and ref not in excused and (ref in world.standard or not is_standard(ref)):
                yield _missing(world, spot, ref, kinds, online)


def _fits(kind: Kind, kinds: tuple[Kind, ...], spot: Spot, standard: bool) -> bool:
    """Adobe's own resources use field groups as data types, and behaviors as classes to fit."""
    loosely = spot.part == "classes" or (spot.part in ("include", "field") and kind != "class")
    return kind in kinds or (standard and loosely)


def _missing(world: World, spot: Spot, ref: str, kinds: tuple[Kind, ...], online: bool) -> Finding:
    subject = f'"{spot.title}" refers to'
    if is_standard(ref):
        hint = "`schemasync list --standard --search TEXT` shows the ids."
        where = "the sandbox's standard library" if online else "xdm_library"
        return Finding(spot, f"{subject} {ref}, which is not in {where}", hint, "error" if online else "tolerated")
    if is_id(ref):
        hint = "Add that resource's document, or refer to it by title."
        return Finding(spot, f"{subject} {ref}, which nothing defines", hint, "error" if online else "tolerated")
    if online and sum(title.startswith(f"{ref} (") for title in world.resources) > 1:
        hint = "Give the one that you mean a file, and say which it is under `ids`."
        return Finding(spot, f'{subject} "{ref}", which several live resources have as their title', hint)
    guess = suggestion(ref, (title for title, other in world.resources.items() if other.kind in kinds))
    if online:
        hint = guess or f'Define it. If it is Adobe\'s, use its $id: `schemasync list --standard --search "{ref}"`.'
        return Finding(spot, f'{subject} "{ref}", which is neither in the files nor live', hint)
    hint = guess or "That is fine if it is live and unmanaged; `plan` will tell. Adobe's own are named by $id."
    return Finding(spot, f'{subject} "{ref}", which no file defines', hint, "advice")


def shape_findings(world: World, titles: Collection[str]) -> list[Finding]:
    """Cycles and oversized trees. Fields may be resolved only when there are none."""
    graph = {title: [ref for ref in world.parts(title) if ref in world.resources] for title in world.below(*titles)}
    found = []
    while True:
        try:
            order = list(TopologicalSorter(dict(sorted(graph.items()))).static_order())
            break
        except CycleError as error:
            cycle = error.args[1][::-1]
            spot = next(spot for ref, spot, _ in references(world.resources[cycle[0]]) if ref == cycle[1])
            message = "these references form a cycle: " + " -> ".join(f'"{title}"' for title in cycle)
            found.append(Finding(spot, message, "Hold an id in one of them instead of the whole structure."))
            graph[cycle[0]].remove(cycle[1])
    return found or _oversized(world, [title for title in order if title in world.resources])


def _oversized(world: World, order: list[str]) -> list[Finding]:
    sizes: dict[str, tuple[int, int]] = {}
    for title in order:
        resource = world.resources[title]
        below = [(0, sizes.get(ref, (0, 0))) for ref in (resource.base or "", *resource.includes)]
        below += [(len(path), sizes.get(node.ref or "", (0, 0))) for path, node in resource.root.walk()]
        count = sum(1 + size[0] for _, size in below)
        depth = max(max(level, 1) + size[1] for level, size in below)
        if count > MAX_FIELDS or depth > MAX_DEPTH:
            excess = f"more than {MAX_FIELDS:,} fields" if count > MAX_FIELDS else f"more than {MAX_DEPTH} levels"
            return [Finding(Spot(title), f'"{title}" would have {excess}', "Nest fewer data types in each other.")]
        sizes[title] = count, depth
    return []
