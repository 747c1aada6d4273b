"""Sentences that every format of a plan shares."""

from schemasync.planning.plan import Change, Plan
from schemasync.reports.lines import counted
from schemasync.syntax import dump_yaml


def summary_line(plan: Plan) -> str:
    if not plan.changes:
        return "No changes." if plan.target is None else "No changes. The sandbox matches the files."
    summary = plan.summary
    counts = f"{summary.add} to add, {summary.change} to change, {summary.delete} to delete"
    concerns = [
        f"{summary.blocked} blocked" * bool(summary.blocked),
        f"{summary.unapproved} awaiting approval" * bool(summary.unapproved),
        counted(summary.warnings, "warning") * bool(summary.warnings),
    ]
    tail = ", ".join(filter(None, concerns))
    return f"{'Plan' if plan.target else 'Check'}: {counts}{f'; {tail}' if tail else ''}."


def standing(change: Change) -> str:
    """The verdict as a reader meets it."""
    if change.verdict == "approve":
        return "approved" if change.approved else "needs approval"
    return "warning" if change.verdict == "warn" else change.verdict


def allow_entry(change: Change) -> str:
    """The YAML that approves this change and no other."""
    entry = {"rule": change.rule, "resource": change.resource} | ({"path": change.path} if change.path else {})
    return dump_yaml([{"allow": [entry]}])
