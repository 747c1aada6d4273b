"""What the planner may ask about the world outside the two models. It asks only when an answer matters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Protocol

from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.rules import State


@dataclass(frozen=True)
class Usage:
    """A schema's state. Each piece of evidence is a clause in which "it" is the schema."""

    state: State
    evidence: tuple[str, ...] = ()


class Facts(Protocol):
    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        """Look up standard resources: None for one that does not exist, no entry where that cannot be told."""

    def usage(self, schemas: Collection[Ref]) -> Mapping[Ref, Usage]:
        """Find what Catalog says about each of these live schemas."""

    def namespaces(self) -> Mapping[str, str] | None:
        """Map each identity namespace's id and lower-case code to its code. None if they cannot be read."""
