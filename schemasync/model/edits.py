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
    "value",  # any JSON value, called `name`: a title, a class, a constraint, a label
    "field",  # the Field
    "field name",  # the Field; `name` is its new name
    "field type",  # the Field
    "type conflict",  # the two types
    "required",  # a boolean
    "deprecated",  # a boolean
    "profile",  # a boolean
    "enum values",  # the values that come or go
    "fit",  # the Ref of a class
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


def action_of(before: object, after: object) -> Action:
    if before is None:
        return "add"
    if after is None:
        return "remove"
    return "change"
