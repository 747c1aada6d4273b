"""`list`: what a sandbox or Adobe's library holds."""

from collections.abc import Mapping
from typing import Literal

from schemasync.errors import ConfigError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.refs import Ref, by_title
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.model.rules import State
from schemasync.observing.matching import match
from schemasync.observing.snapshot import take_snapshot
from schemasync.observing.standard import standard_documents
from schemasync.observing.usage import read_usage
from schemasync.planning.plan import Data, Kind
from schemasync.workflows.connection import Connection
from schemasync.workflows.standard_source import StandardSource
from schemasync.xdm.layout import is_ad_hoc
from schemasync.xdm.names import title_of
from schemasync.xdm.standard import Library
from schemasync.xdm.standard_index import PREFIX, STANDARD_KINDS, StandardEntry

LISTING_FORMAT = 1


class Entry(Data):
    kind: Kind
    title: str
    id: str
    ad_hoc: bool = False
    deprecated: bool = False
    #: The field paths that contain the text that was searched for.
    matches: list[str] = []
    usage: State | None = None
    reasons: list[str] = []


class Listing(Data):
    format: int = LISTING_FORMAT
    source: Literal["sandbox", "library"] = "sandbox"
    resources: list[Entry]
    notes: list[str] = []
    #: Whether `library update` would show more.
    needs_library: bool = False


def list_resources(connection: Connection, kind: str | None, search: str = "", usage: bool = False) -> Listing:
    """List the tenant's resources, or those of one kind. A kind outside the registry is listed only by name."""
    sandbox = connection.sandbox
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    if kind in EXTERNAL_KINDS:
        if usage:
            raise ConfigError(f"--usage is about schemas and their parts. Leave it out to list the kind {kind}.")
        external = EXTERNAL_KINDS[kind]
        entries = [
            Entry(kind=kind, title=external.title_of(item), id=external.id_of(item)) for item in external.fetch(sandbox)
        ]
        return Listing(resources=_in_order([entry for entry in entries if _is_named(entry, search)]))

    snapshot = take_snapshot(sandbox)
    entries = []
    for resource_id, document in snapshot.documents.items():
        entry = Entry(
            kind=snapshot.kinds[resource_id], title=title_of(document), id=resource_id, ad_hoc=is_ad_hoc(document)
        )
        if kind in (None, entry.kind) and _is_named(entry, search):
            entries.append(entry)
    failures: list[str] = []
    if usage:
        live, _ = match(snapshot, {}, connection.environment_name)
        states, failures = read_usage(sandbox, live, [entry.id for entry in entries], connection.lock)
        for entry in entries:
            entry.usage = states[entry.id].state
            entry.reasons = list(states[entry.id].evidence)
    return Listing(resources=_in_order(entries), notes=failures)


def list_standard(
    source: StandardSource, kind: str | None, search: str, class_name: str | None, defined: Mapping[Ref, Resource]
) -> Listing:
    """List Adobe's resources. `class_name`, which may be a class in `defined`, keeps the field groups that fit it."""
    if kind and kind not in STANDARD_KINDS:
        raise ConfigError(f"--standard lists {', '.join(STANDARD_KINDS)}; Adobe's library has no {kind}.")
    if class_name is not None:
        if kind not in (None, "fieldgroup"):
            raise ConfigError(f"--class lists the field groups that fit a class. Leave out {kind}.")
        kind = "fieldgroup"
    listing = Listing(source=source.name, resources=[], notes=source.notes, needs_library=source.needs_library)
    needs_documents = bool(search) or class_name is not None
    library = source.library or Library({})
    if needs_documents and source.connection and not source.library:
        source.connection.progress.status("Reading every standard resource; `library update` makes this quicker")
        library = Library(standard_documents(source.connection.sandbox))
        source.entries = library.entries()

    details = library.entries()
    candidates = [entry for entry in source.entries.values() if entry.kind in ([kind] if kind else STANDARD_KINDS)]
    unknown = sum(entry.id not in details for entry in candidates)
    if needs_documents and unknown:
        listing.notes.append(
            f"Your copy of Adobe's library lacks {unknown} of this sandbox's resources, so their fields and classes "
            "were not searched. `schemasync library update --env E` copies the sandbox's."
        )
    if class_name is not None:
        lineage = _lineage(class_name, source, details, defined)
        candidates = [entry for entry in candidates if entry.id in details and _fits(details[entry.id], lineage)]
    entries = [_standard_entry(candidate, library, search) for candidate in candidates]
    listing.resources = _in_order([entry for entry in entries if entry.matches or _is_named(entry, search)])
    return listing


def _standard_entry(standard: StandardEntry, library: Library, search: str) -> Entry:
    entry = Entry(kind=standard.kind, title=standard.title, id=standard.id)
    if standard.id in library.entries():
        entry.deprecated = library.entries()[standard.id].deprecated
        if search:
            folded = search.casefold()
            entry.matches = [path for path in library.field_paths(standard.id) if folded in path.casefold()]
    return entry


def _lineage(
    name: str, source: StandardSource, details: Mapping[str, StandardEntry], defined: Mapping[Ref, Resource]
) -> set[str]:
    """Return the ids of a class and of what it extends. A field group that is meant for any of them fits it."""
    own = defined.get(by_title("class", name))
    if own and not name.startswith(PREFIX):
        return {ref.name for behavior, ref in BEHAVIORS.items() if behavior == own.behavior}
    class_id = source.find(name, ["class"]).name
    if class_id not in details or details[class_id].kind != "class":
        raise source.not_found(f"class {class_id}")
    return {class_id, *details[class_id].ancestors}


def _fits(group: StandardEntry, lineage: set[str]) -> bool:
    return not group.classes or not lineage.isdisjoint(group.classes)


def _is_named(entry: Entry, search: str) -> bool:
    return search.casefold() in f"{entry.title} {entry.id}".casefold()


def _in_order(entries: list[Entry]) -> list[Entry]:
    return sorted(entries, key=lambda entry: (entry.kind, entry.title.casefold()))
