"""Resources, and how they name each other."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Field, Json
from schemasync.model.paths import FieldPath, is_within

Kind = Literal["datatype", "class", "fieldgroup", "schema", "relational", "mapper"]

KIND_NOUNS: dict[Kind, str] = {
    "datatype": "data type",
    "class": "class",
    "fieldgroup": "field group",
    "schema": "schema",
    "relational": "relational schema",
    "mapper": "mapper schema",
}
SCHEMA_KINDS = ("schema", "relational")

NS = "https://ns.adobe.com"
BEHAVIORS = {"record": f"{NS}/xdm/data/record", "time-series": f"{NS}/xdm/data/time-series"}

# Adobe's own ids have the shape of a tenant's under these two prefixes.
TENANT_ID = re.compile(
    r"https://ns\.adobe\.com/(?!xdm/|experience/)(?P<tenant>[^/]+)/(?P<folder>classes|mixins|datatypes|schemas)/[^/]+"
)


@dataclass(slots=True)
class MapperSource:
    """What a Data Prep mapper schema is made from. One of `schema`, `sample_id` and `content` is set."""

    schema: str | None = None
    sample_id: str | None = None
    content: Json | None = None
    upload_name: str | None = field(default=None, compare=False)


@dataclass(slots=True)
class Resource:
    """A class, field group, data type, schema or mapper. References are tenant titles or standard `$id`s."""

    kind: Kind
    title: str
    root: Field = field(default_factory=lambda: Field("object"))
    #: A schema's class.
    base: str | None = None
    #: Each included resource, with the paths taken from it; no paths means all of it.
    includes: dict[str, tuple[FieldPath, ...]] = field(default_factory=dict)
    #: The classes that a field group fits; none means any.
    classes: tuple[str, ...] = ()
    behavior: str | None = None
    profile: bool = False
    descriptors: dict[DescriptorKey, Descriptor] = field(default_factory=dict)
    mapper: MapperSource | None = None
    absent: bool = False
    previous_titles: tuple[str, ...] = field(default=(), compare=False)
    #: Environment name to `$id`, for a live title that is empty or repeated.
    ids: dict[str, str] = field(default_factory=dict, compare=False)
    #: What a standard class extends; a field group meant for one of these fits it too.
    ancestors: tuple[str, ...] = field(default=(), compare=False)

    @property
    def is_schema(self) -> bool:
        return self.kind in SCHEMA_KINDS

    @property
    def primary_identity(self) -> Descriptor | None:
        return next((descriptor for descriptor in self.descriptors.values() if descriptor.primary), None)

    def of_type(self, *types: str) -> list[Descriptor]:
        return [descriptor for descriptor in self.descriptors.values() if descriptor.type in types]

    def inclusions(self) -> dict[str, tuple[FieldPath, ...]]:
        """All that `allOf` names: a schema's class or a class's behavior, then `includes`."""
        whole = self.base or (BEHAVIORS.get(self.behavior or "") if self.kind == "class" else None)
        return {whole: (), **self.includes} if whole else self.includes

    def parts(self) -> Iterator[tuple[str, Kind]]:
        """The references that bring fields, each with the kind that it is likely to name."""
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

    def references(self) -> Iterator[tuple[str, Kind]]:
        """Everything that must exist for this resource and its descriptors to exist."""
        yield from self.parts()
        for ref in self.classes:
            yield ref, "class"
        for descriptor in self.descriptors.values():
            if descriptor.destination:
                yield descriptor.destination, "schema"
        if self.mapper and self.mapper.schema:
            yield self.mapper.schema, "schema"


def is_id(ref: str) -> bool:
    return ref.startswith(("https://", "http://"))


def is_standard(ref: str) -> bool:
    return is_id(ref) and not TENANT_ID.fullmatch(ref)


def fold(title: str) -> str:
    """Titles that are equal after this may be equal to the registry; Adobe does not say."""
    return " ".join(unicodedata.normalize("NFC", title).casefold().split())


def add_include(includes: dict[str, tuple[FieldPath, ...]], ref: str, only: tuple[FieldPath, ...]) -> None:
    """Record one more inclusion of `ref`. Several add up, and a whole one absorbs the rest."""
    if not only or includes.get(ref) == ():
        includes[ref] = ()
        return
    paths = {*includes.get(ref, ()), *only}
    includes[ref] = tuple(sorted(p for p in paths if not any(p != q and is_within(p, q) for q in paths)))
