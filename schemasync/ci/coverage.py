"""Whether reviewed plans have shown every change and step of a fresh plan."""

from schemasync.ci.effects import Effect, effects_of_steps
from schemasync.model.rules import CREATIONS
from schemasync.planning.plan import Change, Plan
from schemasync.xdm.placeholders import placeholder


class Coverage:
    """Collects what reviews have shown, and tells what that leaves of a fresh plan."""

    def __init__(self, fresh: Plan) -> None:
        self._fresh = fresh
        # A resource that was still to be created at the time of a review may have an id by now.
        self._ids = {placeholder(assumption.ref): assumption.id for assumption in fresh.assumptions}
        self._needed = effects_of_steps(fresh, self._ids)
        self._effects: set[Effect] = set()
        self._changes: list[Change] = []

    def add(self, reviewed: Plan) -> None:
        """Count a plan as reviewed. One for another sandbox, or one that could not be applied, counts for nothing."""
        if reviewed.target != self._fresh.target or reviewed.blocked:
            return
        self._effects.update(*effects_of_steps(reviewed, self._ids))
        self._changes += reviewed.changes

    def missing(self) -> list[str]:
        """Name the changes and steps that no review has shown."""
        names = []
        for change in self._fresh.changes:
            if not any(_shows(reviewed, change) for reviewed in self._changes):
                names.append(f'{change.rule} in {change.kind} "{change.resource}" {change.path}'.rstrip())
        for step, effects in zip(self._fresh.steps, self._needed, strict=True):
            if not effects <= self._effects:
                names.append(step.label)
        return names


def _shows(reviewed: Change, fresh: Change) -> bool:
    if reviewed.ref != fresh.ref:
        return False
    is_same = (reviewed.path, reviewed.action, reviewed.rule) == (fresh.path, fresh.action, fresh.rule)
    if fresh.verdict == "safe":
        # Its wording depends on what came first. The steps' effects hold it to the exact values.
        return is_same or _adds_around(reviewed, fresh)
    # A warning or an approval was given for these words and these schemas, and for no more.
    has_same_words = (reviewed.verdict, reviewed.detail) == (fresh.verdict, fresh.detail)
    return is_same and has_same_words and set(fresh.affects) <= set(reviewed.affects)


def _adds_around(reviewed: Change, fresh: Change) -> bool:
    """Tell whether the review showed the addition of the resource or field that the fresh change lies in."""
    if reviewed.rule in CREATIONS:
        return True
    return reviewed.action == "add" and f"{fresh.path}.".startswith((f"{reviewed.path}.", f"{reviewed.path}["))
