"""What a data dictionary holds. Every export renders this."""

from dataclasses import dataclass, field
from typing import Any, Literal

from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Json
from schemasync.model.paths import CONTAINED, TENANT, FieldPath
from schemasync.model.refs import Kind, Ref
from schemasync.planning.facts import Usage

Key = Literal["primary key", "version", "timestamp"]


@dataclass(frozen=True, slots=True)
class Named:
    """A resource as others mention it. A standard one whose title is not known has its id as its title."""

    ref: Ref
    title: str
    #: A registry kind, or `behavior`.
    kind: Kind
    #: Whether it is Adobe's.
    standard: bool
    #: False if its definition could not be looked up, so that its fields are missing.
    known: bool


@dataclass(frozen=True, slots=True)
class Inclusion:
    """A field group or data type that a resource takes in. Without `only`, it takes all of it."""

    part: Named
    only: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Choice:
    """An allowed or suggested value. The label is empty if it has none."""

    value: Any
    label: str = ""


@dataclass(frozen=True, slots=True)
class Identity:
    schema: str
    path: str
    namespace: str
    primary: bool


@dataclass(frozen=True, slots=True)
class End:
    """One end of a relationship. `types` has the type of each path, which is empty where it is not known."""

    schema: str
    paths: tuple[str, ...]
    types: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Relationship:
    source: End
    target: End
    #: `1:1`, `1:0`, `M:1` or `M:0`. One that states none is a lookup, which is `M:1`.
    cardinality: str
    title: str
    descriptor: Descriptor


@dataclass(slots=True)
class Entry:
    """One field. An array's items or a map's values have an entry, named `[*]` or `{*}`, only if they add something."""

    segments: FieldPath
    #: The segments as dotted text. It is unique among a resource's fields.
    path: str
    #: How many entries are above it in the tree. Its parent is the nearest earlier entry with a smaller depth.
    depth: int
    #: Its last segment; for a field that is not known, all of its path.
    name: str
    #: Such as `string` or `array of object`. Empty for a field that is named somewhere but whose part is not known.
    type: str
    #: The data type of the field, or of its items or values.
    data_type: Named | None = None
    title: str = ""
    description: str = ""
    note: str = ""
    #: Under their XDM keys: format, pattern, lengths and bounds.
    constraints: Json = field(default_factory=dict)
    enum: tuple[Choice, ...] = ()
    suggestions: tuple[Choice, ...] = ()
    #: None if it has no default.
    default: Any = None
    #: Every attribute that has no place above, under its XDM key.
    other: Json = field(default_factory=dict)
    required: bool = False
    deprecated: bool = False
    identity: Identity | None = None
    keys: tuple[Key, ...] = ()
    relationships: tuple[Relationship, ...] = ()
    #: The data usage labels that are set on this field, and those that it gets from what is above it.
    labels: tuple[str, ...] = ()
    inherited_labels: tuple[str, ...] = ()
    #: The class, behavior or field groups that define it. A relational schema is the source of its own fields.
    sources: tuple[Named, ...] = ()
    #: Which of title, description, note, suggestions, required and deprecated the schema sets, and not the source.
    set_by_schema: tuple[str, ...] = ()


def count_fields(entries: list[Entry]) -> int:
    """Count fields, without the tenant object, items and values."""
    return sum(entry.name not in (TENANT, *CONTAINED) for entry in entries)


@dataclass(slots=True)
class Schema:
    ref: Ref
    title: str
    #: `schema` or `relational`.
    kind: Kind
    description: str
    #: Its class.
    base: Named | None
    #: `record` or `time-series`; None if its class is not known.
    behavior: str | None
    profile: bool
    field_groups: list[Inclusion]
    #: The resulting fields, each parent before its children.
    fields: list[Entry]
    #: The paths of the primary key, in its order.
    primary_key: tuple[str, ...]
    #: The labels on the whole schema.
    labels: tuple[str, ...]
    #: The parts whose fields are missing from `fields`.
    unknown: list[Named]
    #: The parts that it does not include whole.
    partly_taken: frozenset[Ref]
    datasets: list[str] = field(default_factory=list)
    #: Free, bound or locked, and why. None for the files.
    lock: Usage | None = None

    @property
    def field_count(self) -> int:
        return count_fields(self.fields)


@dataclass(slots=True)
class Component:
    """A class, field group or data type: the tenant's, or a standard one that the tenant's resources name."""

    named: Named
    description: str
    behavior: str | None
    #: The classes that a field group fits.
    classes: list[Named]
    includes: list[Inclusion]
    fields: list[Entry]
    #: The resources in the dictionary that name it.
    used_by: list[Named]
    #: The titles of the schemas in the dictionary that get fields from it, directly or not.
    schemas: list[str]
    lock: Usage | None = None


@dataclass(slots=True)
class Union:
    """What the Profile-enabled schemas of a class add up to. Each field's `sources` are the schemas that have it."""

    base: Named
    members: list[str]
    fields: list[Entry]
    identities: list[Identity]
    #: Where the members disagree.
    notes: list[str]


@dataclass(slots=True)
class Dictionary:
    origin: Literal["files", "sandbox"]
    #: The name of the project's folder, or of the sandbox.
    name: str
    #: The sandbox's tenant id, without the underscore. None for the files.
    tenant: str | None
    schemas: list[Schema]
    #: Classes, then field groups, then data types; the tenant's before Adobe's.
    components: list[Component]
    unions: list[Union]
    #: Those with at least one end among `schemas`.
    relationships: list[Relationship]
    #: Sentences on what is missing or could not be read.
    notes: list[str]
    #: Whether `library update` would show more.
    needs_library: bool
