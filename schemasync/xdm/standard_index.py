"""What a listing knows about Adobe's standard resources, and finding them by title."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from schemasync.model.fields import Json
from schemasync.model.refs import Kind, fold
from schemasync.model.resources import BEHAVIORS
from schemasync.xdm.layout import AD_HOC, RELATIONAL_MARKER, listed, refs_in
from schemasync.xdm.names import title_of

#: What stands before the title of a standard resource.
PREFIX = "adobe:"
#: The kinds that a definition can refer to.
STANDARD_KINDS: tuple[Kind, ...] = ("class", "fieldgroup", "datatype")
#: The global container's collection for each kind.
GLOBAL_COLLECTIONS: dict[Kind, str] = {
    "class": "classes",
    "fieldgroup": "fieldgroups",
    "datatype": "datatypes",
    "behavior": "behaviors",
    "schema": "schemas",
}

_STATED_KINDS = {collection: kind for kind, collection in GLOBAL_COLLECTIONS.items()} | {"mixins": "fieldgroup"}
_BEHAVIOR_IDS = {AD_HOC, RELATIONAL_MARKER, *(ref.name for ref in BEHAVIORS.values())}


@dataclass(frozen=True)
class StandardEntry:
    """A standard resource without its fields. A sandbox's summary listing gives only its id, title and kind."""

    id: str
    title: str
    #: A key of GLOBAL_COLLECTIONS.
    kind: Kind
    deprecated: bool = False
    #: The ids of the classes that a field group fits; none means any.
    classes: tuple[str, ...] = ()
    #: The ids of what a class extends.
    ancestors: tuple[str, ...] = ()


def entries_of(documents: Mapping[str, Json]) -> dict[str, StandardEntry]:
    """Index documents, which may be in the notation of adobe/xdm or as a registry serves them."""
    entries = {}
    for resource_id, document in documents.items():
        kind = _kind_of(document, documents)
        entries[resource_id] = StandardEntry(
            resource_id,
            title_of(document),
            kind,
            deprecated=document.get("meta:status") == "deprecated",
            classes=tuple(map(str, listed(document.get("meta:intendedToExtend")))),
            ancestors=_ancestors(document) if kind == "class" else (),
        )
    return entries


def find_by_title(entries: Mapping[str, StandardEntry], title: str, kinds: Collection[Kind]) -> list[StandardEntry]:
    """Find the entries of these kinds with exactly this title, or else with it in another case or spacing."""
    candidates = [entry for _, entry in sorted(entries.items()) if entry.kind in kinds]
    exact = [entry for entry in candidates if entry.title == title]
    folded = fold(title)
    return exact or [entry for entry in candidates if fold(entry.title) == folded]


def _ancestors(document: Json) -> tuple[str, ...]:
    named = [*map(str, listed(document.get("meta:extends"))), *refs_in(document)]
    return tuple(dict.fromkeys(ref for ref in named if "#" not in ref))


def _has_behavior(document: Json) -> bool:
    return not _BEHAVIOR_IDS.isdisjoint(_ancestors(document))


def _kind_of(document: Json, documents: Mapping[str, Json]) -> Kind:
    stated = str(document.get("meta:resourceType"))
    if stated in _STATED_KINDS:
        return _STATED_KINDS[stated]
    if document["$id"] in _BEHAVIOR_IDS:
        return "behavior"
    if "meta:class" in document:
        return "schema"
    if _has_behavior(document):
        return "class"
    if "meta:intendedToExtend" in document:
        return "fieldgroup"
    if any(_has_behavior(documents.get(ref, {})) for ref in refs_in(document)):
        return "schema"
    return "datatype"
