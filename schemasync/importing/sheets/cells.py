"""The values in cells, as people type them: yes or no, numbers, and lists."""

import math
import re

from schemasync.errors import InvalidValueError

#: What people and data frames put in a cell that has no value.
PLACEHOLDERS = frozenset({"", "-", "--", "\u2013", "\u2014", "n/a", "na", "<na>", "nan", "none", "null"})

_YES = frozenset({"yes", "y", "x", "true", "t", "1", "1.0", "✓", "✔", "☑", "✅"}) | frozenset(
    {"ja", "wahr", "oui", "vrai", "sí", "si", "verdadero", "vero", "sim", "verdadeiro", "waar"}
)
_NO = frozenset({"no", "n", "false", "f", "0", "0.0", "☐", "nein", "falsch", "non", "faux", "falso", "nee", "onwaar"})

_CUSTOM = frozenset({"custom", "tenant", "own", "new", "extended", "extension", "customised", "customized"})
_STANDARD = frozenset({"standard", "ootb", "oob", "outofthebox", "adobe", "xdm", "core", "builtin", "std"})
#: One of Adobe's data usage labels.
CORE_LABEL = re.compile(r"(?:core/)?([CIS][0-9]{1,2}|PSPD|RHD)", re.IGNORECASE)

_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_THOUSANDS_OR_FRACTION = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([+-]?[0-9]{1,3}([.,' \u2019])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")
_LONGEST_NUMBER = 400

_CURLY_QUOTES = str.maketrans("“”„\u2018\u2019", '"""\'\'')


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


def is_custom_word(text: str) -> bool | None:
    """Read `Custom` as True and `Standard` or `OOTB` as False. Any other text is None."""
    word = re.sub(r"\W|field ?group", "", text.casefold())
    if word in _CUSTOM | _STANDARD:
        return word in _CUSTOM
    return None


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
