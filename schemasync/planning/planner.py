"""Putting a plan together."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.spots import Locate, Spot
from schemasync.planning.approvals import Approval, approve
from schemasync.planning.assumptions import assumptions, usage_assumptions
from schemasync.planning.checks.descriptors import about
from schemasync.planning.comparison import Comparison
from schemasync.planning.judging import Judge, Judged, Lock
from schemasync.planning.live import Live
from schemasync.planning.plan import Note, Plan, Step
from schemasync.planning.steps import build_steps
from schemasync.planning.untangling import NoOrderError
from schemasync.planning.validation import review
from schemasync.xdm.patches import UnpatchableError

MAX_DESCRIPTORS = 4000

_DESTRUCTIVE = ("remove-field", "rename-field", "change-type", "detach-fieldgroup", "change-class", "delete-resource")


@dataclass(frozen=True)
class Policy:
    lock: Lock
    approvals: Sequence[Approval]
    #: The live titles that have no file and are not ignored.
    unmanaged: Collection[str]
    locate: Locate


def make_plan(comparison: Comparison, policy: Policy, live: Live | None) -> Plan:
    """Without a sandbox, the plan has changes only. Raises InvalidFilesError for what the registry would refuse."""
    reviewed = review(comparison, online=live is not None)
    judged: list[Judged] = []
    if reviewed.sound and comparison.changed:
        judged = Judge(comparison, policy.lock, policy.unmanaged, policy.locate).judge(reviewed.conflicts)
    changes = [item.change for item in judged]
    blocked = any(change.verdict == "blocked" for change in changes)
    errors = [finding.problem(policy.locate) for finding in reviewed.findings if finding.level != "advice"]
    # A blocked removal often leaves a descriptor dangling. The block is the news, so the rest become notes.
    if errors and not blocked:
        raise InvalidFilesError(errors)
    plan = Plan(changes=changes, notes=[Note.of(finding.problem(policy.locate)) for finding in reviewed.findings])
    plan.notes += approve(changes, policy.approvals)
    if live:
        plan.target = live.snapshot.target
        if changes and not blocked:
            plan.steps, notes = _steps(comparison, live, judged, policy.locate)
            plan.notes += notes
            plan.assumptions = assumptions(comparison, live)
            plan.usage = usage_assumptions(judged, live)
    return plan


def _steps(comparison: Comparison, live: Live, judged: list[Judged], locate: Locate) -> tuple[list[Step], list[Note]]:
    destructive = {item.change.resource for item in judged if item.change.rule in _DESTRUCTIVE}
    try:
        steps, lifted = build_steps(comparison, live, destructive)
    except NoOrderError as error:
        titles = ", ".join(f'"{title}"' for title in error.titles)
        hint = "Apply it in two rounds: first the removals, with what names those fields, and then the rest."
        message = f"no order of writes to {titles} works: {error}"
        raise InvalidFilesError([Problem(message, hint, locate(Spot(error.titles[0])))]) from None
    except UnpatchableError as error:
        hint = "Make this one change in Adobe's UI, then run `schemasync pull`."
        raise InvalidFilesError([Problem(str(error), hint, locate(Spot(error.title)))]) from None
    growth = sum({"create": 1, "delete": -1}.get(step.action, 0) for step in steps if step.kind == "descriptor")
    if growth > 0 and (total := len(live.snapshot.descriptors) + growth) > MAX_DESCRIPTORS:
        message = f"the sandbox would hold {total} descriptors, and Adobe allows {MAX_DESCRIPTORS}"
        raise InvalidFilesError([Problem(message, "Remove descriptors that are no longer needed.")])
    notes = []
    for title, key in sorted(lifted):
        owner = comparison.before.resources[title]
        finding = about(
            owner, owner.descriptors[key], "is deleted and created again", "Its field is gone for a moment."
        )
        notes.append(Note.of(finding.problem(locate)))
    return steps, notes
