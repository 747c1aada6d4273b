"""Ctrl-C and SIGTERM: never lost, and never in the middle of a write to a sandbox."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_RESEND_SECONDS = 0.01
_heard = threading.Event()


def watch_for_ctrl_c() -> None:
    """Guard against libraries that drop a KeyboardInterrupt or wrap it. pydantic does both while it builds a model."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        return
    signal.signal(signal.SIGINT, _interrupt)
    if sys.platform != "win32":
        sys.unraisablehook = _resend_if_interrupt


def was_interrupted() -> bool:
    return _heard.is_set()


def _interrupt(*_: object) -> None:
    _heard.set()
    raise KeyboardInterrupt


def _resend_if_interrupt(dropped: "sys.UnraisableHookArgs") -> None:
    if dropped.exc_type is not KeyboardInterrupt:
        sys.__unraisablehook__(dropped)
        return
    # Sent at once, it would be raised in this hook, and be dropped again.
    threading.Timer(_RESEND_SECONDS, signal.pthread_kill, (threading.get_ident(), signal.SIGINT)).start()


@contextmanager
def stopping_on_signals() -> Iterator[threading.Event]:
    """Yield an event that Ctrl-C or SIGTERM sets. The same signal again ends the process at once."""
    stop = threading.Event()

    def handle(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        if not stop.is_set():
            stop.set()
            # Not through sys.stderr, which the interrupted code may be in the middle of using.
            with suppress(OSError):
                os.write(2, b"Stopping once the writes in flight have finished.\n")

    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            previous[number] = signal.signal(number, handle)
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
