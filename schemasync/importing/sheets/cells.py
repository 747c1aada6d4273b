"""The values in cells, as people type them: yes or no, numbers, and lists of choices."""

import ast
import json
import math
import re
import warnings
from typing import Any

from schemasync.errors import InvalidValueError

#: What people and data frames put in a cell that has no value.
PLACEHOLDERS = frozenset({"", "-", "--", "\u2013", "\u2014", "n/a", "na", "<na>", "nan", "none", "null"})

_YES = frozenset({"yes", "y", "x", "true", "t", "1", "1.0", "✓", "✔", "☑", "✅"}) | frozenset(
    {"ja", "wahr", "oui", "vrai", "sí", "si", "verdadero", "vero", "sim", "verdadeiro", "waar"}
)
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "☐", "nein", "falsch", "non", "faux", "falso", "nee", "onwaar"})

_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_THOUSANDS_OR_FRACTION = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([+-]?[0-9]{1,3}([.,' \u2019])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_LONGEST_NUMBER = 400

_QUOTED = re.compile(r"""\s*(?:"[^"]*"|'[^']*')\s*""")
_CURLY_QUOTES = str.maketrans("“”„\u2018\u2019", '"""\'\'')
_LABEL_SEPARATORS = ("=", ": ")


def yes_or_no(text: str) -> bool | None:
    """Read a yes or a no. Any other text is None."""
    word = text.casefold()
    if word in _YES:
        return True
    if word in _NO or word in PLACEHOLDERS:
        return False
    return None


def read_flag(text: str) -> bool:
    flag = yes_or_no(text)
    if flag is None:
        raise InvalidValueError(f"{quoted(text)} is neither yes nor no", "Write Yes or No, or leave the cell empty.")
    return flag


def read_number(text: str, delimiter: str | None, *, is_stored_number: bool = False) -> int | float:
    """Read a number with a decimal point or comma, and with or without thousands separators."""
    plain = text.replace("\u2212", "-")
    doubtful = _THOUSANDS_OR_FRACTION.fullmatch(plain)
    # A file with commas between its cells comes from where a point is the decimal mark.
    if doubtful and not is_stored_number and (doubtful[1], delimiter) != (".", ","):
        whole = plain.replace(doubtful[1], "")
        fraction = plain.rstrip("0").rstrip(".,") if plain.endswith("0") else f"{plain}0"
        hint = f"Write {whole} for thousands, or else {fraction}."
        raise InvalidValueError(f"{quoted(text)} could be thousands or a fraction", hint)
    grouped = _GROUPED.fullmatch(plain)
    if grouped and not doubtful and not plain.lstrip("+-").startswith("0"):
        plain = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"
    plain = plain.replace(",", ".")
    if len(plain) > _LONGEST_NUMBER or not _PLAIN_NUMBER.fullmatch(plain) or math.isinf(float(plain)):
        raise InvalidValueError(f"{quoted(text)} is not a number", "Write digits alone, such as 100 or 2.5.")
    whole, _, fraction = plain.partition(".")
    if whole.lstrip("+-").isdigit() and not fraction.strip("0"):
        return int(whole)
    number = float(plain)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def read_choices(text: str) -> dict[str, str | None]:
    """Read a list of values, each with its label if it has one."""
    literal = _literal(text)
    if isinstance(literal, dict):
        return {_scalar(value): _scalar(label) or None for value, label in literal.items()}
    if isinstance(literal, list):
        return dict.fromkeys(map(_scalar, literal))
    if text[0] + text[-1] in ("[]", "{}"):
        text = text[1:-1]
    elif text[0] in "[{":
        raise InvalidValueError("the list's bracket is not closed", "Write it as [a, b] or as a, b.")
    items = split_list(text)
    for separator in _LABEL_SEPARATORS:
        pairs = [item.partition(separator) for item in items]
        if all(value.strip() and label.strip() for value, _, label in pairs):
            return {_unquoted(value): _unquoted(label) for value, _, label in pairs}
    if any(re.search(r"\w\s*=\s*\w", item) for item in items if not _QUOTED.fullmatch(item)):
        hint = 'Give each a label, as in a=Apple, b=Banana, or put quotes around a value that holds "=".'
        raise InvalidValueError("only some of the values have a label", hint)
    return dict.fromkeys(map(_unquoted, items))


def split_list(text: str) -> list[str]:
    """Split at line ends, or else at bars, semicolons or commas, but not inside quotes."""
    if re.search("(?:^|[\\s,;|])[“„\u2018]", text):
        text = text.translate(_CURLY_QUOTES)
    unquoted = re.sub(r'"[^"]*"', "", text)
    separator = next((mark for mark in "\n|;" if mark in unquoted.strip()), ",")
    mark = re.escape(separator)
    items = re.findall(rf"""(?:"[^"]*"|(?<!\w)'[^']*'(?!\w)|[^{mark}])+""", text)
    if separator == "\n":
        items = [item.strip().rstrip(",;") for item in items]
    return [item.strip() for item in items if item.strip()]


def quoted(text: str) -> str:
    """Show a cell in a message, on one line and cut short."""
    line = " ".join(text.split())
    if len(line) > 80:
        line = line[:77] + "..."
    return f'"{line}"'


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
