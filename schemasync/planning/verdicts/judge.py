"""From edits to changes with verdicts."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from schemasync.kinds import KIND_NOUNS
from schemasync.model.edits import Edit
from schemasync.model.locations import Locate, Location
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref, shared_titles
from schemasync.model.renaming import renamed_edit
from schemasync.model.rules import RULES, RuleName, State, Verdict, strictest
from schemasync.planning.checks.conflicts import Conflict
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.retitles import suspected_retitles
from schemasync.planning.diff.wording import as_change, contents
from schemasync.planning.facts import Usage
from schemasync.planning.plan import Change
from schemasync.planning.verdicts.fixes import ENUM_RULES, is_needed
from schemasync.planning.verdicts.reach import Reach, edits_with_reach
from schemasync.planning.verdicts.states import Lock, is_doubtful, usage_of, verdict_of
from schemasync.syntax import dump_yaml

_MAX_EVIDENCE = 3


@dataclass(frozen=True)
class Judged:
    """A change of the plan, with the edit behind it."""

    change: Change
    reach: Reach
    #: Whether the edit removes a field that another part of the schema gains.
    is_moved: bool = False
    #: Whether it only follows from a suspected retitle, whose remedy therefore serves for both.
    follows_retitle: bool = False

    @property
    def is_doubt(self) -> bool:
        """Whether it only asks for a further approval of another change."""
        return self.change.rule in ("empty-dataset", "hidden-field")

    @property
    def suggests_retitle(self) -> bool:
        return self.edit.subject == "lookalike" and not self.change.approved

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
        self._retitles: dict[Ref, Ref] = {}

    def judge(self, conflicts: Sequence[Conflict], guess_renames: bool = True) -> list[Judged]:
        """Give every edit its verdict. The result is in the order in which a plan lists it."""
        edits = edits_with_reach(self._comparison, guess_renames)
        self._usage = usage_of(edits, self._comparison, self._lock)
        self._retitles = suspected_retitles(self._comparison, self._unmanaged)
        judged: list[Judged] = []
        for reach in edits:
            judged += self._judge_edit(reach)
        judged += map(self._judge_conflict, conflicts)
        for ref, lookalike in self._retitles.items():
            judged.append(self._judge_retitle(ref, lookalike))
        kinds = list(KIND_NOUNS)
        return sorted(judged, key=lambda item: (kinds.index(item.change.kind), item.change.resource))

    def _judge_edit(self, reach: Reach) -> Iterator[Judged]:
        edit, state = reach.edit, self._state(reach)
        change = self._change(reach, verdict_of(edit.rule, state, edit.resource in reach.live), state)
        if reach.indirect:
            change.detail += ", through what the schema includes"
        self._block_if_impossible(change, reach)
        is_moved = edit.rule == "remove-field" and self._mention_move(change, reach)
        follows_retitle = not edit.replaced_refs.isdisjoint(self._retitles.values())
        if follows_retitle and change.verdict != "safe":
            change.remedy = RULES["possible-retitle"].way_round
        elif change.verdict == "blocked" and edit.location.part == "field" and not is_moved:
            self._spare_keys(change, reach)
        yield Judged(change, reach, is_moved, follows_retitle)
        if change.verdict == "blocked" or RULES[edit.rule].locked != "blocked":
            return
        if is_doubtful(edit.rule, state, change.verdict):
            yield self._doubt(reach, "empty-dataset", f"{edit.rule} with an empty dataset", state)
        hiding = [schema for schema in reach.hiding if self._usage[schema].state == "locked"]
        if hiding:
            doubt = self._doubt(reach, "hidden-field", f"{edit.rule} of a field that a locked schema leaves out", None)
            doubt.change.evidence = [self._hiding_evidence(schema) for schema in hiding[:_MAX_EVIDENCE]]
            yield doubt

    def _doubt(self, reach: Reach, rule: RuleName, detail: str, state: State | None) -> Judged:
        """Ask for a further approval of an edit that the registry may or may not take."""
        doubt = replace(reach, edit=replace(reach.edit, rule=rule))
        change = self._change(doubt, "approve", state)
        change.action, change.detail, change.contents = "change", detail, []
        return Judged(change, doubt)

    def _hiding_evidence(self, schema: Ref) -> str:
        return f'"{schema}" leaves this field out with `only`, and {" and ".join(self._usage[schema].evidence)}.'

    def _block_if_impossible(self, change: Change, reach: Reach) -> None:
        """Block what the registry refuses in any state."""
        edit = reach.edit
        referrers = self._referrers(edit.resource) if edit.rule == "delete-resource" else []
        if referrers:
            change.verdict = "blocked"
            if not reach.live:
                change.evidence.clear()
            change.evidence = referrers + change.evidence
            change.remedy = "Keep its definition, without `absent`, until nothing refers to it any more."
        elif change.kind == "relational" and edit.location.part == "behavior":
            change.verdict = "blocked"
            change.evidence.insert(0, "A relational schema's behavior is fixed when it is created.")

    def _spare_keys(self, change: Change, reach: Reach) -> None:
        """Never advise deprecating a field that a schema's key or identity is on or below."""
        edit = reach.edit
        if edit.rule in ENUM_RULES or reach.indirect:
            return
        if edit.is_respelling:
            change.remedy = "Keep the name as the sandbox spells it. Names ignore letter case, so there cannot be both."
        elif is_needed(self._comparison, edit.resource, edit.path):
            change.remedy = "Leave this field as it is, and do not deprecate it: a schema's key or identity needs it."
            if edit.rule != "remove-field":
                change.remedy += " Add a new one beside it."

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
        with_titles = renamed_edit(edit, self._comparison.standard.shown)
        change = Change(
            resource=edit.resource.name,
            kind=self._comparison.resource(edit.resource).kind,
            title_is_shared=edit.resource.name in self._shared_titles,
            path=dotted(edit.path),
            action=edit.action,
            rule=edit.rule,
            verdict=verdict,
            detail=as_change(with_titles),
            contents=contents(with_titles),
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

    def _mention_move(self, change: Change, reach: Reach) -> bool:
        """Say where a removed field goes, if it only moves, and tell whether it does."""
        new_part = self._part_that_gains(reach)
        if new_part is None:
            return False
        change.detail += f', moves to "{new_part}"'
        if change.verdict == "blocked":
            change.remedy = "Adobe counts a move as a removal. Keep the field here; the other may define it too."
        return True

    def _part_that_gains(self, reach: Reach) -> Ref | None:
        """Find another part of a schema that has the removed field afterwards."""
        before, after, edit = self._comparison.before, self._comparison.after, reach.edit
        for schema in reach.live:
            for path in before.paths_in(schema, edit.resource, edit.path):
                if after.fields(schema).find(path):
                    return next((part for part in sorted(after.parts(schema)) if after.fields(part).find(path)), None)
        return None
