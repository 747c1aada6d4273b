"""What the jobs need from GitHub or GitLab, and the API calls that the two have in common."""

import json
import os
import subprocess
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from urllib.parse import urlencode

from schemasync.exits import ERROR
from schemasync.reports.lines import printable, without_runner_commands

REVIEW_FILE = "review.json"
PLAN_FILE = "plan.json"

_PAGE = 100


class JobError(Exception):
    def __init__(self, message: str, exit_code: int = ERROR) -> None:
        super().__init__(message)
        self.exit_code = exit_code


class NotReviewedError(Exception):
    """Says why this commit has no reviewed plan."""


@dataclass(frozen=True)
class PullRequest:
    """A merged pull request or merge request, from a branch of this repository."""

    number: int
    branch: str
    head: str
    merged_at: str


@dataclass(frozen=True)
class Issue:
    number: int
    body: str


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
    def is_from_fork(self) -> bool:
        """Whether the pull request that this job runs for comes from another repository."""

    @abstractmethod
    def is_queued(self) -> bool:
        """Whether this job runs for a merge queue or a merge train."""

    @abstractmethod
    def run_url(self) -> str: ...

    @abstractmethod
    def put_comment(self, marker: str, body: str) -> None:
        """Replace our own comment that starts with the marker, or add one."""

    @abstractmethod
    def pushed_commit(self) -> str:
        """The commit of the default branch that this job runs for."""

    @abstractmethod
    def first_parent(self, commit: str) -> str | None: ...

    @abstractmethod
    def was_applied(self, commit: str, environment: str) -> bool:
        """Whether a pipeline has finished applying this commit."""

    @abstractmethod
    def pull_request_of(self, commit: str) -> PullRequest:
        """The pull request that brought the commit. Raises NotReviewedError if none did, or a fork's."""

    @abstractmethod
    def review_file(self, pull: PullRequest, environment: str) -> bytes:
        """The last review file that it had when it was merged. Raises NotReviewedError if it had none."""

    @abstractmethod
    def comment_at_merge(self, pull: PullRequest, marker: str) -> str:
        """Our own comment that starts with the marker. Empty if there is none, or it was edited after the merge."""

    @abstractmethod
    def open_issue(self, marker: str) -> Issue | None:
        """Our own open issue that starts with the marker."""

    @abstractmethod
    def put_issue(self, number: int | None, title: str, body: str) -> None: ...

    @abstractmethod
    def comment_on_issue(self, number: int, comment: str) -> None: ...

    @abstractmethod
    def close_issue(self, number: int) -> None: ...

    def prepare(self) -> None:
        """Set what the programs that a job starts need on this forge's runners."""
        return

    def keep(self, folder: Path, file: str, environments: list[str]) -> None:
        """Have each environment's file uploaded, where the pipeline does not do that by itself."""
        return

    def keep_cache(self, key: str) -> None:
        """Have the cache folder saved, where the pipeline does not do that by itself."""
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


def safe_text(text: str) -> str:
    """Return the text with nothing in it that a terminal or a runner takes for a command."""
    return "\n".join(without_runner_commands(printable(line)) for line in text.split("\n"))


def print_now(text: str) -> None:
    """Print unbuffered, so that the text keeps its place among the output of child processes."""
    sys.stdout.buffer.write(f"{text.rstrip()}\n".encode())
    sys.stdout.buffer.flush()
