"""Which resources can be written as files, and why the others cannot."""

from collections.abc import Collection, Iterable, Mapping

from schemasync.errors import SchemasyncError
from schemasync.model.alignment import align
from schemasync.model.fields import Json
from schemasync.model.links import complete_references
from schemasync.model.resources import MapperSource, Resource, is_id, is_standard
from schemasync.model.world import closure
from schemasync.project.short_form import read_short, write_short
from schemasync.syntax import Document, dump_yaml, parse


def with_dependencies(titles: Iterable[str], resources: Mapping[str, Resource], left_out: Collection[str]) -> set[str]:
    def dependencies(title: str) -> list[str]:
        return [ref for ref, _ in resources[title].references() if ref in resources and ref not in left_out]

    return closure(titles, dependencies)


def unusable(titles: Collection[str], resources: Mapping[str, Resource], known: Mapping[str, str]) -> dict[str, str]:
    """Title to reason. `known` holds the reasons found so far. What needs an unusable resource is unusable too."""
    reasons = {title: reason for title, reason in known.items() if title in titles}
    references = {title: [ref for ref, _ in resources[title].references()] for title in titles}
    for title in sorted(set(titles) - reasons.keys()):
        if missing := [ref for ref in references[title] if is_id(ref) and not is_standard(ref)]:
            related = any(descriptor.destination == missing[0] for descriptor in resources[title].descriptors.values())
            reasons[title] = f"it {'has a relationship' if related else 'refers'} to {missing[0]}, which is missing"
        elif loss := _loss(resources[title], resources):
            reasons[title] = f"the short form cannot hold it ({loss}); keep it as native XDM"
    while fallout := {
        title: f'it needs "{ref}", which was skipped'
        for title in titles
        for ref in references[title]
        if title not in reasons and ref in reasons
    }:
        reasons |= fallout
    return reasons


def _loss(resource: Resource, resources: Mapping[str, Resource]) -> str:
    """Reads back what would be written, so that nothing is ever dropped without a word."""
    if resource.mapper:
        return ""
    try:
        document = parse(dump_yaml([write_short(resource, resources)]).encode(), "pulled.yaml")[0]
        same = reads_as(document.data, document, resource, resources)
    except SchemasyncError as error:
        return str(error).partition("\n")[0].partition(": ")[2] or str(error)
    return "" if same else "it reads back differently"


def reads_as(data: Json, document: Document, wanted: Resource, resources: Mapping[str, Resource]) -> bool:
    """Whether short-form data would plan to nothing against `wanted`. Raises InvalidFilesError if it is invalid."""
    resource = read_short(data, document, (), lambda _: MapperSource())
    return align(complete_references(resource, resources), wanted) == wanted
