"""The words that sheets use for types."""

import re
from collections.abc import Container

from schemasync.errors import InvalidValueError
from schemasync.importing.sheets.cells import quoted
from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, VALUES
from schemasync.model.refs import Ref, by_id, by_title, is_id
from schemasync.model.spelling import suggestion

_WORDS_BY_TYPE = {
    "string": "string str text longtext freetext char character varchar varchar2 nchar nvarchar charactervarying "
    "alphanumeric uuid guid enum enumeration picklist",
    "int": "int integer int32 int4 wholenumber",
    "long": "long bigint int64 longinteger",
    "short": "short smallint int16",
    "byte": "byte",
    "number": "number numeric decimal double doubleprecision float float32 float64 real currency money",
    "boolean": "boolean bool bit flag checkbox yesno yn truefalse",
    "date": "date",
    "date-time": "datetime datetime2 dateandtime timestamp timestamptz datetimeoffset",
    "object": "object struct record",
    "array": "array list",
    "map": "map dictionary",
}
_TYPES = {word: type_name for type_name, words in _WORDS_BY_TYPE.items() for word in words.split()}
_FORMATS = {"email": "email", "emailaddress": "email", "url": "uri", "uri": "uri"}
#: The words that promise a list of values.
ENUM_WORDS = ("enum", "enumeration", "picklist")
#: The words for exact decimals, which XDM does not have.
DECIMAL = re.compile(r"\b(?:decimal|numeric|currency|money)\b", re.IGNORECASE)

_ARRAYS = (
    re.compile(r"(.+?) ?\[ ?\*? ?\](?:\{\})?"),
    re.compile(r"(?:array|list) of (.+)", re.IGNORECASE),
    re.compile(r"(?:array|list) ?[<(\[](.+)[>)\]]", re.IGNORECASE),
    re.compile(r"(.+?)[ _-]\(?(?:array|list)\)?", re.IGNORECASE),
    re.compile(r"\[(.+)\]"),
)
_MAPS = (
    re.compile(r"map of (.+)", re.IGNORECASE),
    re.compile(r"map ?[<(\[](?: ?string ?,)?(.+)[>)\]]", re.IGNORECASE),
)
_WITH_DETAIL = re.compile(r"(.+?) ?\((.*)\)")
_LONGEST_WORD = 300


def read_type(text: str, data_types: Container[Ref] = ()) -> Field:
    """Make a new field of the type that a cell names. The title of one of `data_types` is a type too."""
    text = " ".join(text.split())
    found = None
    if len(text) <= _LONGEST_WORD:
        found = _parse(text, data_types)
    if found is None:
        hint = (
            "Write string, int, long, number, boolean, date, date-time, object, `array of string` or `map of string`."
        )
        guess = suggestion(text, _WORDS_BY_TYPE)
        raise InvalidValueError(f"{quoted(text)} is not a known type", f"{guess} {hint}".strip())
    return found


def format_named(text: str) -> str | None:
    """Return XDM's word for a string's format, if it has one."""
    if text.casefold() in ("uri-reference", "hostname", "ipv4", "ipv6", "json-pointer"):
        return text.casefold()
    found = _single_word(text)
    if found and found.type in ("date", "date-time"):
        return found.type
    return found.attributes.get("format") if found else None


def innermost(node: Field) -> Field:
    """Return an array's items, at any depth, or else the field itself."""
    while ITEMS in node.children:
        node = node.children[ITEMS]
    return node


def _parse(text: str, data_types: Container[Ref]) -> Field | None:
    found = _single_word(text)
    if found:
        return found
    if by_title("datatype", text) in data_types:
        return Field("ref", ref=by_title("datatype", text))
    for container, slot, patterns in (("array", ITEMS, _ARRAYS), ("map", VALUES, _MAPS)):
        for pattern in patterns:
            match = pattern.fullmatch(text)
            if match:
                inner = match[1].strip()
                held = _parse(inner, data_types) or _single_word(inner.rstrip("sS"))
                return held and Field(container, children={slot: held})
    if is_id(text):
        return Field("ref", ref=by_id(text))
    detailed = _WITH_DETAIL.fullmatch(text)
    return _with_detail(detailed[1], detailed[2].strip().lower()) if detailed else None


def _single_word(text: str) -> Field | None:
    word = re.sub(r"[ _/-]", "", text.casefold()).replace("&", "and")
    if word in _FORMATS:
        return Field("string", {"format": _FORMATS[word]})
    return Field(_TYPES[word]) if word in _TYPES else None


def _with_detail(word: str, detail: str) -> Field | None:
    """Read `varchar(50)`, `decimal(10,2)` or `string (date-time)`."""
    found = _single_word(word)
    if found is None:
        return None
    if found.type == "string" and detail.isdecimal():
        found.attributes["maxLength"] = int(detail)
        return found
    if found.type == "string" and detail == "max":
        return found
    if found.type in ("number", "int", "long", "date-time") and re.fullmatch(r"\d+(?: ?[,;] ?\d+)?", detail):
        return found
    narrower = _single_word(detail)
    if narrower is None:
        return None
    if narrower.type == found.type or (found.type == "string" and narrower.type in ("date", "date-time")):
        return narrower
    return None
