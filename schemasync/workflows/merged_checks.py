"""One result of `check` from those of several environments whose definitions differ."""

from collections.abc import Mapping

from schemasync.kinds import KIND_NOUNS
from schemasync.planning.plan import Change, Note, Plan


def merged_checks(plans: Mapping[str, Plan]) -> Plan:
    """List each change and note once, and name its environments unless it is in all."""
    if len(plans) == 1:
        return next(iter(plans.values()))
    merged = Plan(changes=_changes(plans), notes=_notes(plans))
    for plan in plans.values():
        merged.unchecked += [check for check in plan.unchecked if check not in merged.unchecked]
    # A diff promises that nothing is blocked afterwards, so it must be the one that every environment needs.
    diffs = {plan.remedy_diff for plan in plans.values() if plan.remedy_diff or plan.summary.blocked}
    if len(diffs) == 1:
        merged.remedy_diff = diffs.pop()
    return merged


def _changes(plans: Mapping[str, Plan]) -> list[Change]:
    alike: dict[str, dict[str, Change]] = {}
    for name, plan in plans.items():
        for change in plan.changes:
            key = change.model_dump_json(exclude={"affects", "evidence"})
            alike.setdefault(key, {})[name] = change
    changes = []
    for by_environment in alike.values():
        first, *others = by_environment.values()
        for other in others:
            first.affects = sorted({*first.affects, *other.affects})
            first.evidence += [line for line in other.evidence if line not in first.evidence]
        if len(by_environment) < len(plans):
            first.detail += f" (in {', '.join(by_environment)})"
        changes.append(first)
    kinds = list(KIND_NOUNS)
    return sorted(changes, key=lambda change: (kinds.index(change.kind), change.resource))


def _notes(plans: Mapping[str, Plan]) -> list[Note]:
    alike: dict[str, dict[str, Note]] = {}
    for name, plan in plans.items():
        for note in plan.notes:
            alike.setdefault(note.model_dump_json(), {})[name] = note
    notes = []
    for by_environment in alike.values():
        note = next(iter(by_environment.values()))
        if len(by_environment) < len(plans):
            note.message += f" (in {', '.join(by_environment)})"
        notes.append(note)
    return notes
