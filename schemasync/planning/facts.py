"""What the planner may ask about the world outside the two models. It asks only when an answer matters."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Protocol

from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.rules import State
from schemasync.xdm.standard import Library
from schemasync.xdm.standard_index import StandardEntry


@dataclass(frozen=True)
class Usage:
    """A schema's state. Each piece of evidence is a clause in which "it" is the schema."""

    state: State
    evidence: tuple[str, ...] = ()


class Facts(Protocol):
    @property
    def lacks_library(self) -> bool:
        """Whether most standard resources are out of reach until `library update` has run."""

    def standard_entries(self, kind: Kind) -> Mapping[str, StandardEntry] | None:
        """List the standard resources of a kind by id. None if that cannot be told."""

    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        """Look up standard resources: None for one that does not exist, no entry where that cannot be told."""

    def usage(self, schemas: Collection[Ref]) -> Mapping[Ref, Usage]:
        """Find what Catalog says about each of these live schemas."""

    def namespaces(self) -> Mapping[str, str] | None:
        """Map each identity namespace's id and lower-case code to its code. None if they cannot be read."""


class OfflineFacts:
    """Knows Adobe's standard resources if there is a copy of its library, and nothing else."""

    def __init__(self, library: Library | None) -> None:
        self._library = library
        self.lacks_library = library is None

    def standard_entries(self, kind: Kind) -> Mapping[str, StandardEntry] | None:
        if self._library is None:
            return None
        return {entry.id: entry for entry in self._library.entries().values() if entry.kind == kind}

    def standard(self, wanted: Mapping[Ref, Kind]) -> Mapping[Ref, Resource | None]:
        return {ref: self._library.get(ref.name) for ref in wanted} if self._library else {}

    def usage(self, schemas: Collection[Ref]) -> Mapping[Ref, Usage]:
        return dict.fromkeys(schemas, Usage("locked", ("it is taken to hold data",)))

    def namespaces(self) -> Mapping[str, str] | None:
        return None
