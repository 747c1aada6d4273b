"""Schemas on the largest field groups of Adobe's library, with no added latency."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.figures import Figure, SkippedError, expect
from benchmarks.processes import REPOSITORY, typical
from benchmarks.projects import Project, emulator
from benchmarks.workload import FIELDS_PER_GROUP, one_more_field, write_group, write_schema

LIBRARY = REPOSITORY.parent / "shared" / "data" / "xdm"
EVENT = "https://ns.adobe.com/xdm/context/experienceevent"
# By the number of resulting fields.
LARGEST = (
    "https://ns.adobe.com/experience/analytics-experienceevent",
    "https://ns.adobe.com/experience/analytics/experienceevent-all",
    "https://ns.adobe.com/experience/analytics/commerce",
    "https://ns.adobe.com/experience/campaign-experienceevent",
    "https://ns.adobe.com/experience/adcloud-experienceevent",
    "https://ns.adobe.com/experience/target-experienceevent",
)


def standard(folder: Path, runs: int) -> Iterator[Figure]:
    if not LIBRARY.is_dir():
        raise SkippedError("no clone of adobe/xdm at ../shared/data/xdm")
    # One custom group in every schema, so that the added field reaches them all.
    custom = write_group(folder, 0, EVENT)
    titles = [write_schema(folder, number, EVENT, [group, custom]) for number, group in enumerate(LARGEST)]
    with emulator("--xdm", LIBRARY) as variables:
        warm_up, *projects = (Project(folder, variables, f"sandbox-{number}") for number in range(runs + 1))
        # The emulator reads and resolves the library on first use, which is not schemasync's time.
        warm_up.apply(len(titles) + 1)
        sizes = [_size(warm_up, title) for title in titles]
        created = typical(project.apply(len(titles) + 1) for project in projects)
        yield Figure(f"Creating {len(titles)} schemas of {min(sizes):,} to {max(sizes):,} fields", str(created))
        yield Figure("Plan, nothing changed", str(typical(project.plan() for project in projects)))
        with one_more_field(folder):
            yield Figure("Plan, one added field", str(typical(project.plan("add-field") for project in projects)))


def _size(project: Project, title: str) -> int:
    description = project.read("describe", title)
    paths = [field["path"] for field in description["fields"]]
    expect("references that lead nowhere", description["missing"], [])
    expect("custom fields", sum(path.startswith("_tenant.") for path in paths), FIELDS_PER_GROUP)
    return len(paths)
