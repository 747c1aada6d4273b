"""Every error that schemasync raises on purpose. Each says where, what, and what to do next."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from traceback import extract_tb

#: The advice of every message that a missing standard resource causes. On a terminal, an offer to run it follows.
UPDATE_LIBRARY = "`schemasync library update`"


@dataclass(frozen=True, order=True)
class Position:
    """A line of a file, counted from 1."""

    file: str
    line: int = 1

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong, and the next step."""

    message: str
    hint: str = ""
    position: Position | None = None

    @property
    def summary(self) -> str:
        """Where and what, without the next step."""
        return f"{self.position}: {self.message}" if self.position else self.message

    def __str__(self) -> str:
        return f"{self.summary}\n  {self.hint}" if self.hint else self.summary


def in_file_order(problems: Iterable[Problem]) -> list[Problem]:
    """Sort problems by file and line, and drop repeats."""
    return sorted(dict.fromkeys(problems), key=lambda problem: problem.position or Position(""))


def bug_report(error: Exception) -> str:
    """Describe an unexpected error by its type and line alone, because its text may quote a secret."""
    frames = [frame for frame in extract_tb(error.__traceback__) if "schemasync" in frame.filename]
    places = " < ".join(f"{Path(frame.filename).name}:{frame.lineno}" for frame in frames[:-5:-1])
    return f"This is a bug in schemasync: {type(error).__name__} in {places}. Please report it."


class SchemasyncError(Exception):
    """The base of all our errors."""

    @property
    def in_one_line(self) -> str:
        """The message with its lines joined as sentences, for quoting in a note or a warning."""
        *first, last = (line.strip() for line in str(self).split("\n"))
        return " ".join([*(line if line.endswith((".", ":")) else f"{line}." for line in first), last])


class ConfigError(SchemasyncError):
    """Credentials, environment or arguments are missing or wrong."""


class InvalidValueError(ConfigError, ValueError):
    """One value is wrong. A caller that knows the value's line turns this into a Problem."""

    def __init__(self, message: str, hint: str) -> None:
        super().__init__(f"{message}. {hint}")
        self.message = message
        self.hint = hint

    def problem(self, position: Position | None) -> Problem:
        return Problem(self.message, self.hint, position)


class InvalidFilesError(SchemasyncError):
    """Files cannot be used. `problems` holds every reason found, in file order."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = in_file_order(problems)
        super().__init__("\n".join(map(str, self.problems)))


class PlatformError(SchemasyncError):
    """A call to Adobe failed. `status` is None when no reply came."""

    def __init__(
        self, message: str, *, status: int | None = None, code: str | None = None, request_id: str | None = None
    ) -> None:
        super().__init__(message)
        self.status = status
        self.code = code
        self.request_id = request_id


class UncertainWriteError(PlatformError):
    """A write was sent and may or may not have happened. Read before sending it again."""


class BlockedError(SchemasyncError):
    """The plan holds a change that is blocked or lacks approval. Nothing was written."""


class StalePlanError(SchemasyncError):
    """The approved plan no longer fits the sandbox, or its digest differs."""
