"""Getting one write done exactly once, on a registry that has no idempotency key and lags behind its own writes."""

from collections.abc import Iterable

from schemasync.applying.writers import LaggingError, Writer
from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.observing.polling import UNTIL_FOUND, UNTIL_IN_UNION, UNTIL_SHOWN, Poller
from schemasync.platform import LockedError
from schemasync.xdm.placeholders import has_placeholders, is_placeholder

MAX_SENDS = 3
#: The service has judged the write itself, and not the credential or the moment.
FINAL_STATUSES = (400, 409, 422)

#: Title not unique, and duplicate descriptor: the other one may be our own.
_DUPLICATE = ("XDM-1521", "XDM-1811")
_CODE_TAKEN = "INTEGRATION_CODE_EXISTS"


class NotSentError(Exception):
    """Apply was told to stop between a step's read and its write."""


class _DoneMeanwhileError(Exception):
    """The write showed up while the client waited to send it again."""


def carry_out(writer: Writer, poller: Poller) -> bool:
    """Make sure that a step is done. Returns True if we made the write, and False if it was there already."""
    sender = _Sender(writer, poller)
    if writer.reads_first and sender.shows():
        wrote = False
    elif poller.waiter.stopped:
        raise NotSentError
    else:
        wrote = sender.send()
    sender.finish()
    return wrote


class _Sender:
    def __init__(self, writer: Writer, poller: Poller) -> None:
        self._writer = writer
        self._step = writer.step
        self._poller = poller
        self._unclear_sends = 0
        self._until_found = poller.schedule(UNTIL_FOUND)
        self._until_in_union = poller.schedule(UNTIL_IN_UNION)

    def send(self) -> bool:
        """Send until the write is made. Returns False if it turns out that someone else made it."""
        try:
            while not self._attempt():
                pass
        except _DoneMeanwhileError:
            return self._unclear_sends > 0
        return True

    def shows(self, delays: Iterable[float] = ()) -> bool:
        """Read until the write shows or the delays are used up. A resource that is still appearing gets longer."""
        until_shown, until_found = self._poller.schedule(delays), self._poller.schedule(UNTIL_FOUND)
        while True:
            try:
                if self._writer.is_done():
                    return True
            except LaggingError as error:
                if not until_found.wait(f"{self._step.label}: {error}"):
                    raise LaggingError(f"After {sum(UNTIL_FOUND):g} s, {error}.") from None
                continue
            if not until_shown.wait(f"{self._step.label}: the registry does not show it"):
                return False

    def finish(self) -> None:
        for attempt in range(1, MAX_SENDS + 1):
            try:
                self._writer.finish()
                return
            except UncertainWriteError as error:
                if attempt == MAX_SENDS:
                    raise
                self._poller.wait(UNTIL_SHOWN[-1], self._unclear(error))

    def _attempt(self) -> bool:
        """Send once. Returns False if the write is to be sent again."""
        try:
            # A 429 can put minutes between the read and the write.
            with self._poller.waiter.rechecking(self._recheck):
                self._writer.send()
        except UncertainWriteError as error:
            return self._settle_unclear(error)
        except PlatformError as error:
            self._settle_refusal(error)
            return False
        return True

    def _recheck(self) -> None:
        if self._writer.reads_first and self.shows():
            raise _DoneMeanwhileError

    def _settle_unclear(self, error: UncertainWriteError) -> bool:
        """Find out whether a write without a clear answer happened."""
        self._unclear_sends += 1
        self._poller.notify(f"{self._unclear(error)}; checking whether it happened")
        try:
            # Where the service would take the write twice, a read that lags must not make us send it twice.
            if self.shows(UNTIL_FOUND if self._writer.adds_up else UNTIL_SHOWN):
                return True
        except PlatformError as failure:
            raise UncertainWriteError(
                f"{error}\nReading it back failed too: {failure}", status=failure.status
            ) from None
        if self._unclear_sends == MAX_SENDS:
            raise error
        self._poller.notify(
            f"{self._step.label}: it did not; sending it again ({self._unclear_sends + 1} of {MAX_SENDS})"
        )
        return False

    def _settle_refusal(self, refusal: PlatformError) -> None:
        """Raise the refusal, unless the write is worth sending again or turns out to have been made already."""
        step = self._step
        names_new_id = is_placeholder(step.id or "") or has_placeholders(step.patch or step.body)
        if self._writer.is_too_early(refusal):
            if self._until_in_union.wait(f"{step.label}: the union does not include its schema yet"):
                self._recheck()
                return
        elif refusal.status == 404 and names_new_id:
            if self._until_found.wait(f"{step.label}: the registry does not find a new resource yet"):
                self._recheck()
                return
        elif isinstance(refusal, LockedError):
            # Waiting changes nothing. But an earlier send without a clear answer may be what it now refuses.
            if self._unclear_sends and self.shows():
                raise _DoneMeanwhileError
        elif refusal.status in FINAL_STATUSES and self.shows(self._delays_after(refusal)):
            raise _DoneMeanwhileError
        raise refusal

    def _delays_after(self, refusal: PlatformError) -> Iterable[float]:
        if (refusal.code or "").startswith(_DUPLICATE) or refusal.code == _CODE_TAKEN:
            return UNTIL_FOUND
        patch = self._step.patch or []
        removes = any(operation["op"] == "remove" for operation in patch)
        if removes or (patch and self._writer.adds_up):
            # Such a patch fails when it is repeated, so the first one may be about to show.
            return UNTIL_SHOWN
        return ()

    def _unclear(self, error: UncertainWriteError) -> str:
        return f"{self._step.label}: no clear answer ({error.status or 'no reply'})"
