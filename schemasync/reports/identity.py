"""Telling resources apart in a report, where two kinds may share a title."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Protocol, TypeVar

from schemasync.model.refs import Kind, Ref, by_title, shared_titles
from schemasync.planning.plan import Plan

if TYPE_CHECKING:
    from schemasync.workflows.drift import EnvironmentDrift


class AboutResource(Protocol):
    """A change of a plan, or a difference of a drift report."""

    resource: str
    kind: Kind


T = TypeVar("T", bound=AboutResource)


def ref_of(item: AboutResource) -> Ref:
    return by_title(item.kind, item.resource)


def by_resource(items: Iterable[T]) -> list[list[T]]:
    """Group the items by resource, in the order in which the resources first appear."""
    groups: dict[Ref, list[T]] = defaultdict(list)
    for item in items:
        groups[ref_of(item)].append(item)
    return list(groups.values())


class Names:
    """Names the resources of one report: by title, or as `KIND/TITLE` where the title alone could mean two."""

    def __init__(self, shared: set[str]) -> None:
        self._shared = shared

    def is_shared(self, title: str) -> bool:
        return title in self._shared

    def of(self, kind: Kind, title: str) -> str:
        return f"{kind}/{title}" if self.is_shared(title) else title


def plan_names(plan: Plan) -> Names:
    refs = {resource.ref for resource in plan.unmanaged}
    for change in plan.changes:
        refs.add(change.ref)
        refs.update(by_title("schema", title) for title in change.affects)
    return Names(shared_titles(refs) | {change.resource for change in plan.changes if change.title_is_shared})


def drift_names(report: "EnvironmentDrift") -> Names:
    refs = [resource.ref for resource in report.unmanaged]
    return Names(shared_titles([*refs, *map(ref_of, [*report.differences, *report.extras])]))
