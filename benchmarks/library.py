"""What the cached library costs a plan of the example, on its embedded environment."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from benchmarks.figures import Figure, SkippedError, at_most, expect
from benchmarks.processes import REPOSITORY, Run, schemasync, typical
from benchmarks.standard import LIBRARY


def library(folder: Path, runs: int) -> Iterator[Figure]:
    if not LIBRARY.is_dir():
        raise SkippedError("no clone of adobe/xdm at ../shared/data/xdm")
    cached = {"XDG_CACHE_HOME": str(folder / "cache")}
    yield Figure("`library update` from a folder", str(schemasync("library", "update", "--from", LIBRARY, env=cached)))
    example = folder / "example"
    shutil.copytree(REPOSITORY / "schemas.example", example, ignore=shutil.ignore_patterns(".schemasync"))
    yield from _compared("everything to create", example, cached, runs, has_changes=True)
    schemasync("-C", example, "apply", "--yes", env=cached)
    yield from _compared("nothing changed", example, cached, runs, has_changes=False)


def _compared(case: str, example: Path, cached: dict[str, str], runs: int, has_changes: bool) -> Iterator[Figure]:
    def plan(variables: dict[str, str]) -> Run:
        run = schemasync("-C", example, "plan", "--format", "json", env=variables)
        expect("whether the plan has changes", bool(json.loads(run.output)["changes"]), has_changes)
        return run

    # In turns, so that a busy moment slows both sides.
    pairs = [(plan({}), plan(cached)) for _ in range(runs * 7)]
    without, with_cache = map(typical, zip(*pairs, strict=True))
    name = f"Plan of the example, {case}"
    yield Figure(name, f"{with_cache.seconds:.2f} s with the cache, {without.seconds:.2f} s without")
    ratio = median(second.seconds / first.seconds for first, second in pairs)
    yield at_most(f"{name}: time with the cache against without", ratio, 1.2, "x")
