"""Sandbox management: the sandboxes that the credential may use."""

from typing import Any

from schemasync.platform.calls import Call, Json, dig, has_text, list_of
from schemasync.platform.gateway import Gateway

# Not /sandboxes below it, which is for administrators.
PATH = "/data/foundation/sandbox-management/"
MAX_PAGES = 1_000


class Management:
    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway

    def find(self, name: str) -> Json | None:
        """Return the caller's sandbox of this name, if there is one."""
        return next((sandbox for sandbox in self.list() if sandbox["name"] == name), None)

    def list(self) -> list[Json]:
        """List the caller's sandboxes, each with its `name`, and its `type`: production or development."""
        found: dict[str, Json] = {}
        query: dict[str, int] = {}
        for _ in range(MAX_PAGES):
            call = Call("GET", PATH, query, expect=_is_page)
            page = self._gateway.send(call)
            known = len(found)
            found.update((sandbox["name"], sandbox) for sandbox in page["sandboxes"])
            limit = dig(page, "_page", "limit")
            is_full = isinstance(limit, int) and len(page["sandboxes"]) >= limit
            if not is_full or len(found) == known:
                return [*found.values()]
            query = {"limit": limit, "offset": len(found)}
        raise self._gateway.incomplete(call, f"there is no end after {MAX_PAGES} pages")


def _is_page(page: Any) -> bool:
    return list_of(has_text("name"))(dig(page, "sandboxes"))
