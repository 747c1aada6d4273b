"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Problem
from schemasync.model.descriptors import Descriptor
from schemasync.model.locations import Locate, Location
from schemasync.model.paths import FieldPath, dotted
from schemasync.model.resources import Resource

Level = Literal["error", "tolerated", "advice"]


@dataclass(frozen=True)
class Finding:
    """A problem that is not tied to a line yet. A plan fails on it only if the sandbox does not have it already.

    `validate` cannot know that. It fails on an `error`, and warns of what is `tolerated` because real sandboxes
    hold it. `advice` fails nothing.
    """

    location: Location
    message: str
    hint: str
    level: Level = "error"

    def problem(self, locate: Locate) -> Problem:
        return Problem(self.message, self.hint, locate(self.location))


@dataclass(frozen=True)
class About:
    """Makes findings about one field or descriptor. Each message starts with `subject`."""

    location: Location
    subject: str

    def error(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint)

    def tolerated(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "tolerated")

    def advice(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "advice")


def about_field(resource: Resource, path: FieldPath) -> About:
    subject = f"{resource.title}: {dotted(path)}" if path else f'"{resource.title}"'
    return About(Location(resource.ref, "field", path), subject)


def about_descriptor(resource: Resource, descriptor: Descriptor) -> About:
    subject = f"{resource.title}: the {descriptor.noun}"
    if descriptor.paths:
        subject += f" on {', '.join(map(dotted, descriptor.paths))}"
    return About(Location(resource.ref, "descriptor", descriptor=descriptor.key), subject)
