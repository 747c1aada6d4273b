"""What a kind outside the registry has to provide. Only the methods that take a sandbox do any I/O."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from schemasync.errors import Problem
from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.rules import RuleName
from schemasync.syntax.specs import DefinitionSpec
from schemasync.xdm.layout import KeyPath
from schemasync.xdm.names import Dialect

if TYPE_CHECKING:
    from schemasync.platform import Sandbox

#: Takes the keys of a value in the definition, what is wrong with it, and the next step.
Report = Callable[[KeyPath, str, str], None]
#: Gives the name and content of a JSON file that a definition names, or raises InvalidValueError.
ReadAttachment = Callable[[str], tuple[str, Json]]


@dataclass
class Observed:
    """What a sandbox has of one kind."""

    #: The live side of each wanted resource that has one, and the document behind it.
    resources: dict[Ref, Resource] = field(default_factory=dict)
    documents: dict[Ref, Json] = field(default_factory=dict)
    #: The documents that no file stands for.
    others: list[Json] = field(default_factory=list)


@dataclass(frozen=True)
class Request:
    """One write, as a plan's step holds it."""

    action: Literal["create", "patch", "replace", "delete"]
    body: Json | None = None
    id: str | None = None
    patch: list[Json] | None = None
    detail: str = ""


class ExternalKind(ABC):
    """A live object of such a kind is a JSON document with an `id`."""

    name: Kind
    noun: str
    #: The folder into which `pull` writes it.
    folder: str
    #: Its Mermaid node, with `{}` for the label.
    shape: str
    spec: type[DefinitionSpec]
    #: The rules that only this kind has.
    rules: tuple[RuleName, ...]
    #: When its steps run: before the registry's, once the union tags are set, or after all of the registry's.
    phase: Literal["first", "after tags", "last"]

    # The short form

    @abstractmethod
    def read(self, spec: Any, resource: Resource, report: Report, read_attachment: ReadAttachment) -> None:
        """Fill in the resource's `settings`, and under `uses` its references, from an instance of `spec`."""

    @abstractmethod
    def write(self, resource: Resource) -> Json:
        """Return the keys of the resource's definition, apart from `kind` and `title`."""

    @abstractmethod
    def identity(self, resource: Resource) -> Hashable | None:
        """Return what the service knows the resource by. No two definitions may share it."""

    @abstractmethod
    def duplicate(self, resource: Resource, earlier: Resource) -> Problem:
        """Say that two definitions have the same identity."""

    # Observing

    @abstractmethod
    def fetch(self, sandbox: "Sandbox") -> list[Json]:
        """List the sandbox's documents of this kind, oldest first."""

    def look_up(self, sandbox: "Sandbox", document_id: str) -> Json | None:
        """Find a document by what a user typed, if that can be one's id."""
        return None

    @abstractmethod
    def observe(self, sandbox: "Sandbox", wanted: Sequence[Resource], dialect: Dialect) -> Observed:
        """Pair the wanted resources with the sandbox's documents."""

    @abstractmethod
    def title_of(self, document: Json) -> str:
        """Return a live document's title, which may be empty."""

    @abstractmethod
    def from_live(self, document: Json, title: str, dialect: Dialect) -> Resource:
        """Build the model of a live document."""

    # Planning

    @abstractmethod
    def compare(self, before: Resource | None, after: Resource | None) -> Iterator[Edit]:
        """Yield the differences between two versions that are not equal, each with its rule."""

    @abstractmethod
    def contents(self, resource: Resource) -> Iterator[tuple[str, str]]:
        """Yield the names and values that a plan shows for a new resource."""

    @abstractmethod
    def steps(self, after: Resource, document: Json | None, dialect: Dialect) -> Iterator[Request]:
        """Yield the writes that take the live document, if there is one, to `after`."""

    def notes(self, created: Resource, observed: Observed) -> Iterator[Problem]:
        """Yield what a reviewer should know before this resource is created."""
        return iter(())

    # Applying

    @abstractmethod
    def is_valid(self, request: Request) -> bool:
        """Tell whether `steps` could have made this request. A saved plan may hold anything."""

    @abstractmethod
    def perform(self, sandbox: "Sandbox", request: Request) -> None:
        """Send the write once."""

    @abstractmethod
    def verify(self, request: Request, documents: Sequence[Json]) -> list[Json]:
        """Return the documents that show the write as done. More than one means that it was made twice."""
