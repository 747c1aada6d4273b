"""A sheet's table of fields: its header, its rows, and what is wrong with their cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeVar

from schemasync.errors import InvalidValueError, Position, Problem
from schemasync.importing import exported
from schemasync.importing.sheets.cells import PLACEHOLDERS
from schemasync.importing.sheets.grid import Sheet, column_letter
from schemasync.importing.sheets.headers import (
    HEADER_SEARCH_ROWS,
    Meaning,
    header_key,
    known_headers,
    layout_of,
    meanings_of,
)

Value = TypeVar("Value")

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_SPACES = re.compile("[\u00a0\u2007\u202f]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_EXCEL_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"})
_MAY_BE_ANY_WORD = ("path", "default")
#: The columns of our export in which space is part of the text.
_EXACT = ("title", "description", "note", "pattern", "schema description")
#: The columns that hold our words or numbers. East Asian keyboards type those in full-width characters.
_KEYWORDS = frozenset(
    {"path", "type", "array", "required", "identity", "primary identity", "custom or standard", "standard", "labels"}
    | {"minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems"}
)
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_ROWS_SHOWN = 5

AGREE = "Make the two rows agree, or delete one."
TYPE_AS_TEXT = "Format the column as text, and type the value again."


@dataclass
class Findings:
    """The errors and notes of one import."""

    errors: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    _shared_notes: dict[tuple["Table", str, str], list[int]] = field(default_factory=dict)

    def note_row(self, row: "Row", message: str, hint: str) -> None:
        """Add a row to a note that is given once, for all the rows that it is about."""
        self._shared_notes.setdefault((row.table, message, hint), []).append(row.number)

    def all_notes(self) -> list[Problem]:
        notes = list(dict.fromkeys(self.notes))
        for (table, message, hint), numbers in self._shared_notes.items():
            notes.append(table.sheet.problem(numbers[0], f"{_row_list(numbers)}: {message}", hint))
        return notes


@dataclass(eq=False)
class Table:
    sheet: Sheet
    findings: Findings
    header_row: int
    headers: list[str]
    columns: dict[Meaning, int]
    #: Who laid the table out, as `layout_of` says.
    layout: str
    rows: list["Row"] = field(default_factory=list)

    def understood(self) -> tuple[tuple[str, Meaning | None], ...]:
        """Pair the name of each column that has a header or a value with its meaning."""
        meanings = {index: meaning for meaning, index in self.columns.items()}
        found = []
        for index, header in enumerate(self.headers):
            if header or any(row.cells[index].strip() for row in self.rows if index < len(row.cells)):
                name = " ".join(header.split()) or f"(column {column_letter(index)})"
                found.append((name, meanings.get(index)))
        return tuple(found)

    def header_of(self, meaning: Meaning) -> str:
        """Return the header that has a meaning as `header_key` spells it, or nothing if there is none."""
        if meaning not in self.columns:
            return ""
        return header_key(self.headers[self.columns[meaning]])

    def note(self, message: str, hint: str) -> None:
        self.findings.notes.append(Problem(message, hint, Position(self.sheet.file, self.header_row)))

    def cell_problem(self, number: int, index: int, message: str, hint: str) -> Problem:
        place = f"row {number}, column {column_letter(index)}"
        if index < len(self.headers) and self.headers[index]:
            place += f" ({' '.join(self.headers[index].split())})"
        return self.sheet.problem(number, f"{place}: {message}", hint)


@dataclass(eq=False, slots=True)
class Row:
    table: Table
    number: int
    cells: list[str]
    #: The tidied text of each understood cell that is not empty.
    values: dict[Meaning, str] = field(default_factory=dict)
    has_errors: bool = False

    def text(self, meaning: Meaning) -> str:
        return self.values.get(meaning, "")

    def filled(self, meaning: Meaning) -> str:
        """Return a cell's text, unless it only stands for nothing, as `n/a` does. Our export means all it says."""
        text = self.values.get(meaning, "")
        if text and self.table.layout != "export" and text.casefold() in PLACEHOLDERS:
            return ""
        return text

    def read(self, meaning: Meaning, reader: Callable[..., Value], *arguments: Any) -> Value | None:
        """Pass a cell's text to a reader. An empty cell gives None, and so does one whose error is reported."""
        if meaning not in self.values or (meaning not in _MAY_BE_ANY_WORD and not self.filled(meaning)):
            return None
        try:
            return reader(self.values[meaning], *arguments)
        except InvalidValueError as error:
            self.error(meaning, error.message, error.hint)
            return None

    def stored(self, meaning: Meaning) -> str | None:
        """Tell what a workbook holds in this cell in place of text."""
        return self.table.sheet.stored.get((self.number, self.table.columns.get(meaning, -1)))

    def error(self, meaning: Meaning, message: str, hint: str) -> None:
        """Report a cell, or the row's path if the table has no such column."""
        index = self.table.columns.get(meaning, self.table.columns["path"])
        self.table.findings.errors.append(self.table.cell_problem(self.number, index, message, hint))
        self.has_errors = True

    def note(self, message: str, hint: str) -> None:
        self.table.findings.note_row(self, message, hint)

    def seen_from(self, other: "Row") -> str:
        """Name this row in a message about another."""
        if other.table is self.table:
            return f"row {self.number}"
        return f'row {self.number} of the sheet "{self.table.sheet.name}"'


def find_table(sheet: Sheet, findings: Findings) -> Table | None:
    """Find the header among a sheet's first rows. The rows below it are not read yet."""
    first_rows = islice(sheet.rows.items(), HEADER_SEARCH_ROWS)
    number, cells = max(first_rows, key=lambda row: known_headers(row[1]), default=(0, []))
    if not known_headers(cells):
        return None
    headers = [tidy(cell) for cell in cells]
    columns, repeats = meanings_of(headers)
    table = Table(sheet, findings, number, headers, columns, layout_of(headers))
    for index, first in repeats.items():
        message = f"column {column_letter(first)} has this header too"
        findings.errors.append(table.cell_problem(number, index, message, "Rename or delete one of the two."))
    return table


def tidy(cell: str) -> str:
    """Remove stray, no-break and invisible spaces."""
    if not cell.isascii():
        cell = _SPACES.sub(" ", _INVISIBLE.sub("", cell))
    return cell.replace("\r\n", "\n").strip()


def read_rows(table: Table) -> None:
    """Read the rows below the header, without those that repeat it or the title above it."""
    above = [cells for number, cells in table.sheet.rows.items() if number < table.header_row]
    path_index = table.columns["path"]
    path_header = table.headers[path_index].casefold()
    for number, cells in table.sheet.rows.items():
        if number <= table.header_row or cells in above:
            continue
        starts_alike = path_index < len(cells) and tidy(cells[path_index]).casefold() == path_header
        if starts_alike and _repeats_header(table, number):
            continue
        row = Row(table, number, cells)
        _read_cells(row)
        table.rows.append(row)


def _repeats_header(table: Table, number: int) -> bool:
    cells = table.sheet.rows[number]
    keys = {index: header_key(cells[index]) for index in table.columns.values() if index < len(cells)}
    return len(keys) > 1 and all(key == header_key(table.headers[index]) for index, key in keys.items())


def _read_cells(row: Row) -> None:
    table, cells = row.table, row.cells
    for meaning, index in table.columns.items():
        if index < len(cells) and cells[index]:
            text = _cell_text(cells[index], table, meaning)
            if text:
                row.values[meaning] = text
    for index in range(len(table.headers), len(cells)):
        if cells[index].strip():
            hint = f'Put quotes around a cell that holds "{table.sheet.delimiter}", or give this column a header.'
            problem = table.cell_problem(row.number, index, "the row has more cells than the header", hint)
            table.findings.errors.append(problem)
            row.has_errors = True
            break


def _cell_text(cell: str, table: Table, meaning: Meaning) -> str:
    is_text_file = table.sheet.delimiter is not None
    if table.layout == "export" and is_text_file and "'" in cell:
        cell = exported.unguarded(cell)
    text = tidy(cell)
    if table.layout == "export" and meaning in _EXACT and text:
        return cell
    if meaning in _KEYWORDS and not text.isascii():
        return text.translate(_FULL_WIDTH)
    if is_text_file and text.startswith('="'):
        kept = _KEPT_AS_TEXT.fullmatch(text)
        if kept:
            return kept[1]
    return text


def check_stored_values(row: Row) -> None:
    """Report the cells whose text a spreadsheet has lost or replaced."""
    table = row.table
    for meaning in table.columns if table.sheet.stored else row.values:
        stored, text = row.stored(meaning), row.text(meaning)
        if meaning == "class and schema":
            continue
        if table.layout == "export" and text.endswith(exported.CUT_MARK):
            row.error(meaning, "the export cut this text, which was too long for Excel", "Export and import as CSV.")
        elif stored == "error" or (text in _EXCEL_ERRORS and table.layout != "export"):
            row.error(meaning, "the cell holds a formula's error", "Fix the formula, or type the value.")
        elif stored == "formula":
            hint = "Open the workbook in a spreadsheet program and save it, or type the value."
            row.error(meaning, "the cell holds a formula whose result was not saved", hint)
        elif stored == "date" and meaning != "default":
            row.error(
                meaning, f"the cell is stored as the date or time {text}, so what was typed is lost", TYPE_AS_TEXT
            )
        elif stored in ("fraction", "rounded") and meaning in ("path", "enum", "suggestions", "pattern"):
            row.error(
                meaning, f"the cell is stored as the number {text}, which may not be what was typed", TYPE_AS_TEXT
            )


def _row_list(numbers: list[int]) -> str:
    numbers = sorted(set(numbers))
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    shown = ", ".join(map(str, numbers[:_ROWS_SHOWN]))
    if len(numbers) > _ROWS_SHOWN:
        return f"rows {shown} and {len(numbers) - _ROWS_SHOWN:,} more"
    return f"rows {shown}"
