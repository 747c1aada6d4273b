"""Projects of 2,000 and 20,000 resources, with no added latency."""

import filecmp
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, at_most, expect
from benchmarks.processes import Run, python, typical
from benchmarks.projects import Project, emulator
from benchmarks.workload import one_more_field, write_project

SCHEMAS = 500
GROWTH = 10


def large(folder: Path, runs: int) -> Iterator[Figure]:
    with emulator() as variables:
        project = Project(folder / "project", variables)
        resources = write_project(project.root, SCHEMAS, identities=True)
        yield Figure(f"First apply of {resources:,} resources", str(project.apply(resources + SCHEMAS)))

        # In turns, so that a slow moment of the machine hits both.
        pairs = [(project.plan(), _floor(project, resources)) for _ in range(runs)]
        plan, floor = map(typical, zip(*pairs, strict=True))
        expect("requests of the floor", len(floor.requests), len(plan.requests))
        yield Figure("Plan, nothing changed", f"{plan.seconds:.2f} s")
        yield Figure("The floor", str(floor))
        yield at_most("Plan against the floor", plan.seconds / floor.seconds, 2, "x")
        yield at_most("Requests of the plan", len(plan.requests), 25)
        yield at_most("Memory of the plan", plan.megabytes, 300, " MB")

        with one_more_field(project.root):
            yield Figure("Plan, one added field", str(typical(project.plan("add-field") for _ in range(runs))))

        copies = [Project(folder / f"pulled-{number}", variables) for number in range(runs)]
        pairs = [(_pull(project, copy), project.plan()) for copy in copies]
        pull, plan = map(typical, zip(*pairs, strict=True))
        yield Figure("Pull into an empty project", str(pull))
        yield at_most("Pull against a plan", pull.seconds / plan.seconds, 1.5, "x")


def _floor(project: Project, resources: int) -> Run:
    run = python(Path(__file__).with_name("floor.py"), project.root, project.sandbox, env=project.variables)
    expect("files and live documents of the floor", run.output.split(), [str(resources), str(resources + SCHEMAS)])
    return run


def _pull(source: Project, copy: Project) -> Run:
    run = copy.run("pull")
    names = [path.relative_to(source.root) for path in source.root.glob("schemas/*/*.yaml")]
    _, different, missing = filecmp.cmpfiles(source.root, copy.root, names, shallow=False)
    expect("files that pull writes differently", different + missing, [])
    return run


def growth(folder: Path, runs: int) -> Iterator[Figure]:
    with emulator() as first, emulator() as second:
        projects = {SCHEMAS: Project(folder / "small", first), SCHEMAS * GROWTH: Project(folder / "big", second)}
        for schemas, project in projects.items():
            # An identity on each schema would pass Adobe's limit of 4,000 descriptors.
            resources = write_project(project.root, schemas, identities=False)
            created = project.apply(resources)
        yield Figure(f"First apply of {resources:,} resources", str(created))
        pairs = [[project.plan() for project in projects.values()] for _ in range(runs)]
    small, big = map(typical, zip(*pairs, strict=True))
    yield Figure("Plan, nothing changed", str(big))
    yield at_most(f"Time for {GROWTH} times the resources", big.seconds / small.seconds, 12, "x")
    yield at_most(f"Memory for {GROWTH} times the resources", big.megabytes / small.megabytes, 12, "x")
