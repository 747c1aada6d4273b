"""The table that `export` writes and `import` reads back: its columns, and how each cell is spelled.

A row is one resulting field of one schema, parents first. Cells are exact: nothing in them is stray space. Besides:

- Items and values have a row, whose path ends in `[*]` or `{*}`, only if they have attributes or descriptors.
- A row with no type is a field of a part that could not be looked up. Its source is empty unless `only` names it.
- A row whose path is `WHOLE` stands for all fields of a source that could not be looked up, or, with no source, for a
  schema that has no fields.
- The fields below a row with a data type are that data type's.

A workbook has one sheet of such rows for each schema, after the sheet `INDEX_SHEET`, which holds no fields.
"""

import json
import re
from collections.abc import Iterable
from typing import Any

from schemasync.errors import InvalidValueError
from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.paths import FieldPath, dotted, parse_path

SCHEMA = "Schema"
#: Dotted from the root, with `_tenant`.
PATH = "Path"
#: A type of the short form, `array of TYPE` or `map of TYPE`. A data type's use is an `object`.
TYPE = "Type"
TITLE = "Title"
DESCRIPTION = "Description"
REQUIRED = "Required"
#: A namespace's code.
IDENTITY = "Identity namespace"
PRIMARY_IDENTITY = "Primary identity"
#: A list of `primary key`, `version` and `timestamp`. A part of a composite key has its place: `primary key 2`.
KEY = "Key"
#: The title of the class, behavior or field group that defines the field. Empty in a relational schema.
SOURCE = "Field group"
#: The title of the data type of the field, or of its items or values.
DATA_TYPE = "Data type used"
LABELS = "Labels"
INHERITED_LABELS = "Inherited labels"
#: Pairs of value and label.
ENUM = "Enum"
SUGGESTIONS = "Suggested values"
DEFAULT = "Default"
#: The column of each XDM key.
CONSTRAINTS = {
    "format": "Format",
    "pattern": "Pattern",
    "minLength": "Min length",
    "maxLength": "Max length",
    "minimum": "Minimum",
    "maximum": "Maximum",
    "minItems": "Min items",
    "maxItems": "Max items",
}
RELATIONSHIPS = "Relationships"
DEPRECATED = "Deprecated"
NOTE = "Note"
#: `field group`, `class` or `behavior`.
SOURCE_KIND = "Group kind"
#: Filled in if the source is Adobe's: its id, or `adobe:TITLE` if that could not be looked up.
SOURCE_ID = "Standard group ID"
#: For a standard source: `yes` if the schema takes all of it, and `no` if it takes only the fields in these rows.
WHOLE_SOURCE = "Whole group"
#: A list of the field's other sources: titles, and ids for Adobe's.
OTHER_SOURCES = "Also defined by"
#: Filled in if the data type is Adobe's.
DATA_TYPE_ID = "Standard data type ID"
#: A list of those of title, description, note, suggestions, required and deprecated that hold in this schema alone.
SET_BY_SCHEMA = "Set by schema"
#: A JSON object with the XDM keys that have no column.
OTHER = "Other attributes"
#: `schema` or `relational`.
KIND = "Schema kind"
CLASS = "Class"
#: Filled in if the class is Adobe's.
CLASS_ID = "Standard class ID"
BEHAVIOR = "Behavior"
PROFILE = "Profile"
#: Only in a schema's first row.
SCHEMA_DESCRIPTION = "Schema description"
#: Only in a schema's first row.
SCHEMA_LABELS = "Schema labels"
LOCK = "Lock"
LOCK_REASON = "Lock reason"

COLUMNS = (
    SCHEMA,
    PATH,
    TYPE,
    TITLE,
    DESCRIPTION,
    SOURCE,
    REQUIRED,
    IDENTITY,
    PRIMARY_IDENTITY,
    KEY,
    LABELS,
    INHERITED_LABELS,
    DATA_TYPE,
    ENUM,
    SUGGESTIONS,
    DEFAULT,
    *CONSTRAINTS.values(),
    RELATIONSHIPS,
    DEPRECATED,
    NOTE,
    SET_BY_SCHEMA,
    OTHER_SOURCES,
    SOURCE_KIND,
    SOURCE_ID,
    WHOLE_SOURCE,
    DATA_TYPE_ID,
    OTHER,
    KIND,
    CLASS,
    CLASS_ID,
    BEHAVIOR,
    PROFILE,
    SCHEMA_DESCRIPTION,
    SCHEMA_LABELS,
)
#: These follow in the export of a sandbox.
LOCK_COLUMNS = (LOCK, LOCK_REASON)

INDEX_SHEET = "Index"
WHOLE = "*"
YES = "yes"
NO = "no"
#: Ends a text that was too long for a workbook's cell.
CUT_MARK = " [cut: too long for Excel]"

_TEXT_TYPES = ("string", "date", "date-time")
# Where its list separator is a semicolon, Excel ignores a CSV's quotes and starts a cell at each one and at each line.
_FORMULA_START = r"(?:\A(?='*[\t\r]|['\s]*[-=+@])|(?<=[;\r\n])(?='*\"*[-=+@]))"
_UNGUARDED = re.compile(_FORMULA_START)
_GUARD = re.compile(_FORMULA_START + "'")
_NEEDS_QUOTES = re.compile(r'[;="\x00-\x1f]|\A\s|\s\Z|\A\Z')
_WORD = r'\s*("(?:[^"\\]|\\.)*"\s*|[^;="]*)'
_PAIR = re.compile(rf"{_WORD}(?:={_WORD})?(?:;|\Z)")
_RELATIONSHIP_KEYS = types.TYPES[types.RELATIONSHIP].keys


def guarded(text: str) -> str:
    """Put an apostrophe wherever a spreadsheet could start a formula in a CSV's text. A workbook needs none."""
    return _UNGUARDED.sub("'", text)


def unguarded(text: str) -> str:
    """Undo `guarded`."""
    return _GUARD.sub("", text)


def write_pairs(pairs: Iterable[tuple[str, str]]) -> str:
    """Write `gold = Gold; silver`. A word that could be misread is in quotes, as in JSON."""
    items = []
    for name, value in pairs:
        if value:
            items.append(f"{_quoted(name)} = {_quoted(value)}")
        else:
            items.append(_quoted(name))
    return "; ".join(items)


def read_pairs(cell: str) -> list[tuple[str, str]]:
    """Undo `write_pairs`. Raises InvalidValueError."""
    pairs = []
    cell, start = cell.strip(), 0
    while start < len(cell):
        found = _PAIR.match(cell, start)
        if not found:
            hint = "Write it as a = First; b = Second, with double quotes around a word that holds ; or =."
            raise InvalidValueError("the list cannot be read", hint)
        if found[1]:
            pairs.append((_unquoted(found[1].strip()), _unquoted((found[2] or "").strip())))
        start = found.end()
    return pairs


def write_list(words: Iterable[str]) -> str:
    return "; ".join(map(_quoted, words))


def read_list(cell: str) -> list[str]:
    """Undo `write_list`. Raises InvalidValueError."""
    return [name for name, _ in read_pairs(cell)]


def _quoted(word: str) -> str:
    return write_json(word) if _NEEDS_QUOTES.search(word) else word


def _unquoted(word: str) -> str:
    return str(read_json(word)) if word.startswith('"') else word


def write_json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, sort_keys=True)


def read_json(cell: str) -> Any:
    try:
        return json.loads(cell)
    except (ValueError, RecursionError):
        raise InvalidValueError("the value is not valid JSON", 'Write it like 12, true, "text" or [1, 2].') from None


def write_value(value: Any, type_name: str) -> str:
    """Spell an enum value: as it is for a field that holds text, and as JSON for any other."""
    if type_name in _TEXT_TYPES and isinstance(value, str):
        return value
    return write_json(value)


def read_value(word: str, type_name: str) -> Any:
    """Undo `write_value`. Raises InvalidValueError."""
    return word if type_name in _TEXT_TYPES else read_json(word)


def write_default(value: Any, type_name: str) -> str:
    """Spell a default like an enum value. Text that is empty, or has space or a quote at an end, is in quotes."""
    text = write_value(value, type_name)
    if type_name in _TEXT_TYPES and (not text or text != text.strip() or text.startswith('"')):
        return write_json(text)
    return text


def read_default(cell: str, type_name: str) -> Any:
    """Undo `write_default`, for a cell that is not empty. Raises InvalidValueError."""
    return _unquoted(cell) if type_name in _TEXT_TYPES else read_json(cell)


def write_relationships(links: Iterable[Descriptor]) -> str:
    """Write one line for each, with the short form's keys. One on several fields lists each under `from`."""
    lines = []
    for link in links:
        pairs: list[tuple[str, str]] = []
        for key, native in _RELATIONSHIP_KEYS.items():
            value = link.values.get(native)
            if isinstance(value, list):
                pairs += [(key, str(item)) for item in value]
            elif value and (key != "cardinality" or link.type == types.RELATIONSHIP):
                pairs.append((key, str(value)))
        if len(link.paths) > 1:
            pairs += [("from", dotted(path)) for path in link.paths]
        lines.append(write_pairs(pairs))
    return "\n".join(lines)


def read_relationships(cell: str, path: FieldPath) -> list[Descriptor]:
    """Undo `write_relationships` for the row of this path. Raises InvalidValueError.

    As in the short form, one without a cardinality is meant to come with a reference identity, which the caller adds.
    """
    return [_read_relationship(line, path) for line in cell.split("\n") if line.strip()]


def _read_relationship(line: str, path: FieldPath) -> Descriptor:
    given: dict[str, list[str]] = {}
    for key, value in read_pairs(line):
        given.setdefault(key, []).append(value)
    paths = tuple(map(parse_path, given.pop("from", []))) or (path,)
    if len(given.get("to", [])) != 1 or not given.keys() <= _RELATIONSHIP_KEYS.keys():
        raise InvalidValueError("the relationship cannot be read", "Write it as to = TITLE; cardinality = M:1.")
    values = {_RELATIONSHIP_KEYS[key]: found if len(found) > 1 else found[0] for key, found in given.items()}
    return Descriptor(types.RELATIONSHIP if "cardinality" in given else types.ONE_TO_ONE, paths, values)
