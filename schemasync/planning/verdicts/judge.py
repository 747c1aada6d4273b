"""From edits to changes with verdicts."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from schemasync.kinds import KIND_NOUNS
from schemasync.model.edits import Edit
from schemasync.model.locations import Locate, Location
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref, shared_titles
from schemasync.model.rules import RULES, State, Verdict, strictest
from schemasync.planning.checks.conflicts import Conflict
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.retitles import suspected_retitles
from schemasync.planning.diff.wording import as_change, contents
from schemasync.planning.facts import Usage
from schemasync.planning.plan import Change
from schemasync.planning.verdicts.reach import Reach, edits_with_reach
from schemasync.planning.verdicts.remedies import remedy_yaml
from schemasync.planning.verdicts.states import Lock, is_doubtful, usage_of, verdict_of
from schemasync.syntax import dump_yaml

_MAX_EVIDENCE = 3


@dataclass(frozen=True)
class Judged:
    """A change of the plan, with the edit behind it."""

    change: Change
    reach: Reach

    @property
    def edit(self) -> Edit:
        return self.reach.edit


class Judge:
    def __init__(self, comparison: Comparison, lock: Lock, unmanaged: Collection[Ref], locate: Locate) -> None:
        self._comparison = comparison
        self._lock = lock
        self._unmanaged = set(unmanaged)
        self._locate = locate
        self._shared_titles = shared_titles([*comparison.before.resources, *comparison.after.resources])
        self._usage: dict[Ref, Usage] = {}

    def judge(self, conflicts: Sequence[Conflict] = ()) -> list[Judged]:
        """Give every edit its verdict. The result is in the order in which a plan lists it."""
        edits = edits_with_reach(self._comparison)
        self._usage = usage_of(edits, self._comparison, self._lock)
        judged: list[Judged] = []
        for reach in edits:
            judged += self._judge_edit(reach)
        judged += map(self._judge_conflict, conflicts)
        for ref, lookalike in suspected_retitles(self._comparison, self._unmanaged).items():
            judged.append(self._judge_retitle(ref, lookalike))
        kinds = list(KIND_NOUNS)
        return sorted(judged, key=lambda item: (kinds.index(item.change.kind), item.change.resource))

    def _judge_edit(self, reach: Reach) -> Iterator[Judged]:
        edit, state = reach.edit, self._state(reach)
        verdict = verdict_of(edit.rule, state, edit.resource in reach.live)
        referrers = self._referrers(edit.resource) if edit.rule == "delete-resource" else []
        change = self._change(reach, "blocked" if referrers else verdict, state)
        if referrers:
            change.evidence = referrers + (change.evidence if reach.live else [])
            change.remedy = "Remove those references first, or mark those resources absent too."
        elif verdict == "blocked" and not reach.indirect:
            change.remedy_yaml = remedy_yaml(edit, self._comparison)
        if reach.indirect:
            change.detail += ", through what the schema includes"
        if edit.rule == "remove-field":
            self._mention_move(change, reach)
        yield Judged(change, reach)
        if is_doubtful(edit.rule, state, change.verdict):
            doubt = replace(reach, edit=replace(edit, rule="empty-dataset", action="change"))
            change = self._change(doubt, "approve", state)
            change.detail = f"{edit.rule} with an empty dataset"
            yield Judged(change, doubt)

    def _judge_conflict(self, conflict: Conflict) -> Judged:
        after = self._comparison.after
        location = replace(conflict.location(after, self._comparison.changed), path=conflict.clash.path)
        edit = Edit("type-conflict", "change", location, "type conflict", *conflict.clash.claims)
        reach = Reach(edit, [], after.schemas_using(*conflict.resources))
        change = self._change(reach, "blocked", None)
        change.evidence = [f"It is {conflict.sides}."]
        return Judged(change, reach)

    def _judge_retitle(self, ref: Ref, lookalike: Ref) -> Judged:
        reach = Reach(Edit("possible-retitle", "add", Location(ref), "lookalike", before=lookalike), [], [])
        change = self._change(reach, "approve", None)
        change.remedy_yaml = dump_yaml([{"previous_titles": [lookalike.name]}])
        return Judged(change, reach)

    def _state(self, reach: Reach) -> State | None:
        """Return the strictest state of the schemas reached, if the verdict depends on it."""
        if not RULES[reach.edit.rule].depends_on_state:
            return None
        if self._lock == "everything":
            return "locked"
        return strictest(self._usage[schema].state for schema in reach.live)

    def _change(self, reach: Reach, verdict: Verdict, state: State | None) -> Change:
        edit = reach.edit
        change = Change(
            resource=edit.resource.name,
            kind=self._comparison.resource(edit.resource).kind,
            title_is_shared=edit.resource.name in self._shared_titles,
            path=dotted(edit.path),
            action=edit.action,
            rule=edit.rule,
            verdict=verdict,
            detail=as_change(edit),
            contents=contents(edit),
            affects=[schema.name for schema in reach.affects],
            state=state,
            evidence=self._evidence(reach, state),
            remedy="" if verdict == "safe" else RULES[edit.rule].way_round,
        )
        # Finding a line means parsing the file again, which a first apply of a large project can do without.
        position = None if edit.rule == "create" else self._locate(edit.location)
        if position:
            change.file, change.line = position.file, position.line
        return change

    def _evidence(self, reach: Reach, state: State | None) -> list[str]:
        if state in (None, "free"):
            return []
        used = "this field" if reach.edit.location.part == "field" and reach.edit.path else "it"
        lines = []
        for schema in reach.live:
            usage = self._usage[schema]
            if usage.state == state and usage.evidence:
                link = f"is {state}:" if schema == reach.edit.resource else f"uses {used}, and"
                lines.append(f'"{schema}" {link} {" and ".join(usage.evidence)}.')
        if len(lines) > _MAX_EVIDENCE:
            lines[_MAX_EVIDENCE:] = [f"{len(lines) - _MAX_EVIDENCE} more of the schemas reached are {state} too."]
        return lines or ["Offline, everything is taken to be in use by a schema that holds data."]

    def _referrers(self, ref: Ref) -> list[str]:
        lines = []
        for other in sorted(self._comparison.after.referrers.get(ref, ())):
            ending = ", and has no file." if other in self._unmanaged else "."
            lines.append(f'"{other}" still refers to it{ending}')
        return lines

    def _mention_move(self, change: Change, reach: Reach) -> None:
        new_part = self._part_that_gains(reach)
        if new_part is None:
            return
        change.detail += f', moves to "{new_part}"'
        if change.verdict == "blocked":
            change.remedy = "Adobe counts a move as a removal. Keep the field here; the other may define it too."
            change.remedy_yaml = remedy_yaml(reach.edit, self._comparison, keep=True)

    def _part_that_gains(self, reach: Reach) -> Ref | None:
        """Find another part of a schema that has the removed field afterwards."""
        before, after, edit = self._comparison.before, self._comparison.after, reach.edit
        for schema in reach.live:
            for path in before.paths_in(schema, edit.resource, edit.path):
                if after.fields(schema).find(path):
                    return next((part for part in sorted(after.parts(schema)) if after.fields(part).find(path)), None)
        return None
