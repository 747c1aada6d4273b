"""A second look at the columns of a home-made table, whose cells can show that a header misleads."""

import re

from schemasync.importing.sheets.cells import CORE_LABEL, PLACEHOLDERS, is_custom_word, split_list, yes_or_no
from schemasync.importing.sheets.grid import column_letter
from schemasync.importing.sheets.headers import header_key, known_as
from schemasync.importing.sheets.table import Table, tidy

_NAME_HEADERS = re.compile("(?:xdm|aep)?(?:(?:field|attribute|property)(?:name)?|name)")
#: Headers that are not understood, but whose column may say something about the fields, each with what to do then.
_MAY_MATTER = {
    "constraint|validation|rule|range|limit": "To limit values, use the columns Enum, Pattern, Minimum and Maximum.",
    "enum|values": "If it lists the values that a field may have, head it Enum.",
    "required|mandatory": "If it says which fields are required, head it Required.",
    "identit|identifier|key$|^pk$": "If it says which fields are identities, head it Identity.",
    "^(?:field)?status$|^action$": "Every row was read. To leave one out, write Yes in a column Ignore.",
    "^(?:table|entity|dataset|object)(?:name)?$": "If it says where a field belongs, head it Schema or Field group.",
}
_EXAMPLES = re.compile(r"example|sample|e\.g", re.IGNORECASE)


def check_columns(table: Table) -> None:
    """Correct the meanings that the cells contradict, and point out the ignored columns that may matter."""
    if table.layout != "home-made":
        return
    _correct_meanings(table)
    for index, header in enumerate(table.headers):
        key = header_key(header)
        if index in table.columns.values() or "source" in key or _EXAMPLES.search(header):
            continue
        if _NAME_HEADERS.fullmatch(key):
            _question_names(table, index)
        for pattern, hint in _MAY_MATTER.items():
            if re.search(pattern, key) and _cells(table, index):
                problem = table.cell_problem(table.header_row, index, "this column was ignored", hint)
                table.findings.notes.append(problem)
                break


def _cells(table: Table, index: int) -> dict[int, str]:
    """Return a column's cells that hold anything, by their row's number."""
    found = {}
    for number, cells in table.sheet.rows.items():
        if number > table.header_row and index < len(cells):
            text = tidy(cells[index])
            if text.casefold() not in PLACEHOLDERS and text != table.headers[index]:
                found[number] = text
    return found


def _correct_meanings(table: Table) -> None:
    columns = table.columns
    if table.header_of("custom or standard") == "classification":
        cells = _cells(table, columns["custom or standard"])
        if all(is_custom_word(text) is None for text in cells.values()):
            del columns["custom or standard"]
    if table.header_of("title") == "label" and "labels" not in columns:
        words = split_list(",".join(_cells(table, columns["title"]).values()))
        if words and all(map(CORE_LABEL.fullmatch, words)):
            columns["labels"] = columns.pop("title")
    if table.header_of("parent") in ("object", "objectname"):
        paths = _cells(table, columns["path"])
        if any(re.search("[./]", path) for path in paths.values()):
            del columns["parent"]
    if "enum" in columns:
        _correct_enum(table)
    if "in scope" in columns:
        cells = _cells(table, columns["in scope"])
        if all(yes_or_no(text) is None for text in cells.values()):
            del columns["in scope"]


def _correct_enum(table: Table) -> None:
    """Ignore `Values (examples)`, and look for the values elsewhere if the column Enum says only yes or no."""
    columns = table.columns
    if _EXAMPLES.search(table.headers[columns["enum"]]):
        del columns["enum"]
        return
    if table.header_of("enum") != "enum" or None in map(yes_or_no, _cells(table, columns["enum"]).values()):
        return
    for index, header in enumerate(table.headers):
        known = known_as(header)
        if known and known[0] == "enum" and index != columns["enum"] and not _EXAMPLES.search(header):
            columns["enum or suggestions"], columns["enum"] = columns["enum"], index
            return


def _last_name(path: str) -> str:
    return header_key(re.split("[./]", path)[-1])


def _question_names(table: Table, index: int) -> None:
    """Ask about a column of names that do not end the paths beside them, which may then be only their parents'."""
    names, paths = _cells(table, index), _cells(table, table.columns["path"])
    pairs = {(paths[number], name) for number, name in names.items() if number in paths}
    if not pairs or any(" " in name or _last_name(path) == _last_name(name) for path, name in pairs):
        return
    letter = column_letter(table.columns["path"])
    message = f"these names are not part of the paths in column {letter}"
    hint = "If that column holds each field's parent, head it Parent. Otherwise head this one Source field."
    problem = table.cell_problem(table.header_row, index, message, hint)
    # Rows that share a path would become one field.
    if 2 * len({path for path, _ in pairs}) <= len(pairs):
        table.findings.errors.append(problem)
    else:
        table.findings.notes.append(problem)
