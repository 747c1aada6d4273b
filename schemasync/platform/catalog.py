"""Catalog: which schemas have datasets, and whether data has arrived in them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from schemasync.errors import PlatformError
from schemasync.platform.calls import Call, Json, dig, is_object
from schemasync.platform.gateway import Gateway

ROOT = "/data/foundation/catalog"
PAGE_SIZE = 100
MAX_PAGES = 10_000

_DATASET_KEYS = "name,schemaRef,tags,lastBatchId,lastBatchStatus,lastSuccessfulBatch,extensions"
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


class Catalog:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def datasets(self) -> list[Dataset]:
        # Not filtered by schema, because Adobe documents filters on top-level keys only.
        return [_dataset(id, entry) for id, entry in self._entries("dataSets", {"properties": _DATASET_KEYS})]

    def has_batches(self, dataset_id: str) -> bool:
        """Whether any batch of the dataset has succeeded or may yet succeed."""
        # On a busy dataset anything larger than one batch times out.
        query: dict[str, str | int] = {"dataSet": dataset_id, "status": "success", "limit": 1}
        if self._gateway.send(Call("GET", f"{ROOT}/batches", query, expect=_is_page)):
            return True
        batches = self._entries("batches", {"dataSet": dataset_id, "properties": "status"})
        return any(_may_hold_data(batch.get("status")) for _, batch in batches)

    def _entries(self, collection: str, query: Mapping[str, str]) -> Iterator[tuple[str, Json]]:
        seen: set[str] = set()
        previous: Json = {}
        offset = 0
        for _ in range(MAX_PAGES):
            # Oldest first, so that what is created meanwhile does not shift the pages.
            paging: dict[str, str | int] = {"orderBy": "asc:created", "limit": PAGE_SIZE, "start": offset}
            call = Call("GET", f"{ROOT}/{collection}", {**query, **paging}, expect=_is_page)
            try:
                page = self._gateway.send(call)
            except PlatformError as error:
                # Catalog may answer 404 past the end. That is believable only after a page with room to spare.
                if error.status == 404 and 0 < len(previous) < PAGE_SIZE:
                    return
                raise
            if not page:
                return
            if page.keys() == previous.keys():
                raise self._gateway.incomplete(call, "Catalog repeated a page")
            yield from ((id, entry) for id, entry in page.items() if id not in seen)
            seen.update(page)
            previous = page
            offset += len(page)
        raise self._gateway.incomplete(call, f"there is no end after {MAX_PAGES} pages")


def _is_page(page: Any) -> bool:
    return isinstance(page, dict) and all(map(is_object, page.values()))


def _dataset(id: str, entry: Json) -> Dataset:
    # A key without a value may come back as {}.
    name, schema_id = entry.get("name"), dig(entry, "schemaRef", "id")
    return Dataset(
        id=id,
        name=name if isinstance(name, str) and name else id,
        schema_id=schema_id if isinstance(schema_id, str) and schema_id else None,
        profile=_is_profile_enabled(dig(entry, "tags", "unifiedProfile")),
        has_data=_shows_data(entry),
    )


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
