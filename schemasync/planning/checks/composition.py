"""Whether a resource's parts fit together."""

from collections.abc import Iterator

from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.planning.checks.findings import Finding
from schemasync.planning.checks.paths import path_hint, surely_lacks
from schemasync.xdm.standard_index import PREFIX


def fit_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    for ref in resource.includes:
        location, included = Location(resource.ref, "include", included=ref), graph.get(ref)
        if included and not _fits_class(graph, resource, included):
            message = (
                f'"{_name(graph, ref)}" does not fit the class of "{resource.title}", {_name(graph, resource.base)}'
            )
            meant_for = ", ".join(_name(graph, fitted) for fitted in included.classes)
            hint = f"It is meant for {meant_for}. Use a field group for this class."
            yield Finding(location, message, hint, "warning")


def composition_findings(graph: ResourceGraph, resource: Resource) -> Iterator[Finding]:
    for name in resource.root.attributes.get("required") or ():
        if resource.base and surely_lacks(graph, resource.ref, (name,)):
            message = f'"{resource.title}" requires {name}, but has no such top-level field'
            hint = path_hint(graph, resource.ref, (name,))
            yield Finding(Location(resource.ref, "field", (name,)), message, hint, "warning")
    for ref, only in resource.includes.items():
        location = Location(resource.ref, "include", included=ref)
        for path in only:
            if not graph.unknown_parts(ref) and not graph.fields(ref).find(path):
                message = f'"{resource.title}" takes only {dotted(path)} from "{ref}", which has no such field'
                yield Finding(location, message, path_hint(graph, ref, path), "warning")


def _name(graph: ResourceGraph, ref: Ref | None) -> str:
    """Name a standard resource by its title, if it has been looked up."""
    standard = graph.standard.get(ref) if ref else None
    return PREFIX + standard.title if standard else str(ref)


def _fits_class(graph: ResourceGraph, schema: Resource, group: Resource) -> bool:
    base = graph.get(schema.base)
    if not base or base.kind != "class" or not group.classes:
        return True
    lineage = {schema.base, BEHAVIORS.get(base.behavior or ""), *base.ancestors}
    return not lineage.isdisjoint(group.classes)
