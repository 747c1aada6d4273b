"""The sheets of an .xlsx workbook, as rows of text."""

import io
import zlib
from datetime import date, time, timedelta
from functools import partial
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemasync.errors import Position, Problem
from schemasync.importing.sheets.grid import (
    MAX_CELLS,
    MAX_UNPACKED_BYTES,
    SIZE_LIMIT,
    Sheet,
    Stored,
    column_letter,
)
from schemasync.importing.sheets.survey import Survey, Surveyor, TooLargeError
from schemasync.model.refs import fold
from schemasync.syntax.problems import invalid_file

_DAMAGE = (
    *(BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ExpatError, ParseError, CalamineError, LookupError, ValueError, OverflowError),
)
_EXCEL_DIGITS = 15
_CELL_TAGS = (b"<c ", b"<c/", b"<c>")


def read_workbook(raw: bytes, file: str, wanted: str | None, notes: list[Problem]) -> list[Sheet]:
    """Read the sheet with the wanted name, or else all that are not hidden."""
    try:
        with ZipFile(io.BytesIO(raw)) as archive:
            _check_archive(archive, file)
            surveyor = Surveyor(archive)
            book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
            names = _chosen_names(book, file, wanted, notes)
            surveys = {name: _survey(surveyor, name, file) for name in names}
            return [_read_sheet(book.get_sheet_by_name(name), surveys[name], file) for name in names]
    except _DAMAGE:
        hint = "Open it in your spreadsheet program, and save it as .xlsx again."
        raise invalid_file(file, 1, "the file is damaged, or is not an .xlsx workbook", hint) from None


def _check_archive(archive: ZipFile, file: str) -> None:
    hint = "Copy the table of fields into a new workbook, or split it."
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        message = f"the workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB"
        raise invalid_file(file, 1, message, hint)
    cells = 0
    for member in archive.infolist():
        # Reading to the end also fails on a member that is longer than the archive says.
        with archive.open(member) as content:
            for chunk in iter(partial(content.read, 2**20), b""):
                cells += sum(map(chunk.count, _CELL_TAGS))
        if cells > MAX_CELLS:
            raise invalid_file(file, 1, f"the workbook has more than {MAX_CELLS:,} cells, counting empty ones", hint)


def _chosen_names(book: CalamineWorkbook, file: str, wanted: str | None, notes: list[Problem]) -> list[str]:
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is not None:
        for sheet in sheets:
            if fold(sheet.name) == fold(wanted):
                return [sheet.name]
        choices = ", ".join(f'"{sheet.name}"' for sheet in sheets)
        raise invalid_file(file, 1, f'the workbook has no sheet "{wanted}"', f"Give --sheet one of: {choices}.")
    names = []
    for sheet in sheets:
        if sheet.visible == SheetVisibleEnum.Visible:
            names.append(sheet.name)
        else:
            message = f'the sheet "{sheet.name}" is hidden, and was skipped'
            notes.append(Problem(message, "To import it, name it with --sheet.", Position(file)))
    return names


def _survey(surveyor: Surveyor, name: str, file: str) -> Survey:
    try:
        return surveyor.survey(name)
    except TooLargeError as error:
        row, column = error.place
        message = (
            f'sheet "{name}", row {row}, column {column_letter(column)}: this cell is beyond the limit of '
            f"{SIZE_LIMIT}, with {MAX_UNPACKED_BYTES // 2**20} MiB of text"
        )
        hint = "Delete the cell if it is a stray one. Otherwise choose one sheet with --sheet, or split the workbook."
        raise invalid_file(file, row, message, hint) from None


def _read_sheet(source: CalamineSheet, survey: Survey, file: str) -> Sheet:
    sheet = Sheet(file, source.name, stored=survey.stored, struck=survey.struck)
    rows: list[list[str]] = []
    for number, values in enumerate(source.to_python(skip_empty_area=False), 1):
        cells = []
        for column, value in enumerate(values):
            if not isinstance(value, str):
                value, stored = _as_text(value, survey.digits.get((number, column), 0))
                if stored:
                    sheet.stored[number, column] = stored
            cells.append(value)
        rows.append(cells)
    _fill_merged_cells(rows, source)
    # A row that holds only errors or formulas looks empty.
    odd_rows = {number for number, _ in sheet.stored}
    for number, cells in enumerate(rows, 1):
        if number in odd_rows or "".join(cells).strip():
            sheet.rows[number] = cells
    for number in sorted(odd_rows):
        sheet.rows.setdefault(number, [])
    return sheet


def _fill_merged_cells(rows: list[list[str]], source: CalamineSheet) -> None:
    """Repeat a merged cell's text in each of its rows. Of ranges that overlap, the first counts."""
    filled_to: dict[int, int] = {}
    for (top, left), (bottom, _) in sorted(source.merged_cell_ranges or ()):
        if top <= filled_to.get(left, -1) or top >= len(rows) or left >= len(rows[top]):
            continue
        filled_to[left] = bottom
        for cells in rows[top + 1 : bottom + 1]:
            cells[left] = rows[top][left]


def _as_text(value: float | date | time | timedelta, digits: int) -> tuple[str, Stored | None]:
    if isinstance(value, bool):
        return str(value).lower(), None
    if isinstance(value, date | time):
        return value.isoformat(), "date"
    if isinstance(value, timedelta):
        return str(value), "date"
    if value != int(value):
        return f"{value:.{_EXCEL_DIGITS}g}", "fraction"
    if abs(value) >= 10**_EXCEL_DIGITS:
        return str(int(value)), "rounded"
    return str(int(value)).zfill(digits), None
