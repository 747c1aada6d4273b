"""How often and how long to wait before trying again."""

import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

ATTEMPTS = 5
# A 429 gets more attempts, because a limit counted per minute needs about that long to clear.
THROTTLED_ATTEMPTS = 8
MAX_BACKOFF = 30.0
MAX_RETRY_AFTER = 120.0


def delay(attempt: int, retry_after: str | None) -> float:
    """Return the seconds to wait after failed attempt number `attempt`, counted from 1."""
    asked = _seconds(retry_after) if retry_after else None
    if asked is not None and asked > 0:
        return min(asked, MAX_RETRY_AFTER)
    return min(2.0 ** (attempt - 1), MAX_BACKOFF) * random.uniform(0.5, 1.0)


def _seconds(retry_after: str) -> float | None:
    try:
        return float(retry_after)
    except ValueError:
        pass
    try:
        moment = parsedate_to_datetime(retry_after)
    except (ValueError, OverflowError):
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()


class Gate:
    """Lets a few requests through at a time, and none while any thread is waiting out a 429.

    More reads than writes may be in flight, until the service shows strain.
    """

    def __init__(self, writes: int, reads: int) -> None:
        self._changed = threading.Condition()
        self._writes = writes
        self.reads = reads
        self._in_flight = 0
        self._waiting_threads = 0

    @contextmanager
    def slot(self, writes: bool) -> Iterator[None]:
        def has_room() -> bool:
            width = self._writes if writes else self.reads
            return self._in_flight < width and not self._waiting_threads

        with self._changed:
            self._changed.wait_for(has_room)
            self._in_flight += 1
        try:
            yield
        finally:
            with self._changed:
                self._in_flight -= 1
                self._changed.notify_all()

    def narrow(self) -> None:
        """From now on, let no more reads through than writes."""
        with self._changed:
            self.reads = self._writes

    @contextmanager
    def closed(self) -> Iterator[None]:
        with self._changed:
            self._waiting_threads += 1
        try:
            yield
        finally:
            with self._changed:
                self._waiting_threads -= 1
                self._changed.notify_all()
