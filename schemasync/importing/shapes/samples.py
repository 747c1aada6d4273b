"""The shape of sample records. It holds their keys and the types of their values, and never a value."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import jsonschema_rs

from schemasync.errors import InvalidValueError
from schemasync.importing.remarks import Caveat, Remark
from schemasync.importing.shapes.shape import MAX_DEPTH, MAX_FIELDS, UNKNOWN, Shape, either
from schemasync.model.fields import INTEGER_RANGES
from schemasync.model.paths import ITEMS, VALUES

#: An object with more names than this is taken for a map.
MAX_NAMES = 2_000

# An email address, a URL, a number or date, a long run of digits, a UUID or a hash.
_DATA_KEY = re.compile(
    r"\S@\S|://(?!ns\.adobe\.com/)|\A[\W_]*\d[\W\d_]*\Z|\d{5}|\d{4}-\d\d-\d\d|[0-9a-f]{8}-[0-9a-f]{4}|[0-9a-f]{16}",
    re.IGNORECASE,
)
_MONTH = r"(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
_DAYS = (
    r"\d{4}[-/]\d\d?[-/]\d\d?",
    r"\d\d?[-/.]\d\d?[-/.]\d{4}",
    rf"\d\d?[- ]{_MONTH}[- ]\d{{4}}",
    rf"{_MONTH} \d\d?, \d{{4}}",
)
_LIKE_A_DATE = re.compile(rf"(?:{'|'.join(_DAYS)})(?:\Z|[Tt ]\d\d?:)")
_MOMENTS = {
    name: jsonschema_rs.validator_for({"format": name}, validate_formats=True) for name in ("date", "date-time")
}

_CHECK = "Check each before the schema holds data: then a type can no longer change."
_WHOLE = Remark(
    "guessed as long, since only whole numbers were seen", "Write `number` for any that can have a fraction."
)
_DATES = Remark("guessed as dates from the look of their values", "Write `string` for any that can hold other text.")
_NO_VALUE = Remark("guessed as string, since the samples have no value for them", _CHECK)
_NOT_DATES = Remark(
    "guessed as string, although some values look like dates",
    "XDM's dates are written 2025-06-01, and its times 2025-06-01T10:00:00Z. Send them so to use date or date-time.",
)
_HUGE = Remark(
    "guessed as number, since some values are too large for a long", "For ids, send text and write `string`."
)

_NULL = Caveat(
    "", Remark("null in some records, which streaming ingestion refuses", "Leave out a field without a value.")
)
_ONLY_NULL = Caveat("guess: only null was seen", _NO_VALUE)
_NO_ITEMS = Caveat("guess: the list was always empty", _NO_VALUE)
_NO_FIELDS = Caveat("guess: the object was always empty", Remark("objects without fields", "Add their fields."))
_MAP = Caveat("guess: its keys look like data", Remark("guessed as maps, since their keys look like data", _CHECK))
_DATA_KEYS = Caveat(
    "keys that look like data were left out",
    Remark("keys that look like ids, dates or addresses were left out, in", "Send such entries in a map of their own."),
)

#: The shape for each kind of single value.
_SCALARS = {
    "boolean": Shape("boolean"),
    "string": Shape("string"),
    "number": Shape("number"),
    "long": Shape("long", caveats=[Caveat("guess: only whole numbers were seen", _WHOLE)]),
    "huge": Shape("number", caveats=[Caveat("guess: too large for a long, and a number loses digits", _HUGE)]),
    "date": Shape("date", caveats=[Caveat("guess: every value was a date", _DATES)]),
    "date-time": Shape("date-time", caveats=[Caveat("guess: every value was a date and time", _DATES)]),
    "like a date": Shape("string"),
}
_DATE_KINDS = frozenset({"date", "date-time", "like a date"})
_SOME_DATES = Caveat("guess: some values look like dates, but not all fit one date type", _NOT_DATES)


@dataclass(slots=True)
class _Seen:
    """What the records have held in one place."""

    kinds: set[str] = field(default_factory=set)
    children: dict[str, "_Seen"] = field(default_factory=dict)
    items: "_Seen | None" = None
    #: What stood under the keys that are data, and the hashes of the first such keys.
    values: "_Seen | None" = None
    data_keys: set[int] = field(default_factory=set)


class Samples:
    """Merges any number of records, in memory that grows only with their fields."""

    def __init__(self) -> None:
        self._root = _Seen()
        self._fields = 0

    def add(self, record: dict[str, Any]) -> None:
        """Take in one record. Raises InvalidValueError if no schema could describe it."""
        self._add(self._root, record, 0)
        if len(self._root.children) >= MAX_NAMES or self._fields > MAX_FIELDS:
            message = (
                f"the records have {MAX_NAMES:,} top-level keys or {MAX_FIELDS:,} in all, so the keys must be data"
            )
            raise InvalidValueError(message, "Give records whose keys are the names of fields.")

    def shape(self) -> Shape:
        return _object(self._root)

    def _add(self, seen: _Seen, value: Any, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise InvalidValueError(f"the record is nested more than {MAX_DEPTH} levels deep", "Flatten it.")
        if isinstance(value, dict):
            seen.kinds.add("object")
            for key, inner in value.items():
                # The reader notes repeated keys under one that is not text.
                if isinstance(key, str):
                    self._add(seen.children.get(key) or self._place_for(seen, key), inner, depth + 1)
        elif isinstance(value, list):
            seen.kinds.add("array")
            seen.items = seen.items or _Seen()
            for item in value:
                self._add(seen.items, item, depth + 1)
        else:
            seen.kinds.add(_kind_of(value))

    def _place_for(self, parent: _Seen, key: str) -> _Seen:
        if len(parent.children) < MAX_NAMES and not _DATA_KEY.search(key):
            self._fields += 1
            return parent.children.setdefault(key, _Seen())
        if len(parent.data_keys) < MAX_NAMES:
            parent.data_keys.add(hash(key))
        parent.values = parent.values or _Seen()
        return parent.values


def _kind_of(value: Any) -> str:
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "boolean"
    if isinstance(value, int):
        return "long" if abs(value) <= INTEGER_RANGES["long"][1] else "huge"
    if isinstance(value, float):
        return "number"
    if not isinstance(value, str) or not _LIKE_A_DATE.match(value):
        return "string"
    for name, validator in _MOMENTS.items():
        if validator.is_valid(value):
            return name
    return "like a date"


def _shape(seen: _Seen) -> Shape:
    if not seen.kinds:
        return Shape(UNKNOWN, caveats=[_NO_ITEMS])
    if seen.kinds == {"null"}:
        return Shape(UNKNOWN, caveats=[_ONLY_NULL, _NULL])
    shapes = [shape for kind, shape in _SCALARS.items() if kind in seen.kinds]
    if seen.items:
        shapes.append(Shape("array", children={ITEMS: _shape(seen.items)}))
    if "object" in seen.kinds:
        shapes.append(_object_or_map(seen))
    shape = either(shapes)
    caveats = list(shape.caveats)
    if shape.type == "string" and not seen.kinds.isdisjoint(_DATE_KINDS):
        caveats.append(_SOME_DATES)
    if "null" in seen.kinds:
        caveats.append(_NULL)
    return replace(shape, caveats=caveats)


def _object_or_map(seen: _Seen) -> Shape:
    is_full = len(seen.children) >= MAX_NAMES
    if seen.values and (is_full or len(seen.data_keys) >= len(seen.children)):
        values = either([_shape(inner) for inner in (seen.values, *seen.children.values())])
        return Shape("map", children={VALUES: values}, caveats=[_MAP])
    return _object(seen)


def _object(seen: _Seen) -> Shape:
    shape = Shape("object", children={name: _shape(child) for name, child in seen.children.items()})
    if seen.values:
        shape.caveats.append(_DATA_KEYS)
    elif not seen.children:
        shape.caveats.append(_NO_FIELDS)
    return shape
