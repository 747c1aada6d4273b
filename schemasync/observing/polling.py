"""Reading again until the registry has caught up with its own writes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from schemasync.platform import Waiter

#: Seconds between reads. A write has been seen to take 7 s to show, and a new schema 22 s to be found.
UNTIL_SHOWN = (0.5, 1, 2, 4)
UNTIL_FOUND = (*UNTIL_SHOWN, 8, 8, 8)
#: Adobe's own deployment scripts wait a minute for the union, and then try three times.
UNTIL_IN_UNION = (1, 2, 4, 8, 15, 30, 30, 30, 30, 30)


@dataclass(frozen=True)
class Poller:
    """Waits between reads, and says why."""

    waiter: Waiter
    notify: Callable[[str], None]

    def wait(self, seconds: float, reason: str) -> None:
        """Wait once. Raises StoppedError when the run is told to stop."""
        if not self.waiter.stopped:
            self.notify(f"{reason}; reading again in {seconds:g} s")
        self.waiter.wait(seconds, reason)

    def schedule(self, delays: Iterable[float]) -> "Schedule":
        return Schedule(self, list(delays))


@dataclass
class Schedule:
    """A series of waits that runs out."""

    poller: Poller
    remaining: list[float]

    def wait(self, reason: str) -> bool:
        """Wait for the next delay. Returns False at once if none is left."""
        if not self.remaining:
            return False
        self.poller.wait(self.remaining.pop(0), reason)
        return True
