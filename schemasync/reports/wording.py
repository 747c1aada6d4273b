"""Words and orderings that every format of a plan shares."""

from collections.abc import Iterable

from schemasync.model.rules import CREATIONS
from schemasync.planning.plan import Change, Plan
from schemasync.reports.lines import counted, join_present
from schemasync.syntax import dump_yaml

REMEDY_DIFF_LEAD = "This edit of the files does that"

_MOST_URGENT_FIRST = ("blocked", "needs approval", "approved", "warning")


def summary_line(plan: Plan) -> str:
    if not plan.changes and plan.target:
        return "No changes. The sandbox matches the files."
    if not plan.changes:
        return "No changes."

    summary = plan.summary
    counts = f"{summary.add} to add, {summary.change} to change, {summary.delete} to delete"
    verdicts = []
    if summary.blocked:
        verdicts.append(f"{summary.blocked} blocked")
    if summary.unapproved:
        verdicts.append(f"{summary.unapproved} awaiting approval")
    if summary.warnings:
        verdicts.append(counted(summary.warnings, "warning"))
    subject = "Plan" if plan.target else "Check"
    return f"{subject}: {join_present('; ', counts, ', '.join(verdicts))}."


def verdict_label(change: Change) -> str:
    """Return the verdict in the words that reports use."""
    if change.verdict == "approve":
        return "approved" if change.approved else "needs approval"
    if change.verdict == "warn":
        return "warning"
    return change.verdict


def needs_approval(change: Change) -> bool:
    return change.verdict == "approve" and not change.approved


def to_approve(plan: Plan) -> list[Change]:
    """List the changes for which to offer an approval. Approving a twin would not get a blocked plan through."""
    waiting = [change for change in plan.changes if needs_approval(change)]
    if plan.summary.blocked:
        return [change for change in waiting if change.rule != "possible-retitle"]
    return waiting


def is_whole_resource(change: Change) -> bool:
    """Return whether the change creates or deletes its resource."""
    return change.rule in (*CREATIONS, "delete-resource")


def cannot_be_undone(change: Change) -> bool:
    """Return whether the change can be applied, but not taken back."""
    return change.irreversible and change.verdict != "blocked"


def risky_changes(changes: Iterable[Change]) -> list[Change]:
    """Return the changes that are not safe, the most urgent first."""
    return sorted((change for change in changes if change.verdict != "safe"), key=_urgency)


def _urgency(change: Change) -> tuple[int, bool, int]:
    rank = _MOST_URGENT_FIRST.index(verdict_label(change))
    # Among the changes that do not stop the plan, being irreversible matters more than the verdict.
    tier = rank if change.stops else len(_MOST_URGENT_FIRST)
    return tier, not cannot_be_undone(change), rank


def allow_block(changes: Iterable[Change]) -> str:
    """Return the YAML that approves these changes, with each entry once."""
    entries = {}
    for change in changes:
        entry = {"rule": change.rule, "resource": change.resource}
        if change.title_is_shared:
            entry["resource"] = f"{change.kind}/{change.resource}"
        if change.path:
            entry["path"] = change.path
        entries[tuple(entry.values())] = entry
    return dump_yaml([{"allow": list(entries.values())}])


def allow_flags(changes: Iterable[Change]) -> str:
    """Return the options that approve these changes, with each rule once."""
    rules = dict.fromkeys(change.rule for change in changes)
    return " ".join(f"--allow {rule}" for rule in rules)


def extras_sentence(count: int) -> str:
    return f"`keep_extras` leaves alone {counted(count, 'extra')} that only this sandbox has; see `schemasync drift`."
