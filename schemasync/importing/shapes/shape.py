"""What a JSON Schema or some samples say about a value, before it is fitted to XDM."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from schemasync.importing.remarks import Caveat, Remark
from schemasync.model.fields import LOWER_BOUNDS, UPPER_BOUNDS, Json
from schemasync.model.paths import ITEMS, FieldPath
from schemasync.model.refs import Ref

#: A field takes two levels of a definition's file, which may have 100.
MAX_DEPTH = 40
MAX_FIELDS = 100_000

#: In place of a type: nothing tells which it is.
UNKNOWN = "unknown"
#: In place of a type: there is no field for this value, and its caveats say why.
OMITTED = "omitted"

_TEXT_TYPES = frozenset({"string", "date", "date-time"})
_TEXTS = ("title", "description")


class Definition(NamedTuple):
    """A named object of a JSON Schema."""

    title: str
    description: str


@dataclass(slots=True)
class Shape:
    """Like a field, but with the source's own names, and with `long` for every integer."""

    type: str
    attributes: Json = field(default_factory=dict)
    children: dict[str, "Shape"] = field(default_factory=dict)
    required: bool = False
    caveats: list[Caveat] = field(default_factory=list)
    definition: Definition | None = None
    #: One of Adobe's data types, which an object then is.
    ref: Ref | None = None

    def walk(self, path: FieldPath = ()) -> Iterator[tuple[FieldPath, "Shape"]]:
        """Yield every descendant with its path, parents first."""
        for name, child in self.children.items():
            yield (*path, name), child
            yield from child.walk((*path, name))


def free_name(name: str, taken: Container[str]) -> str:
    """Return a name for a field that joins siblings, one of which may have its own."""
    while name in taken:
        name += "_2"
    return name


DROPPED = Remark(
    "XDM has no place for some of the source's rules, which a comment names beside",
    "Check those rules before you send records.",
)
_MIXED = Remark(
    "a field has one type, so one was chosen for values of several",
    "Convert the other values when you ingest, or give each type a field of its own.",
)


def either(shapes: Sequence[Shape]) -> Shape:
    """Make one shape for the values of all of these. Where XDM has none, choose one and mark the guess."""
    known = [shape for shape in shapes if shape.type not in (UNKNOWN, OMITTED)]
    if not known:
        return shapes[0]
    types = list(dict.fromkeys(shape.type for shape in known))
    type_name = _common_type(types)
    if type_name:
        return _joined(known, type_name)

    containers = [name for name in ("array", "object", "map") if name in types]
    if containers:
        shape = _joined([shape for shape in known if shape.type == containers[0]], containers[0])
    else:
        shape = Shape("string", _texts(known))
    if "array" in types and "object" in types:
        # Some writers leave the list out where it has one item.
        items = either([shape.children[ITEMS], *(other for other in known if other.type == "object")])
        shape = replace(shape, children={ITEMS: replace(items, required=False)})
    caveat = Caveat(f"guess: the source has {', '.join(types[:-1])} and {types[-1]}", _MIXED)
    return replace(shape, required=all(shape.required for shape in known), caveats=[*shape.caveats, caveat])


def _common_type(types: list[str]) -> str | None:
    if len(types) == 1:
        return types[0]
    if set(types) == {"long", "number"}:
        return "number"
    if _TEXT_TYPES.issuperset(types):
        return "string"
    return None


def _joined(shapes: list[Shape], type_name: str) -> Shape:
    if all(shape == shapes[0] for shape in shapes[1:]):
        return shapes[0]
    versions: dict[str, list[Shape]] = {}
    caveats = []
    for shape in shapes:
        for name, child in shape.children.items():
            versions.setdefault(name, []).append(child)
        if shape.type == type_name:
            caveats += shape.caveats
    children = {}
    for name, found in versions.items():
        required = len(found) == len(shapes) and all(child.required for child in found)
        children[name] = replace(either(found), required=required)
    required = all(shape.required for shape in shapes)
    return Shape(type_name, _loosest(shapes), children, required, list(dict.fromkeys(caveats)))


def _texts(shapes: list[Shape]) -> Json:
    texts: Json = {}
    for shape in shapes:
        for key in _TEXTS:
            if key in shape.attributes:
                texts.setdefault(key, shape.attributes[key])
    return texts


def _loosest(shapes: list[Shape]) -> Json:
    """Keep the constraints that every one of these shapes meets. Values that only some list become suggestions."""
    attributes = _texts(shapes)
    for key, first in shapes[0].attributes.items():
        values = [shape.attributes.get(key) for shape in shapes]
        if None in values:
            continue
        if key in LOWER_BOUNDS:
            attributes[key] = min(shape.attributes[key] for shape in shapes)
        elif key in UPPER_BOUNDS:
            attributes[key] = max(shape.attributes[key] for shape in shapes)
        elif all(value == first for value in values):
            attributes[key] = first

    listed: list[str] = []
    labels: dict[str, str] = {}
    for shape in shapes:
        listed += shape.attributes.get("enum", [])
        labels |= shape.attributes.get("meta:enum", {})
    is_closed = all("enum" in shape.attributes for shape in shapes)
    if is_closed:
        attributes["enum"] = list(dict.fromkeys(listed))
    if labels or (listed and not is_closed):
        attributes["meta:enum"] = {value: value for value in listed} | labels
    return attributes
