"""A cell that lists a field's values, and the things that people write there in place of a list."""

import ast
import json
import re
import warnings
from typing import Any

from schemasync.errors import InvalidValueError
from schemasync.importing.sheets.cells import quoted, split_list

#: Each value, with its label if it has one.
Choices = dict[str, str | None]

_QUOTED = re.compile(r"""\s*(?:"[^"]*"|'[^']*')\s*""")
_LABELLED = (
    re.compile(r"([^=]*[^=\s])\s*=\s*(\S.*)"),
    re.compile(r"(.+?): +(\S.*)"),
    re.compile("(\\S+) [-\u2013] ([^\\W\\d].*)"),
)
_BULLET = re.compile("^[-*\u2022] +", re.MULTILINE)
_EXAMPLES_START = re.compile(r"^(?:e\.g\b\.?|(?:eg|ex|examples?):|for example\b|such as\b)[:,]?\s*", re.IGNORECASE)
_EXAMPLES_END = re.compile("(?:\\betc\\.*|\\.{3}|\u2026|\\band so on)$", re.IGNORECASE)
_NUMBER = r"(-?[0-9]+(?:\.[0-9]{1,2})?)"
_RANGE = re.compile(f"{_NUMBER} ?(?:-|\u2013|to|\\.\\.) ?{_NUMBER}")
_LONGEST_VALUE_IN_WORDS = 4
_NO_LIMIT = ("any", "all", "freetext", "free-text", "free-form", "freeform", "various", "tbd", "tbc", "?")


def read_choices(text: str) -> Choices:
    """Read a list of values, each with its label if it has one."""
    literal = _literal(text)
    if isinstance(literal, dict):
        return {_scalar(value): _scalar(label) or None for value, label in literal.items()}
    if isinstance(literal, list):
        return dict.fromkeys(map(_scalar, literal))
    if text[0] + text[-1] in ("[]", "{}"):
        items = split_list(text[1:-1])
    elif text[0] in "[{":
        raise InvalidValueError("the list's bracket is not closed", "Write it as [a, b] or as a, b.")
    else:
        items = _split_prose(without_example_marks(text))
    labelled = _with_labels(items)
    if labelled:
        return labelled
    if any(re.search(r"\w\s*=\s*\w", item) for item in items if not _QUOTED.fullmatch(item)):
        hint = 'Give each a label, as in a=Apple, b=Banana, or put quotes around a value that holds "=".'
        raise InvalidValueError("only some of the values have a label", hint)
    return dict.fromkeys(map(_unquoted, items))


def without_example_marks(text: str) -> str:
    """Remove the `e.g.` or `etc.` that says that a list is not complete."""
    return _EXAMPLES_END.sub("", _EXAMPLES_START.sub("", text)).strip()


def range_in(text: str) -> tuple[str, str] | None:
    """Read the two ends of `0-100` or `1 to 5`."""
    found = _RANGE.fullmatch(text)
    if found is None:
        return None
    return found[1], found[2]


def _is_one_item(text: str) -> bool:
    """Tell whether a cell has neither the separators nor the quotes or brackets of a list."""
    return not re.search("[,;|\n=\"]| / | or |^['\\[{]", text)


def is_remark(text: str, is_list_expected: bool) -> bool:
    """Tell whether a cell describes the values, as `Any text` does, and does not list them."""
    if _is_one_item(text):
        return not is_list_expected or " " in text or text.casefold() in _NO_LIMIT
    if is_list_expected or re.search('["=:]|^\\[', text):
        return False
    return any(len(item.split()) > _LONGEST_VALUE_IN_WORDS for item in split_list(text))


def _split_prose(text: str) -> list[str]:
    """Split a list without brackets, and ask if a slash or an `or` may be a separator too."""
    items = split_list(_BULLET.sub("", text))
    if not items or _QUOTED.fullmatch(items[-1]):
        return items
    if len(items) == 1 and " / " in text:
        return [item.strip() for item in text.split(" / ")]
    may_be_several = len(items) == 1 and "/" in text
    if not re.search("[\n|;]", text) and re.search(r"(?:^| )or ", items[-1]):
        may_be_several = True
    if may_be_several and not _with_labels(items):
        hint = "Put only commas between values, or put quotes around this one."
        raise InvalidValueError(f"{quoted(items[-1])} may be one value or several", hint)
    return items


def _with_labels(items: list[str]) -> Choices:
    """Read items that all have a label, as in `g=Gold`, `g: Gold` or `G - Gold`. For others the result is empty."""
    for pattern in _LABELLED:
        labelled: Choices = {}
        for item in items:
            found = pattern.fullmatch(item)
            if found and not _QUOTED.fullmatch(item):
                labelled[_unquoted(found[1])] = _unquoted(found[2])
        if len(labelled) == len(set(items)):
            return labelled
    return {}


def _unquoted(item: str) -> str:
    item = item.strip()
    return item[1:-1] if _QUOTED.fullmatch(item) else item


def _literal(text: str) -> Any:
    """Parse JSON, or a list or mapping as Python prints it. Numbers keep their spelling."""
    if text[0] not in "[{":
        return None
    try:
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
    except (ValueError, RecursionError):
        if "'" not in text:
            return None
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(text)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None


def _scalar(value: Any) -> str:
    if isinstance(value, dict | list):
        raise InvalidValueError("the list holds lists or mappings", 'Write plain values, as in ["a", "b"].')
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)
