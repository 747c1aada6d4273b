"""What a set of files defines."""

from dataclasses import dataclass, field

from schemasync.errors import InvalidValueError, Position, Problem
from schemasync.kinds import KIND_NOUNS
from schemasync.model.fields import Json
from schemasync.model.locations import Location
from schemasync.model.refs import Kind, Ref, find_named, shared_titles
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.project.sources import Source


@dataclass
class Definitions:
    """The resources of some files. `problems` makes the set unusable; `notes` names what was passed over."""

    by_ref: dict[Ref, Resource] = field(default_factory=dict)
    sources: dict[Ref, Source] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    #: The titles of documents that have a problem, so that references to them are not reported as well.
    unreadable: set[str] = field(default_factory=set)
    #: As much as could be read of such documents, so that their sound fields are still checked.
    partly_read: list[tuple[Resource, Source]] = field(default_factory=list)
    #: For `import` alone: the live documents of each kind outside the registry.
    extracted: dict[Kind, list[Json]] = field(default_factory=dict)
    #: The environment that they were read for; None for all together.
    environment: str | None = None
    #: The documents that are for other environments. With no `environment`, the later documents of one title.
    elsewhere: list[tuple[Resource, Source]] = field(default_factory=list)

    def documents(self) -> list[tuple[Resource, Source]]:
        """List every definition, whichever environments it is for."""
        return [(resource, self.sources[ref]) for ref, resource in self.by_ref.items()] + self.elsewhere

    @property
    def vary(self) -> bool:
        """Whether any document is for some environments only."""
        return bool(self.elsewhere) or any(resource.environments for resource in self.by_ref.values())

    @property
    def with_examples(self) -> list[Ref]:
        """The resources whose definitions name example records."""
        present = [ref for ref, resource in self.by_ref.items() if not resource.absent]
        return [ref for ref in present if self.sources[ref].item.data.get("records")]

    @property
    def resources(self) -> dict[str, Resource]:
        """The resources by the name that a user would type: the title, or `KIND/TITLE` where kinds share it."""
        shared = shared_titles(self.by_ref)
        resources = {}
        for ref, resource in self.by_ref.items():
            name = ref.qualified if ref.name in shared else ref.name
            resources[name] = resource
        return resources

    def find(self, name: str) -> Ref:
        """Find a resource by `TITLE` or `KIND/TITLE`. Raises InvalidValueError unless there is exactly one."""
        ref = find_named(name, self.by_ref)
        if ref is None:
            self.refuse_if_elsewhere(name)
            hint = suggestion(name, self.resources) or "Give the title of a definition."
            raise InvalidValueError(f'no file defines "{name}"', hint)
        return ref

    def refuse_if_elsewhere(self, name: str) -> None:
        """Raise InvalidValueError if a document for other environments has this `TITLE` or `KIND/TITLE`."""
        for resource, source in self.elsewhere:
            if name in (resource.title, resource.ref.qualified):
                hint = f"Add it to `environments` at {source.item.position('environments')}, or choose another --env."
                raise InvalidValueError(f'"{name}" is not defined for {self.environment}', hint)

    def add(self, resource: Resource, source: Source) -> None:
        ref = resource.ref
        if self._is_for_others(resource):
            self.elsewhere.append((resource, source))
        elif ref in self.sources:
            message = f'the title "{ref}" is also used at {self.sources[ref].item.position("title")}'
            hint = f"Each {KIND_NOUNS[ref.kind]} needs a title of its own. Retitle or remove one of the two."
            if resource.environments or self.by_ref[ref].environments:
                hint += " Or give both `environments`, with none in common."
            self.problems.append(Problem(message, hint, source.item.position("title")))
        else:
            self.by_ref[ref] = resource
            self.sources[ref] = source

    def _is_for_others(self, resource: Resource) -> bool:
        if not resource.environments:
            return False
        if self.environment:
            return self.environment not in resource.environments
        namesakes = [other for other, _ in self.elsewhere if other.ref == resource.ref]
        first = self.by_ref.get(resource.ref)
        return first is not None and not any(map(resource.shares_environment, [first, *namesakes]))

    def locate(self, location: Location) -> Position | None:
        source = self.sources.get(location.resource)
        return source.position(location) if source else None
