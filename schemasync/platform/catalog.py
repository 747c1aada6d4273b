"""Catalog: datasets, and whether data has arrived in them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from schemasync.platform.calls import Call, Json, dig, is_object, segment
from schemasync.platform.gateway import Gateway
from schemasync.platform.offsets import entries, is_page
from schemasync.platform.refusals import NotFoundError

ROOT = "/data/foundation/catalog"

_DATASET_KEYS = "name,schemaRef,tags,lastBatchId,lastBatchStatus,lastSuccessfulBatch,extensions"
_DOCUMENT_KEYS = f"{_DATASET_KEYS},description,created"
_LINK = "@/dataSets/"
# Every other status counts as data, also one that Adobe adds later.
_WITHOUT_DATA = frozenset({"failed", "failure", "aborted", "abandoned", "deleted"})


@dataclass(frozen=True)
class Dataset:
    """A summary of a dataset. A false `has_data` proves nothing, since only batch ingestion keeps it current."""

    id: str
    name: str
    schema_id: str | None
    profile: bool
    has_data: bool

    @classmethod
    def from_document(cls, document: Json) -> Self:
        """Summarise a dataset as `Catalog.documents` or `Catalog.dataset` gives it."""
        return cls(
            id=document["id"],
            name=_text(document.get("name")) or document["id"],
            schema_id=_text(dig(document, "schemaRef", "id")),
            profile=_is_profile_enabled(dig(document, "tags", "unifiedProfile")),
            has_data=_shows_data(document),
        )


class Catalog:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def datasets(self, expected: int = 0) -> list[Dataset]:
        """List every dataset. A guess at their number tells how many pages to ask for at once."""
        return [Dataset.from_document(document) for document in self._documents(_DATASET_KEYS, expected)]

    def documents(self) -> list[Json]:
        """List every dataset, oldest first, with Catalog's own keys and `id`. Keys without a value are left out."""
        return self._documents(_DOCUMENT_KEYS)

    def dataset(self, id: str) -> Json | None:
        """Look up a dataset, in the form of `documents`. Returns None if Catalog itself says that there is none."""
        call = Call("GET", _path(id), expect=lambda reply: is_object(dig(reply, id)), uncoded_404=True)
        try:
            return _document(id, self._gateway.send(call)[id])
        except NotFoundError:
            return None

    def create_dataset(self, body: Json) -> str:
        """Create a dataset and return its id. Catalog allows repeats, so list again after an UncertainWriteError."""
        links: list[str] = self._gateway.send(Call("POST", f"{ROOT}/dataSets", body=body, expect=_is_one_link))
        return links[0].removeprefix(_LINK)

    def patch_dataset(self, id: str, operations: Sequence[Json]) -> None:
        """Apply a JSON Patch to a dataset."""
        # Unlike the registry, Catalog takes plain JSON for a set of keys to replace.
        patch_type = "application/json-patch+json"
        self._gateway.send(Call("PATCH", _path(id), body=[*operations], content_type=patch_type, expect=_is_one_link))

    def delete_dataset(self, id: str) -> None:
        """Delete a dataset. Raises NotFoundError if it is not there."""
        self._gateway.send(Call("DELETE", _path(id), uncoded_404=True))

    def has_batches(self, dataset_id: str) -> bool:
        """Tell whether any batch of the dataset has succeeded or may yet succeed."""
        # On a busy dataset anything larger than one batch times out, so the whole list comes last.
        call = Call("GET", f"{ROOT}/batches", {"dataSet": dataset_id, "properties": "status"}, expect=is_page)
        first = self._gateway.send(replace(call, query={**call.query, "limit": 1}))
        if not first:
            return False
        if any(_may_hold_data(batch.get("status")) for batch in first.values()):
            return True
        if self._gateway.send(replace(call, query={**call.query, "status": "success", "limit": 1})):
            return True
        return any(_may_hold_data(batch.get("status")) for _, batch in entries(self._gateway, call))

    def _documents(self, keys: str, expected: int = 0) -> list[Json]:
        # Not filtered by schema, because Adobe documents filters on top-level keys only.
        call = Call("GET", f"{ROOT}/dataSets", {"properties": keys})
        return [_document(id, entry) for id, entry in entries(self._gateway, call, expected)]


def _is_one_link(reply: Any) -> bool:
    """Tell whether a reply has the form ["@/dataSets/ID"], with which Catalog confirms a write."""
    if not isinstance(reply, list) or len(reply) != 1 or not isinstance(reply[0], str):
        return False
    return reply[0].startswith(_LINK) and reply[0] != _LINK


def _path(dataset_id: str) -> str:
    return f"{ROOT}/dataSets/{segment(dataset_id)}"


def _document(id: str, entry: Json) -> Json:
    # A key without a value may come back as {}.
    return {key: value for key, value in entry.items() if value != {}} | {"id": id}


def _text(value: Any) -> str | None:
    return value if isinstance(value, str) and value else None


def _is_profile_enabled(tag: Any) -> bool:
    # aepp writes "enabled: true".
    values = tag if isinstance(tag, list) else [tag]
    return any(str(value).replace(" ", "").lower() == "enabled:true" for value in values)


def _shows_data(entry: Json) -> bool:
    if entry.get("lastSuccessfulBatch"):
        return True
    if (entry.get("lastBatchId") or entry.get("lastBatchStatus")) and _may_hold_data(entry.get("lastBatchStatus")):
        return True
    stores = ("adobe_lakeHouse", "adobe_unifiedProfile")
    counts = (dig(entry, "extensions", store, "metrics", "rowCount") for store in stores)
    return any(count and count != "0" for count in counts)


def _may_hold_data(status: Any) -> bool:
    return str(status).lower() not in _WITHOUT_DATA
