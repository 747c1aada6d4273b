"""`drift`: what differs between the files and each sandbox. It never writes."""

import re
import shlex
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from typing import Literal

from schemasync.errors import InvalidFilesError, PlatformError, SchemasyncError
from schemasync.model.fields import Json
from schemasync.model.resources import KIND_NOUNS
from schemasync.model.spots import Spot
from schemasync.observing.parallel import in_parallel
from schemasync.planning.drift import Difference, Drift, EnvironmentDrift
from schemasync.planning.judging import Judge, Judged
from schemasync.planning.plan import Change
from schemasync.planning.validation import review
from schemasync.project.project import Project
from schemasync.workflows.authors import Author, from_audit_log, from_metadata
from schemasync.workflows.comparing import Observation, lock_of, observe, retitle_advice
from schemasync.workflows.connection import Connection
from schemasync.workflows.validating import usable_definitions

_SIDES: dict[str, Literal["sandbox", "files", "different"]] = {
    "remove": "sandbox",
    "add": "files",
    "change": "different",
}


def drift(
    project: Project,
    environments: Iterable[str],
    connect: Callable[[str], AbstractContextManager[Connection]],
    fail_on_unmanaged: bool = False,
) -> Drift:
    """One environment that cannot be read does not keep the others from being reported."""
    usable_definitions(project)
    reports = []
    for name in environments:
        report = EnvironmentDrift(environment=name, sandbox=project.config.environments[name].sandbox_name)
        try:
            with connect(name) as connection:
                _fill(report, connection)
        except SchemasyncError as error:
            report.errors.append(str(error))
        reports.append(report)
    drifted = any(report.differences or (fail_on_unmanaged and report.unmanaged) for report in reports)
    failed = any(report.errors for report in reports)
    status: Literal["clean", "drift", "error"] = "error" if failed else "drift" if drifted else "clean"
    return Drift(status=status, fail_on_unmanaged=fail_on_unmanaged, environments=reports)


def _fill(report: EnvironmentDrift, connection: Connection) -> None:
    seen = observe(connection)
    locate = connection.project.definitions.locate
    reviewed = review(seen.comparison, online=True)
    if not reviewed.sound:
        raise InvalidFilesError(finding.problem(locate) for finding in reviewed.findings)
    judged = Judge(seen.comparison, lock_of(connection), (), locate).judge([]) if seen.comparison.changed else []
    created = {item.change.resource for item in judged if item.change.rule == "create"}
    judged = [
        item
        for item in judged
        if not item.reached.indirect
        and item.change.rule != "empty-dataset"
        and (item.change.rule == "create" or item.change.resource not in created)
    ]
    titles = sorted({item.change.resource for item in judged} & seen.live.ids.keys())
    logs = in_parallel(
        lambda title: _audit_log(connection, seen.live.ids[title]), titles, connection.sandbox.parallelism
    )
    by_title = dict(zip(titles, logs, strict=True))
    retitles = seen.suspected_retitles()
    for item in judged:
        change = item.change
        author = _author(item, seen, by_title[change.resource]) if change.resource in by_title else None
        report.differences.append(
            Difference(
                **change.model_dump(include={"resource", "kind", "path", "file", "line"}),
                detail=_detail(change, item.reached.edit.spot),
                side=_SIDES[change.action],
                changed_by=author.who if author else None,
                changed_at=author.when if author else None,
                known_from=author.source if author else None,
                remedy=_remedy(item, connection.environment_name, retitles),
            )
        )
    report.unmanaged = seen.unmanaged
    report.errors += seen.facts.failures


def _detail(change: Change, spot: Spot) -> str:
    """A plan says what a write would do. Drift says what is there."""
    if change.rule == "create":
        return f"the whole {KIND_NOUNS[change.kind]}"
    if change.action == "remove" and change.rule in ("delete-resource", "change-mapper"):
        return f"the whole {KIND_NOUNS[change.kind]}, which the files mark absent"
    detail = change.detail
    if change.action == "remove":
        # Only where our own words stand: a title or a value may hold the same ones.
        detail = detail.removesuffix(" -> (none)").removeprefix("no longer ")
        detail = detail.replace(f'"{spot.ref}" no longer ', f'"{spot.ref}" ', 1) if spot.ref else detail
    return re.sub(r"^enum (gains|loses) ", "enum values ", detail)


def _audit_log(connection: Connection, resource_id: str) -> list[Json]:
    try:
        return connection.sandbox.registry.audit_log(resource_id)
    except PlatformError as error:
        connection.progress.notify(f"No audit log, so authors come from metadata: {error}")
        return []


def _author(item: Judged, seen: Observation, log: list[Json]) -> Author | None:
    edit, live, title = item.reached.edit, seen.live, item.change.resource
    if edit.spot.key:
        holders = live.holders.get(title, {}).get(edit.spot.key)
        return from_metadata(holders[0]) if holders else None
    logged = from_audit_log(log, live.ids[title], edit, live.dialect)
    # What is only in the files is most often just not applied yet, and nobody in the sandbox is to blame.
    return logged or (from_metadata(live.document(title)) if edit.action != "add" else None)


def _remedy(item: Judged, environment: str, retitles: dict[str, str]) -> str:
    change, spot = item.change, item.reached.edit.spot
    for title, twin in retitles.items():
        if change.resource == title or spot.ref in (title, twin):
            return f'The unmanaged "{twin}" looks like "{title}" of the files. {retitle_advice(title, twin)}'
    env = f"--env {shlex.quote(environment)}"
    overwrite = change.action != "remove" or change.rule == "delete-resource"
    title = f"{'-- ' * change.resource.startswith('-')}{shlex.quote(change.resource)}"
    pull = f"`schemasync pull {env}{' --overwrite' * overwrite} {title}`"
    apply = f"`schemasync apply {env}{f' --allow {change.rule}' * (change.verdict == 'approve')}`"
    if change.verdict == "blocked":
        return f"The sandbox cannot take the files' version ({change.rule} is blocked), so only {pull} mends it."
    if spot.part == "title":
        return f"{'Create' if change.rule == 'create' else 'Retitle'} it with {apply}."
    return f"Keep the sandbox's version with {pull}, or the files' with {apply}."
