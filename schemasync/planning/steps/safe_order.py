"""Ordering by trial the writes to one schema's parts, where one of them removes or retypes a field."""

from collections import ChainMap
from collections.abc import Collection, Hashable, Iterator
from dataclasses import dataclass, replace

from schemasync.errors import SchemasyncError
from schemasync.model.descriptors import DescriptorKey
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.aspects import dependency_findings
from schemasync.planning.checks.conflicts import own_conflicts
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.steps.interim import Transition, interim_state, without_losses

#: A descriptor, by its resource and its key.
OwnedDescriptor = tuple[Ref, DescriptorKey]


class NoOrderError(SchemasyncError):
    """The changes are valid together, but no sequence of single writes gets there."""

    def __init__(self, refs: Collection[Ref], reason: str) -> None:
        super().__init__(reason)
        self.refs = sorted(refs)


@dataclass(frozen=True)
class _Hazard:
    """Something that the registry may refuse in a state on the way."""

    message: str
    #: The descriptor without which there would be no hazard, if it is ours to delete.
    descriptor: OwnedDescriptor | None = None


class OrderSearch:
    """Tries writes on the model. `recreated` collects the descriptors that must go for as long as their field does."""

    def __init__(self, comparison: Comparison, writes: dict[Ref, Transition], destructive: Collection[Ref]) -> None:
        self._before, self._after = comparison.before, comparison.after
        self._managed = comparison.wanted
        self._writes = writes
        #: Deleted schemas go before any of these writes, but other deleted resources go after them.
        self._deleted_last = {
            ref for ref in comparison.changed if ref not in self._after.resources and ref.kind != "schema"
        }
        self._existing = (self._before.resources.keys() & self._after.resources.keys()) | self._deleted_last
        interacting = self._interacting(destructive)
        self._pending = sorted(interacting - self._deleted_last)
        self._states = self._starting_states(comparison, interacting) if self._pending else {}
        self.recreated: set[OwnedDescriptor] = set()

    def sequence(self) -> Iterator[tuple[Transition, list[Transition]]]:
        """Yield each write with those that it must follow. A delete is among them only if it is in the way."""
        everyone = self._users(*self._pending)
        ends = {ref: self._writes[ref].state for ref in self._pending}
        accepted = self._hazards({}, everyone).keys() | self._hazards(ends, everyone - self._deleted_last).keys()
        latest: dict[Ref, Transition] = {}
        while self._pending:
            write = self._next(accepted)
            self._states[write.ref] = write.state
            users = sorted(self._users(write.ref))
            yield write, [latest[user] for user in users if user in latest]
            latest |= dict.fromkeys(users, write)
            if write is self._writes.get(write.ref):
                self._pending.remove(write.ref)

    def _interacting(self, destructive: Collection[Ref]) -> set[Ref]:
        """Find the written resources that share a user with another one, where that user loses a field."""
        written = (self._writes.keys() & self._before.resources.keys()) | self._deleted_last
        found: set[Ref] = set()
        for user in self._users(*destructive):
            parts = written & (self._before.with_parts(user) | self._after.with_parts(user))
            if len(parts) > 1:
                found |= parts
        return found

    def _starting_states(self, comparison: Comparison, interacting: set[Ref]) -> dict[Ref, Resource]:
        states = {}
        for ref in self._existing.intersection(comparison.changed):
            old, new = self._before.resources[ref], self._after.resources.get(ref)
            if new and ref not in interacting:
                states[ref] = interim_state(old, new, new)
            else:
                states[ref] = interim_state(old, new, old)
        return states

    def _next(self, accepted: set[Hashable]) -> Transition:
        """Pick the first write that breaks nothing, or else the first that breaks only descriptors of ours."""
        obstacles: dict[Transition, list[_Hazard]] = {}
        for write in self._candidates():
            hazards = self._hazards({write.ref: write.state}, self._users(write.ref))
            new = [hazard for key, hazard in hazards.items() if key not in accepted]
            obstacles[write] = [hazard for hazard in new if hazard.descriptor not in self.recreated]
            if not obstacles[write]:
                return write
        reason = "each needs another first"
        for write, found in obstacles.items():
            unavoidable = [hazard for hazard in found if not hazard.descriptor]
            if not unavoidable:
                self.recreated.update(hazard.descriptor for hazard in found if hazard.descriptor)
                return write
            reason = f"on the way, {unavoidable[-1].message}"
        raise NoOrderError(self._pending, reason)

    def _candidates(self) -> Iterator[Transition]:
        """Yield whole writes whose parts are written, then the removals of a write alone, then deletes."""
        for ref in self._pending:
            if self._after.with_parts(ref).isdisjoint(set(self._pending) - {ref}):
                yield self._writes[ref]
        for ref in self._pending:
            half = without_losses(self._states[ref], self._writes[ref].state, self._before, self._after)
            if half != self._states[ref]:
                yield Transition(half, "removals first")
        for ref in sorted(self._deleted_last & self._users(*self._pending)):
            if not self._states[ref].absent and not self._is_referred_to(ref):
                yield Transition(replace(self._states[ref], absent=True))

    def _is_referred_to(self, ref: Ref) -> bool:
        # A field group that stops fitting a class may be written outside this sequence, and so at any time.
        if any(ref in resource.classes for resource in self._before.resources.values()):
            return True
        return any(ref in state.references() for state in self._states.values() if not state.absent)

    def _users(self, *refs: Ref) -> set[Ref]:
        """Return these and whatever gets fields from them, as far as it exists while the writes are made."""
        return (self._before.with_users(*refs) | self._after.with_users(*refs)) & self._existing

    def _hazards(self, trial: dict[Ref, Resource], checked: set[Ref]) -> dict[Hashable, _Hazard]:
        """Check some resources as they would be if those in `trial` were written next."""
        if not checked:
            return {}
        resources = ChainMap(trial, self._states, dict(self._after.resources))
        graph = ResourceGraph(resources, self._after.standard)
        checked = {ref for ref in checked if not resources[ref].absent}
        hazards: dict[Hashable, _Hazard] = {}
        for finding in dependency_findings(graph, checked):
            owner, key = finding.location.resource, finding.location.descriptor
            if key and owner in self._managed and resources[owner].descriptors[key].known:
                hazards[owner, finding.message] = _Hazard(finding.message, (owner, key))
            else:
                hazards[owner, finding.message] = _Hazard(finding.message)
        for conflict in own_conflicts(graph, checked):
            hazards[conflict.key] = _Hazard(conflict.finding(graph, ()).message)
        return hazards
