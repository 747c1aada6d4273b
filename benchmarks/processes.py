"""Measuring one command in a process of its own."""

import os
import re
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from time import perf_counter
from typing import IO

from benchmarks.figures import BenchmarkError

REPOSITORY = Path(__file__).resolve().parents[1]
_NO_CACHE = REPOSITORY / "benchmarks" / "no-cache"

# What `schemasync --debug` logs for each request. The floor script logs the same.
_REQUEST = re.compile(r"^((?:GET|POST|PUT|PATCH|DELETE) /.*) -> \w+", re.MULTILINE)
# Linux starts a child's peak memory at its parent's, so this process must never hold a large output.
_KEPT_BYTES = 4 * 2**20
_MAXRSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    requests: list[str]
    output: str

    @property
    def writes(self) -> int:
        return count_writes(self.requests)

    def __str__(self) -> str:
        text = f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"
        if self.requests:
            text += f", {traffic(self.requests)}"
        return text


def count_writes(requests: Iterable[str]) -> int:
    return sum(not request.startswith(("GET ", "POST /ims/")) for request in requests)


def traffic(requests: list[str]) -> str:
    return f"{len(requests):,} requests, {count_writes(requests):,} writes"


def typical(runs: Iterable[Run]) -> Run:
    """The median time and the median memory, with the requests of the run that sent the most."""
    runs = list(runs)
    busiest = max(runs, key=lambda run: len(run.requests))
    seconds, megabytes = median(run.seconds for run in runs), median(run.megabytes for run in runs)
    return Run(seconds, megabytes, busiest.requests, busiest.output)


def environment(extra: Mapping[str, str]) -> dict[str, str]:
    """Copy the environment without credentials, hosts and proxies, so that nothing can reach a real sandbox.

    The user's cached library is left out too, so that figures do not depend on it.
    """
    kept = {}
    for name, value in os.environ.items():
        if not name.startswith("AEP_") and not name.lower().endswith("_proxy"):
            kept[name] = value
    return kept | {"XDG_CACHE_HOME": str(_NO_CACHE)} | dict(extra)


def python(*arguments: object, env: Mapping[str, str] | None = None) -> Run:
    """Run Python, and measure the wall time from before its start to its exit, and its peak resident memory."""
    command = [sys.executable, *map(str, arguments)]
    with TemporaryFile() as stdout, TemporaryFile() as stderr:
        started = perf_counter()
        process = subprocess.Popen(
            command, cwd=REPOSITORY, env=environment(env or {}), stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output, log = _tail(stdout), _tail(stderr)
    if process.returncode:
        raise BenchmarkError(f"{' '.join(command[1:])} exited {process.returncode}:\n{output[-1000:]}{log[-2000:]}")
    return Run(seconds, usage.ru_maxrss * _MAXRSS_UNIT / 1e6, _REQUEST.findall(log), output)


def schemasync(*arguments: object, env: Mapping[str, str] | None = None) -> Run:
    return python("-m", "schemasync", *arguments, env=env)


def _tail(file: IO[bytes]) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _KEPT_BYTES))
    return file.read().decode(errors="replace")
