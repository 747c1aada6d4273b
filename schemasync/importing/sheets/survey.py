"""A look into a workbook's XML before its cells are loaded.

The library that loads them fills a rectangle up to the farthest cell, copies a shared text for each of its uses, and
gives an error or a formula without a result as an empty cell. All of that has to be known beforehand.
"""

import posixpath
import re
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from xml.parsers import expat
from zipfile import ZipFile

from schemasync.importing.sheets.grid import MAX_UNPACKED_BYTES, Place, Stored, is_too_large

_ZERO_PADDED = re.compile(r"0{2,40}")


class TooLargeError(Exception):
    """A sheet passes the size limit at this cell."""

    def __init__(self, place: Place) -> None:
        self.place = place


@dataclass
class Survey:
    """What the loaded cells of one sheet do not show."""

    stored: dict[Place, Stored] = field(default_factory=dict)
    #: How many digits a cell's format fills with zeros, so that 10 shows as 010.
    digits: dict[Place, int] = field(default_factory=dict)
    struck: set[Place] = field(default_factory=set)


class Surveyor:
    """Surveys the sheets of one workbook, whose size counts together."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        self._parts = self._sheet_parts()
        self._text_lengths = self._shared_text_lengths()
        styles = Element("styleSheet")
        if "xl/styles.xml" in self._members:
            styles = self._document("xl/styles.xml")
        self._digits_by_style = _zero_padded_styles(styles)
        self._struck_styles = _struck_styles(styles)
        self._columns: dict[str, int] = {}
        self._rows_before = self._text_length = 0

    def survey(self, sheet_name: str) -> Survey:
        """Raises TooLargeError at the first cell that is beyond the limit."""
        self._found = Survey()
        self._row, self._column, self._last_row, self._width = 0, -1, 0, 0
        self._cell: dict[str, str] = {}
        self._in_value = False
        self._parse(self._parts[sheet_name], self._start, self._text)
        self._rows_before += self._last_row
        return self._found

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        self._in_value = name == "v"
        if name == "c":
            self._enter_cell(attributes)
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), -1
        elif name in ("v", "is"):
            self._measure()
            if self._cell.get("t") == "str":
                self._found.stored.pop((self._row, self._column), None)
        elif name == "f" and self._cell:
            self._found.stored.setdefault((self._row, self._column), "formula")
        elif name in ("mergeCells", "extLst"):
            self._cell = {}

    def _enter_cell(self, attributes: dict[str, str]) -> None:
        self._cell = attributes
        self._column += 1
        address = attributes.get("r")
        if address:
            letters = address.rstrip("0123456789")
            if letters not in self._columns:
                self._columns[letters] = _column_index(letters)
            self._row, self._column = int(address[len(letters) :]), self._columns[letters]
        if attributes.get("s") in self._digits_by_style:
            self._found.digits[self._row, self._column] = self._digits_by_style[attributes["s"]]
        if attributes.get("s") in self._struck_styles:
            self._found.struck.add((self._row, self._column))

    def _measure(self) -> None:
        if self._row > self._last_row or self._column >= self._width:
            self._last_row = max(self._last_row, self._row)
            self._width = max(self._width, self._column + 1)
            if is_too_large(self._rows_before + self._last_row, self._width):
                raise TooLargeError((self._row, self._column))

    def _text(self, text: str) -> None:
        if not self._in_value:
            return
        self._in_value = False
        place, kind = (self._row, self._column), self._cell.get("t")
        if kind == "e":
            self._found.stored[place] = "error"
        elif kind == "s":
            self._text_length += self._text_lengths[int(text)]
            if self._text_length > MAX_UNPACKED_BYTES:
                raise TooLargeError(place)
        elif text.strip():
            self._found.stored.pop(place, None)

    def _parse(self, part: str, start: Any, text: Any) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = start, text
        with self._archive.open(self._members[part.lower()]) as member:
            parser.ParseFile(member)

    def _document(self, part: str) -> Element:
        return fromstring(self._archive.read(self._members[part]))

    def _sheet_parts(self) -> dict[str, str]:
        targets = {link.get("Id"): link.get("Target", "") for link in self._document("xl/_rels/workbook.xml.rels")}
        parts = {}
        for sheet in self._document("xl/workbook.xml").iterfind("{*}sheets/{*}sheet"):
            for key, link in sheet.items():
                if key.endswith("}id"):
                    parts[sheet.attrib["name"]] = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
        return parts

    def _shared_text_lengths(self) -> list[int]:
        lengths = [0]

        def start(tag: str, _: dict[str, str]) -> None:
            if tag.rpartition(":")[2] == "si":
                lengths.append(0)

        def count(text: str) -> None:
            lengths[-1] += len(text)

        if "xl/sharedstrings.xml" in self._members:
            self._parse("xl/sharedstrings.xml", start, count)
        return lengths[1:]


def _zero_padded_styles(styles: Element) -> dict[str, int]:
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in styles.iterfind("{*}numFmts/{*}numFmt")}
    digits = {}
    for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = codes.get(style.get("numFmtId")) or ""
        if _ZERO_PADDED.fullmatch(code):
            digits[str(index)] = len(code)
    return digits


def _struck_styles(styles: Element) -> set[str]:
    fonts = set()
    for index, font in enumerate(styles.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val") not in ("0", "false"):
            fonts.add(str(index))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index) for index, style in cell_styles if style.get("fontId") in fonts}


def _column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
