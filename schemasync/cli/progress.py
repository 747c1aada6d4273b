"""Progress on stderr: a spinner on a terminal, plain lines in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from schemasync.cli.output import show
from schemasync.planning.plan import Step
from schemasync.reports.lines import Line, printable
from schemasync.workflows.connection import Progress

if TYPE_CHECKING:
    from rich.status import Status


class TerminalProgress(Progress):
    def __init__(self) -> None:
        self._spinner: Status | None = None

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

            self._spinner.update(Text(printable(text)))

    def notify(self, text: str) -> None:
        if self._spinner:
            self._spinner.console.print(printable(text))
        else:
            show([Line(text)], err=True)

    def step(self, step: Step, finished: int, total: int) -> None:
        self.status(f"Applying, {finished} of {total} done" if finished < total else "Verifying")
        self.notify(f"[{finished}/{total}] {step.label}")
