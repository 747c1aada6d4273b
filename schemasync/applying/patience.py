"""Waiting for the registry to catch up with its own writes."""

from collections.abc import Callable
from dataclasses import dataclass

from schemasync.platform import Waiter

#: Seconds between reads. A write has been seen to take 7 s to show, and a new schema 22 s to be found.
SETTLING = (0.5, 1, 2, 4)
APPEARING = (*SETTLING, 8, 8, 8)


@dataclass(frozen=True)
class Patience:
    waiter: Waiter
    notify: Callable[[str], None]

    def wait(self, seconds: float, reason: str) -> None:
        """Raises StoppedError once apply is told to stop."""
        if not self.waiter.stopped:
            self.notify(f"{reason}; reading again in {seconds:g} s")
        self.waiter.wait(seconds, reason)
