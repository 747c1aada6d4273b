"""CSV and TSV files, with any of the delimiters that spreadsheets use."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from schemasync.errors import Problem
from schemasync.importing.code_pages import read_text
from schemasync.importing.sheets.grid import MAX_COLUMNS, MAX_ROWS, SIZE_LIMIT, Sheet, is_too_large
from schemasync.importing.sheets.headers import HEADER_SEARCH_ROWS, known_headers
from schemasync.syntax.decoding import check_text, normalise
from schemasync.syntax.problems import invalid_file

_DELIMITERS = ",;\t|"
_STATED_DELIMITER = re.compile(r'"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)
# Excel can save a million empty rows below a table.
_MAX_LINES = 8 * MAX_ROWS


def read_delimited(raw: bytes, file: str, notes: list[Problem]) -> Sheet:
    text = normalise(read_text(raw, file, notes))
    check_text(text, file)
    if text.count("\n") > _MAX_LINES:
        message = f"the file is larger than the limit of {SIZE_LIMIT}"
        raise invalid_file(file, 1, message, "Split it into several files.")
    stated = _STATED_DELIMITER.match(text)
    if stated:
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _most_headers(text, candidate))
    sheet = Sheet(file, None, delimiter=delimiter)
    width = 0
    for number, cells in _records(text, delimiter, file):
        if not "".join(cells).strip():
            continue
        if not any(cells[MAX_COLUMNS:]):
            del cells[MAX_COLUMNS:]
        sheet.rows[number] = cells
        width = max(width, len(cells))
        if is_too_large(len(sheet.rows), width):
            message = f"row {number} is beyond the limit of {SIZE_LIMIT}"
            raise invalid_file(file, number, message, "Split the file into several.")
    return sheet


def _most_headers(text: str, delimiter: str) -> int:
    """Count the headers in the best of the first rows, if the file has this delimiter."""
    start = io.StringIO(text[: 2**16])
    rows = filter(any, csv.reader(start, delimiter=delimiter, skipinitialspace=True))
    return max(map(known_headers, islice(rows, HEADER_SEARCH_ROWS)), default=0)


def _records(text: str, delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows, numbered as a spreadsheet shows them."""
    lines = list(io.StringIO(text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number, first_line = 1, 0
    try:
        for cells in reader:
            if reader.line_num > first_line + 1:
                # A stray quote would swallow the rows below it, so a row of several lines must be quoted exactly.
                own_lines = lines[first_line : reader.line_num]
                list(csv.reader(own_lines, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield number, cells
            number, first_line = number + 1, reader.line_num
    except csv.Error:
        message = (
            f"row {number} has a quote that is not closed, or a cell of over {csv.field_size_limit():,} characters"
        )
        hint = 'Close the quote, and write a quote inside a quoted cell twice: "a ""b"" c".'
        raise invalid_file(file, first_line + 1, message, hint) from None
