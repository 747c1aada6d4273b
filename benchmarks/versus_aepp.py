"""25 schemas with 75 field groups from local files into one emulator, by schemasync and by aepp's Synchronizer."""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.figures import Figure, at_least, expect
from benchmarks.processes import Run, python, traffic, typical
from benchmarks.projects import Project, emulator
from benchmarks.workload import FIELDS_PER_GROUP, GROUPS_PER_SCHEMA, write_project

SCHEMAS = 25
LATENCY_MS = 50
SHORT_RUN_REPEATS = 4


def versus_aepp(folder: Path, runs: int) -> Iterator[Figure]:
    root, extracted = folder / "project", folder / "extracted"
    resources = write_project(root, SCHEMAS, identities=False)
    with emulator() as variables:
        source = Project(root, variables, "source")
        source.apply(resources)
        _aepp("extract", extracted, source)

    with emulator("--latency", LATENCY_MS) as variables:
        ours = [Project(root, variables, f"schemasync-{number}") for number in range(runs)]
        theirs = Project(root, variables, "aepp")

        created = typical(project.apply(resources) for project in ours)
        yield from _compared("Creating", created, _synchronize(extracted, theirs, resources), 20)
        # Our runs are short, so they stand on both sides of aepp's minute, and one busy moment cannot decide.
        before = [project.apply(0) for project in ours * SHORT_RUN_REPEATS]
        synchronized = _synchronize(extracted, theirs, resources)
        after = [project.apply(0) for project in ours * SHORT_RUN_REPEATS]
        yield from _compared("Nothing changed", typical(before + after), synchronized, 120)
        seconds = [run.seconds for run in before + after]
        yield Figure(
            f"Nothing changed: range of our {len(seconds)} runs", f"{min(seconds):.2f} to {max(seconds):.2f} s"
        )


def _aepp(action: str, folder: Path, project: Project) -> Run:
    return python("-m", "benchmarks.aepp_worker", action, folder, project.sandbox, env=project.variables)


def _synchronize(extracted: Path, target: Project, resources: int) -> Run:
    """Run aepp's Synchronizer. The worker times itself, which leaves out Python's start and importing pandas."""
    run = _aepp("synchronize", extracted, target)
    report = json.loads(run.output.splitlines()[-1])
    expect("aepp's issues", report["issues"], [])
    listed = target.read("list")["resources"]
    expect("resources that aepp made", len(listed), resources)
    fields = target.read("describe", listed[-1]["title"])["fields"]
    own = [field for field in fields if field["path"].startswith("_tenant.")]
    expect("fields of aepp's last schema", len(own), GROUPS_PER_SCHEMA * FIELDS_PER_GROUP)
    return replace(run, seconds=report["seconds"])


def _compared(case: str, ours: Run, theirs: Run, target: int) -> Iterator[Figure]:
    for name, run in (("schemasync", ours), ("aepp", theirs)):
        yield Figure(f"{case}: {name}", f"{run.seconds:.2f} s, {traffic(run.requests)}")
    yield at_least(f"{case}: speed against aepp", theirs.seconds / ours.seconds, target, "x")
