"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Problem
from schemasync.model.descriptors import Descriptor
from schemasync.model.locations import Locate, Location
from schemasync.model.paths import FieldPath, dotted
from schemasync.model.resources import Resource

#: An error is what the registry is known to refuse, or what cannot be undone. Real sandboxes hold some such things,
#: so only a plan can tell whether they are an `error if new`; `validate` warns of them. All else is a warning.
Level = Literal["error", "error if new", "warning"]


@dataclass(frozen=True)
class Finding:
    """A problem that is not tied to a line yet. A plan reports it only if the sandbox does not have it already."""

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

    def error_if_new(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "error if new")

    def warning(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "warning")


def about_field(resource: Resource, path: FieldPath) -> About:
    subject = f"{resource.title}: {dotted(path)}" if path else f'"{resource.title}"'
    return About(Location(resource.ref, "field", path), subject)


def about_descriptor(resource: Resource, descriptor: Descriptor) -> About:
    subject = f"{resource.title}: the {descriptor.noun}"
    if descriptor.paths:
        subject += f" on {', '.join(map(dotted, descriptor.paths))}"
    return About(Location(resource.ref, "descriptor", descriptor=descriptor.key), subject)
