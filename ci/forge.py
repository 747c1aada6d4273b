"""What the jobs need from GitHub or GitLab, and the API calls that the two have in common."""

import json
import os
import subprocess
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from urllib.parse import urlencode

ERROR, DIFFERENCES, BLOCKED, STALE = 1, 2, 3, 4

REVIEW_FILE = "review.json"
PLAN_FILE = "plan.json"

_PAGE = 100


class JobError(Exception):
    def __init__(self, message: str, exit_code: int = ERROR) -> None:
        super().__init__(message)
        self.exit_code = exit_code


class NotReviewedError(Exception):
    """Says why this commit has no reviewed plan."""


def variable(name: str) -> str:
    value = os.environ.get(name)
    if not value:
        raise JobError(f"{name} is not set. See docs/ci.md for the event and the variables that this job needs.")
    return value


def no_later(moment: str | None, limit: str) -> bool:
    return moment is not None and datetime.fromisoformat(moment) <= datetime.fromisoformat(limit)


class Api:
    """`gh api` and `glab api` take the same arguments, and know the host and the token."""

    def __init__(self, program: str) -> None:
        self._program = program

    def raw(self, method: str, path: str, body: dict[str, str] | None = None) -> bytes:
        command = [self._program, "api", "--method", method, path]
        # From standard input, the body would be sent in chunks with no length, which some proxies refuse.
        with NamedTemporaryFile("w", encoding="utf-8") as file:
            if body is not None:
                json.dump(body, file)
                file.flush()
                command += ["--header", "Content-Type: application/json", "--input", file.name]
            try:
                done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
            except FileNotFoundError:
                raise JobError(f"`{self._program}` is not on the runner's PATH. Install it before this step.") from None
        if done.returncode:
            reason = " ".join(done.stderr.decode(errors="replace").split())
            raise JobError(f"{method} {path} failed: {reason}\nCheck the token's permissions, or run the job again.")
        return done.stdout

    def call(self, method: str, path: str, **body: str) -> Any:
        return json.loads(self.raw(method, path, body or None))

    def each(self, path: str, key: str | None = None, **query: str) -> Iterator[Any]:
        """Every item of every page. `key` names the list where a reply wraps it."""
        for page in count(1):
            reply = self.call("GET", f"{path}?{urlencode({**query, 'per_page': _PAGE, 'page': page})}")
            items = reply[key] if key else reply
            yield from items
            if len(items) < _PAGE:
                return


class Forge(ABC):
    #: Whether `--format github` puts findings on their lines.
    annotates = False
    #: Tells a person how to apply a plan by hand when no merged pull request reviewed it.
    manual_run: str

    @abstractmethod
    def head_commit(self) -> str:
        """The last commit of the pull request that this job runs for."""

    @abstractmethod
    def run_url(self) -> str: ...

    @abstractmethod
    def put_comment(self, marker: str, body: str) -> None:
        """Replace our own comment that starts with the marker, or add one."""

    @abstractmethod
    def review(self, environment: str) -> tuple[str, bytes]:
        """The head commit of the pull request that was merged, and the last review file that it had by then."""

    @abstractmethod
    def open_issue(self, marker: str) -> int | None:
        """The number of our own open issue that starts with the marker."""

    @abstractmethod
    def put_issue(self, number: int | None, title: str, body: str) -> None: ...

    @abstractmethod
    def close_issue(self, number: int, comment: str) -> None: ...

    def keep(self, path: Path, environment: str) -> None:
        """Have the file uploaded, where the pipeline does not do that by itself."""
        return

    def kept_plan(self, environment: str) -> bytes | None:
        """The plan that an earlier attempt of this job confirmed."""
        return None

    def publish(self, report: str) -> None:
        print_now(report)

    def report_error(self, message: str) -> None:
        print_now(f"error: {message}")

    @contextmanager
    def plain_log(self) -> Iterator[None]:
        """While open, the runner takes nothing that is printed as an instruction."""
        yield


def print_now(text: str) -> None:
    """Print unbuffered, so that the text keeps its place among the output of child processes."""
    sys.stdout.buffer.write(f"{text.rstrip()}\n".encode())
    sys.stdout.buffer.flush()
