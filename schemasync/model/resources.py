"""A resource of any kind, and what it refers to."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Field
from schemasync.model.paths import FieldPath, is_within
from schemasync.model.refs import NS, REGISTRY_NOUNS, SCHEMA_KINDS, Kind, Ref, by_id, by_title

BEHAVIORS = {"record": by_id(f"{NS}/xdm/data/record"), "time-series": by_id(f"{NS}/xdm/data/time-series")}

#: Each included resource, with the paths taken from it; no paths means all of it.
Includes = dict[Ref, tuple[FieldPath, ...]]


@dataclass(slots=True)
class Resource:
    """What one definition describes. A kind outside the registry fills only `uses` and `settings`."""

    kind: Kind
    title: str
    root: Field = field(default_factory=lambda: Field("object"))
    #: A schema's class.
    base: Ref | None = None
    includes: Includes = field(default_factory=dict)
    #: The classes that a field group fits; none means any.
    classes: tuple[Ref, ...] = ()
    behavior: str | None = None
    profile: bool = False
    descriptors: dict[DescriptorKey, Descriptor] = field(default_factory=dict)
    #: The references of a kind outside the registry, by their key in the short form.
    uses: dict[str, Ref] = field(default_factory=dict)
    #: All else about such a kind. Only the kind's own module looks inside.
    settings: Any = None
    absent: bool = False
    previous_titles: tuple[str, ...] = field(default=(), compare=False)
    #: The only environments that have it; none means all.
    environments: tuple[str, ...] = field(default=(), compare=False)
    #: Environment name to `$id`, for a live title that is empty or repeated.
    ids: dict[str, str] = field(default_factory=dict, compare=False)
    #: Descriptors that the files do not ask for, but that stay if the sandbox has them.
    optional_descriptors: frozenset[DescriptorKey] = field(default=frozenset(), compare=False)
    #: Whether the files say that a schema is enabled for Profile without an identity on purpose.
    without_identity: bool = field(default=False, compare=False)
    #: What a standard class extends; a field group meant for one of these fits it too.
    ancestors: tuple[Ref, ...] = field(default=(), compare=False)

    @property
    def ref(self) -> Ref:
        return by_title(self.kind, self.title)

    @property
    def in_registry(self) -> bool:
        return self.kind in REGISTRY_NOUNS

    @property
    def is_schema(self) -> bool:
        return self.kind in SCHEMA_KINDS

    @property
    def primary_identity(self) -> Descriptor | None:
        return next((descriptor for descriptor in self.descriptors.values() if descriptor.primary), None)

    def shares_environment(self, other: "Resource") -> bool:
        if not self.environments or not other.environments:
            return True
        return not set(self.environments).isdisjoint(other.environments)

    def of_type(self, *types: str) -> list[Descriptor]:
        return [descriptor for descriptor in self.descriptors.values() if descriptor.type in types]

    def requiring(self, names: Collection[str]) -> "Resource":
        """Copy a schema with these as the top-level fields that it requires."""
        attributes = {key: value for key, value in self.root.attributes.items() if key != "required"}
        if names:
            attributes["required"] = sorted(names)
        return replace(self, root=replace(self.root, attributes=attributes))

    def inclusions(self) -> Includes:
        """Return all that `allOf` names: a schema's class or a class's behavior, then `includes`."""
        if self.base:
            return {self.base: (), **self.includes}
        if self.kind == "class" and self.behavior in BEHAVIORS:
            return {BEHAVIORS[self.behavior]: (), **self.includes}
        return self.includes

    def parts(self) -> Iterator[tuple[Ref, Kind]]:
        """Yield the references that bring fields, each with the kind that an `$id` there is likely to have."""
        if self.base:
            yield self.base, "class"
        if self.kind == "class" and self.behavior in BEHAVIORS:
            yield BEHAVIORS[self.behavior], "datatype"
        for ref in self.includes:
            yield ref, "datatype" if self.kind == "datatype" else "fieldgroup"
        pending = [self.root]
        while pending:
            for child in pending.pop().children.values():
                if child.ref:
                    yield child.ref, "datatype"
                elif child.children:
                    pending.append(child)

    def references(self) -> Iterator[Ref]:
        """Yield everything that must exist for this resource and its descriptors to exist."""
        for ref, _ in self.parts():
            yield ref
        yield from self.classes
        for descriptor in self.descriptors.values():
            if descriptor.destination:
                yield descriptor.destination
        yield from self.uses.values()


def add_include(includes: Includes, ref: Ref, only: tuple[FieldPath, ...]) -> None:
    """Record one more inclusion of `ref`. Several add up, and a whole one absorbs the rest."""
    if not only or includes.get(ref) == ():
        includes[ref] = ()
        return
    outermost: list[FieldPath] = []
    for path in sorted({*includes.get(ref, ()), *only}):
        if not outermost or not is_within(path, outermost[-1]):
            outermost.append(path)
    includes[ref] = tuple(outermost)
