"""What a check reports."""

from abc import ABC, abstractmethod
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


class About(ABC):
    """Makes findings about one field or descriptor. Most have none, so nothing is worked out before it is needed."""

    @property
    @abstractmethod
    def location(self) -> Location: ...

    @property
    @abstractmethod
    def subject(self) -> str:
        """What each message starts with."""

    def error(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint)

    def error_if_new(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "error if new")

    def warning(self, predicate: str, hint: str) -> Finding:
        return Finding(self.location, f"{self.subject} {predicate}", hint, "warning")


class AboutField(About):
    def __init__(self, resource: Resource, path: FieldPath) -> None:
        self._resource = resource
        self._path = path

    @property
    def location(self) -> Location:
        return Location(self._resource.ref, "field", self._path)

    @property
    def subject(self) -> str:
        if self._path:
            return f"{self._resource.title}: {dotted(self._path)}"
        return f'"{self._resource.title}"'


class AboutDescriptor(About):
    def __init__(self, resource: Resource, descriptor: Descriptor) -> None:
        self._resource = resource
        self._descriptor = descriptor

    @property
    def location(self) -> Location:
        return Location(self._resource.ref, "descriptor", descriptor=self._descriptor.key)

    @property
    def subject(self) -> str:
        subject = f"{self._resource.title}: the {self._descriptor.noun}"
        if self._descriptor.paths:
            subject += f" on {', '.join(map(dotted, self._descriptor.paths))}"
        return subject
