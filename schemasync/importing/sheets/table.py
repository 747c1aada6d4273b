"""A sheet's table of fields: its header, its rows, and what is wrong with their cells."""

import re
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal

from schemasync.errors import Problem
from schemasync.importing import exported
from schemasync.importing.draft import Column
from schemasync.importing.sheets.grid import Sheet, column_letter
from schemasync.importing.sheets.headers import HEADER_SEARCH_ROWS, Meaning, header_key, known_headers, meanings_of

#: Who laid the table out. `template` is Adobe's, and `export` is ours.
Layout = Literal["template", "aepp", "export", "home-made"]

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\u00ad]")
_SPACES = re.compile("[\u00a0\u2007\u202f]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_EXCEL_ERRORS = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!"})
_ROWS_SHOWN = 5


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
        notes = list(self.notes)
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
    layout: Layout
    rows: list["Row"] = field(default_factory=list)

    def understood(self) -> list[Column]:
        """List how each column that has a header or a value was read."""
        meanings = {index: meaning for meaning, index in self.columns.items()}
        found = []
        for index, header in enumerate(self.headers):
            if header or any(row.cells[index].strip() for row in self.rows if index < len(row.cells)):
                name = header or f"(column {column_letter(index)})"
                found.append(Column(self.sheet.name or self.sheet.file, name, meanings.get(index)))
        return found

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
    """Find the header among a sheet's first rows, and read the rows below it."""
    first_rows = islice(sheet.rows.items(), HEADER_SEARCH_ROWS)
    number, cells = max(first_rows, key=lambda row: known_headers(row[1]), default=(0, []))
    if not known_headers(cells):
        return None
    headers = [tidy(cell) for cell in cells]
    layout = _layout_of(headers)
    columns, repeats = meanings_of(headers, is_export=layout == "export")
    table = Table(sheet, findings, number, headers, columns, layout)
    for index, first in repeats.items():
        message = f"column {column_letter(first)} has this header too"
        findings.errors.append(table.cell_problem(number, index, message, "Rename or delete one of the two."))
    _read_rows(table)
    return table


def tidy(cell: str) -> str:
    """Remove stray, no-break and invisible spaces."""
    if not cell.isascii():
        cell = _SPACES.sub(" ", _INVISIBLE.sub("", cell))
    return cell.replace("\r\n", "\n").strip()


def _layout_of(headers: list[str]) -> Layout:
    keys = set(map(header_key, headers))
    if exported.is_export(headers):
        return "export"
    if {"path", "type", "xdmtype"} <= keys and keys & {"maptype", "origin", "querypath"}:
        return "aepp"
    if {"fieldpath", "iscustom"} <= keys:
        return "template"
    return "home-made"


def _read_rows(table: Table) -> None:
    above = [cells for number, cells in table.sheet.rows.items() if number < table.header_row]
    path_index = table.columns["path"]
    path_header = header_key(table.headers[path_index])
    for number, cells in table.sheet.rows.items():
        if number <= table.header_row or cells in above:
            continue
        if path_index < len(cells) and header_key(cells[path_index]) == path_header and _repeats_header(table, number):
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
    is_text_file = table.sheet.delimiter is not None
    for meaning, index in table.columns.items():
        if index < len(cells) and cells[index]:
            text = _cell_text(cells[index], table, is_text_file)
            if text:
                row.values[meaning] = text
    for index in range(len(table.headers), len(cells)):
        if cells[index].strip():
            hint = f'Put quotes around a cell that holds "{table.sheet.delimiter}", or give this column a header.'
            problem = table.cell_problem(row.number, index, "the row has more cells than the header", hint)
            table.findings.errors.append(problem)
            row.has_errors = True
            break


def _cell_text(cell: str, table: Table, is_text_file: bool) -> str:
    if table.layout == "export" and is_text_file:
        cell = exported.unguarded(cell)
    text = tidy(cell)
    if is_text_file and text.startswith('="'):
        kept = _KEPT_AS_TEXT.fullmatch(text)
        if kept:
            return kept[1]
    return text


def check_stored_values(row: Row) -> None:
    """Report the cells whose text a spreadsheet has lost or replaced."""
    as_text = "Format the column as text, and type the value again."
    table = row.table
    for meaning in table.columns if table.sheet.stored else row.values:
        stored, text = row.stored(meaning), row.text(meaning)
        if meaning == "comment":
            continue
        if stored == "error" or (text in _EXCEL_ERRORS and table.layout != "export"):
            row.error(meaning, "the cell holds a formula's error", "Fix the formula, or type the value.")
        elif stored == "formula":
            hint = "Open the workbook in a spreadsheet program and save it, or type the value."
            row.error(meaning, "the cell holds a formula whose result was not saved", hint)
        elif stored == "date" and meaning != "default":
            row.error(meaning, f"the cell is stored as the date or time {text}, so what was typed is lost", as_text)
        elif stored in ("fraction", "rounded") and meaning in ("path", "enum", "suggestions", "pattern"):
            row.error(meaning, f"the cell is stored as the number {text}, which may not be what was typed", as_text)
        else:
            continue
        row.values.pop(meaning, None)


def _row_list(numbers: list[int]) -> str:
    numbers = sorted(set(numbers))
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    shown = ", ".join(map(str, numbers[:_ROWS_SHOWN]))
    if len(numbers) > _ROWS_SHOWN:
        return f"rows {shown} and {len(numbers) - _ROWS_SHOWN:,} more"
    return f"rows {shown}"
