"""The registry's paging, where each page names the value after which the next one starts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from schemasync.platform.calls import Call, Json, dig, has_text, list_of
from schemasync.platform.gateway import Gateway

# `limit` may say 500, but no page holds more than this.
PAGE_SIZE = 300
MAX_PAGES = 10_000


def pages(gateway: Gateway, call: Call, key: str, *, grouped: bool = False) -> Iterator[list[Json]]:
    """Yield each page's items, once for each value of `key`. `grouped` also accepts lists keyed by type."""
    are_items = list_of(has_text(key))

    def is_page(page: Any) -> bool:
        if not isinstance(page, dict):
            return False
        if "results" not in page:
            return grouped and all(map(are_items, page.values()))
        cursor = dig(page, "_page", "next")
        return are_items(page["results"]) and (cursor is None or type(cursor) in (str, int))

    # The first page has no `start`: it is a cursor, not an offset, and start=0 returns an empty page.
    query = {**call.query, "limit": PAGE_SIZE}
    seen: set[str] = set()
    cursors: set[str] = set()
    for _ in range(MAX_PAGES):
        page = gateway.send(replace(call, query=query, expect=is_page))
        items = page["results"] if "results" in page else chain.from_iterable(page.values())
        unseen = []
        for item in items:
            if item[key] not in seen:
                seen.add(item[key])
                unseen.append(item)
        yield unseen
        # Only null ends the list. A short page does not, and "" is the cursor after an empty title.
        cursor = dig(page, "_page", "next")
        if cursor is None:
            if _seems_cut_short(page):
                raise gateway.incomplete(call, "a page seems to have a successor, but names no cursor")
            return
        if str(cursor) in cursors:
            raise gateway.incomplete(call, "the registry repeated a page cursor")
        cursors.add(str(cursor))
        query = {**query, "start": cursor}
    raise gateway.incomplete(call, f"there is no end after {MAX_PAGES} pages")


def _seems_cut_short(page: Json) -> bool:
    if "results" not in page or (isinstance(page.get("_page"), dict) and "next" in page["_page"]):
        return False
    link = dig(page, "_links", "next")
    if isinstance(link, dict):
        link = link.get("href")
    return bool(link) or len(page["results"]) >= PAGE_SIZE
