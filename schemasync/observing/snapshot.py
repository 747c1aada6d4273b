"""A sandbox's tenant resources and descriptors, in as many requests as there are pages."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from schemasync.model.fields import Json
from schemasync.model.resources import TENANT_ID, Kind
from schemasync.observing.parallel import in_parallel
from schemasync.planning.live import Snapshot
from schemasync.planning.plan import Target
from schemasync.platform import Sandbox
from schemasync.xdm.layout import COLLECTIONS, RELATIONAL_MARKER, kind_of, listed

_LISTED: tuple[Kind, ...] = ("fieldgroup", "schema", "datatype", "class")


def take_snapshot(sandbox: Sandbox) -> Snapshot:
    registry = sandbox.registry
    reads: list[Callable[[], Any]] = [partial(_list, sandbox, kind) for kind in _LISTED]
    reads += [registry.descriptors, registry.tenant]
    *listings, descriptors, tenant = in_parallel(lambda read: read(), reads, sandbox.parallelism)
    target = Target(org=tenant.org_id, sandbox=sandbox.name, tenant=tenant.tenant_id)
    return Snapshot(
        target, {document["$id"]: (kind, document) for found in listings for kind, document in found}, descriptors
    )


def _list(sandbox: Sandbox, kind: Kind) -> list[tuple[Kind, Json]]:
    return [(_precisely(kind, document), document) for document in sandbox.registry.list(COLLECTIONS[kind])]


def _precisely(kind: Kind, document: Json) -> Kind:
    return "relational" if kind == "schema" and RELATIONAL_MARKER in listed(document.get("meta:extends")) else kind


def look_up_missing(sandbox: Sandbox, snapshot: Snapshot, ids: Iterable[str]) -> bool:
    """Listings lag behind writes, so ask for these tenant ids by name. Tells whether any turned up."""

    def look_up(resource_id: str) -> tuple[Kind, Json] | None:
        kind = kind_of({"$id": resource_id}) or "schema"
        document = sandbox.registry.get(COLLECTIONS[kind], resource_id)
        return (_precisely(kind, document), document) if document else None

    missing = sorted({ref for ref in ids if ref not in snapshot.documents and TENANT_ID.fullmatch(ref)})
    found = in_parallel(look_up, missing, sandbox.parallelism)
    snapshot.documents.update({ref: entry for ref, entry in zip(missing, found, strict=True) if entry})
    return any(found)
