"""Fields that a home-made table spreads over several cells: a parent, levels, or a row for each value."""

import re

from schemasync.importing.sheets.headers import LEVELS
from schemasync.importing.sheets.table import Row

_ROOT = "root"
_LISTS = ("enum", "suggestions")


def join_levels(rows: list[Row]) -> None:
    """Make a path of the columns Level 1, Level 2 and so on. An empty cell left of a name means the one above."""
    above: list[str] = []
    for row in rows:
        names = [row.filled(level) for level in LEVELS if level in row.table.columns]
        while names and not names[-1]:
            names.pop()
        if not names:
            continue
        for depth, name in enumerate(names[: len(above)]):
            if name and name != above[depth]:
                break
            names[depth] = above[depth]
        above = names
        if all(names):
            row.values["path"] = ".".join(names)
        else:
            row.error("path", "a level of this path is empty", "Fill it in, or move the names to the left.")


def join_parents(rows: list[Row]) -> None:
    """Put each row's parent before its path. A parent may be given by its last name, if a row above defines it."""
    rows = [row for row in rows if row.filled("path")]
    _question_empty_parents(rows)
    paths: dict[tuple[str, str], str] = {}
    are_last_names = not any(re.search("[./]", row.filled("parent")) for row in rows)
    for row in rows:
        name, parent, schema = row.text("path"), row.filled("parent"), row.text("schema")
        if parent and parent.casefold() != _ROOT and not name.startswith((parent + ".", parent + "/")):
            row.values["path"] = f"{paths.get((schema, parent), parent)}.{name}"
        if are_last_names and re.search("object|array|list|struct|record|^$", row.text("type"), re.IGNORECASE):
            paths[schema, name] = row.text("path")


def _question_empty_parents(rows: list[Row]) -> None:
    """Ask about empty cells below parents that are each named once, which is how a CSV file keeps merged cells."""
    parents = [row.text("parent") for row in rows if row.filled("parent")]
    if len(parents) > len(set(parents)) or not {row.text("path") for row in rows}.isdisjoint(parents):
        return
    above = ""
    for row in rows:
        if row.text("parent"):
            above = row.filled("parent")
        elif above and above.casefold() != _ROOT and not re.search("[./]", row.text("path")):
            message = f"the empty cell may mean {above}, as above, or no parent"
            row.error("parent", message, f"Write {above} or {_ROOT}.")


def join_value_rows(rows: list[Row]) -> list[Row]:
    """Add a row that holds only one more value to the list of the field above it. Returns the other rows."""
    kept: list[Row] = []
    continued: dict[tuple[Row, str], list[str]] = {}
    for row in rows:
        lists = [meaning for meaning in _LISTS if kept and _continues(row, kept[-1], meaning)]
        for meaning in lists:
            continued.setdefault((kept[-1], meaning), [kept[-1].text(meaning)]).append(row.text(meaning))
        if not lists:
            kept.append(row)
    for (row, meaning), values in continued.items():
        if len(set(values)) > 1:
            row.values[meaning] = "\n".join(values)
    return kept


def _continues(row: Row, field_row: Row, meaning: str) -> bool:
    """Tell whether a row adds a value. Its other cells are empty, or repeat the field's as merged cells do."""
    if meaning not in row.values or not field_row.filled("path"):
        return False
    if row.text("path") and re.search("[,;|\n]", row.text(meaning) + field_row.text(meaning)):
        return False
    return all(text == field_row.text(other) for other, text in row.values.items() if other not in _LISTS)
