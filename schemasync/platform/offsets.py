"""Catalog's paging, by offset: several pages at a time, and without a gap when entries come and go meanwhile.

A deletion moves every later entry to a lower offset, where a page that was read earlier does not have it yet and a page
that is read later no longer does. So pages overlap, and one counts only if it shares an entry with those before it.
"""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any

from schemasync.errors import PlatformError
from schemasync.platform.calls import Call, Json, is_object
from schemasync.platform.gateway import Gateway

PAGE_SIZE = 100
MAX_PAGES = 10_000
MAX_STEPS_BACK = 50
#: With fewer expected entries than this, the first page is read alone: it is often the only one.
_SURELY_MANY = 1000


def entries(gateway: Gateway, call: Call, expected: int = 0) -> Iterator[tuple[str, Json]]:
    """Yield every entry of a listing once, with its id. `expected` is a guess at their number, which saves time."""
    pages = _Pages(gateway, call, expected)
    seen: set[str] = set()
    previous: Json = {}
    offset = steps_back = 0
    for _ in range(MAX_PAGES):
        follows_short_page = 0 < len(previous) < PAGE_SIZE
        page = pages.read(offset, may_be_past_end=follows_short_page)
        if not page and (offset == 0 or follows_short_page):
            return
        if offset > 0 and seen.isdisjoint(page):
            steps_back += 1
            if steps_back > MAX_STEPS_BACK:
                raise gateway.incomplete(call, "Catalog's entries kept moving from page to page")
            offset, previous = max(0, offset - pages.stride - pages.overlap), {}
            pages.forget()
            continue
        if page.keys() == previous.keys():
            raise gateway.incomplete(call, "Catalog repeated a page")
        if len(page) < len(previous) and seen.issuperset(page):
            return
        yield from ((id, entry) for id, entry in page.items() if id not in seen)
        seen.update(page)
        previous = page
        offset += pages.stride
    raise gateway.incomplete(call, f"there is no end after {MAX_PAGES} pages")


def is_page(page: Any) -> bool:
    return isinstance(page, dict) and all(map(is_object, page.values()))


class _Pages:
    """Reads the page that is asked for, together with those that are likely to be asked for next."""

    def __init__(self, gateway: Gateway, call: Call, expected: int) -> None:
        self._gateway = gateway
        self._call = call
        self._expected = expected
        self._ahead: dict[int, Future[Json]] = {}
        #: The longest page so far. A service may give fewer entries than it is asked for.
        self._size = 0

    @property
    def overlap(self) -> int:
        return max(1, (self._size or PAGE_SIZE) // 10)

    @property
    def stride(self) -> int:
        return max(1, (self._size or PAGE_SIZE) - self.overlap)

    def read(self, offset: int, may_be_past_end: bool) -> Json:
        if offset not in self._ahead:
            offsets = [offset + number * self.stride for number in range(self._count(offset, may_be_past_end))]
            with ThreadPoolExecutor(len(offsets)) as pool:
                self._ahead = {start: pool.submit(self._fetch, start) for start in offsets}
        try:
            page = self._ahead.pop(offset).result()
        except PlatformError as error:
            # Catalog may answer 404 past the end.
            if error.status == 404 and may_be_past_end:
                return {}
            raise
        self._size = max(self._size, len(page))
        return page

    def forget(self) -> None:
        self._ahead = {}

    def _count(self, offset: int, may_be_past_end: bool) -> int:
        """Guess how many pages are left. Catalog gives no total, so the guess grows with what has been read."""
        if may_be_past_end or (offset == 0 and self._expected < _SURELY_MANY):
            return 1
        left = max(self._expected - offset, 3 * offset)
        # One place is left for another service's read, for which the last page would otherwise have to wait.
        return min(1 + left // self.stride, max(1, self._gateway.read_parallelism - 1))

    def _fetch(self, offset: int) -> Json:
        # Oldest first, so that what is created meanwhile does not shift the pages.
        paging: dict[str, str | int] = {"orderBy": "asc:created", "limit": PAGE_SIZE, "start": offset}
        page: Json = self._gateway.send(replace(self._call, query={**self._call.query, **paging}, expect=is_page))
        return page
