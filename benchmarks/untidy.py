"""A plan in a sandbox that years of use have filled, at the latency of a distant region."""

import json
from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, at_most, expect
from benchmarks.processes import Run, schemasync, typical
from benchmarks.projects import Project, emulator
from benchmarks.workload import PROFILE, one_field_less, write_project

SCHEMAS = 1700
MANAGED = 25
DATASETS = 2000
LATENCY_MS = 300


def untidy(folder: Path, runs: int) -> Iterator[Figure]:
    database = folder / "sandbox.db"
    with emulator("--db", database) as variables:
        project = Project(folder / "project", variables)
        project.apply(write_project(project.root, MANAGED, identities=False))
        managed = [entry["id"] for entry in project.read("list", "schema")["resources"]]
    _fill(database, project.sandbox, managed)

    with emulator("--db", database, "--latency", LATENCY_MS) as variables:
        project = Project(project.root, variables)
        pairs = [(_unchanged(project), _needing_usage(project)) for _ in range(runs)]
    without, with_usage = map(typical, zip(*pairs, strict=True))
    yield Figure("Plan that needs no usage", str(without))
    yield Figure("Plan that needs usage", str(with_usage))
    yield at_most("With usage against without", with_usage.seconds / without.seconds, 1.5, "x")


def _fill(database: Path, sandbox: str, managed: list[str]) -> None:
    """Add schemas that have no file, and the datasets. Those of the managed schemas come last, and hold no data."""
    others = [f"https://ns.adobe.com/acme/schemas/{number:048x}" for number in range(SCHEMAS - MANAGED)]
    schemas = [
        {"$id": id, "title": f"Other {number}", "type": "object", "meta:class": PROFILE, "allOf": [{"$ref": PROFILE}]}
        for number, id in enumerate(others)
    ]
    owners = (others * 2)[: DATASETS - MANAGED] + managed
    datasets = {
        f"{number:024x}": {"name": f"Dataset {number}", "schemaRef": {"id": id}, "created": 10**12 + number}
        for number, id in enumerate(owners)
    }
    seed = database.with_name("seed.json")
    seed.write_text(json.dumps([*schemas, datasets]))
    schemasync("emulator", "load", seed, "--db", database, "--sandbox", sandbox)


def _unchanged(project: Project) -> Run:
    run = project.run("plan", "--format", "json")
    plan = json.loads(run.output)
    expect("changes and unmanaged schemas", (plan["changes"], len(plan["unmanaged"])), ([], SCHEMAS - MANAGED))
    return run


def _needing_usage(project: Project) -> Run:
    """Remove a field. Only a dataset on Catalog's last page shows that its schema is bound."""
    with one_field_less(project.root):
        run = project.run("plan", "--format", "json", "--allow", "remove-field", "--allow", "empty-dataset")
    states = {change["rule"]: change["state"] for change in json.loads(run.output)["changes"]}
    expect("state of the schema", states["remove-field"], "bound")
    return run
