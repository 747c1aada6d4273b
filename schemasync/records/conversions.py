"""What batch ingestion does to a record before it judges it."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from functools import cached_property
from math import isfinite
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath
from schemasync.records.faults import Fault, Occurrence

_INTEGER_TEXT = re.compile(r"([+-]?[0-9]{1,30})(?:\.0*)?")
_NUMBER_TEXT = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_DATE_TEXT = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_DATE_TIME_TEXT = re.compile(
    rf"({_DATE_TEXT.pattern})T(?:[01][0-9]|2[0-3])(?::[0-5][0-9]){{2}}(?:\.[0-9]+)?(?:Z|[+-][0-9]{{2}}:[0-9]{{2}})"
)
_BOOLEANS = {"true": True, "false": False}
_EPOCH = datetime(1970, 1, 1)
_MILLISECOND = timedelta(milliseconds=1)


def _text_to_integer(text: str) -> int | None:
    match = _INTEGER_TEXT.fullmatch(text)
    return int(match[1]) if match else None


def _text_to_number(text: str) -> float | None:
    if _NUMBER_TEXT.fullmatch(text) and isfinite(float(text)):
        return float(text)
    return None


def _text_to_boolean(text: str) -> bool | None:
    return _BOOLEANS.get(text.lower())


def _text_to_date(text: str) -> str | None:
    match = _DATE_TIME_TEXT.fullmatch(text)
    return match[1] if match else None


def _text_to_date_time(text: str) -> str | None:
    return f"{text}T00:00:00Z" if _DATE_TEXT.fullmatch(text) else None


def _milliseconds_to_date_time(milliseconds: int) -> str | None:
    try:
        return (_EPOCH + _MILLISECOND * milliseconds).isoformat() + "Z"
    except OverflowError:
        return None


def _milliseconds_to_date(milliseconds: int) -> str | None:
    moment = _milliseconds_to_date_time(milliseconds)
    return moment.partition("T")[0] if moment else None


#: For each type of field, what converts each type of value. A converter returns None for a value that it cannot take.
_CONVERTERS: dict[str, dict[type, Callable[[Any], Any]]] = {
    "string": {int: str, float: str},
    "number": {str: _text_to_number},
    "boolean": {str: _text_to_boolean},
    "date": {int: _milliseconds_to_date, str: _text_to_date},
    "date-time": {int: _milliseconds_to_date_time, str: _text_to_date_time},
    **{name: {str: _text_to_integer, float: int} for name in INTEGER_RANGES},
}
_USUAL_TYPES = {"string": str, "number": float, "boolean": bool}


def converter_for(field: Field, value_type: type) -> Callable[[Any], Any] | None:
    """Return what batch ingestion does to values of this type in this field, if it does anything."""
    return _CONVERTERS.get(field.type, {}).get(value_type)


class BatchConverter:
    """Converts the values of one field, and of all below it."""

    def __init__(self, field: Field, tenant: str, path: FieldPath = ()) -> None:
        self._field = field
        self._tenant = tenant
        self._path = path
        self._usual_type = int if field.type in INTEGER_RANGES else _USUAL_TYPES.get(field.type)
        self._converters = _CONVERTERS.get(field.type, {})
        self._null = Fault(path, "null", "warning")

    @cached_property
    def _children(self) -> dict[str | int, "BatchConverter"]:
        children: dict[str | int, BatchConverter] = {}
        for name, child in self._field.children.items():
            key = self._tenant if name == TENANT else name
            children[key] = BatchConverter(child, self._tenant, (*self._path, name))
        return children

    def convert_members(self, container: Any, warnings: list[Occurrence]) -> None:
        """Convert an object or an array in place, and drop its optional nulls. What cannot be converted stays."""
        children = self._children
        members: Iterable[tuple[Any, Any]]
        if type(container) is dict:
            members, unnamed = container.items(), children.get(VALUES)
        else:
            members, unnamed = enumerate(container), children.get(ITEMS)
        nulls = []
        for key, value in members:
            child = children.get(key, unnamed)
            kind = type(value)
            if child is None or kind is child._usual_type:
                continue
            if kind is dict or kind is list:
                child.convert_members(value, warnings)
            elif kind in child._converters:
                container[key] = child._convert(value, warnings)
            elif value is None and not child._field.required:
                nulls.append(key)
                warnings.append((child._null, None, False))
        for key in reversed(nulls):
            del container[key]

    def _convert(self, value: Any, warnings: list[Occurrence]) -> Any:
        result = self._converters[type(value)](value)
        if result is None:
            return value
        if type(result) is bool:
            warnings.append((Fault(self._path, "boolean-as-text", "warning"), value, False))
        elif type(value) is float and type(result) is int and result != value:
            warnings.append((Fault(self._path, "fraction", "warning"), value, False))
        elif type(value) is str and type(result) is str:
            warnings.append((Fault(self._path, "date-form", "warning"), value, False))
        return result
