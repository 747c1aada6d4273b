"""An order for the writes to resources in which every state on the way is valid."""

from collections import ChainMap
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import TypeVar

from schemasync.errors import SchemasyncError
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, TENANT, is_within
from schemasync.model.resources import Resource
from schemasync.model.world import World
from schemasync.planning.checks import findings
from schemasync.planning.checks.conflicts import own_conflicts
from schemasync.planning.comparison import Comparison

N = TypeVar("N", bound=Hashable)


class NoOrderError(SchemasyncError):
    """The changes are valid together, but no sequence of single writes gets there."""

    def __init__(self, titles: Collection[str], reason: str) -> None:
        super().__init__(reason)
        self.titles = sorted(titles)


@dataclass(frozen=True, eq=False)
class Write:
    """Takes one resource to `state`, descriptors and union tag aside."""

    state: Resource
    detail: str = ""


def levels(graph: dict[N, list[N]]) -> list[list[N]]:
    """The nodes in groups, each of which needs only earlier groups."""
    sorter = TopologicalSorter(graph)
    sorter.prepare()
    groups = []
    while sorter.is_active():
        groups.append(list(sorter.get_ready()))
        sorter.done(*groups[-1])
    return groups


def order_writes(comparison: Comparison, destructive: Collection[str]) -> list[list[Write]]:
    """`destructive` holds the titles that lose or retype a field."""
    before, after = comparison.before, comparison.after
    finals = {}
    for title in comparison.changed:
        old, new = before.resources.get(title), after.resources.get(title)
        if new and new.kind != "mapper":
            state = _in_transit(old, new, new)
            if not old or title in comparison.retitled or state != _in_transit(old, new, old):
                finals[title] = Write(state)
    graph: dict[Write, list[Write]] = {}
    firsts = dict(finals)
    for title, write in finals.items():
        # A new class that includes field groups may be one that they are meant for, and neither id exists yet.
        late = [ref for ref in write.state.classes if ref not in before.resources and ref in finals]
        if late := [ref for ref in late if finals[ref].state.includes.keys() & after.resources.keys()]:
            classes = tuple(ref for ref in write.state.classes if ref not in late)
            firsts[title], finals[title] = Write(replace(write.state, classes=classes)), Write(write.state, "classes")
            graph[finals[title]] = [firsts[title], *(firsts[ref] for ref in late)]
    for title, write in firsts.items():
        needed = finals if write.state.is_schema else firsts
        new_classes = [ref for ref in write.state.classes if ref not in before.resources]
        graph[write] = [needed[ref] for ref in sorted({*after.below(title), *new_classes} - {title}) if ref in needed]
    sequence = _Untangler(comparison, firsts, destructive).sequence()
    for earlier, later in pairwise(sequence):
        graph.setdefault(later, []).append(earlier)
    try:
        return [sorted(group, key=lambda write: write.state.title) for group in levels(graph)]
    except CycleError as error:
        raise NoOrderError({write.state.title for write in error.args[1]}, "each needs another first") from None


def _in_transit(old: Resource | None, new: Resource, shape: Resource) -> Resource:
    """`shape` as it is while resources are written: with the descriptors that stay, and no new union tag."""
    kept = {key: value for key, value in new.descriptors.items() if old and old.descriptors.get(key) == value}
    return replace(shape, descriptors=kept, profile=bool(old and old.profile))


class _Untangler:
    """Where a schema's parts change together and one loses a field, tries the writes out on the model."""

    def __init__(self, comparison: Comparison, writes: dict[str, Write], destructive: Collection[str]) -> None:
        before, after = self._before, self._after = comparison.before, comparison.after
        self._writes = writes
        existing = writes.keys() & before.resources.keys()
        self._holders: dict[str, set[str]] = {}
        for holder in (before.above(*destructive) | after.above(*destructive)) & before.resources.keys():
            members = existing & (before.below(holder) | after.below(holder))
            if holder in after.resources and len(members) > 1:
                for title in members:
                    self._holders.setdefault(title, set()).add(holder)
        self._states = {
            title: _in_transit(before.resources[title], new, before.resources[title] if title in self._holders else new)
            for title in comparison.changed
            if self._holders and title in before.resources and (new := after.resources.get(title))
        }

    def sequence(self) -> list[Write]:
        pending, sequence = sorted(self._holders), []
        everyone = set().union(*self._holders.values())
        ends = {title: self._writes[title].state for title in pending}
        tolerated = self._hazards({}, everyone).keys() | self._hazards(ends, everyone).keys()
        while pending:
            ready = [self._writes[t] for t in pending if self._after.below(t).isdisjoint(set(pending) - {t})]
            halves = (Write(_common(self._states[title], ends[title]), "removals first") for title in pending)
            reasons = []
            for write in (*ready, *(half for half in halves if half.state != self._states[half.state.title])):
                title = write.state.title
                hazards = self._hazards({title: write.state}, self._holders[title])
                if not (new := [text for key, text in hazards.items() if key not in tolerated]):
                    break
                reasons += new
            else:
                raise NoOrderError(pending, f"on the way, {reasons[-1]}" if reasons else "each needs another first")
            self._states[title] = write.state
            sequence.append(write)
            if write is self._writes[title]:
                pending.remove(title)
        return sequence

    def _hazards(self, trial: dict[str, Resource], holders: set[str]) -> dict[Hashable, str]:
        world = World(ChainMap(trial, self._states, dict(self._after.resources)), self._after.standard)
        hazards: dict[Hashable, str] = {finding.message: finding.message for finding in findings(world, holders)}
        return hazards | {c.key: c.finding(world, ()).message for c in own_conflicts(world, holders)}


def _common(before: Resource, after: Resource) -> Resource:
    """`before` without what `after` drops or retypes."""
    includes = {}
    for ref, old in before.includes.items():
        if (new := after.includes.get(ref)) is None:
            continue
        shared = {p for one, other in ((old, new), (new, old)) for p in one if any(is_within(p, q) for q in other)}
        if shared or not old or not new:
            includes[ref] = tuple(sorted(shared)) or old or new
    root = _common_field(before.root, after.root) or before.root
    return replace(before, root=root, includes=includes)


def _common_field(before: Field, after: Field) -> Field | None:
    if (before.type, before.ref) != (after.type, after.ref):
        return None
    children = {}
    for name, child in before.children.items():
        kept = _common_field(child, after.children[name]) if name in after.children else None
        if kept is None and name in CONTAINED:
            return None
        if kept and (name != TENANT or kept != Field("object")):
            children[name] = kept
    return replace(before, children=children)
