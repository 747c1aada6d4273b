"""`list`: what a sandbox or Adobe's library holds."""

from schemasync.errors import ConfigError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.observing.parallel import in_parallel
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.plan import Data, Kind
from schemasync.platform import Sandbox
from schemasync.workflows.connection import Connection
from schemasync.xdm.layout import COLLECTIONS, is_ad_hoc
from schemasync.xdm.names import title_of

LISTING_FORMAT = 1

_STANDARD_KINDS = ("class", "fieldgroup", "datatype")


class Entry(Data):
    kind: Kind
    title: str
    id: str
    ad_hoc: bool = False


class Listing(Data):
    format: int = LISTING_FORMAT
    resources: list[Entry]


def list_resources(connection: Connection, kind: str | None, standard: bool, search: str) -> Listing:
    """List the registry's resources, or those of one kind. A kind outside the registry is listed only by name."""
    connection.progress.status(f'Reading the sandbox "{connection.sandbox.name}"')
    entries = _standard(connection.sandbox, kind) if standard else _tenant(connection.sandbox, kind)
    found = [entry for entry in entries if search.casefold() in f"{entry.title} {entry.id}".casefold()]
    return Listing(resources=sorted(found, key=lambda entry: (entry.kind, entry.title.casefold())))


def _standard(sandbox: Sandbox, only: str | None) -> list[Entry]:
    if only and only not in _STANDARD_KINDS:
        raise ConfigError(f"--standard lists {', '.join(_STANDARD_KINDS)}; Adobe's library has no {only}.")

    def read(kind: str) -> list[Entry]:
        documents = sandbox.registry.list(COLLECTIONS[kind], container="global", summary=True)
        return [_entry(kind, document) for document in documents]

    entries = []
    for listed in in_parallel(read, [only] if only else _STANDARD_KINDS, sandbox.parallelism):
        entries += listed
    return entries


def _tenant(sandbox: Sandbox, only: str | None) -> list[Entry]:
    if only in EXTERNAL_KINDS:
        kind = EXTERNAL_KINDS[only]
        return [Entry(kind=only, title=kind.title_of(found), id=str(found["id"])) for found in kind.fetch(sandbox)]
    snapshot = take_snapshot(sandbox)
    entries = [_entry(kind, snapshot.documents[resource_id]) for resource_id, kind in snapshot.kinds.items()]
    return [entry for entry in entries if only in (None, entry.kind)]


def _entry(kind: str, document: Json) -> Entry:
    return Entry(kind=kind, title=title_of(document), id=document["$id"], ad_hoc=is_ad_hoc(document))
