"""Strict JSON to plain data. Lines are only worked out once something is wrong."""

import json
import math
import re
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NoReturn

from schemasync.errors import InvalidFilesError
from schemasync.syntax import limits, problems
from schemasync.syntax.limits import MAX_DEPTH
from schemasync.syntax.problems import invalid_file, line_at
from schemasync.syntax.spaces import UNICODE_SPACE, space_name

# An unclosed string runs to the end, so that no quote inside it starts another search.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]|[^\s"\[\]{},:]++', re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},:'))
_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_DIGITS_TO_ZERO = bytes.maketrans(b"123456789E", b"000000000e")
# Hexadecimal ids look alike, but go on with a letter or a dash, or end at a quote.
_LONG_EXPONENT = re.compile(rb'e\+?0{3,}+(?![\w"-])')
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_ESCAPE = re.compile(r"\\(?:\\|ud[89ab]..\\ud[c-f]..|(?P<lone>ud[89a-f]))", re.IGNORECASE)
_HINTS = (
    ("Extra data", "A JSON file holds one value. Put several in an array, or in separate files."),
    ("Invalid control", "Close the string on its line; write a line break as \\n and a tab as \\t."),
    ("Invalid \\", "Double the backslash, or complete the escape."),
    ("Expecting property name", "Put the key in double quotes."),
)


class _BadNumberError(Exception):
    pass


def tokens(text: str) -> Iterator[tuple[str, int]]:
    """Yield each bracket, string and literal, with its line."""
    line, offset = 1, 0
    for token in _TOKEN.finditer(text):
        line += text.count("\n", offset, token.start())
        offset = token.start()
        yield token[0], line


class JsonReader:
    """Reads one file once. A repeated key only sets `repeats`: finding both lines is the outline's job."""

    def __init__(self, text: str, name: str) -> None:
        self.repeats = False
        self._text = text
        self._name = name

    def documents(self) -> list[tuple[int, Any]]:
        """Return the first line and the data of the file's one document, unless the file is blank."""
        text = self._text
        if not text or text.isspace():
            return []
        self._check_limits()
        try:
            data = json.loads(text, object_pairs_hook=self._object, parse_constant=_constant, **_number_checks(text))
        except json.JSONDecodeError as error:
            raise self._explain(error) from None
        except _BadNumberError as error:
            raise self._bad_number(str(error)) from None
        self._check_escapes()
        return [(next(tokens(text))[1], data)]

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        data = dict(pairs)
        if len(data) != len(pairs):
            self.repeats = True
        return data

    def _check_escapes(self) -> None:
        """Raise for half of a surrogate pair, which the parser lets through."""
        if not _SURROGATE.search(self._text):
            return
        for escape in _ESCAPE.finditer(self._text):
            if escape["lone"]:
                raise problems.bad_escape(self._name, line_at(self._text, escape.start()))

    def _check_limits(self) -> None:
        """Measure the text before the parser, which recurses in C, sees it."""
        marks = self._text.encode().replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE)
        if marks.count(b'"') > 2 * limits.MAX_ITEMS:
            raise limits.too_many_items(self._name)
        # Dropping adjacent quotes first leaves the slower pattern only the strings that hold punctuation.
        marks = re.sub(rb'"[^"]*+"?', b"", marks.replace(b'""', b""))
        steps = marks[: limits.MAX_ITEMS].translate(_STEPS, b",:")
        if max(accumulate(memoryview(steps).cast("b")), default=0) > MAX_DEPTH:
            raise limits.too_deep(self._name, self._first_deep_line())
        if len(marks) > limits.MAX_ITEMS:
            raise limits.too_many_items(self._name)

    def _first_deep_line(self) -> int:
        depth = 0
        for token, line in tokens(self._text):
            if token in ("[", "{"):
                depth += 1
            elif token in ("]", "}"):
                depth -= 1
            if depth > MAX_DEPTH:
                return line
        return 1

    def _bad_number(self, number: str) -> InvalidFilesError:
        line = next((line for token, line in tokens(self._text) if token.startswith(number)), 1)
        if number[-1].isdigit():
            return problems.huge_number(self._name, line, number)
        return invalid_file(self._name, line, f"invalid JSON: {number} is not a JSON number", "Use a number or null.")

    def _explain(self, error: json.JSONDecodeError) -> InvalidFilesError:
        text, offset = self._text, error.pos
        before = text[:offset].rstrip()
        if text.startswith(("//", "/*", "#"), offset):
            cause, hint = "comments are not allowed", "Delete the comment, or keep the definition in a YAML file."
        elif UNICODE_SPACE.match(text, offset):
            cause, hint = f"{space_name(text[offset])} is not a space to JSON", "Replace it with a plain space."
        elif "trailing comma" in error.msg or (before.endswith(",") and text.startswith(("]", "}"), offset)):
            # Python 3.13 points at the comma, earlier versions at the bracket after it.
            if not text.startswith(",", offset):
                offset = len(before) - 1
            cause, hint = "a trailing comma before the closing bracket", "Delete the comma."
        elif offset >= len(text):
            offset = len(before)
            cause, hint = "the file ends too early", "Close the open brackets, or copy the file again in full."
        else:
            what = re.sub(r"( starting)? at$", "", error.msg)
            cause = f"{what[0].lower()}{what[1:]} at column {error.colno}"
            hint = _hint_for(what)
        return invalid_file(self._name, line_at(text, offset), f"invalid JSON: {cause}", hint)


def _hint_for(parser_message: str) -> str:
    for words, hint in _HINTS:
        if parser_message.startswith(words):
            return hint
    return "Check the commas, double quotes and brackets here and on the line above."


def _number_checks(text: str) -> dict[str, Any]:
    """Return the parser's hooks for numbers, if any number could be too large. They cost a call for each number."""
    digits = text.encode().translate(_DIGITS_TO_ZERO)
    # With fewer than 200 digits and an exponent below 100, a number fits a double.
    if b"0" * 200 in digits or _LONG_EXPONENT.search(digits):
        return {"parse_int": _integer, "parse_float": _finite}
    return {}


def _finite(text: str) -> float:
    number = float(text)
    if not math.isfinite(number):
        raise _BadNumberError(text)
    return number


def _integer(text: str) -> int:
    _finite(text)
    return int(text)


def _constant(text: str) -> NoReturn:
    raise _BadNumberError(text)
