"""From a spreadsheet's file to a draft, with all of its errors at once."""

from itertools import islice
from pathlib import Path

from schemasync.errors import InvalidFilesError, Position, Problem, in_file_order
from schemasync.importing import exported
from schemasync.importing.draft import Column, Draft, Request
from schemasync.importing.sheets.assembly import assemble
from schemasync.importing.sheets.columns import check_columns
from schemasync.importing.sheets.delimited import read_delimited
from schemasync.importing.sheets.grid import MAX_FILE_BYTES, Sheet, column_letter
from schemasync.importing.sheets.headers import HEADER_SEARCH_ROWS, meanings_of
from schemasync.importing.sheets.table import Findings, Table, find_table, read_rows
from schemasync.model.refs import fold
from schemasync.project.loading import display_name
from schemasync.syntax.problems import invalid_file

_ZIP = b"PK\x03\x04"
#: The start of an .xls file, and of a workbook that has a password.
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_OTHER_WORKBOOKS = (".xls", ".xlsb", ".ods")
_MAX_ERRORS = 200


def read_sheets(path: str | Path, request: Request) -> Draft:
    """Read the resources that a CSV, TSV or xlsx file describes. Raises InvalidFilesError with every error."""
    path = Path(path)
    file = display_name(path, Path.cwd())
    findings = Findings()
    tables = _find_tables(_read_file(path, file, request.sheet, findings), file, findings)
    draft = assemble(tables, request, path.stem)
    errors = in_file_order(findings.errors)
    if len(errors) > _MAX_ERRORS:
        message = f"there are {len(errors) - _MAX_ERRORS:,} more errors from here on"
        errors[_MAX_ERRORS:] = [Problem(message, "Fix those above, and import again.", errors[_MAX_ERRORS].position)]
    if errors:
        raise InvalidFilesError(errors)
    if not draft.resources:
        raise invalid_file(file, 1, "the table has no fields", "Write one field in each row below the header.")
    draft.columns = _columns(tables)
    draft.notes = findings.all_notes()
    if request.title and not any(fold(ref.name) == fold(request.title) for ref in draft.resources):
        hint = "It names the field group for custom fields that name none. To name the schema, add a column Schema."
        draft.notes.append(Problem("--title was not needed", hint, Position(file)))
    return draft


def _read_file(path: Path, file: str, wanted: str | None, findings: Findings) -> list[Sheet]:
    """Read a workbook or a text file, whichever the content is: people rename one to the other."""
    try:
        with path.open("rb") as opened:
            raw = opened.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        message = f"the file cannot be read: {error.strerror}"
        raise invalid_file(file, 1, message, "Check its path and permissions.") from None
    if len(raw) > MAX_FILE_BYTES:
        message = f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MiB"
        raise invalid_file(file, 1, message, "Split it into several files.")
    if raw.startswith(_OLD_OFFICE) or path.suffix.lower() in _OTHER_WORKBOOKS:
        message = "the workbook has a password, or a format other than .xlsx"
        raise invalid_file(file, 1, message, "Save it as .xlsx without a password, or as CSV UTF-8.")
    if raw.startswith(_ZIP):
        from schemasync.importing.sheets.workbook import read_workbook

        return read_workbook(raw, file, wanted, findings.notes)
    if wanted is not None:
        raise invalid_file(file, 1, "the file is text, which has no sheets", "Leave --sheet out.")
    return [read_delimited(raw, file, findings.notes)]


def _find_tables(sheets: list[Sheet], file: str, findings: Findings) -> list[Table]:
    tables, skipped = [], []
    for sheet in sheets:
        table = find_table(sheet, findings)
        if table:
            check_columns(table)
            read_rows(table)
            tables.append(table)
        elif sheet.rows:
            skipped.append(sheet.name)
    hint = f'Head one column "Path" and another "Type", within the first {HEADER_SEARCH_ROWS} rows.'
    if not tables:
        _report_half_a_header(sheets)
        raise invalid_file(file, 1, "no header of a table of fields was found", hint)
    for name in skipped:
        if (name, tables[0].layout) != (exported.INDEX_SHEET, "export"):
            message = f'the sheet "{name}" has no header of a table of fields, and was skipped'
            findings.notes.append(Problem(message, hint, Position(file)))
    return tables


def _report_half_a_header(sheets: list[Sheet]) -> None:
    """Raise InvalidFilesError for the first row that heads a column of paths or one of types, but not both."""
    for sheet in sheets:
        for number, cells in islice(sheet.rows.items(), HEADER_SEARCH_ROWS):
            columns, _ = meanings_of(cells)
            for found, missing in (("path", "type"), ("type", "path")):
                if found in columns and len(cells) > 1:
                    place = f"row {number}, column {column_letter(columns[found])}"
                    message = f"{place}: this heads the fields' {found}s, but no header was found for their {missing}s"
                    hint = f'Head that column "{missing.capitalize()}", or add it.'
                    raise InvalidFilesError([sheet.problem(number, message, hint)])


def _columns(tables: list[Table]) -> list[Column]:
    """Say how the columns were read, once for all the sheets that have the same ones."""
    names: dict[tuple[tuple[str, str | None], ...], list[str]] = {}
    for table in tables:
        names.setdefault(table.understood(), []).append(table.sheet.name or table.sheet.file)
    columns = []
    for understood, (name, *others) in names.items():
        if len(others) > 1:
            name += f" and {len(others)} more sheets"
        elif others:
            name += f" and {others[0]}"
        columns += [Column(name, header, meaning) for header, meaning in understood]
    return columns
