"""Whether a field's default is a value that the field would accept."""

import re
from contextlib import suppress
from datetime import date, datetime
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, Field, is_number
from schemasync.model.paths import ITEMS

_PYTHON_TYPES: dict[str, type] = {"boolean": bool, "array": list, "object": dict, "map": dict}
_DATE = r"\d{4}-\d\d-\d\d"
_DATE_TIME = rf"{_DATE}[Tt]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)"
#: A repeated group can make a search take for ever, so such a pattern is not tried.
_REPEATED_GROUP = re.compile(r"\)[*+{]")
_MAX_SEARCHED = 100


def default_misfit(field: Field) -> str:
    """Say what is wrong with the field's default, as the end of "has a default that ...", if anything is."""
    return _misfit(field.attributes["default"], field)


def _misfit(value: Any, field: Field) -> str:
    values = field.attributes.get("enum")
    if not _has_type(value, field.type):
        return f"is not a valid {field.type}"
    if isinstance(values, list) and value not in values:
        return "is outside its enum"
    if is_number(value) and not _is_between(value, *_bounds(field)):
        return "is outside its bounds"
    if isinstance(value, str):
        if not _is_between(len(value), field.attributes.get("minLength"), field.attributes.get("maxLength")):
            return "is too short or too long"
        if not _may_match(field.attributes.get("pattern"), value):
            return "does not match its pattern"
    if isinstance(value, list) and ITEMS in field.children:
        for item in value:
            misfit = _misfit(item, field.children[ITEMS])
            if misfit:
                return f"holds an item that {misfit}"
    return ""


def _has_type(value: Any, type_name: str) -> bool:
    if type_name in INTEGER_RANGES:
        return is_number(value) and value == int(value)
    if type_name == "number":
        return is_number(value)
    if type_name in ("date", "date-time"):
        return isinstance(value, str) and _is_moment(value, type_name)
    if type_name == "string":
        return isinstance(value, str)
    return isinstance(value, _PYTHON_TYPES.get(type_name, object))


def _is_moment(text: str, type_name: str) -> bool:
    """Tell whether this is an RFC 3339 date or date-time. Python's own parsers take other forms too."""
    try:
        if type_name == "date":
            return bool(re.fullmatch(_DATE, text) and date.fromisoformat(text))
        return bool(re.fullmatch(_DATE_TIME, text) and datetime.fromisoformat(text.upper()))
    except ValueError:
        return False


def _bounds(field: Field) -> tuple[Any, Any]:
    if field.type in INTEGER_RANGES:
        return field.bounds
    return field.attributes.get("minimum"), field.attributes.get("maximum")


def _is_between(value: float, low: Any, high: Any) -> bool:
    return not (is_number(low) and value < low) and not (is_number(high) and value > high)


def _may_match(pattern: Any, value: str) -> bool:
    if isinstance(pattern, str) and len(value) <= _MAX_SEARCHED and not _REPEATED_GROUP.search(pattern):
        with suppress(re.error, RecursionError, OverflowError):
            return re.search(pattern, value) is not None
    return True
