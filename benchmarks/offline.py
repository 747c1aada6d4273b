"""Commands that reach no sandbox."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, expect
from benchmarks.large import SCHEMAS
from benchmarks.processes import python, schemasync, typical
from benchmarks.projects import Project
from benchmarks.workload import one_more_field, write_project


def check(folder: Path, runs: int) -> Iterator[Figure]:
    project = Project(folder, {})
    resources = write_project(folder, SCHEMAS, identities=True)
    project.run("validate")
    project.commit()
    with one_more_field(folder):
        checked = typical(project.check("HEAD", "add-field") for _ in range(runs))
    yield Figure(f"`check` of a one-line edit in {resources:,} resources", str(checked))


def startup(_: Path, runs: int) -> Iterator[Figure]:
    pairs = [(schemasync("--help"), python("-c", "pass")) for _ in range(runs * 5)]
    shown, bare = map(typical, zip(*pairs, strict=True))
    expect("first word of the help", shown.output.split()[0], "Usage:")
    yield Figure("`--help`", f"{shown.seconds * 1000:.0f} ms, of which Python's start is {bare.seconds * 1000:.0f} ms")
