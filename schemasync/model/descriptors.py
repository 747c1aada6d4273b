"""Descriptors: identities, keys, relationships, labels and other statements about a resource's fields."""

import json
from dataclasses import dataclass, field
from typing import Literal

from schemasync.model.fields import Json
from schemasync.model.paths import FieldPath, dotted
from schemasync.model.refs import Ref, reference

IDENTITY = "xdm:descriptorIdentity"
REFERENCE_IDENTITY = "xdm:descriptorReferenceIdentity"
ONE_TO_ONE = "xdm:descriptorOneToOne"
RELATIONSHIP = "xdm:descriptorRelationship"
DISPLAY = "xdm:alternateDisplayInfo"
DEPRECATED = "xdm:descriptorDeprecated"
PRIMARY_KEY = "xdm:descriptorPrimaryKey"
VERSION = "xdm:descriptorVersion"
TIMESTAMP = "xdm:descriptorTimestamp"
LABEL = "xdm:descriptorLabel"
GRANULARITY = "xdm:descriptorTimeSeriesGranularity"

NAMESPACE_KEYS = ("xdm:namespace", "xdm:identityNamespace", "xdm:destinationNamespace")


@dataclass(frozen=True)
class DescriptorType:
    """Everything that differs from one type of descriptor to the next, apart from its checks."""

    name: str
    noun: str
    #: The key of the short form that holds it.
    section: str
    #: How many of this type a resource can have. This is our own rule: Adobe does not say.
    one_per: Literal["resource", "path", "destination"] = "path"
    #: Each key of its entry in the short form, with the XDM key that it stands for.
    keys: dict[str, str] = field(default_factory=dict)
    #: XDM keys that the registry may fill in, so that leaving one out of a file is no difference.
    filled_in: tuple[str, ...] = ()
    #: XDM keys whose values its label shows.
    shown: tuple[str, ...] = ()
    #: The values that mean the same as leaving their key out.
    defaults: Json = field(default_factory=dict)
    role: Literal["key", "link"] | None = None
    #: Whether a list of paths is short for one descriptor on each.
    splits: bool = False
    #: It may need descriptors of lower ranks. They are created from low to high, and removed from high to low.
    rank: int = 0

    def without_defaults(self, values: Json) -> Json:
        return {key: value for key, value in values.items() if key not in self.defaults or value != self.defaults[key]}


_LINK_KEYS = {
    "to": "xdm:destinationSchema",
    "field": "xdm:destinationProperty",
    "cardinality": "xdm:cardinality",
    "namespace": "xdm:destinationNamespace",
    "name": "xdm:sourceToDestinationName",
    "title": "xdm:sourceToDestinationTitle",
    "reverse_name": "xdm:destinationToSourceName",
    "reverse_title": "xdm:destinationToSourceTitle",
}
_LINK_DEFAULTS = ("xdm:destinationProperty", "xdm:cardinality", "xdm:destinationNamespace")

# In the order in which the short form lists them.
_TABLE = (
    DescriptorType(
        IDENTITY,
        "identity",
        "identities",
        keys={"namespace": "xdm:namespace", "primary": "xdm:isPrimary"},
        shown=("xdm:namespace",),
        defaults={"xdm:isPrimary": False},
    ),
    DescriptorType(PRIMARY_KEY, "primary key", "primary_key", one_per="resource", role="key", rank=1),
    DescriptorType(VERSION, "version field", "version_field", one_per="resource", role="key", rank=2),
    DescriptorType(TIMESTAMP, "timestamp field", "timestamp_field", one_per="resource", role="key"),
    DescriptorType(
        ONE_TO_ONE, "relationship", "relationships", keys=_LINK_KEYS, filled_in=_LINK_DEFAULTS, role="link", rank=3
    ),
    DescriptorType(
        RELATIONSHIP,
        "relationship",
        "relationships",
        one_per="destination",
        keys=_LINK_KEYS,
        filled_in=_LINK_DEFAULTS,
        role="link",
        rank=3,
    ),
    DescriptorType(
        REFERENCE_IDENTITY,
        "reference identity",
        "reference_identities",
        keys={"namespace": "xdm:identityNamespace"},
        filled_in=("xdm:identityNamespace",),
        shown=("xdm:identityNamespace",),
        rank=2,
    ),
    DescriptorType(
        DISPLAY,
        "display text",
        "display",
        keys={
            "title": "xdm:title",
            "description": "xdm:description",
            "note": "xdm:note",
            "suggestions": "meta:enum",
            "hide_suggestions": "xdm:excludeMetaEnum",
        },
    ),
    DescriptorType(DEPRECATED, "deprecation", "deprecated_fields", splits=True),
    DescriptorType(
        GRANULARITY,
        "granularity",
        "granularity",
        one_per="resource",
        keys={"unit": "xdm:granularity", "timezone": "xdm:ianaTimezone"},
        shown=("xdm:granularity", "xdm:ianaTimezone"),
        defaults={"xdm:ianaTimezone": "UTC"},
    ),
    DescriptorType(
        LABEL,
        "labels",
        "labels",
        keys={"labels": "xdm:labels", "exclude": "xdm:excludeProperty"},
        shown=("xdm:labels",),
        splits=True,
    ),
)
TYPES = {row.name: row for row in _TABLE}
LINKS = tuple(row.name for row in _TABLE if row.role == "link")
KEYS = tuple(row.name for row in _TABLE if row.role == "key")

#: The type, the paths, and whatever else tells it from the resource's other descriptors.
DescriptorKey = tuple[str, tuple[FieldPath, ...], str]


def type_named(name: str) -> DescriptorType:
    """Return a type's row. A type that is not in the table is held raw, under `descriptors`."""
    return TYPES.get(name) or DescriptorType(name, name, "descriptors")


@dataclass(slots=True)
class Descriptor:
    """One descriptor. `values` holds the type's own XDM keys, with a title as destination and paths in dotted form."""

    type: str
    paths: tuple[FieldPath, ...] = ()
    values: Json = field(default_factory=dict)
    #: Whether another descriptor of the resource has the key that this one would have. Adobe may accept that.
    second: bool = False

    @property
    def row(self) -> DescriptorType:
        return type_named(self.type)

    @property
    def key(self) -> DescriptorKey:
        if self.second or not self.known:
            return self.type, self.paths, json.dumps(self.values, sort_keys=True)
        if self.row.one_per == "resource":
            return self.type, (), ""
        if self.row.one_per == "destination":
            return self.type, self.paths, self.values.get("xdm:destinationSchema", "")
        return self.type, self.paths, ""

    @property
    def known(self) -> bool:
        return self.type in TYPES

    @property
    def path(self) -> FieldPath:
        return self.paths[0] if self.paths else ()

    @property
    def only_path(self) -> FieldPath:
        """Its path if it has exactly one; otherwise it is about the whole resource."""
        return self.paths[0] if len(self.paths) == 1 else ()

    @property
    def destination(self) -> Ref | None:
        name = self.values.get("xdm:destinationSchema")
        return reference("schema", name) if name else None

    @property
    def namespace(self) -> str | None:
        return self.values.get("xdm:namespace") or self.values.get("xdm:identityNamespace")

    @property
    def namespaces(self) -> list[str]:
        """Every identity namespace that it names."""
        return [self.values[key] for key in NAMESPACE_KEYS if key in self.values]

    @property
    def primary(self) -> bool:
        return self.type == IDENTITY and bool(self.values.get("xdm:isPrimary"))

    @property
    def is_key(self) -> bool:
        """Whether stored records are found or merged by it."""
        return self.primary or self.row.role == "key"

    def differing_keys(self, other: "Descriptor") -> list[str]:
        return [key for key in {**self.values, **other.values} if self.values.get(key) != other.values.get(key)]

    @property
    def noun(self) -> str:
        return "primary identity" if self.primary else self.row.noun

    @property
    def label(self) -> str:
        """One line for a reader: `primary identity (Email)`."""
        label, facts = self.noun, []
        if self.destination:
            label += f' to "{self.destination}"'
            facts.append(self.values.get("xdm:cardinality"))
        if self.type == PRIMARY_KEY:
            facts += map(dotted, self.paths)
        for key in self.row.shown:
            value = self.values.get(key)
            facts += value if isinstance(value, list) else [value]
        if any(facts):
            label += f" ({', '.join(str(fact) for fact in facts if fact)})"
        return label

    @property
    def label_with_path(self) -> str:
        return f"{self.label} on {dotted(self.only_path)}" if self.only_path else self.label
