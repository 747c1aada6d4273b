"""What a kind outside the registry has to provide. Only the methods that take a sandbox do any I/O."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from schemasync.errors import PlatformError, Problem
from schemasync.model.edits import Edit
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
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
    #: The live title of each resource that is to get a new one.
    retitled: dict[Ref, str] = field(default_factory=dict)
    #: Why a wanted resource cannot be paired with one document.
    problems: dict[Ref, Problem] = field(default_factory=dict)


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
    #: When `pull` takes one that has no file and was not asked for by name. `when used`: if a pulled resource uses
    #: it. `on request`: with the kind's flag. `once defined`: with the flag, or if the files have any of the kind.
    pulled: Literal["when used", "on request", "once defined"]
    #: Whether the service keeps the title. If not, `pull` may make one up, and `diff` has nothing to pair by.
    keeps_title = True
    #: The oldest plan format that can hold its steps.
    plan_format = 2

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

    def problems(self, resource: Resource, graph: ResourceGraph) -> Iterator[tuple[str, str, str]]:
        """Yield what its service would refuse: the key at fault, what the resource "needs" or "cannot", and the fix."""
        return iter(())

    def namespace_code(self, resource: Resource) -> str | None:
        """Return the code of the identity namespace that the resource brings into a sandbox, if it does."""
        return None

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

    def id_of(self, document: Json) -> str:
        """Return what users know a live document by, apart from its title."""
        return str(document["id"])

    def is_custom(self, document: Json) -> bool:
        """Tell whether a live document is the tenant's to manage, and not one of Adobe's own."""
        return True

    def is_extracted(self, document: Json) -> bool:
        """Tell whether a JSON file that is not XDM holds a live document of this kind, for `import` to read."""
        return False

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

    def unblocked(self, before: Resource, after: Resource) -> Resource:
        """Return `after` with what cannot change as `before` has it, where that is the way round."""
        return after

    def notes(self, created: Resource, observed: Observed, dialect: Dialect) -> Iterator[Problem]:
        """Yield what a reviewer should know before this resource is created."""
        return iter(())

    # Applying

    @abstractmethod
    def is_valid(self, request: Request) -> bool:
        """Tell whether `steps` could have made this request. A saved plan may hold anything."""

    @abstractmethod
    def perform(self, sandbox: "Sandbox", request: Request) -> None:
        """Send the write once."""

    def is_too_early(self, request: Request, refusal: PlatformError) -> bool:
        """Tell whether a refusal may only mean that the service has not caught up with the registry yet."""
        return False

    @abstractmethod
    def verify(self, request: Request, documents: Sequence[Json]) -> list[Json]:
        """Return the documents that show the write as done. More than one means that it was made twice."""

    def conflict(self, request: Request, documents: Sequence[Json]) -> str:
        """Say what has happened to the resource that makes the write stale, as in "was deleted"; or nothing."""
        return ""
