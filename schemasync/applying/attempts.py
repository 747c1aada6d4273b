"""Getting one write done exactly once, on a registry that has no idempotency key and lags behind its own writes."""

from collections.abc import Iterable

from schemasync.applying.patience import APPEARING, SETTLING, Patience
from schemasync.applying.writes import LaggingError, Write
from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.planning.plan import Step
from schemasync.planning.symbols import is_symbol, symbols_in

MAX_SENDS = 3

#: Title not unique, and duplicate descriptor: the other one may be our own.
_DUPLICATE = ("XDM-1521", "XDM-1811")


class NotSentError(Exception):
    """Apply was told to stop between a step's read and its write."""


class _DoneMeanwhileError(Exception):
    """The write showed up while the client waited to send it again."""


def perform(write: Write, patience: Patience, *, gives_way: bool = False) -> bool:
    """True if we made the write, False if it was there already. `gives_way` waits for another run to make it."""
    found = write.reads_first and _is_done(write, patience, SETTLING if gives_way else ())
    if not found and patience.waiter.stopped:
        raise NotSentError
    wrote = not found and _send(write, patience)
    _mend(write, patience)
    return wrote


def _send(write: Write, patience: Patience) -> bool:
    step = write.step
    names_new_ids = is_symbol(step.id or "") or any(symbols_in(step.patch or step.body))
    waits = iter(APPEARING)
    sends = 0

    def recheck() -> None:
        # A 429 can put minutes between the read and the write.
        if write.reads_first and _is_done(write, patience, ()):
            raise _DoneMeanwhileError

    try:
        while True:
            try:
                with patience.waiter.rechecking(recheck):
                    write.send()
                return True
            except UncertainWriteError as error:
                sends += 1
                if _happened(write, patience, error):
                    return True
                if sends == MAX_SENDS:
                    raise
                patience.notify(f"{step.label}: it did not; sending it again ({sends + 1} of {MAX_SENDS})")
            except PlatformError as error:
                if error.status == 404 and names_new_ids and (seconds := next(waits, None)):
                    patience.wait(seconds, f"{step.label}: the registry does not find a new resource yet")
                    recheck()
                elif error.status in (400, 409, 422) and _is_done(write, patience, _delays_after(error, step)):
                    return sends > 0
                else:
                    raise
    except _DoneMeanwhileError:
        return sends > 0


def _happened(write: Write, patience: Patience, error: UncertainWriteError) -> bool:
    patience.notify(f"{write.step.label}: no clear answer ({error.status or 'no reply'}); checking whether it happened")
    # Where the registry would take the write twice, a read that lags must not make us send it twice.
    adds_up = write.step.kind == "mapper" or _appends(write.step)
    try:
        return _is_done(write, patience, APPEARING if adds_up else SETTLING)
    except PlatformError as failure:
        raise PlatformError(f"{error}\nReading it back failed too: {failure}", status=failure.status) from None


def _delays_after(refusal: PlatformError, step: Step) -> Iterable[float]:
    """A refusal may only mean that the write has just been made, which a read need not show at once."""
    if (refusal.code or "").startswith(_DUPLICATE):
        return APPEARING
    return SETTLING if _appends(step) or any(op["op"] == "remove" for op in step.patch or ()) else ()


def _appends(step: Step) -> bool:
    return any(op["path"].endswith("/-") for op in step.patch or ())


def _mend(write: Write, patience: Patience) -> None:
    for sends in range(1, MAX_SENDS + 1):
        try:
            write.mend()
            return
        except UncertainWriteError as error:
            if sends == MAX_SENDS:
                raise
            patience.wait(SETTLING[-1], f"{write.step.label}: no clear answer ({error.status or 'no reply'})")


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
                raise LaggingError(f"After {sum(APPEARING):g} s, {reason}.") from None
        patience.wait(seconds, f"{write.step.label}: {reason}")
