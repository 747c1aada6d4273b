"""The dictionary as an Excel workbook: an index, and a sheet of fields for each schema."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from schemasync.errors import ConfigError
from schemasync.importing import exported as table
from schemasync.reports.lines import counted
from schemasync.reports.tables import Cell, Row, columns_of, rows_of, yes_or_no
from schemasync.workflows.dictionary_data import Dictionary, Schema

MAX_ROWS = 1_048_576
MAX_CELL = 32_767
_MAX_NAME = 31
_MAX_DIGITS = 15
_WIDEST = 48
_WIDEST_BY_COLUMN = {table.SCHEMA: 30, table.PATH: 56, table.DESCRIPTION: 72}
#: A workbook must say when it was made. A fixed day keeps the same dictionary the same bytes.
_CREATED = datetime(2000, 1, 1, tzinfo=UTC)
_NOT_IN_NAMES = re.compile("[][:*?/\\\\'\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_WRAPPED = (table.DESCRIPTION, table.ENUM, table.SUGGESTIONS, table.RELATIONSHIPS, table.NOTE)
_LINE_HEIGHT = 15
_MOST_LINES = 4

_FIELDS = "Fields"
_PRIMARY = "Primary identity or key"
_GROUPS = "Field groups"
_DATASETS = "Datasets"
_INDEX_COLUMNS = (
    table.SCHEMA,
    table.KIND,
    table.CLASS,
    table.BEHAVIOR,
    table.PROFILE,
    _FIELDS,
    _PRIMARY,
    table.DESCRIPTION,
    _GROUPS,
    _DATASETS,
)

_BODY = {"valign": "top"}
# The text format keeps `010` and `=A1` text even after someone edits the cell.
_TEXT = _BODY | {"num_format": "@"}
_STYLES: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#24405F", "valign": "vcenter"},
    "number": _BODY | {"align": "left"},
    "text": _TEXT,
    "parent": _TEXT | {"bold": True},
    # Older versions of Excel show a long cell in the text format as ####.
    "prose": _BODY | {"text_wrap": True, "quote_prefix": True},
    "link": _TEXT | {"font_color": "#0B57D0", "underline": 1},
    "warning": {"bold": True, "font_color": "#A4262C"},
}


def workbook_bytes(dictionary: Dictionary) -> tuple[bytes, list[str]]:
    """Make the workbook, and say which cells had to be cut."""
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "use_zip64": True}) as workbook:
        workbook.set_properties({"title": "Data dictionary", "created": _CREATED})
        writer = _Writer(workbook)
        names = sheet_names([schema.title for schema in dictionary.schemas])
        writer.add_index(dictionary, names)
        for schema, name in zip(dictionary.schemas, names, strict=True):
            rows = list(rows_of(schema))
            if len(rows) >= MAX_ROWS:
                raise ConfigError(f'"{schema.title}" has more fields than an Excel sheet has rows. Use --format csv.')
            writer.add_table(name, columns_of(dictionary), rows, frozen_columns=2)
    return content.getvalue(), _cut_notes(writer.cut)


def sheet_names(titles: Sequence[str]) -> list[str]:
    """Give each title a name that Excel accepts and that differs from the others in any letter case."""
    # Excel keeps the name History for itself.
    used = {table.INDEX_SHEET.casefold(), "history"}
    numbers: dict[str, int] = {}
    names = []
    for title in titles:
        name = base = _shortened(" ".join(_NOT_IN_NAMES.sub(" ", title).split()), _MAX_NAME).rstrip() or "Schema"
        while name.upper().casefold() in used:
            numbers[base] = numbers.get(base, 1) + 1
            suffix = f" ({numbers[base]})"
            name = _shortened(base, _MAX_NAME - len(suffix)).rstrip() + suffix
        used.add(name.upper().casefold())
        names.append(name)
    return names


def _shortened(text: str, length: int) -> str:
    """Cut a text to a length as Excel counts it, where an emoji takes two."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")


def _cut_notes(places: list[str]) -> list[str]:
    if not places:
        return []
    return [
        f"Excel holds {MAX_CELL:,} characters in a cell, so {counted(len(places), 'text')} had to be cut, "
        f"first in {places[0]}. Use --format csv to get all of it."
    ]


class _Writer:
    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        #: Where a text was too long for its cell.
        self.cut: list[str] = []

    def add_index(self, dictionary: Dictionary, names: list[str]) -> None:
        columns: tuple[str, ...] = _INDEX_COLUMNS
        if dictionary.origin == "sandbox":
            columns += table.LOCK_COLUMNS
        rows = [_index_row(schema) for schema in dictionary.schemas]
        sheet = self.add_table(table.INDEX_SHEET, columns, rows, frozen_columns=1)
        sheet.set_column(0, 0, _WIDEST)
        for number, (schema, name) in enumerate(zip(dictionary.schemas, names, strict=True), 1):
            sheet.write_url(number, 0, f"internal:'{name}'!A1", string=name)
            self._write_text(sheet, number, 0, schema.title, "link")
        for number, note in enumerate(dictionary.notes, len(rows) + 2):
            self._write_text(sheet, number, 0, note, "warning")

    def add_table(self, name: str, columns: Sequence[str], rows: list[Row], frozen_columns: int) -> Worksheet:
        sheet = self._workbook.add_worksheet(name)
        places = {column: place for place, column in enumerate(columns)}
        widths = _widths(columns, rows)
        for column, place in places.items():
            sheet.set_column(place, place, widths[column], self._styles["text"])
            sheet.write_string(0, place, column, self._styles["header"])
        sheet.set_row(0, 22)
        sheet.freeze_panes(1, frozen_columns)
        sheet.autofilter(0, 0, len(rows), len(columns) - 1)
        sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MAX_ROWS}"})
        sheet.set_landscape()
        sheet.repeat_rows(0)
        for number, row in enumerate(rows, 1):
            sheet.set_row(number, _height(row, widths))
            for column, cell in row.items():
                if _is_exact_number(cell):
                    sheet.write_number(number, places[column], cell, self._styles["number"])
                else:
                    self._write_text(sheet, number, places[column], str(cell), _style_of(column, row))
        return sheet

    def _write_text(self, sheet: Worksheet, row: int, column: int, text: str, style: str) -> None:
        if not text.isascii() or len(text) > MAX_CELL:
            text = text.encode(errors="replace").decode()
            if _shortened(text, MAX_CELL) != text:
                text = _shortened(text, MAX_CELL - len(table.CUT_MARK)) + table.CUT_MARK
                self.cut.append(f'row {row + 1} of the sheet "{sheet.name}"')
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take such a text for its own XML, and copy it into the file as it is.
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], self._styles[style])
        else:
            sheet.write_string(row, column, text, self._styles[style])


def _index_row(schema: Schema) -> Row:
    primary = [entry.path for entry in schema.fields if entry.identity and entry.identity.primary]
    row: Row = {
        table.SCHEMA: schema.title,
        table.KIND: schema.kind,
        table.CLASS: schema.base.title if schema.base else "",
        table.BEHAVIOR: schema.behavior or "",
        table.PROFILE: yes_or_no(schema.profile),
        _FIELDS: schema.field_count,
        _PRIMARY: table.write_list(primary or schema.primary_key),
        table.DESCRIPTION: schema.description,
        _GROUPS: table.write_list(group.part.title for group in schema.field_groups),
        _DATASETS: table.write_list(schema.datasets),
    }
    if schema.lock:
        row[table.LOCK] = schema.lock.state
        row[table.LOCK_REASON] = "; ".join(schema.lock.evidence)
    return {column: cell for column, cell in row.items() if cell != ""}


def _is_exact_number(cell: Cell) -> bool:
    """Tell whether a cell is a number that Excel keeps without rounding."""
    if isinstance(cell, str) or not abs(cell) < 1e300:
        return False
    return float(f"{cell:.{_MAX_DIGITS}g}") == cell


def _style_of(column: str, row: Row) -> str:
    if column in _WRAPPED or len(str(row[column])) > _WIDEST_BY_COLUMN.get(column, _WIDEST):
        return "prose"
    if column == table.PATH and str(row.get(table.TYPE)).endswith("object"):
        return "parent"
    return "text"


def _widths(columns: Sequence[str], rows: list[Row]) -> dict[str, int]:
    """Fit each column to its longest text, up to a limit. A header also needs room for its filter button."""
    longest = dict.fromkeys(columns, 0)
    for row in rows:
        for column, cell in row.items():
            longest[column] = max(longest[column], len(str(cell)))
    widths = {}
    for column in columns:
        fitted = min(longest[column], _WIDEST_BY_COLUMN.get(column, _WIDEST))
        widths[column] = max(len(column) + 4, fitted + 2)
    return widths


def _height(row: Row, widths: dict[str, int]) -> int:
    """Give a row room for the first lines of its description and path, so that no long text fills the screen."""
    lines = 1
    for column in (table.PATH, _GROUPS, *_WRAPPED):
        if column in row:
            text = str(row[column])
            lines = max(lines, 1 + len(text) // widths[column] + text.count("\n"))
    return _LINE_HEIGHT * min(lines, _MOST_LINES)
