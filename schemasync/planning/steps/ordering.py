"""An order for the writes to resources in which every state on the way is valid."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from schemasync.model.refs import Ref
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.steps.interim import Transition, interim_state
from schemasync.planning.steps.safe_order import NoOrderError, OrderSearch, OwnedDescriptor

Node = TypeVar("Node", bound=Hashable)


@dataclass(frozen=True)
class WriteOrder:
    #: The writes of one group are independent, and need only earlier groups.
    groups: list[list[Transition]]
    #: The descriptors that are deleted before these writes and created again after them.
    recreated: set[OwnedDescriptor]


def levels(needs: dict[Node, list[Node]]) -> list[list[Node]]:
    """Sort nodes into groups, each of which needs only earlier groups."""
    sorter = TopologicalSorter(needs)
    sorter.prepare()
    groups = []
    while sorter.is_active():
        groups.append(list(sorter.get_ready()))
        sorter.done(*groups[-1])
    return groups


def order_writes(comparison: Comparison, destructive: Collection[Ref]) -> WriteOrder:
    """Order the writes to registry resources. Those in `destructive` lose or retype a field."""
    last = _transitions(comparison)
    first = dict(last)
    needs: dict[Transition, list[Transition]] = {}
    postponed = {ref: _classes_named_later(write, last, comparison) for ref, write in last.items()}
    for ref, classes in postponed.items():
        if classes:
            state = last[ref].state
            named_first = tuple(fitted for fitted in state.classes if fitted not in classes)
            first[ref] = Transition(replace(state, classes=named_first))
            last[ref] = Transition(state, "classes")
            needs[last[ref]] = [first[other] for other in (ref, *classes)]
    for ref, write in first.items():
        prerequisites = last if write.state.is_schema else first
        new_classes = [fitted for fitted in write.state.classes if fitted not in comparison.before.resources]
        parts = {*comparison.after.with_parts(ref), *new_classes} - {ref}
        needs[write] = [prerequisites[part] for part in sorted(parts) if part in prerequisites]

    search = OrderSearch(comparison, first, destructive)
    for write, earlier in search.sequence():
        needs.setdefault(write, []).extend(earlier)
    try:
        groups = levels(needs)
    except CycleError as error:
        raise NoOrderError({write.ref for write in error.args[1]}, "each needs another first") from None
    return WriteOrder([sorted(group, key=lambda write: write.ref) for group in groups], search.recreated)


def _transitions(comparison: Comparison) -> dict[Ref, Transition]:
    """Return a write for each resource whose own document is new or changes."""
    writes = {}
    for ref in comparison.changed:
        old, new = comparison.sides(ref)
        if new is None or not new.in_registry:
            continue
        state = interim_state(old, new, new)
        if old is None or ref in comparison.retitled or state != interim_state(old, new, old):
            writes[ref] = Transition(state)
    return writes


def _classes_named_later(write: Transition, writes: dict[Ref, Transition], comparison: Comparison) -> list[Ref]:
    """Find the new classes that a field group fits but that may include it, so that neither id would exist first."""
    found = []
    for ref in write.state.classes:
        is_new = ref in writes and ref not in comparison.before.resources
        if is_new and writes[ref].state.includes.keys() & comparison.after.resources.keys():
            found.append(ref)
    return found
