"""`apply`."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event

from schemasync.applying.applier import apply_plan
from schemasync.applying.outcome import Outcome
from schemasync.applying.plan_file import load_plan, save_plan
from schemasync.errors import ConfigError, SchemasyncError, StalePlanError
from schemasync.planning.plan import Change, Plan
from schemasync.planning.verdicts.approvals import approvals_of, approve
from schemasync.project.project import WORK_FOLDER, Project
from schemasync.workflows.connection import Connection
from schemasync.workflows.plan import plan

_MAX_LISTED = 20


def apply(connection: Connection, plan: Plan, *, allow: Iterable[str] = (), stop: Event | None = None) -> Outcome:
    """Execute a plan, or what remains of it. Setting `stop` lets the writes in flight finish and starts no other.

    Raises BlockedError or StalePlanError before the first write, and ApplyError after it.
    """
    progress = connection.progress
    progress.status("Checking that the plan still holds")
    return apply_plan(
        with_approvals(connection, plan, allow),
        connection.sandbox,
        always_locked=bool(connection.environment.lock),
        stop=stop or Event(),
        poller=connection.poller,
        on_step=progress.step,
    )


def with_approvals(connection: Connection, plan: Plan, allow: Iterable[str]) -> Plan:
    """Add the approvals that are given now to those that a saved plan was made with."""
    changes = [change.model_copy() for change in plan.changes]
    approve(changes, approvals_of(connection.project, [connection.environment_name], allow))
    return plan.with_approved(change.approved for change in changes)


def as_reviewed(saved: Plan, digest: str) -> Plan | None:
    """Return a saved plan if it is the one with this digest. It keeps its approvals only if the digest covers them."""
    if saved.digest == digest:
        return saved
    if saved.format > 1 and saved.has_content_of(digest):
        return saved.with_approved(False for _ in saved.changes)
    return None


def clean_digest(digest: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", cleaned := digest.strip().lower()):
        raise StalePlanError("--digest is not a plan's digest: give all 64 characters. Nothing was written.")
    return cleaned


def plan_for_digest(connection: Connection, digest: str, allow: Iterable[str], targets: Iterable[str]) -> Plan:
    """Return the plan that was reviewed under this digest.

    A plan that is half applied plans differently, so the first attempt keeps a copy until `forget` is called.
    """
    copy = _copy_path(connection.project, digest)
    with suppress(SchemasyncError):
        kept = as_reviewed(load_plan(copy), digest) if copy.is_file() else None
        if kept:
            return kept
    fresh = plan(connection, allow=allow, targets=targets)
    if fresh.changes and as_reviewed(fresh, digest) is None:
        raise StalePlanError(
            f"The plan's digest is now {fresh.digest}, not {digest}: the files or the sandbox have changed. "
            f"It now holds:{_listed(fresh.changes)}\n"
            "Nothing was written. Plan again, and have the new plan reviewed. To finish an apply that stopped part of "
            f"the way, bring back its {WORK_FOLDER}/unfinished folder, or apply the saved plan."
        )
    if fresh.steps and not fresh.blocked:
        try:
            save_plan(fresh, copy)
        except SchemasyncError as error:
            raise ConfigError(f"{error}\nNothing was written. Apply a saved plan instead.") from None
    return fresh


def _listed(changes: list[Change]) -> str:
    text = ""
    for change in changes[:_MAX_LISTED]:
        text += f"\n  {change.rule} {change.resource}"
        if change.path:
            text += f": {change.path}"
    if len(changes) > _MAX_LISTED:
        text += f"\n  and {len(changes) - _MAX_LISTED} more"
    return text


def forget(project: Project, digest: str) -> None:
    _copy_path(project, digest).unlink(missing_ok=True)


def _copy_path(project: Project, digest: str) -> Path:
    """Name the copy after the files too, so that it never outlives an edit."""
    files = hashlib.sha256()
    for path in project.files[0]:
        files.update(path.read_bytes())
    return project.writable(project.root / WORK_FOLDER / "unfinished" / f"{digest}-{files.hexdigest()[:16]}.json")
