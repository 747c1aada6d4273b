"""Telling resources apart in a report, where two kinds may share a title."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple, Protocol, TypeVar

from schemasync.model.resources import SCHEMA_KINDS, Kind
from schemasync.planning.drift import EnvironmentDrift
from schemasync.planning.plan import Plan


class Identity(NamedTuple):
    """A resource's title and kind, with both kinds of schema as `schema`."""

    title: str
    kind: Kind


class AboutResource(Protocol):
    """A change of a plan, or a difference of a drift report."""

    resource: str
    kind: Kind


T = TypeVar("T", bound=AboutResource)


def identity(kind: Kind, title: str) -> Identity:
    return Identity(title, "schema" if kind in SCHEMA_KINDS else kind)


def identity_of(item: AboutResource) -> Identity:
    return identity(item.kind, item.resource)


def by_resource(items: Iterable[T]) -> list[list[T]]:
    """Group the items by resource, in the order in which the resources first appear."""
    groups: dict[Identity, list[T]] = defaultdict(list)
    for item in items:
        groups[identity_of(item)].append(item)
    return list(groups.values())


class Names:
    """Names the resources of one report: by title, or as `KIND/TITLE` where the title alone could mean two."""

    def __init__(self, resources: set[Identity], shared_titles: Iterable[str] = ()) -> None:
        counts = Counter(resource.title for resource in resources)
        self._shared = {title for title, count in counts.items() if count > 1} | set(shared_titles)

    def is_shared(self, title: str) -> bool:
        return title in self._shared

    def of(self, kind: Kind, title: str) -> str:
        return f"{kind}/{title}" if self.is_shared(title) else title


def plan_names(plan: Plan) -> Names:
    resources = {identity(resource.kind, resource.title) for resource in plan.unmanaged}
    for change in plan.changes:
        resources.add(identity_of(change))
        resources.update(identity("schema", title) for title in change.affects)
    return Names(resources, [change.resource for change in plan.changes if getattr(change, "title_is_shared", False)])


def drift_names(report: EnvironmentDrift) -> Names:
    resources = {identity(resource.kind, resource.title) for resource in report.unmanaged}
    resources.update(map(identity_of, report.differences))
    return Names(resources)
