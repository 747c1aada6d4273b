"""What a set of files defines."""

from dataclasses import dataclass, field

from schemasync.errors import Position, Problem
from schemasync.model.resources import Resource
from schemasync.model.spots import Spot
from schemasync.project.sources import Source


@dataclass
class Definitions:
    """Resources by title. `problems` makes the set unusable; `notes` names what was passed over."""

    resources: dict[str, Resource] = field(default_factory=dict)
    sources: dict[str, Source] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    #: The titles of documents that have a problem, so that references to them are not reported as well.
    unreadable: set[str] = field(default_factory=set)
    #: As much as could be read of such documents, so that their sound fields are still checked.
    flawed: list[tuple[Resource, Source]] = field(default_factory=list)

    def add(self, resource: Resource, source: Source) -> None:
        if earlier := self.sources.get(resource.title):
            message = f'the title "{resource.title}" is also used at {earlier.place.position("title")}'
            hint = "Titles are unique across all kinds. Retitle or remove one of the two."
            self.problems.append(Problem(message, hint, source.place.position("title")))
        else:
            self.resources[resource.title] = resource
            self.sources[resource.title] = source

    def locate(self, spot: Spot) -> Position | None:
        source = self.sources.get(spot.title)
        return source.position(spot) if source else None
