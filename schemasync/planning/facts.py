"""What the planner may ask about the world outside the two models. It asks only when an answer matters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Protocol

from schemasync.model.resources import Kind, Resource
from schemasync.model.rules import State


@dataclass(frozen=True)
class Usage:
    """A schema's state. Each piece of evidence is a clause in which "it" is the schema."""

    state: State
    evidence: tuple[str, ...] = ()


class Facts(Protocol):
    def standard(self, wanted: Mapping[str, Kind]) -> Mapping[str, Resource | None]:
        """Standard resources by `$id`: None for one that does not exist, no entry where that cannot be told."""

    def usage(self, schemas: Collection[str]) -> Mapping[str, Usage]:
        """What Catalog says about each of these live schemas, by title."""

    def namespaces(self) -> Mapping[str, str] | None:
        """Each identity namespace's code, by its lower-case code and by its id. None if they cannot be read."""
