"""The class of a schema that is made from a JSON Schema or from samples, and the fields that it brings."""

from typing import NamedTuple

from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.importing.classes import CLASS_TITLES, EVENT, PROFILE
from schemasync.importing.draft import Request
from schemasync.importing.shapes import Shape
from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref, by_id, fold, is_standard
from schemasync.model.resources import BEHAVIORS
from schemasync.model.spelling import suggestion
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.xdm.standard_index import PREFIX, find_by_title

_SHORT_NAMES = {"profile": PROFILE, "event": EVENT, "experienceevent": EVENT}
_TEXT = Field("string")
# What is known of Adobe's fields without the library.
_RECORD_FIELDS = {"_id": _TEXT}
_TIME_SERIES_FIELDS = _RECORD_FIELDS | {"timestamp": Field("date-time"), "eventType": _TEXT}
_AUDIT_FIELDS = ("repositoryCreatedBy", "repositoryLastModifiedBy", "createdByBatchID", "modifiedByBatchID")
_CLASS_FIELDS = {
    EVENT: _TIME_SERIES_FIELDS | {"eventMergeId": _TEXT, "producedBy": _TEXT, "identityMap": Field("map")},
    PROFILE: _RECORD_FIELDS | dict.fromkeys(("personID", *_AUDIT_FIELDS), _TEXT) | {"_repo": Field("object")},
}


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
    if is_standard(name):
        return by_id(name)
    own = [ref for ref in request.existing if ref.kind == "class"]
    for ref in own:
        if fold(ref.name) == fold(name):
            return ref
    title = name.removeprefix(PREFIX).strip()
    known = _SHORT_NAMES | {fold(known_title): ref for ref, known_title in CLASS_TITLES.items()}
    if fold(title) in known:
        return known[fold(title)]

    titles = [*(ref.name for ref in own), *CLASS_TITLES.values()]
    hint = f"If it is one of Adobe's, run {UPDATE_LIBRARY} first."
    if request.library:
        entries = request.library.entries()
        matches = find_by_title(entries, title, ["class"])
        if len(matches) == 1:
            return by_id(matches[0].id)
        if matches:
            ids = " or ".join(entry.id for entry in matches)
            raise ConfigError(f'--class: several of Adobe\'s classes have the title "{title}". Give {ids}.')
        titles += [entry.title for entry in entries.values() if entry.kind == "class"]
        hint = "`schemasync list --standard` shows Adobe's. Pull one of your own first."
    raise ConfigError(f'--class: there is no class "{name}". {suggestion(title, titles) or hint}')


def class_facts(base: Ref, request: Request) -> ClassFacts:
    standard = StandardResources(OfflineFacts(request.library))
    resources = standard.all_with_ids(request.existing)
    standard.look_up_classes([base])
    standard.look_up(ResourceGraph(resources, {}).standard_parts([base]))
    graph = ResourceGraph(resources, standard.found)
    found = graph.get(base)
    lineage, fields = {base}, _CLASS_FIELDS.get(base, _RECORD_FIELDS)
    if found:
        lineage.update(found.ancestors)
        if found.behavior in BEHAVIORS:
            lineage.add(BEHAVIORS[found.behavior])
        if found.behavior == "time-series":
            fields = fields | _TIME_SERIES_FIELDS
    return ClassFacts(Field("object", children=fields | graph.fields(base).children), lineage)
