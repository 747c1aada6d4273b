"""A difference between two versions of one resource, as data. Plans, drift and pull each word it their own way."""

from dataclasses import dataclass
from typing import Any, Literal

from schemasync.model.locations import Location
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref
from schemasync.model.rules import RuleName

Action = Literal["add", "change", "remove"]

#: What an edit is about, and with it what `before` and `after` hold.
Subject = Literal[
    "resource",  # the Resource
    "lookalike",  # before: the Ref of the live resource that a new one resembles
    "value",  # any JSON value, called `name`: a title, a behavior, a constraint, a label
    "field",  # the Field
    "field name",  # the Field; `name` is its new name
    "field type",  # the Field
    "type conflict",  # the two types
    "required",  # a boolean
    "deprecated",  # a boolean
    "profile",  # a boolean
    "enum values",  # the values that come or go
    "class",  # the Ref of a schema's class
    "fit",  # the Ref of a class that a field group fits
    "inclusion",  # the paths taken, of which none means all
    "included paths",  # the same, where both sides have the inclusion
    "descriptor",  # the Descriptor
    "setting",  # something of a kind outside the registry, called `name`, that is too large to show
]


@dataclass(frozen=True)
class Edit:
    """`before` or `after` is None on a side that lacks the subject."""

    rule: RuleName
    action: Action
    location: Location
    subject: Subject
    before: Any = None
    after: Any = None
    name: str = ""

    @property
    def resource(self) -> Ref:
        return self.location.resource

    @property
    def path(self) -> FieldPath:
        return self.location.path

    @property
    def replaced_refs(self) -> set[Ref]:
        """The resources that the edited one stops referring to through this edit."""
        if self.subject == "inclusion" and self.action == "remove" and self.location.included:
            return {self.location.included}
        if self.subject == "field type" and self.before.ref:
            return {self.before.ref}
        if self.subject == "descriptor" and self.before and self.before.destination:
            return {self.before.destination}
        if self.subject in ("class", "fit") and self.before:
            return {self.before}
        return set()

    @property
    def is_respelling(self) -> bool:
        """Whether it changes only the letter case of a field's name."""
        return self.subject == "field name" and self.name.lower() == self.path[-1].lower()


def action_of(before: object, after: object) -> Action:
    if before is None:
        return "add"
    if after is None:
        return "remove"
    return "change"
