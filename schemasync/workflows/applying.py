"""`apply`."""

import hashlib
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from threading import Event

from schemasync.applying.applier import apply_plan
from schemasync.applying.outcome import Outcome
from schemasync.errors import ConfigError, SchemasyncError, StalePlanError
from schemasync.planning.approvals import approve
from schemasync.planning.plan import Plan
from schemasync.planning.plan_file import load_plan, save_plan
from schemasync.project.project import WORK_FOLDER, Project
from schemasync.workflows.connection import Connection
from schemasync.workflows.planning import approvals_of, plan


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
        notify=progress.notify,
        on_step=progress.step,
    )


def with_approvals(connection: Connection, plan: Plan, allow: Iterable[str]) -> Plan:
    """A saved plan keeps the approvals that it was made with, and takes those given now."""
    changes = [change.model_copy() for change in plan.changes]
    approve(changes, approvals_of(connection.project, [connection.environment_name], allow))
    return plan.model_copy(update={"changes": changes})


def clean_digest(digest: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", cleaned := digest.strip().lower()):
        raise StalePlanError("--digest is no plan's digest: give all 64 characters. Nothing was written.")
    return cleaned


def plan_for_digest(connection: Connection, digest: str, allow: Iterable[str], targets: Iterable[str]) -> Plan:
    """The plan that was reviewed under this digest.

    A plan that is half applied plans differently, so the first attempt keeps a copy until `forget` is called.
    """
    copy = _copy_path(connection.project, digest)
    with suppress(SchemasyncError):
        if copy.is_file() and (kept := load_plan(copy)).digest == digest:
            return kept
    fresh = plan(connection, allow=allow, targets=targets)
    if fresh.digest != digest and fresh.changes:
        changes = [f"\n  {c.rule} {c.resource}{': ' if c.path else ''}{c.path}" for c in fresh.changes]
        more = f"\n  and {len(changes) - 20} more" if len(changes) > 20 else ""
        raise StalePlanError(
            f"The plan's digest is now {fresh.digest}, not {digest}: the files or the sandbox have changed. "
            f"It now holds:{''.join(changes[:20])}{more}\n"
            "Nothing was written. Plan again, and have the new plan reviewed. To finish an apply that stopped part of "
            f"the way, bring back its {WORK_FOLDER}/unfinished folder, or apply the saved plan."
        )
    if fresh.steps and not fresh.blocked:
        try:
            save_plan(fresh, copy)
        except SchemasyncError as error:
            raise ConfigError(f"{error}\nNothing was written. Apply a saved plan instead.") from None
    return fresh


def forget(project: Project, digest: str) -> None:
    _copy_path(project, digest).unlink(missing_ok=True)


def _copy_path(project: Project, digest: str) -> Path:
    """Named after the files too, so that a copy never outlives an edit."""
    files = hashlib.sha256()
    for path in project.files[0]:
        files.update(path.read_bytes())
    return project.writable(project.root / WORK_FOLDER / "unfinished" / f"{digest}-{files.hexdigest()[:16]}.json")
