"""Figures, their targets, and the table that shows them."""

import os
import platform
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

HEADER = "| Benchmark | Figure | Measured | Target | Result |\n|---|---|---|---|---|"


class BenchmarkError(Exception):
    """A run failed or did not do its work, so its time means nothing."""


class SkippedError(Exception):
    """The benchmark's input is not on this machine."""


@dataclass(frozen=True)
class Figure:
    name: str
    measured: str
    target: str = ""
    met: bool | None = None

    def row(self, benchmark: str) -> str:
        result = {True: "pass", False: "**FAIL**", None: ""}[self.met]
        return f"| {benchmark} | {self.name} | {self.measured} | {self.target} | {result} |"


def at_most(name: str, value: float, limit: float, unit: str = "") -> Figure:
    return Figure(name, _amount(value, unit), f"at most {limit}{unit}", value <= limit)


def at_least(name: str, value: float, limit: int, unit: str = "") -> Figure:
    return Figure(name, _amount(value, unit), f"at least {limit}{unit}", value >= limit)


def _amount(value: float, unit: str) -> str:
    return f"{value:.2f}x" if unit == "x" else f"{value:,.0f}{unit}"


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        raise BenchmarkError(f"{what}: expected {wanted!r:.300}, found {found!r:.300}")


def machine(packages: Iterable[str] = ("schemasync", "aepp", "pydantic", "httpx", "PyYAML")) -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    versions = ", ".join(f"{name} {version(name)}" for name in packages)
    return (
        f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, {platform.system()}, "
        f"load average {os.getloadavg()[0]:.1f} at the start.\n"
        f"Python {platform.python_version()}, {versions}."
    )


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    if info.exists():
        for line in info.read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.machine()
