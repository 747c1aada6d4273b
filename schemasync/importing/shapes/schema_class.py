"""The class of a schema that is made from a JSON Schema or from samples, and the fields that it brings."""

from typing import NamedTuple

from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.importing.adobe import COMMON, Adobe
from schemasync.importing.classes import CLASS_TITLES, EVENT, PROFILE
from schemasync.importing.draft import Request
from schemasync.importing.shapes.shape import Shape
from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import BEHAVIORS
from schemasync.model.spelling import suggestion
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.xdm.standard_index import PREFIX

# What is known of Adobe's fields without the library.
_TIME_SERIES_NAMES = ("_id", "timestamp", "eventType")
_NOT_STRINGS = {"timestamp": "date-time", "identityMap": "map", "_repo": "object"}


class ClassFacts(NamedTuple):
    root: Field
    #: The class, its behavior and what it extends. A field group for one of these fits it.
    lineage: set[Ref]


def stated_class(request: Request, schema: Ref) -> Ref | None:
    """Find the class that the user named, or else the one that the project's schema of this title has."""
    if request.class_name:
        return _named_class(request.class_name.strip(), request)
    existing = request.existing.get(schema)
    if existing is None or existing.base is None:
        return None
    if existing.base.name.startswith(PREFIX):
        return _named_class(existing.base.name, request)
    return existing.base


def likely_class(record: Shape) -> Ref:
    if "timestamp" in record.children and not record.children.keys().isdisjoint(("_id", "eventType")):
        return EVENT
    return PROFILE


def _named_class(name: str, request: Request) -> Ref:
    own = [ref for ref in request.existing if ref.kind == "class"]
    for ref in own:
        if fold(ref.name) == fold(name):
            return ref
    for ref in Adobe(request.library).titled(name, "class"):
        if ref.is_standard:
            return ref

    titles = [*(ref.name for ref in own), *CLASS_TITLES.values()]
    hint = f"If it is one of Adobe's, run {UPDATE_LIBRARY} first. If it is your own, pull it and give its title."
    if request.library:
        titles += [entry.title for entry in request.library.entries().values() if entry.kind == "class"]
        hint = "`schemasync list --standard` shows Adobe's. If it is your own, pull it and give its title."
    raise ConfigError(f'--class: there is no class "{name}". {suggestion(name.removeprefix(PREFIX), titles) or hint}')


def class_facts(base: Ref, request: Request) -> ClassFacts:
    standard = StandardResources(OfflineFacts(request.library))
    resources = standard.all_with_ids(request.existing)
    standard.look_up_classes([base])
    standard.look_up(ResourceGraph(resources, {}).standard_parts([base]))
    graph = ResourceGraph(resources, standard.found)
    found = graph.get(base)
    lineage = {base}
    names = next((list(common.names) for common in COMMON if common.ref == base), ["_id"])
    if found:
        lineage.update(found.ancestors)
        if found.behavior in BEHAVIORS:
            lineage.add(BEHAVIORS[found.behavior])
        if found.behavior == "time-series":
            names += _TIME_SERIES_NAMES
    fields = {name: Field(_NOT_STRINGS.get(name, "string")) for name in names}
    return ClassFacts(Field("object", children=fields | graph.fields(base).children), lineage)
