"""Data Prep's mapper schemas: a store of its own that can only be added to and read."""

import json
from contextlib import suppress
from typing import Any

from schemasync.platform.calls import Call, Json, dig, has_text, list_of, segment
from schemasync.platform.gateway import Gateway
from schemasync.platform.refusals import NotFoundError

ROOT = "/data/foundation/conversion/schemas"
PAGE_SIZE = 100
MAX_PAGES = 1_000

_is_mapper = has_text("id")


class Mappers:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def list(self, name: str | None = None) -> list[Json]:
        """List every mapper schema, or those that the service finds for a name, oldest first.

        Adobe does not say whether `start` counts items or pages. The second request asks for start=1, which skips
        nothing either way, and its reply tells: it overlaps the first page only if items are counted.
        """
        found: dict[str, Json] = {}
        counts_items = False
        for number in range(MAX_PAGES):
            start = len(found) if counts_items else number
            query: dict[str, str | int] = {"start": start, "limit": PAGE_SIZE, "orderBy": "+createdDate"}
            if name:
                query["name"] = name
            call = Call("GET", ROOT, query, expect=_is_page)
            page = self._gateway.send(call)
            fresh = {item["id"]: _decoded(item) for item in page["data"] if item["id"] not in found}
            found.update(fresh)
            if number == 1:
                counts_items = len(fresh) < len(page["data"])
            if not fresh and not _is_full(page):
                return [*found.values()]
            if not fresh and number > 1:
                raise self._gateway.incomplete(call, "Data Prep repeated a page")
        raise self._gateway.incomplete(call, f"there is no end after {MAX_PAGES} pages")

    def get(self, id: str) -> Json | None:
        call = Call("GET", f"{ROOT}/{segment(id)}", expect=_is_mapper, uncoded_404=True)
        try:
            return _decoded(self._gateway.send(call))
        except NotFoundError:
            return None

    def create(self, body: Json) -> Json:
        return _decoded(self._gateway.send(Call("POST", ROOT, body=body, expect=_is_mapper)))

    def upload(self, filename: str, content: bytes) -> Json:
        call = Call("POST", f"{ROOT}/upload", upload=(filename, content), expect=_is_mapper)
        return _decoded(self._gateway.send(call))


def _is_page(page: Any) -> bool:
    return list_of(_is_mapper)(dig(page, "data"))


def _is_full(page: Json) -> bool:
    limit = dig(page, "_page", "limit")
    if not isinstance(limit, int) or not 0 < limit < PAGE_SIZE:
        limit = PAGE_SIZE
    return len(page["data"]) >= limit


def _decoded(mapper: Json) -> Json:
    # A mapper made from a registry schema carries its JSON Schema as a string.
    if isinstance(mapper.get("jsonSchema"), str):
        with suppress(ValueError, RecursionError):
            return {**mapper, "jsonSchema": json.loads(mapper["jsonSchema"])}
    return mapper
