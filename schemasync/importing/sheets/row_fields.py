"""The field that one row describes: its type, texts and constraints."""

import re
from contextlib import suppress
from typing import Any

from schemasync.errors import InvalidValueError
from schemasync.importing import exported
from schemasync.importing.sheets.cells import PLACEHOLDERS, quoted, read_flag, read_number, yes_or_no
from schemasync.importing.sheets.choices import (
    Choices,
    is_remark,
    range_in,
    read_choices,
    without_example_marks,
)
from schemasync.importing.sheets.headers import VAGUE_ENUM_HEADERS
from schemasync.importing.sheets.table import TYPE_AS_TEXT, Row
from schemasync.importing.sheets.type_words import DECIMAL, ENUM_WORDS, format_named, innermost, read_type
from schemasync.model.fields import INTEGER_RANGES, Field, Json
from schemasync.model.paths import ITEMS, VALUES
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.project.short_fields import settle_integer
from schemasync.xdm.fields import FieldReader
from schemasync.xdm.layout import MalformedError
from schemasync.xdm.names import Dialect

TEXTS = ("title", "description", "note")

_STRINGS = ("string", "date", "date-time")
_NUMBERS = (*INTEGER_RANGES, "number")
_REQUIRED = ("required", "mandatory", "r", "m", "not null")
_OPTIONAL = ("optional", "o", "recommended", "not required", "nullable")
_FLAGS = ("yes", "y", "true", "no", "n", "false")
_UNLIMITED = ("max", "unlimited", "unbounded", "no limit")
#: The types to which each constraint applies.
_BOUNDS = {
    **dict.fromkeys(("minimum", "maximum"), _NUMBERS),
    **dict.fromkeys(("minLength", "maxLength"), ("string",)),
    **dict.fromkeys(("minItems", "maxItems"), ("array",)),
}
#: The columns that limit a field's values.
CONSTRAINTS = frozenset({*_BOUNDS, "format", "pattern", "enum", "default"})


def read_field(row: Row, existing: dict[Ref, Resource], arrays: int) -> Field | None:
    """Build a row's field, or None if it names no type. `arrays` counts the marks of arrays that end its path."""
    node = row.read("type", read_type, existing) if row.filled("type") else _implied_type(row)
    if node is None:
        return None
    if row.table.layout == "aepp":
        node = _aepp_container(row, node)
    if row.read("array", _read_array_flag):
        arrays = max(arrays, 1)
    for _ in range(arrays - _depth(node)):
        node = Field("array", children={ITEMS: node})
    held = innermost(node)
    if held.type == "map" and not held.children:
        held.children[VALUES] = row.read("map values", read_type) or Field("string")
        if not row.filled("map values"):
            row.note("the map does not say what it holds, so it holds strings", "For integers, write `map of int`.")
    if DECIMAL.search(row.text("type")):
        row.note("XDM has no decimal type, and a number may round", "For exact amounts, keep whole cents in a long.")
    if row.filled("fields as JSON"):
        _add_properties(row, node)
    _add_attributes(row, node)
    return node


def texts_of(row: Row) -> Json:
    texts = {}
    for key in TEXTS:
        if row.filled(key):
            texts[key] = row.text(key)
    return texts


def is_required(row: Row) -> bool:
    if row.filled("optional") and not row.filled("required"):
        return row.read("optional", _read_optional) is False
    return bool(row.read("required", _read_required))


def _read_required(text: str) -> bool:
    word = text.casefold()
    if word in _REQUIRED + _OPTIONAL:
        return word in _REQUIRED
    return read_flag(text)


def _read_optional(text: str) -> bool:
    if text.casefold() in _REQUIRED + _OPTIONAL:
        return not _read_required(text)
    return read_flag(text)


def read_labelled(row: Row, meaning: str) -> Choices:
    """Read a cell's values, each with its label if it has one."""
    if not row.filled(meaning):
        return {}
    if row.table.layout == "export":
        return {value: label or None for value, label in row.read(meaning, exported.read_pairs) or ()}
    return row.read(meaning, read_choices) or {}


def _implied_type(row: Row) -> Field | None:
    if row.filled("JSON type"):
        return row.read("JSON type", read_type)
    if row.filled("data type") or row.filled("fields as JSON"):
        return Field("object")
    return None


def _aepp_container(row: Row, node: Field) -> Field:
    """Read `x[]{}` as an array of objects, which aepp calls now an array and now an object."""
    if row.text("path").endswith("{}") and not node.children:
        return Field("object")
    return node


def _read_array_flag(text: str) -> bool:
    return text.casefold() in ("array", "list", "[]") or read_flag(text)


def _depth(node: Field) -> int:
    """Count the arrays around a field's innermost items."""
    if node.type != "array":
        return 0
    return 1 + _depth(node.children.get(ITEMS, Field("any")))


def _add_properties(row: Row, node: Field) -> None:
    held = innermost(node)
    if held.type != "object":
        row.error("fields as JSON", f"a field of type {node.label} has no fields", "Make its type object.")
        return
    held.children = row.read("fields as JSON", _read_properties) or {}


def _read_properties(text: str) -> dict[str, Field]:
    hint = 'Write JSON such as {"city": {"type": "string"}}.'
    try:
        document = {"type": "object", "properties": exported.read_json(text)}
        return FieldReader(document, Dialect()).read(document, ()).children
    except InvalidValueError as error:
        raise InvalidValueError(error.message, hint) from None
    except MalformedError as error:
        raise InvalidValueError(str(error), hint) from None


def _add_attributes(row: Row, node: Field) -> None:
    """Put texts on the field, and what limits its values on its items. Our export gives items a row of their own."""
    held = node if row.table.layout == "export" else innermost(node)
    node.attributes |= texts_of(row)
    if row.read("deprecated", _read_deprecated):
        node.attributes["meta:status"] = "deprecated"
    if row.filled("format"):
        _add_format(row, held)
    if row.filled("pattern") and _applies(row, "pattern", held, _STRINGS):
        held.attributes["pattern"] = row.text("pattern")
    if row.table.layout == "home-made" and row.filled("enum"):
        _sort_out_enum(row, held)
    for key in _BOUNDS:
        if key in row.values and row.filled(key):
            _add_bound(row, key, node if key.endswith("Items") else held)
    _add_choices(row, held)
    if "default" in row.values:
        _add_default(row, held)
    node.attributes |= row.read("other attributes", _read_attributes) or {}
    if held.type in INTEGER_RANGES and held.attributes.keys() & {"minimum", "maximum"}:
        _settle_type(row, held)


def _read_deprecated(text: str) -> bool:
    if text.casefold() in ("stable", "stabilizing", "experimental"):
        return False
    return text.casefold() == "deprecated" or read_flag(text)


def _read_attributes(text: str) -> Json:
    attributes = exported.read_json(text)
    if not isinstance(attributes, dict):
        raise InvalidValueError("the value is not a JSON object", 'Write it like {"uniqueItems": true}.')
    return attributes


def _applies(row: Row, meaning: str, node: Field, types: tuple[str, ...]) -> bool:
    # Adobe's own fields, and some that its editor made, have constraints that do not suit their type.
    if node.type in types or row.table.layout == "export":
        return True
    row.note(f"the {meaning} does not apply to a field of type {node.label}, and was left out", "Check the type.")
    return False


def _add_format(row: Row, node: Field) -> None:
    named = format_named(row.text("format"))
    if node.type == "string" and named in ("date", "date-time"):
        node.type = named
    elif row.table.layout == "export":
        node.attributes["format"] = row.text("format")
    elif node.type == "string" and named:
        node.attributes["format"] = named
    elif node.type not in ("date", "date-time"):
        hint = "A string can have the format date, date-time, email or uri. For any other, give a pattern."
        row.note(f"XDM has no format {quoted(row.text('format'))} for this type, so it was left out", hint)


def _add_bound(row: Row, key: str, node: Field) -> None:
    if row.text(key).casefold() in _UNLIMITED or not _applies(row, key, node, _BOUNDS[key]):
        return
    number = row.read(key, _read_number, row, key)
    if number is None:
        return
    if key not in ("minimum", "maximum") and (number < 0 or not isinstance(number, int)):
        row.error(key, f"{quoted(row.text(key))} is not a count", "Write a whole number, 0 or more.")
        return
    node.attributes[key] = number
    low = node.attributes.get("min" + key.removeprefix("max"))
    if key.startswith("max") and low is not None and low > number:
        row.error(key, f"{number} is below the lower limit, {low}", "Correct one of the two.")


def _read_number(text: str, row: Row, meaning: str) -> int | float:
    return read_number(text, row.table.sheet.delimiter, is_stored_number=row.stored(meaning) is not None)


def _settle_type(row: Row, node: Field) -> None:
    """Give an integer the type that the registry derives from its bounds."""
    named = node.type
    node.type = settle_integer(named, node.attributes)
    if node.type != named:
        message = f"the registry picks an integer's type by its bounds, so this {named} is a {node.type}"
        row.note(message, "To keep the type, leave the maximum out.")


def _sort_out_enum(row: Row, node: Field) -> None:
    """Take a cell that does not list all values out of the column Enum: it holds a range, examples or a remark."""
    text = row.text("enum")
    if text.casefold() in _FLAGS:
        return
    is_vague = row.table.header_of("enum").startswith(VAGUE_ENUM_HEADERS)
    ends, examples = range_in(text), without_example_marks(text)
    del row.values["enum"]
    if node.type == "boolean":
        return
    if ends and node.type in _NUMBERS:
        row.values = {"minimum": ends[0], "maximum": ends[1]} | row.values
        row.note("the range of values was taken as a minimum and a maximum", "For an enum, list each value.")
    elif examples != text:
        row.values.setdefault("suggestions", text)
        row.note("the list of values is not complete, so they are suggestions", "For an enum, list them all.")
    elif node.type in ("date", "date-time") and not re.search("[0-9]{4}-", text):
        row.note("a date always has XDM's format, so the cell about its values was left out", "Check the type.")
    elif is_remark(text, is_list_expected=not is_vague):
        hint = "If it is one, put quotes around each value and commas between them."
        row.note("the cell about the values is not a list, so it was left out", hint)
    else:
        row.values["enum"] = text
        if is_vague:
            hint = 'If they are only examples, head the column "Suggested values" or "Examples".'
            row.note("the values were taken as an enum, so no others are accepted", hint)


def _add_choices(row: Row, node: Field) -> None:
    enum, suggestions = _enum_and_suggestions(row, node)
    labels = {value: label or value for value, label in suggestions.items()}
    if enum and _applies(row, "enum", node, (*_STRINGS, *_NUMBERS)):
        column = "enum" if row.filled("enum") else "suggestions"
        values = row.read(column, lambda _: [_read_value(word, row, column, node.type) for word in enum])
        node.attributes["enum"] = values or []
        if any(enum.values()):
            labels = {value: label for value, label in enum.items() if label} | labels
    if labels:
        node.attributes["meta:enum"] = labels


def _enum_and_suggestions(row: Row, node: Field) -> tuple[Choices, Choices]:
    suggestions = read_labelled(row, "suggestions")
    binds = row.read("enum or suggestions", read_flag)
    enum = read_labelled(row, "enum")
    # A column headed Enum may hold yes or no.
    if row.table.layout == "home-made" and row.text("enum").casefold() in _FLAGS:
        binds, enum = yes_or_no(row.text("enum")), {}
    if binds is False:
        return {}, enum | suggestions
    if enum or row.has_errors or not (binds or row.text("type").casefold() in ENUM_WORDS):
        return enum, suggestions
    if suggestions:
        return suggestions, {}
    row.note(f"the enum lists no values, so the field takes any {node.label}", "List them in a column Enum values.")
    return {}, {}


def _add_default(row: Row, node: Field) -> None:
    text = row.text("default")
    value: Any = None
    if row.table.layout == "export" and node.type not in (*_NUMBERS, "boolean"):
        value = row.read("default", exported.read_default, node.type)
    elif text.casefold() in PLACEHOLDERS and text not in node.attributes.get("enum", ()):
        row.note(f"the default {quoted(text)} was taken to mean no default", "If it is one, add it to the definition.")
    elif row.stored("default") == "date" and node.type != "date":
        row.error("default", f"the cell is stored as the date or time {text}, so what was typed is lost", TYPE_AS_TEXT)
    elif _applies(row, "default", node, (*_STRINGS, *_NUMBERS, "boolean")):
        value = row.read("default", _read_value, row, "default", node.type)
    if value is not None:
        node.attributes["default"] = value


def _read_value(word: str, row: Row, meaning: str, type_name: str) -> Any:
    """Read a default or one of an enum's values as the field's type."""
    if type_name == "boolean":
        return read_flag(word)
    if type_name in _NUMBERS:
        number = _read_number(word, row, meaning)
        if type_name != "number" and not isinstance(number, int):
            raise InvalidValueError(f"{quoted(word)} is not a whole number", "Correct it, or make the type number.")
        return number
    if type_name in ("date", "date-time") and not re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", word):
        raise InvalidValueError(f"{quoted(word)} is not a date as XDM writes it", "Write it as 2024-12-31.")
    if type_name not in _STRINGS:
        with suppress(InvalidValueError):
            return exported.read_json(word)
    return word
