"""Pointing at a part of a resource, so that the layer that read it can name the line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Position
from schemasync.model.descriptors import DescriptorKey
from schemasync.model.paths import FieldPath
from schemasync.model.refs import Ref

Part = Literal[
    "title", "field", "class", "classes", "include", "behavior", "profile", "descriptor", "absent", "setting"
]


@dataclass(frozen=True)
class Location:
    """A part of a resource. The optional attributes say which field, inclusion, descriptor or setting it is."""

    resource: Ref
    part: Part = "title"
    path: FieldPath = ()
    included: Ref | None = None
    descriptor: DescriptorKey | None = None
    #: A short-form key of a kind outside the registry.
    setting: str = ""


Locate = Callable[[Location], Position | None]
