"""A field, and the facts about XDM's types and attributes that every layer needs."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath
from schemasync.model.refs import Ref

Json = dict[str, Any]

INTEGER_RANGES = {
    "byte": (-128, 127),
    "short": (-32768, 32767),
    "int": (-2147483648, 2147483647),
    "long": (-9007199254740991, 9007199254740991),
}

LOWER_BOUNDS = frozenset({"minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties"})
UPPER_BOUNDS = frozenset({"maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties"})
RESTRICTIONS = frozenset(
    {"pattern", "format", "const", "multipleOf", "uniqueItems", "type", "oneOf", "anyOf", "not", "patternProperties"}
)
KNOWN_ATTRIBUTES = (
    LOWER_BOUNDS
    | UPPER_BOUNDS
    | RESTRICTIONS
    | {"title", "description", "note", "default", "enum", "meta:enum", "meta:status"}
)


@dataclass(slots=True)
class Field:
    """A node of a field tree. Trees share nodes, so a built one is never changed.

    `type` is the storage type (`meta:xdmType`), `ref` for a data type's use, or `any` for a shape that XDM has no
    name for. `attributes` holds all else under its XDM key. An array's items and a map's values are children too,
    named `[*]` and `{*}`.
    """

    type: str
    attributes: Json = field(default_factory=dict)
    children: dict[str, "Field"] = field(default_factory=dict)
    required: bool = False
    ref: Ref | None = None
    #: The integer type that a file names, if the bounds make the registry choose a smaller one.
    declared: str | None = field(default=None, compare=False, repr=False)

    def find(self, path: FieldPath) -> "Field | None":
        node = self
        for name in path:
            if name not in node.children:
                return None
            node = node.children[name]
        return node

    def walk(self, path: FieldPath = ()) -> Iterator[tuple[FieldPath, "Field"]]:
        """Yield every descendant with its path, parents first."""
        for name, child in self.children.items():
            below = (*path, name)
            yield below, child
            if child.children:
                yield from child.walk(below)

    def named_fields(self, path: FieldPath = ()) -> Iterator[tuple[FieldPath, "Field"]]:
        """Yield the descendants that a user would call fields: no tenant wrapper, items or values."""
        return ((at, node) for at, node in self.walk(path) if at[-1] != TENANT and at[-1] not in CONTAINED)

    @property
    def label(self) -> str:
        """The type as a reader would say it: `int`, `array of string`, `Payment Card`."""
        inner = self.children.get(ITEMS) or self.children.get(VALUES)
        if inner:
            return f"{self.type} of {inner.label}"
        return self.ref.name if self.ref else self.type

    @property
    def deprecated(self) -> bool:
        return self.attributes.get("meta:status") == "deprecated"

    @property
    def bounds(self) -> tuple[Any, Any]:
        """An integer's minimum and maximum, implied ones included."""
        low, high = INTEGER_RANGES[self.type]
        return self.attributes.get("minimum", low), self.attributes.get("maximum", high)


def enum_values(attributes: Json) -> list[Any]:
    """Return a field's enum. One that is missing, or is not a list, has no values."""
    values = attributes.get("enum")
    return values if isinstance(values, list) else []


def enum_labels(attributes: Json) -> Json:
    """Return the labels of a field's enum, or its suggestions. Anything but a mapping counts as none."""
    labels = attributes.get("meta:enum")
    return labels if isinstance(labels, dict) else {}


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def storage_type(minimum: object, maximum: object) -> str:
    """Return the integer type that the registry derives from a field's bounds."""
    if isinstance(maximum, int | float):
        if maximum > INTEGER_RANGES["int"][1]:
            return "long"
        for name in ("byte", "short"):
            low, high = INTEGER_RANGES[name]
            if isinstance(minimum, int | float) and low <= minimum and maximum <= high:
                return name
    return "int"


def drop_implied_bounds(type_name: str, attributes: Json) -> None:
    """Remove bounds that only restate the type. Adobe's pages and tools disagree on them by one."""
    low, high = INTEGER_RANGES[type_name]
    if attributes.get("minimum") in (low, low - 1):
        del attributes["minimum"]
    if attributes.get("maximum") in (high, high + 1):
        del attributes["maximum"]
