"""A sandbox's tenant resources and descriptors, in as many requests as there are pages."""

from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial
from threading import Event
from typing import Any

from schemasync.model.fields import Json
from schemasync.model.refs import TENANT_ID, Kind
from schemasync.observing.parallel import in_parallel
from schemasync.platform import Sandbox
from schemasync.platform.cursors import PAGE_SIZE
from schemasync.xdm.layout import COLLECTIONS, RELATIONAL_MARKER, kind_of, listed
from schemasync.xdm.live import Snapshot, refs_anywhere

_COMPONENTS: tuple[Kind, ...] = ("fieldgroup", "datatype", "class")


class Reading:
    """A snapshot that is being taken in the background."""

    def __init__(self, sandbox: Sandbox) -> None:
        self._early: Future[Snapshot] = Future()
        pool = ThreadPoolExecutor(1)
        self._whole = pool.submit(take_snapshot, sandbox, self._early.set_result)
        pool.shutdown(wait=False)

    def early_part(self) -> Snapshot | None:
        """Wait for all but the schemas, and return it if those take several pages more."""
        wait([self._early, self._whole], return_when=FIRST_COMPLETED)
        return self._early.result() if self._early.done() else None

    def snapshot(self) -> Snapshot:
        return self._whole.result()


def take_snapshot(sandbox: Sandbox, on_early_part: Callable[[Snapshot], None] | None = None) -> Snapshot:
    """List a sandbox. If a long listing of schemas is the last to end, `on_early_part` gets the rest before it."""
    has_schemas = Event()

    def list_schemas() -> list[Json]:
        documents = list(sandbox.registry.list(COLLECTIONS["schema"]))
        has_schemas.set()
        return documents

    def list_the_rest() -> Snapshot:
        rest = _without_schemas(sandbox)
        if on_early_part and rest.schema_count > 2 * PAGE_SIZE and not has_schemas.is_set():
            on_early_part(replace(rest, documents=dict(rest.documents), kinds=dict(rest.kinds), descriptors=[]))
        return rest

    results = _all_at_once(sandbox, list_schemas, list_the_rest)
    schemas: list[Json] = results[0]
    snapshot: Snapshot = results[1]
    for document in schemas:
        snapshot.add(_exact_kind("schema", document), document)
    # A listing need not be whole, but a descriptor shows that its schemas exist.
    ends = ("xdm:sourceSchema", "xdm:destinationSchema")
    look_up_with_parts(sandbox, snapshot, {str(raw.get(key)) for raw in snapshot.descriptors for key in ends})
    return snapshot


def _without_schemas(sandbox: Sandbox) -> Snapshot:
    registry = sandbox.registry
    listers: list[Callable[[], list[Json]]] = [partial(list, registry.list(COLLECTIONS[kind])) for kind in _COMPONENTS]
    *listings, descriptors, tenant = _all_at_once(sandbox, *listers, registry.descriptors, registry.tenant)
    snapshot = Snapshot(
        tenant.org_id, sandbox.name, tenant.tenant_id, descriptors=descriptors, schema_count=tenant.schema_count
    )
    for kind, documents in zip(_COMPONENTS, listings, strict=True):
        for document in documents:
            snapshot.add(kind, document)
    return snapshot


def _all_at_once(sandbox: Sandbox, *reads: Callable[[], Any]) -> list[Any]:
    return in_parallel(lambda read: read(), reads, sandbox.read_parallelism)


def whole_snapshot(sandbox: Sandbox) -> Snapshot:
    """Take a snapshot, and add every resource that another in it names but the listings lack."""
    snapshot = take_snapshot(sandbox)
    named = {ref.partition("#")[0] for document in snapshot.documents.values() for ref in refs_anywhere(document)}
    look_up_with_parts(sandbox, snapshot, named)
    return snapshot


def look_up_with_parts(sandbox: Sandbox, snapshot: Snapshot, ids: Iterable[str]) -> bool:
    """Add the unlisted resources with these ids, and the unlisted ones that they use. Tells whether any turned up."""
    known = set(snapshot.documents)
    asked: set[str] = set()
    pending = set(ids) - known
    while look_up_missing(sandbox, snapshot, pending):
        asked |= pending
        found = [snapshot.documents[resource_id] for resource_id in pending & snapshot.documents.keys()]
        pending = {ref for document in found for ref in refs_anywhere(document)} - asked - known
    return len(snapshot.documents) > len(known)


def look_up_missing(sandbox: Sandbox, snapshot: Snapshot, ids: Iterable[str]) -> bool:
    """Add the tenant resources with these ids that the listings lacked, and tell whether any turned up."""
    kinds = {}
    for resource_id in sorted(set(ids) - snapshot.documents.keys()):
        if TENANT_ID.fullmatch(resource_id):
            kinds[resource_id] = kind_of({"$id": resource_id}) or "schema"

    def look_up(resource_id: str) -> Json | None:
        return sandbox.registry.get(COLLECTIONS[kinds[resource_id]], resource_id)

    found = in_parallel(look_up, kinds, sandbox.read_parallelism)
    for kind, document in zip(kinds.values(), found, strict=True):
        if document:
            snapshot.add(_exact_kind(kind, document), document)
    return any(found)


def _exact_kind(kind: Kind, document: Json) -> Kind:
    """Tell a relational schema from the others in its collection."""
    if kind == "schema" and RELATIONAL_MARKER in listed(document.get("meta:extends")):
        return "relational"
    return kind
