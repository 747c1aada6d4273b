"""Parsing the JSON value that comes next in a text, without knowing where it ends.

orjson decides what is JSON, but takes only whole documents. The standard library's slower parser finds a value's end,
and reads what is nearly JSON, so that a fault can be given its path.
"""

import json
import re
from collections import Counter
from itertools import islice
from typing import Any

import orjson

from schemasync.records.reading.items import LONG_RECORD_LENGTH, MAX_RECORD_LENGTH, REPEATED_KEYS, Reason, Suspect
from schemasync.records.reading.text import UNDECODABLE, Text

FIRST_WINDOW = 4096
#: A token that a window's end cuts in two is reported at most this far before the end.
LONGEST_TOKEN = 16

_LIKELY_END = re.compile(r"\}(?=\s*,?\s*\{)")
_ENDS_TRIED = 100
_LONGEST_INTEGER = 20
# Looking for repeated keys triples the time, and a program that writes them does so from the start.
_VALUES_SEARCHED_FOR_REPEATS = 1000


class UnreadableError(Exception):
    """What comes next is not JSON. `offset` is how far ahead the parser gave up."""

    def __init__(self, reason: Reason, offset: int = 0) -> None:
        self.reason = reason
        self.offset = offset


class ValueParser:
    """Each method returns a value or a Suspect, with the length of its text, and leaves the text where it was."""

    def __init__(self, text: Text) -> None:
        self._text = text
        self._parsed = 0
        self._repeats = 0
        self._lenient = json.JSONDecoder(object_pairs_hook=self._object, parse_int=_integer)

    @property
    def seeks_repeated_keys(self) -> bool:
        """Whether values must go through the slower parser: the first ones, and all after a repeated key."""
        return self._repeats > 0 or self._parsed < _VALUES_SEARCHED_FOR_REPEATS

    def parse(self) -> tuple[Any, int]:
        if not self.seeks_repeated_keys:
            found = self._parse_to_likely_end()
            if found:
                return found
        self._parsed += 1
        repeats = self._repeats
        value, source = self._parse_leniently()
        try:
            orjson.loads(source)
        except orjson.JSONDecodeError:
            return Suspect(value, is_json=False), len(source)
        if self._repeats > repeats or len(source) > LONG_RECORD_LENGTH:
            return Suspect(value), len(source)
        return value, len(source)

    def _parse_to_likely_end(self) -> tuple[Any, int] | None:
        """Parse an object up to where its braces balance and another one begins. Braces in strings can defeat this."""
        self._text.load(LONG_RECORD_LENGTH)
        buffer, start = self._text.buffer, self._text.position
        depth, counted = 0, start
        for match in islice(_LIKELY_END.finditer(buffer, start, start + LONG_RECORD_LENGTH), _ENDS_TRIED):
            end = match.end()
            depth += buffer.count("{", counted, end) - buffer.count("}", counted, end)
            counted = end
            if depth <= 0:
                try:
                    return orjson.loads(buffer[start:end]), end - start
                except orjson.JSONDecodeError:
                    break
        return None

    def _parse_leniently(self) -> tuple[Any, str]:
        size = FIRST_WINDOW
        while True:
            window = self._text.ahead(size)
            certain = size - LONGEST_TOKEN
            try:
                # With the line break, a string that the window cuts fails at its end and not at its start.
                value, end = self._lenient.raw_decode(window + "\n")
            except RecursionError:
                raise UnreadableError("depth") from None
            except json.JSONDecodeError as error:
                if len(window) < size or error.pos < certain:
                    is_undecodable = UNDECODABLE in window[: error.pos + 1]
                    raise UnreadableError("encoding" if is_undecodable else "syntax", error.pos) from None
            else:
                if len(window) < size or end < certain:
                    return value, window[:end]
            if size == MAX_RECORD_LENGTH:
                raise UnreadableError("size")
            size = min(size * 4, MAX_RECORD_LENGTH)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[Any, Any]:
        members: dict[Any, Any] = dict(pairs)
        if len(members) < len(pairs):
            self._repeats += 1
            counts = Counter(name for name, _ in pairs)
            members[REPEATED_KEYS] = [name for name, count in counts.items() if count > 1]
        return members


def _integer(digits: str) -> int | float:
    """Read an integer as orjson does: one that is too long for 64 bits becomes a float."""
    if len(digits) > _LONGEST_INTEGER:
        return float(digits)
    return int(digits)
