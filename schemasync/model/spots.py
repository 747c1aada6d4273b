"""Pointing at a part of a resource, so that the layer that read it can name the line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Position
from schemasync.model.descriptors import DescriptorKey
from schemasync.model.paths import FieldPath

Part = Literal["title", "field", "class", "classes", "include", "behavior", "profile", "descriptor", "absent", "mapper"]


@dataclass(frozen=True)
class Spot:
    """`path` goes with a field, `ref` with an inclusion, and `key` with a descriptor."""

    title: str
    part: Part = "title"
    path: FieldPath = ()
    ref: str = ""
    key: DescriptorKey | None = None


Locate = Callable[[Spot], Position | None]
