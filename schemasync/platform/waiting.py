"""All waiting of one connection, in one place so that a caller can interrupt it."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from schemasync.errors import SchemasyncError

_POLL = 0.05


class StoppedError(SchemasyncError):
    """A wait was cut short. It is not a PlatformError, so that it is never taken for a service's answer."""


class Waiter:
    """Waits until the time is up or it is told to stop. `sleep`, if given, takes the place of real waiting."""

    def __init__(self, sleep: Callable[[float], None] | None) -> None:
        self._sleep = sleep or self._sleep_until_stopped
        self._stop = threading.Event()
        self._closed = False
        self._thread = threading.local()

    @property
    def stopped(self) -> bool:
        return self._closed or self._stop.is_set()

    def wait(self, seconds: float, reason: str) -> None:
        if not self.stopped:
            self._sleep(seconds)
        if self.stopped:
            raise StoppedError(f"Interrupted while waiting. {reason}")

    def close(self) -> None:
        """End every wait, since a thread that still waits to retry would keep the process from ending."""
        self._closed = True

    @contextmanager
    def stopping_on(self, stop: threading.Event) -> Iterator[None]:
        """Within the block, setting `stop` ends every thread's wait with StoppedError."""
        previous, self._stop = self._stop, stop
        try:
            yield
        finally:
            self._stop = previous

    @contextmanager
    def rechecking(self, check: Callable[[], None]) -> Iterator[None]:
        """Within the block, this thread calls `check` before it sends a write again. It raises to prevent that."""
        self._thread.check = check
        try:
            yield
        finally:
            del self._thread.check

    def recheck(self) -> None:
        check = getattr(self._thread, "check", None)
        if check:
            check()

    def _sleep_until_stopped(self, seconds: float) -> None:
        # Not Event.wait: a signal handler that sets the event would deadlock if this thread held the event's lock.
        end = time.monotonic() + seconds
        while not self.stopped:
            left = end - time.monotonic()
            if left <= 0:
                return
            time.sleep(min(left, _POLL))
