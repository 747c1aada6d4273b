"""A sequence for the writes that meet in one schema while a field is lost or retyped, found by trying them out."""

from collections import ChainMap
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, replace

from schemasync.errors import SchemasyncError
from schemasync.model.descriptors import DescriptorKey
from schemasync.model.resources import Resource
from schemasync.model.world import World
from schemasync.planning.checks import findings
from schemasync.planning.checks.conflicts import own_conflicts
from schemasync.planning.comparison import Comparison
from schemasync.planning.transit import Write, in_transit, without_losses

#: A descriptor, by its resource's title and its key.
Owned = tuple[str, DescriptorKey]


class NoOrderError(SchemasyncError):
    """The changes are valid together, but no sequence of single writes gets there."""

    def __init__(self, titles: Collection[str], reason: str) -> None:
        super().__init__(reason)
        self.titles = sorted(titles)


@dataclass(frozen=True)
class _Hazard:
    message: str
    #: The descriptor without which there would be no hazard, if it is ours to take off.
    descriptor: Owned | None = None


class Untangler:
    """`lifted` collects the descriptors that must be off while their field is, although they stay in the end."""

    def __init__(self, comparison: Comparison, writes: dict[str, Write], destructive: Collection[str]) -> None:
        before, after = self._before, self._after = comparison.before, comparison.after
        self._managed = comparison.wanted
        self._writes = writes
        self._doomed = {t for t in comparison.changed if t not in after.resources and not before.resources[t].is_schema}
        existing = writes.keys() & before.resources.keys() | self._doomed
        self._standing = before.resources.keys() & after.resources.keys() | self._doomed
        tangled: set[str] = set()
        for holder in self._holders(*destructive):
            if len(members := existing & (before.below(holder) | after.below(holder))) > 1:
                tangled |= members
        self._pending = sorted(tangled - self._doomed)
        self._states: dict[str, Resource] = {}
        for title in self._standing.intersection(comparison.changed) if self._pending else ():
            old, new = before.resources[title], after.resources.get(title)
            self._states[title] = in_transit(old, new, new if new and title not in tangled else old)
        self.lifted: set[Owned] = set()

    def sequence(self) -> Iterator[tuple[Write, list[Write]]]:
        """Each write with those that it must follow. A delete is among them only if its resource is in the way."""
        latest: dict[str, Write] = {}
        everyone = self._holders(*self._pending)
        ends = {title: self._writes[title].state for title in self._pending}
        tolerated = self._hazards({}, everyone).keys() | self._hazards(ends, everyone - self._doomed).keys()
        while self._pending:
            write = self._next(tolerated)
            self._states[title := write.state.title] = write.state
            holders = sorted(self._holders(title))
            yield write, [latest[holder] for holder in holders if holder in latest]
            latest |= dict.fromkeys(holders, write)
            if write is self._writes.get(title):
                self._pending.remove(title)

    def _next(self, tolerated: set[Hashable]) -> Write:
        """The first write that breaks nothing, or else the first that breaks only descriptors of ours."""
        obstacles: dict[Write, list[_Hazard]] = {}
        for write in self._candidates():
            hazards = self._hazards({write.state.title: write.state}, self._holders(write.state.title))
            obstacles[write] = [
                h for key, h in hazards.items() if key not in tolerated and h.descriptor not in self.lifted
            ]
            if not obstacles[write]:
                return write
        for write, found in obstacles.items():
            if all(hazard.descriptor for hazard in found):
                self.lifted.update(hazard.descriptor for hazard in found if hazard.descriptor)
                return write
        reasons = [hazard.message for found in obstacles.values() for hazard in found if not hazard.descriptor]
        raise NoOrderError(self._pending, f"on the way, {reasons[-1]}" if reasons else "each needs another first")

    def _candidates(self) -> Iterator[Write]:
        for title in self._pending:
            if self._after.below(title).isdisjoint(set(self._pending) - {title}):
                yield self._writes[title]
        for title in self._pending:
            half = without_losses(self._states[title], self._writes[title].state, self._before, self._after)
            if half != self._states[title]:
                yield Write(half, "removals first")
        if blocking := sorted(self._doomed & self._holders(*self._pending)):
            named = {ref for user in self._states.values() if not user.absent for ref, _ in user.references()}
            # A field group that stops fitting a class may be written outside this sequence, and so at any time.
            named.update(ref for resource in self._before.resources.values() for ref in resource.classes)
            for title in blocking:
                if title not in named and not self._states[title].absent:
                    yield Write(replace(self._states[title], absent=True))

    def _holders(self, *titles: str) -> set[str]:
        return (self._before.above(*titles) | self._after.above(*titles)) & self._standing

    def _hazards(self, trial: dict[str, Resource], holders: set[str]) -> dict[Hashable, _Hazard]:
        if not holders:
            return {}
        resources = ChainMap(trial, self._states, dict(self._after.resources))
        world = World(resources, self._after.standard)
        holders = {title for title in holders if not resources[title].absent}
        hazards: dict[Hashable, _Hazard] = {}
        for finding in findings(world, holders):
            spot = finding.spot
            # A schema and its field group cannot change class in one write, and no page says that the fit is checked.
            if spot.part == "include" and finding.level == "tolerated":
                continue
            ours = spot.key and spot.title in self._managed and resources[spot.title].descriptors[spot.key].known
            hazards[finding.message] = _Hazard(finding.message, (spot.title, spot.key) if ours and spot.key else None)
        return hazards | {c.key: _Hazard(c.finding(world, ()).message) for c in own_conflicts(world, holders)}
