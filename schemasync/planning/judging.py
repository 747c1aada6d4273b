"""From edits to changes with verdicts."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

from schemasync.model.paths import dotted
from schemasync.model.resources import KIND_NOUNS
from schemasync.model.rules import RULES, State, Verdict, strictest
from schemasync.model.spots import Locate
from schemasync.planning.checks.conflicts import Conflict
from schemasync.planning.comparison import Comparison
from schemasync.planning.edits import Edit
from schemasync.planning.facts import Usage
from schemasync.planning.plan import Change
from schemasync.planning.reach import Reached, reached_edits
from schemasync.planning.remedies import remedy_yaml
from schemasync.planning.twins import twin_edits
from schemasync.syntax import dump_yaml

#: `schemas` is an environment's `lock: always`. `everything` is offline, where even what no file uses may be in use.
Lock = Literal["schemas", "everything"] | None

_MAX_EVIDENCE = 3


@dataclass(frozen=True)
class Judged:
    change: Change
    reached: Reached


def verdict_of(rule: str, state: State | None, of_schema: bool) -> Verdict:
    if rule == "delete-resource" and of_schema and state == "bound":
        return "blocked"
    return RULES[rule].verdict(state)


def is_doubtful(rule: str, state: State | None, verdict: Verdict) -> bool:
    """Whether a change passes only if an empty dataset does not lock its schema."""
    return state == "bound" and RULES[rule].locked == "blocked" and verdict != "blocked"


class Judge:
    def __init__(self, comparison: Comparison, lock: Lock, unmanaged: Collection[str], locate: Locate) -> None:
        self._comparison = comparison
        self._lock = lock
        self._unmanaged = set(unmanaged)
        self._locate = locate
        self._usage: dict[str, Usage] = {}

    def judge(self, conflicts: list[Conflict]) -> list[Judged]:
        reached = reached_edits(self._comparison) + [self._conflict(conflict) for conflict in conflicts]
        self._ask_usage([item for item in reached if _depends_on_state(item.edit.rule)])
        judged = [Judged(change, item) for item in reached for change in self._changes(item)]
        for edit, twin in twin_edits(self._comparison, self._unmanaged):
            change = self._change(Reached(edit, [], []), "approve", None)
            change.remedy_yaml = dump_yaml([{"previous_titles": [twin]}])
            judged.append(Judged(change, Reached(edit, [], [])))
        kinds = list(KIND_NOUNS)
        return sorted(judged, key=lambda item: (kinds.index(item.change.kind), item.change.resource))

    def _conflict(self, conflict: Conflict) -> Reached:
        after = self._comparison.after
        spot = replace(conflict.culprit(after, self._comparison.changed), path=conflict.clash.path)
        edit = Edit("type-conflict", "change", spot, " against ".join(conflict.clash.claims))
        return Reached(edit, [], after.schemas_above(*conflict.holders), [f"It is {conflict.sides}."])

    def _ask_usage(self, dependent: list[Reached]) -> None:
        resources = self._comparison.before.resources
        asked: set[str] = set()
        for item in dependent:
            tagged = {schema for schema in item.live if resources[schema].profile}
            # The union tag settles the verdict, but a refusal should still name the dataset.
            if self._lock != "schemas" and (not tagged or RULES[item.edit.rule].locked == "blocked"):
                asked.update(item.live)
        answers = self._comparison.facts.usage(asked) if asked else {}
        for schema in {schema for item in dependent for schema in item.live}:
            usage = answers.get(schema, Usage("free"))
            if resources[schema].profile:
                usage = Usage("locked", (*usage.evidence, "it is enabled for Profile"))
            elif self._lock == "schemas":
                usage = Usage("locked", ("the environment has `lock: always`",))
            self._usage[schema] = usage

    def _changes(self, reached: Reached) -> Iterator[Change]:
        edit = reached.edit
        state: State | None = None
        if _depends_on_state(edit.rule):
            states = [self._usage[schema].state for schema in reached.live]
            state = "locked" if self._lock == "everything" else strictest(states)
        if edit.rule == "delete-resource":
            reached.obstacles += self._referrers(edit.spot.title)
        verdict = "blocked" if reached.obstacles else verdict_of(edit.rule, state, edit.spot.title in reached.live)
        change = self._change(reached, verdict, state)
        if verdict == "blocked" and not reached.obstacles:
            change.remedy_yaml = remedy_yaml(edit, self._comparison)
        elif edit.rule == "delete-resource" and reached.obstacles:
            change.remedy = "Remove those references first, or mark those resources absent too."
        if edit.rule == "remove-field" and (home := self._new_home(reached)):
            change.detail += f', moves to "{home}"'
            if verdict == "blocked":
                change.remedy = "Adobe counts a move as a removal. Keep the field here; the other may define it too."
                change.remedy_yaml = remedy_yaml(edit, self._comparison, keep=True)
        yield change
        if is_doubtful(edit.rule, state, verdict):
            doubt = replace(edit, rule="empty-dataset", action="change", detail=f"{edit.rule} with an empty dataset")
            yield self._change(replace(reached, edit=doubt), "approve", state)

    def _change(self, reached: Reached, verdict: Verdict, state: State | None) -> Change:
        edit, comparison = reached.edit, self._comparison
        resource = comparison.after.resources.get(edit.spot.title) or comparison.before.resources[edit.spot.title]
        # Finding a line means parsing the file again, which a first apply of a large project can do without.
        position = self._locate(edit.spot) if edit.rule != "create" else None
        return Change(
            resource=resource.title,
            kind=resource.kind,
            path=dotted(edit.path),
            action=edit.action,
            rule=edit.rule,
            verdict=verdict,
            detail=edit.detail,
            contents=list(edit.contents),
            affects=reached.affects,
            state=state,
            evidence=reached.obstacles + self._evidence(reached, state),
            remedy=RULES[edit.rule].way_round if verdict != "safe" else "",
            **(vars(position) if position else {}),
        )

    def _evidence(self, reached: Reached, state: State | None) -> list[str]:
        if state in (None, "free") or (reached.obstacles and not reached.live):
            return []
        what = "this field" if reached.edit.spot.part == "field" and reached.edit.path else "it"
        lines = []
        for schema in reached.live:
            if self._usage[schema].state == state and self._usage[schema].evidence:
                link = f"is {state}:" if schema == reached.edit.spot.title else f"uses {what}, and"
                lines.append(f'"{schema}" {link} {" and ".join(self._usage[schema].evidence)}.')
        if len(lines) > _MAX_EVIDENCE:
            lines[_MAX_EVIDENCE:] = [f"{len(lines) - _MAX_EVIDENCE} more of the schemas reached are {state} too."]
        return lines or ["Offline, everything is taken to be in use by a schema that holds data."]

    def _referrers(self, title: str) -> list[str]:
        return [
            f'"{other}" still refers to it' + (", and has no file." if other in self._unmanaged else ".")
            for other in sorted(self._comparison.after.referrers.get(title, ()))
        ]

    def _new_home(self, reached: Reached) -> str | None:
        """Another part of a schema that has the removed field afterwards."""
        before, after, edit = self._comparison.before, self._comparison.after, reached.edit
        for schema in reached.live:
            for path in before.mounts(schema, edit.spot.title, edit.path):
                if after.fields(schema).find(path):
                    return next((ref for ref in sorted(after.parts(schema)) if after.fields(ref).find(path)), None)
        return None


def _depends_on_state(rule: str) -> bool:
    return RULES[rule].free != RULES[rule].locked
