"""The lines of a JSON file's keys and items. Only the text up to the entry asked for is read."""

import json
import re

from schemasync.errors import Problem
from schemasync.syntax.outline import Branch, RepeatedKeys
from schemasync.syntax.problems import line_at

_DECODER = json.JSONDecoder()
# The text has parsed already, so the punctuation between values needs no checking.
_BETWEEN_VALUES = re.compile(r"[\s,:]*+")
_BRACE_OR_STRING = re.compile(r'[{}]|(?P<string>"(?:[^"\\]++|\\.)*+")(?P<colon>\s*+:)?')


class JsonOutline:
    def __init__(self, text: str, name: str) -> None:
        self._text = text
        self._name = name
        start = _next_value(text, 0)
        self._root = _JsonBranch(text, start, line_at(text, start))

    def root(self, index: int) -> Branch:
        return self._root

    def repeated_keys(self) -> list[Problem]:
        repeated = RepeatedKeys(self._name)
        # For each open object, the line on which each of its keys first appears.
        objects: list[dict[str, int]] = []
        line, offset = 1, 0
        for token in _BRACE_OR_STRING.finditer(self._text):
            if token[0] == "{":
                objects.append({})
            elif token[0] == "}":
                objects.pop()
            elif token["colon"]:
                line += self._text.count("\n", offset, token.start())
                offset = token.start()
                key = json.loads(token["string"])
                if key in objects[-1]:
                    repeated.add(key, objects[-1][key], line, "Keep one of the two, or rename one.")
                else:
                    objects[-1][key] = line
        return repeated.problems


class _JsonBranch:
    """The value that starts at `start`, on `line`. It remembers the entries that it has read."""

    def __init__(self, text: str, start: int, line: int) -> None:
        self._text = text
        self._opener = text[start]
        self._has_more = self._opener in "[{"
        # Where the value of the last entry read starts, and on which line. At first, the opening bracket.
        self._offset, self._line = start, line
        # For each key or index: its line, and the offset and line of its value.
        self._entries: dict[str | int, tuple[int, int, int]] = {}
        self._children: dict[str | int, _JsonBranch] = {}

    def get(self, key: str | int, /) -> tuple[int, Branch] | None:
        if isinstance(key, int) != (self._opener == "["):
            return None
        while self._has_more and key not in self._entries:
            self._read_entry()
        if key not in self._entries:
            return None
        line, value_start, value_line = self._entries[key]
        if key not in self._children:
            self._children[key] = _JsonBranch(self._text, value_start, value_line)
        return line, self._children[key]

    def _read_entry(self) -> None:
        if self._entries:
            _, end = _DECODER.raw_decode(self._text, self._offset)
        else:
            end = self._offset + 1
        self._move_past(end)
        if self._text[self._offset] in "]}":
            self._has_more = False
            return
        line = self._line
        key: str | int = len(self._entries)
        if self._opener == "{":
            key, end = _DECODER.raw_decode(self._text, self._offset)
            self._move_past(end)
        self._entries[key] = line, self._offset, self._line

    def _move_past(self, end: int) -> None:
        offset = _next_value(self._text, end)
        self._line += self._text.count("\n", self._offset, offset)
        self._offset = offset


def _next_value(text: str, offset: int) -> int:
    gap = _BETWEEN_VALUES.match(text, offset)
    return gap.end() if gap else offset
