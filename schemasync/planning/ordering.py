"""An order for the writes to resources in which every state on the way is valid."""

from collections.abc import Collection, Hashable
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

from schemasync.planning.comparison import Comparison
from schemasync.planning.transit import Write, in_transit
from schemasync.planning.untangling import NoOrderError, Owned, Untangler

N = TypeVar("N", bound=Hashable)


def levels(graph: dict[N, list[N]]) -> list[list[N]]:
    """The nodes in groups, each of which needs only earlier groups."""
    sorter = TopologicalSorter(graph)
    sorter.prepare()
    groups = []
    while sorter.is_active():
        groups.append(list(sorter.get_ready()))
        sorter.done(*groups[-1])
    return groups


def order_writes(comparison: Comparison, destructive: Collection[str]) -> tuple[list[list[Write]], set[Owned]]:
    """The writes in stages, and the descriptors to lift meanwhile. `destructive` titles lose or retype a field."""
    before, after = comparison.before, comparison.after
    finals = {}
    for title in comparison.changed:
        old, new = before.resources.get(title), after.resources.get(title)
        if new and new.kind != "mapper":
            state = in_transit(old, new, new)
            if not old or title in comparison.retitled or state != in_transit(old, new, old):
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
    untangler = Untangler(comparison, firsts, destructive)
    for write, earlier in untangler.sequence():
        graph.setdefault(write, []).extend(earlier)
    try:
        return [sorted(group, key=lambda write: write.state.title) for group in levels(graph)], untangler.lifted
    except CycleError as error:
        raise NoOrderError({write.state.title for write in error.args[1]}, "each needs another first") from None
