"""A sandbox's tenant resources and descriptors, in as many requests as there are pages."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from schemasync.model.fields import Json
from schemasync.model.refs import TENANT_ID, Kind
from schemasync.observing.parallel import in_parallel
from schemasync.platform import Sandbox
from schemasync.xdm.layout import COLLECTIONS, RELATIONAL_MARKER, kind_of, listed
from schemasync.xdm.live import Snapshot, refs_anywhere

_LISTED: tuple[Kind, ...] = ("fieldgroup", "schema", "datatype", "class")


def take_snapshot(sandbox: Sandbox) -> Snapshot:
    registry = sandbox.registry
    reads: list[Callable[[], Any]] = [partial(list, registry.list(COLLECTIONS[kind])) for kind in _LISTED]
    reads += [registry.descriptors, registry.tenant]
    *listings, descriptors, tenant = in_parallel(lambda read: read(), reads, sandbox.read_parallelism)
    snapshot = Snapshot(
        tenant.org_id, sandbox.name, tenant.tenant_id, descriptors=descriptors, schema_count=tenant.schema_count
    )
    for kind, documents in zip(_LISTED, listings, strict=True):
        for document in documents:
            snapshot.add(_exact_kind(kind, document), document)
    # A listing need not be whole, but a descriptor shows that its schemas exist.
    described = {str(raw.get(key)) for raw in descriptors for key in ("xdm:sourceSchema", "xdm:destinationSchema")}
    look_up_with_parts(sandbox, snapshot, described)
    return snapshot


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
