"""Special YAML scalars: unquoted ones, whose type only the reader of a definition can decide, and commented ones."""

import math
import re
from typing import Any, Self

_WORDS: dict[str, bool | None] = {
    **dict.fromkeys(("true", "True", "TRUE"), True),
    **dict.fromkeys(("false", "False", "FALSE"), False),
    **dict.fromkeys(("null", "Null", "NULL", "~")),
}
_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]*+)(\.[0-9]++)?([eE][-+]?[0-9]++)?")


class Bare(str):
    """An unquoted scalar, kept as typed, that could also be read as JSON's null, a boolean or a number."""

    __slots__ = ()


class Commented(str):
    """Text to be written with a comment after it. It equals the plain text, and JSON leaves the comment out."""

    comment: str

    def __new__(cls, text: str, comment: str = "") -> Self:
        commented = super().__new__(cls, text)
        # A line break would let the rest of the comment be read as YAML.
        printable = "".join(char if char.isprintable() else " " for char in comment)
        commented.comment = " ".join(printable.split())
        return commented


def has_comment(value: Any) -> bool:
    return isinstance(value, Commented) and bool(value.comment)


def unquoted(text: str) -> str | None:
    """Read an unquoted scalar. Raises OverflowError for an integer beyond the range of a double."""
    if not text:
        return None
    if text in _WORDS:
        return Bare(text)
    number = _NUMBER.fullmatch(text)
    if number is None:
        return text
    if math.isfinite(float(text)):
        return Bare(text)
    if number.lastindex is None:
        raise OverflowError
    # Hexadecimal ids such as 123e4567 look like numbers that no double can hold.
    return text


def typed(value: Any) -> Any:
    """Copy `value` as JSON data: each Bare becomes None, a bool, an int or a finite float."""
    if isinstance(value, Bare):
        return _typed_scalar(str(value))
    if isinstance(value, dict):
        return {key: item if type(item) is str else typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [item if type(item) is str else typed(item) for item in value]
    return value


def _typed_scalar(text: str) -> str | float | None:
    if text in _WORDS:
        return _WORDS[text]
    number = _NUMBER.fullmatch(text)
    if number is None or not math.isfinite(float(text)):
        return text
    return int(text) if number.lastindex is None else float(text)


def holds(found: Any, wanted: Any) -> bool:
    """Tell whether parsed data can be read as the JSON data `wanted`. A Bare serves as its text or as its value."""
    if isinstance(wanted, dict):
        return (
            isinstance(found, dict)
            and found.keys() == wanted.keys()
            and all(holds(found[key], item) for key, item in wanted.items())
        )
    if isinstance(wanted, list):
        return isinstance(found, list) and len(found) == len(wanted) and all(map(holds, found, wanted))
    if isinstance(found, Bare) and not isinstance(wanted, str):
        found = typed(found)
    return bool(found == wanted) and isinstance(found, bool) == isinstance(wanted, bool)
