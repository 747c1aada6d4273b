"""Adobe's standard resources, as a sandbox's global container lists them."""

from collections.abc import Iterable, Mapping

from schemasync.model.fields import Json
from schemasync.model.refs import Kind
from schemasync.observing.parallel import in_parallel
from schemasync.platform import Sandbox
from schemasync.xdm.names import title_of
from schemasync.xdm.standard_index import GLOBAL_COLLECTIONS, StandardEntry


def standard_entries(sandbox: Sandbox, kinds: Iterable[Kind]) -> Mapping[str, StandardEntry]:
    """Index the standard resources of these kinds by `$id`. Summaries do not say which are deprecated."""
    entries = {}
    for kind, summaries in _listings(sandbox, kinds, summary=True).items():
        for summary in summaries:
            entries[summary["$id"]] = StandardEntry(summary["$id"], title_of(summary), kind)
    return entries


def standard_documents(sandbox: Sandbox) -> dict[str, Json]:
    """Read the whole global container, in as many requests as there are pages."""
    documents = {}
    for listing in _listings(sandbox, GLOBAL_COLLECTIONS, summary=False).values():
        documents.update({document["$id"]: document for document in listing})
    return documents


def _listings(sandbox: Sandbox, kinds: Iterable[Kind], summary: bool) -> dict[Kind, list[Json]]:
    def read(kind: Kind) -> list[Json]:
        return list(sandbox.registry.list(GLOBAL_COLLECTIONS[kind], container="global", summary=summary))

    wanted = list(dict.fromkeys(kinds))
    return dict(zip(wanted, in_parallel(read, wanted, sandbox.read_parallelism), strict=True))
