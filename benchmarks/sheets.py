"""Exporting the dictionary of 500 schemas and 100,000 fields, and importing it again: how each grows with its size."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.dictionary import FIELDS_PER_GROUP, GROUPS_PER_SCHEMA, SCHEMAS, write_project
from benchmarks.figures import Figure, at_most, expect
from benchmarks.processes import Run, schemasync, typical

GROWTH = 10
SIZES = (SCHEMAS // GROWTH, SCHEMAS)
# A run at the full size lasts long enough to be steady, and repeating each would take many minutes.
LARGE_RUNS = 1


def sheets(folder: Path, runs: int) -> Iterator[Figure]:
    for schemas in SIZES:
        write_project(folder / str(schemas), schemas)
    for kind in ("csv", "xlsx", "html"):
        yield from _growth(f"Export as {kind}", partial(_export, folder, kind), runs)
    for kind in ("csv", "xlsx"):
        yield from _growth(f"Import of that {kind}", partial(_import, folder, kind), runs)


def _growth(name: str, run: Callable[[int], Run], runs: int) -> Iterator[Figure]:
    small = typical(run(SIZES[0]) for _ in range(runs))
    large = typical(run(SIZES[1]) for _ in range(LARGE_RUNS))
    yield Figure(f"{name}, {SCHEMAS} schemas and {_fields(SCHEMAS):,} fields", str(large))
    yield at_most(f"Time for {GROWTH} times the fields", large.seconds / small.seconds, 12, "x")
    yield at_most(f"Memory for {GROWTH} times the fields", large.megabytes / small.megabytes, 12, "x")


def _fields(schemas: int) -> int:
    return schemas * GROUPS_PER_SCHEMA * FIELDS_PER_GROUP


def _export(folder: Path, kind: str, schemas: int) -> Run:
    run = schemasync("-C", folder / str(schemas), "export", "--format", kind, "--out", folder / f"{schemas}.{kind}")
    expect("the schemas exported", re.findall(r"(\d+) schemas", run.output), [str(schemas)])
    return run


def _import(folder: Path, kind: str, schemas: int) -> Run:
    root = Path(mkdtemp(dir=folder))
    (root / "schemas").mkdir()
    (root / "schemasync.yaml").write_text("environments:\n  bench: {sandbox: dev}\n")
    run = schemasync("-C", root, "import", folder / f"{schemas}.{kind}")
    groups = (root / "schemas" / "fieldgroups").iterdir()
    written = sum(len(re.findall(r"^  \w+:", path.read_text(encoding="utf-8"), re.MULTILINE)) for path in groups)
    expect("the fields imported", written, _fields(schemas))
    return run
