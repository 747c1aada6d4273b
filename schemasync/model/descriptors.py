"""Descriptors: identities, keys, relationships, labels and other statements about a resource's fields."""

import json
from dataclasses import dataclass, field

from schemasync.model.fields import Json
from schemasync.model.paths import FieldPath, dotted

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

NOUNS = {
    IDENTITY: "identity",
    REFERENCE_IDENTITY: "reference identity",
    ONE_TO_ONE: "relationship",
    RELATIONSHIP: "relationship",
    DISPLAY: "display text",
    DEPRECATED: "deprecation",
    PRIMARY_KEY: "primary key",
    VERSION: "version field",
    TIMESTAMP: "timestamp field",
    LABEL: "labels",
    GRANULARITY: "granularity",
}
LINKS = (ONE_TO_ONE, RELATIONSHIP)
KEYS = (PRIMARY_KEY, VERSION, TIMESTAMP)
NAMESPACE_KEYS = ("xdm:namespace", "xdm:identityNamespace", "xdm:destinationNamespace")

DescriptorKey = tuple[str, tuple[FieldPath, ...], str]


@dataclass(slots=True)
class Descriptor:
    """`values` holds the type's own XDM keys, with a title as destination and paths in dotted form."""

    type: str
    paths: tuple[FieldPath, ...] = ()
    values: Json = field(default_factory=dict)
    #: Whether another descriptor of the resource has the key that this one would have. Adobe may accept that.
    second: bool = False

    @property
    def key(self) -> DescriptorKey:
        """What makes two descriptors of one resource the same one. Adobe defines no such key."""
        if self.second or not self.known:
            return self.type, self.paths, json.dumps(self.values, sort_keys=True)
        if self.type in KEYS or self.type == GRANULARITY:
            return self.type, (), ""
        return self.type, self.paths, (self.destination or "") if self.type == RELATIONSHIP else ""

    @property
    def known(self) -> bool:
        return self.type in NOUNS

    @property
    def path(self) -> FieldPath:
        return self.paths[0] if self.paths else ()

    @property
    def destination(self) -> str | None:
        return self.values.get("xdm:destinationSchema")

    @property
    def namespace(self) -> str | None:
        return self.values.get("xdm:namespace") or self.values.get("xdm:identityNamespace")

    @property
    def primary(self) -> bool:
        return self.type == IDENTITY and bool(self.values.get("xdm:isPrimary"))

    @property
    def noun(self) -> str:
        return "primary identity" if self.primary else NOUNS.get(self.type, self.type)

    @property
    def label(self) -> str:
        """One line for a reader: `primary identity (Email)`."""
        if self.destination:
            cardinality = self.values.get("xdm:cardinality")
            return f'{self.noun} to "{self.destination}"' + (f" ({cardinality})" if cardinality else "")
        if self.type == PRIMARY_KEY:
            facts: list[str | None] = [dotted(path) for path in self.paths]
        elif self.type == LABEL:
            facts = self.values.get("xdm:labels", [])
        else:
            facts = [self.namespace, self.values.get("xdm:granularity"), self.values.get("xdm:ianaTimezone")]
        shown = ", ".join(str(fact) for fact in facts if fact)
        return f"{self.noun} ({shown})" if shown else self.noun
