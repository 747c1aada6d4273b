"""The bytes of a file to its documents."""

import threading
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from schemasync.errors import InvalidFilesError, Position
from schemasync.syntax.decoding import check_text, decode, normalise
from schemasync.syntax.json_outline import JsonOutline
from schemasync.syntax.json_reader import JsonReader
from schemasync.syntax.outline import Outline
from schemasync.syntax.yaml_outline import YamlOutline
from schemasync.syntax.yaml_reader import YamlReader

# An outline grows as it is asked, so threads take turns.
_OUTLINING = threading.Lock()


@dataclass
class _Source:
    """The text that a file's documents share."""

    text: str
    name: str

    @cached_property
    def outline(self) -> Outline:
        if is_json(self.name):
            return JsonOutline(self.text, self.name)
        return YamlOutline(self.text, self.name)


@dataclass(eq=False, slots=True)
class Document:
    """One document of a file. `index` counts from 0 and leaves out empty documents."""

    file: str
    index: int
    data: Any
    _line: int = field(repr=False)
    _source: _Source = field(repr=False)

    def position(self, *keys: str | int) -> Position:
        """Find the line of the deepest key or list item that exists along this path. Never looks at `data`."""
        line = self._line
        if keys:
            with _OUTLINING:
                branch = self._source.outline.root(self.index)
                for key in keys:
                    entry = branch.get(key)
                    if entry is None:
                        break
                    line, branch = entry
        return Position(self.file, line)

    def position_of_text(self, text: str, start: Position) -> Position:
        """Find the first line from `start` on that holds this text, or else `start`."""
        for number, line in enumerate(self._source.text.split("\n")[start.line - 1 :], start.line):
            if text in line:
                return Position(self.file, number)
        return start


def is_json(name: str) -> bool:
    return name.lower().endswith(".json")


def parse(raw: bytes, name: str) -> list[Document]:
    """Read the documents of a file: JSON if `name` ends in .json, otherwise YAML. Raises InvalidFilesError."""
    return parse_text(normalise(decode(raw, name)), name)


def parse_text(text: str, name: str) -> list[Document]:
    """Read the documents of text that is decoded already, and has LF line ends."""
    check_text(text, name)
    source = _Source(text, name)
    reader = JsonReader(text, name) if is_json(name) else YamlReader(text, name)
    found = reader.documents()
    if reader.repeats:
        raise InvalidFilesError(source.outline.repeated_keys())
    return [Document(name, index, data, line, source) for index, (line, data) in enumerate(found)]
