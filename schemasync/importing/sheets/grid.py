"""A sheet as rows of text, whichever kind of file it came from, and the limits on its size."""

from dataclasses import dataclass, field
from typing import Literal

from schemasync.errors import Position, Problem

MAX_FILE_BYTES = 100 * 2**20
#: For the parts of a workbook, and again for the text of its cells.
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_ROWS = 250_000
MAX_COLUMNS = 256
MAX_CELLS = 10_000_000
SIZE_LIMIT = f"{MAX_ROWS:,} rows, {MAX_COLUMNS} columns and {MAX_CELLS:,} cells"

#: What a workbook holds in a cell in place of text. A rounded number has more digits than Excel keeps.
Stored = Literal["date", "fraction", "rounded", "error", "formula"]
#: A row's number, counted from 1, and a column's index, counted from 0.
Place = tuple[int, int]


@dataclass
class Sheet:
    """The rows that hold anything, by their number."""

    file: str
    #: None for a text file.
    name: str | None
    rows: dict[int, list[str]] = field(default_factory=dict)
    stored: dict[Place, Stored] = field(default_factory=dict)
    #: The cells whose text is struck through.
    struck: set[Place] = field(default_factory=set)
    #: None for a workbook.
    delimiter: str | None = None

    def problem(self, number: int, message: str, hint: str) -> Problem:
        """Make a problem whose message starts with the sheet's name, if it has one."""
        if self.name is not None:
            message = f'sheet "{self.name}", {message}'
        return Problem(message, hint, Position(self.file, number))


def is_too_large(rows: int, columns: int) -> bool:
    return rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS


def column_letter(index: int) -> str:
    """Name a column as a spreadsheet does: 0 is A, and 26 is AA."""
    letters = ""
    while index >= 0:
        index, place = divmod(index, 26)
        letters = chr(ord("A") + place) + letters
        index -= 1
    return letters
