"""Progress on stderr: a spinner on a terminal, plain lines in a log."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from schemasync.cli.output import safe_line, show
from schemasync.reports.lines import Line
from schemasync.workflows.connection import Progress

if TYPE_CHECKING:
    from rich.status import Status

    from schemasync.planning.plan import Step


class TerminalProgress(Progress):
    def __init__(self) -> None:
        self._spinner: Status | None = None
        self._lock = threading.Lock()
        self._last_shown = 0
        self._highest_reported = 0

    @contextmanager
    def spinner(self, text: str) -> Iterator[None]:
        """Show a spinner if stderr is a terminal. Nothing else may print while it turns."""
        if not sys.stderr.isatty():
            yield
            return
        from rich.console import Console

        with Console(stderr=True, markup=False, highlight=False, emoji=False).status(text) as self._spinner:
            try:
                yield
            finally:
                self._spinner = None

    def status(self, text: str) -> None:
        if self._spinner:
            from rich.text import Text

            self._spinner.update(Text(safe_line(text)))

    def notify(self, text: str) -> None:
        if self._spinner:
            self._spinner.console.print(safe_line(text), soft_wrap=True)
        else:
            show([Line(text)], err=True)

    def step(self, step: "Step", finished: int, total: int) -> None:
        """Count the step. Calls come from several threads, so `finished` may repeat or arrive out of order."""
        with self._lock:
            self._highest_reported = max(self._highest_reported, finished)
            # The count starts above 1 if an earlier run did some of the steps.
            count = self._last_shown + 1 if self._last_shown else finished
            count = min(count, self._highest_reported)
            self._last_shown = count
            self.status(f"Applying, {count} of {total} done" if count < total else "Verifying")
            self.notify(f"[{count}/{total}] {step.label}")
