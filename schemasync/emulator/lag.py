"""Eventual consistency: reads that have not yet caught up with a write."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Aspect = Literal["listing", "lookup", "stale", "union"]


@dataclass(frozen=True)
class Lag:
    """How long each kind of read stays behind: in seconds, or in the number of reads that get the old answer."""

    listing: float = 0
    """A new resource is missing from listings."""
    lookup: float = 0
    """A new resource answers 404 to GET, PUT, PATCH and DELETE."""
    stale: float = 0
    """A changed resource is read as it was before."""
    unit: Literal["seconds", "reads"] = "seconds"
    union: float = 0
    """After a schema gains the union tag, Catalog answers 422 to enabling its dataset for Profile."""


@dataclass
class _Delay:
    end: float | None
    reads: float
    text: str


class DelayedWrites:
    """The writes that some reads do not show yet. Only used inside a transaction, which serialises access."""

    def __init__(self, clock: Callable[[], float]) -> None:
        self.lag = Lag()
        self._clock = clock
        self._delays: dict[tuple[Aspect, str, str], _Delay] = {}

    def __bool__(self) -> bool:
        return bool(self._delays)

    def created(self, sandbox: str, resource_id: str) -> None:
        self._start("listing", sandbox, resource_id, "")
        self._start("lookup", sandbox, resource_id, "")

    def changed(self, sandbox: str, resource_id: str, previous_text: str) -> None:
        self._start("stale", sandbox, resource_id, previous_text)

    def joined_union(self, sandbox: str, schema_id: str) -> None:
        self._start("union", sandbox, schema_id, "")

    def hides(self, aspect: Aspect, sandbox: str, resource_id: str) -> bool:
        return self._consume(aspect, sandbox, resource_id) is not None

    def stale_text(self, sandbox: str, resource_id: str) -> str | None:
        return self._consume("stale", sandbox, resource_id)

    def clear(self) -> None:
        self._delays.clear()

    def _start(self, aspect: Aspect, sandbox: str, resource_id: str, text: str) -> None:
        amount = getattr(self.lag, aspect)
        if not amount:
            return
        self._delays = {key: delay for key, delay in self._delays.items() if self._running(delay)}
        end = None
        if self.lag.unit == "seconds":
            end = self._clock() + amount
        self._delays[aspect, sandbox, resource_id] = _Delay(end, amount, text)

    def _consume(self, aspect: Aspect, sandbox: str, resource_id: str) -> str | None:
        delay = self._delays.get((aspect, sandbox, resource_id))
        if delay is None or not self._running(delay):
            self._delays.pop((aspect, sandbox, resource_id), None)
            return None
        delay.reads -= 1
        return delay.text

    def _running(self, delay: _Delay) -> bool:
        if delay.end is None:
            return delay.reads > 0
        return self._clock() < delay.end
