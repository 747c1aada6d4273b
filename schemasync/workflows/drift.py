"""`drift`: what differs between the files and each sandbox. It never writes."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from pydantic import Field

from schemasync.errors import PlatformError, SchemasyncError
from schemasync.model.arguments import as_names
from schemasync.model.edits import Action, Edit
from schemasync.model.fields import Json
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref
from schemasync.model.renaming import renamed_edit
from schemasync.observing.authors import Author, from_audit_log, from_metadata
from schemasync.observing.observation import Observation
from schemasync.observing.parallel import in_parallel
from schemasync.planning.diff.wording import as_difference
from schemasync.planning.extras import kept_extras
from schemasync.planning.plan import Data, Kind, Unmanaged
from schemasync.project.project import Project
from schemasync.workflows.advice import Adviser, is_own_difference, judged_differences
from schemasync.workflows.connection import Connection, Progress, connect
from schemasync.workflows.load import usable_definitions
from schemasync.xdm.layout import PARTLY_HIDDEN, SHOW_HIDDEN
from schemasync.xdm.live import Live

DRIFT_FORMAT = 1

#: Only in the `sandbox`, only in the `files`, or `different` on the two sides.
Side = Literal["sandbox", "files", "different"]

_SIDES: dict[Action, Side] = {"remove": "sandbox", "add": "files", "change": "different"}


class Difference(Data):
    resource: str
    kind: Kind
    path: str
    side: Side
    #: Where it has an arrow, the sandbox is on the left and the files are on the right.
    detail: str
    changed_by: str | None = None
    changed_at: str | None = None
    #: `metadata` names whoever last changed the resource, in any way.
    known_from: Literal["audit log", "metadata"] | None = None
    remedy: str
    file: str | None = None
    line: int | None = None


class EnvironmentDrift(Data):
    environment: str
    sandbox: str
    #: What could not be read. With any error, the differences may be incomplete.
    errors: list[str] = []
    differences: list[Difference] = []
    #: What only the sandbox has and `keep_extras` leaves alone. It is not drift.
    extras: list[Difference] = Field(default=[], exclude_if=lambda extras: not extras)
    unmanaged: list[Unmanaged] = []


class Drift(Data):
    format: int = DRIFT_FORMAT
    status: Literal["clean", "drift", "error"]
    #: Whether unmanaged resources count as drift.
    fail_on_unmanaged: bool = False
    environments: list[EnvironmentDrift]


def drift(
    project: Project,
    envs: Iterable[str] = (),
    *,
    fail_on_unmanaged: bool = False,
    credentials: str | Path | None = None,
    parallelism: int | None = None,
    progress: Progress | None = None,
) -> Drift:
    """Compare the files with these environments, or the default one.

    One that cannot be read is reported with its errors, and does not keep the others from being compared.
    """
    config = project.config
    environments = dict.fromkeys(map(config.environment_name, as_names(envs))) or [config.environment_name(None)]
    usable_definitions(project)
    result = Drift(status="clean", fail_on_unmanaged=fail_on_unmanaged, environments=[])
    for name in environments:
        report = EnvironmentDrift(environment=name, sandbox=config.environments[name].sandbox_name)
        try:
            with connect(
                project, name, credentials=credentials, parallelism=parallelism, progress=progress
            ) as connection:
                _fill(report, connection)
        except SchemasyncError as error:
            report.errors.append(str(error))
        result.environments.append(report)
    if any(report.errors for report in result.environments):
        result.status = "error"
    elif any(report.differences or (fail_on_unmanaged and report.unmanaged) for report in result.environments):
        result.status = "drift"
    return result


def _fill(report: EnvironmentDrift, connection: Connection) -> None:
    seen = connection.observe(usable_definitions(connection.project).by_ref)
    judged = judged_differences(connection, seen.comparison)
    hidden = set(filter(seen.live.is_partly_hidden, seen.comparison.wanted))
    adviser = Adviser(seen.comparison, judged, seen.suspected_retitles(), connection.environment_name, hidden)
    report.errors += [f'"{ref}" {PARTLY_HIDDEN}, so it cannot be compared. {SHOW_HIDDEN}' for ref in sorted(hidden)]
    judged = [item for item in judged if is_own_difference(item, seen.comparison) and item.edit.resource not in hidden]
    extras = [edit for edit in kept_extras(seen.comparison) if edit.resource not in hidden]
    logs = _audit_logs(connection, seen.live, {edit.resource for edit in [*extras, *(item.edit for item in judged)]})
    for item in judged:
        difference = _difference(item.edit, adviser.remedy(item), seen, logs)
        difference.file, difference.line = item.change.file, item.change.line
        report.differences.append(difference)
    for edit in extras:
        difference = _difference(edit, adviser.for_extra(edit.resource), seen, logs)
        position = connection.project.definitions.locate(edit.location)
        if position:
            difference.file, difference.line = position.file, position.line
        report.extras.append(difference)
    report.unmanaged = seen.unmanaged
    report.errors += seen.facts.failures


def _difference(edit: Edit, remedy: str, seen: Observation, logs: dict[Ref, list[Json]]) -> Difference:
    difference = Difference(
        resource=edit.resource.name,
        kind=seen.comparison.resource(edit.resource).kind,
        path=dotted(edit.path),
        side=_SIDES[edit.action],
        detail=as_difference(renamed_edit(edit, seen.comparison.standard.shown)),
        remedy=remedy,
    )
    if edit.resource in logs:
        author = _author(edit, seen.live, logs[edit.resource])
        if author:
            difference.changed_by, difference.changed_at = author.who, author.when
            difference.known_from = author.source
    return difference


def _audit_logs(connection: Connection, live: Live, refs: set[Ref]) -> dict[Ref, list[Json]]:
    def read(ref: Ref) -> list[Json]:
        try:
            return connection.sandbox.registry.audit_log(live.ids[ref])
        except PlatformError as error:
            connection.progress.notify(f"No audit log, so authors come from metadata: {error.in_one_line}")
            return []

    in_registry = sorted(refs.intersection(live.ids))
    return dict(zip(in_registry, in_parallel(read, in_registry, connection.sandbox.read_parallelism), strict=True))


def _author(edit: Edit, live: Live, log: list[Json]) -> Author | None:
    ref = edit.resource
    if edit.location.descriptor:
        raws = live.raw_descriptors.get(ref, {}).get(edit.location.descriptor)
        return from_metadata(raws[0]) if raws else None
    logged = from_audit_log(log, live.ids[ref], edit, live.dialect)
    # What is only in the files is most often just not applied yet, and nobody in the sandbox is to blame.
    if logged or edit.action == "add":
        return logged
    return from_metadata(live.document(ref))
