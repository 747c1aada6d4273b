"""Getting one write done exactly once, on a registry that has no idempotency key and lags behind its own writes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from threading import Event

from schemasync.applying.writes import LaggingError, Write
from schemasync.errors import PlatformError, SchemasyncError, UncertainWriteError

MAX_SENDS = 3
#: Seconds between reads. A write has been seen to take 7 s to show, and a new schema 22 s to be found.
SETTLING = (0.5, 1, 2, 4)
APPEARING = (*SETTLING, 8, 8, 8)

#: Title not unique, and duplicate descriptor: the other one may be our own.
_DUPLICATE = ("XDM-1521", "XDM-1811")


class StoppedError(SchemasyncError):
    """Apply was told to stop while it waited."""


@dataclass(frozen=True)
class Patience:
    sleep: Callable[[float], None]
    notify: Callable[[str], None]
    stop: Event

    def wait(self, seconds: float, reason: str) -> None:
        if not self.stop.is_set():
            self.notify(f"{reason}; reading again in {seconds:g} s")
            self.sleep(seconds)
        if self.stop.is_set():
            raise StoppedError(f"interrupted while waiting: {reason}")


def perform(write: Write, patience: Patience, names_new_ids: bool) -> bool:
    """True if we made the write, False if it was there already."""
    label = write.step.label
    waits = iter(APPEARING)
    sends = 0
    while True:
        if write.reads_first and _is_done(write, patience, ()):
            return sends > 0
        try:
            write.send()
            return True
        except UncertainWriteError as error:
            sends += 1
            patience.notify(f"{label}: no clear answer ({error.status or 'no reply'}); checking whether it happened")
            if _is_done(write, patience, SETTLING):
                return True
            if sends == MAX_SENDS:
                raise
            patience.notify(f"{label}: it did not; sending it again ({sends + 1} of {MAX_SENDS})")
        except PlatformError as error:
            if error.status == 404 and names_new_ids and (seconds := next(waits, None)):
                patience.wait(seconds, f"{label}: the registry does not find a new resource yet")
                continue
            duplicate = (error.code or "").startswith(_DUPLICATE)
            # A `remove` fails when another run has just made it, and a read may not show that at once.
            repeat = error.status == 400 and any(op["op"] == "remove" for op in write.step.patch or ())
            if error.status in (400, 409, 422) and _is_done(write, patience, SETTLING if duplicate or repeat else ()):
                return sends > 0
            raise


def _is_done(write: Write, patience: Patience, delays: Iterable[float]) -> bool:
    """Reads until the write shows or the delays are used up. A resource that is still appearing gets longer."""
    unseen, lagging = iter(delays), iter(APPEARING)
    while True:
        try:
            if write.is_done():
                return True
            seconds, reason = next(unseen, None), "the registry does not show it"
            if seconds is None:
                return False
        except LaggingError as error:
            seconds, reason = next(lagging, None), str(error)
            if seconds is None:
                raise
        patience.wait(seconds, f"{write.step.label}: {reason}")
