"""Finding where the next record starts, after one that is damaged."""

import json
import re

from schemasync.records.reading.items import MAX_RECORD_LENGTH
from schemasync.records.reading.json_values import FIRST_WINDOW
from schemasync.records.reading.text import Text

_KEY_ON_SECOND_LINE = re.compile(r'\{.*\n\s*"[^"\n]*"\s*:|\{ *\n[ \t]+[^\s{]')
_NEXT_LINE_OR_OBJECT = re.compile(r'\n|\}(?= *\{")')
_NEXT_UNINDENTED_OBJECT = re.compile(r"\n(?=\ufeff?[{\[])|\n\}(?= *\{)")

_OBJECT_AFTER_SEPARATOR = re.compile(r'[,}\n]\s*(?=\{\s*")')
_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"|[\[\]{},]')
_KEY = re.compile(r'\s*"')
_CLOSERS = {"{": "}", "[": "]"}
# What may follow the array of records: the end of its envelope, and then nothing or another document.
_AFTER_RECORDS = re.compile(r"\s*\}?\s*(?:[\[{]|\Z)")
_LOOKAHEAD = 2**16
_DECODER = json.JSONDecoder(parse_int=float)


def skip_document(text: Text) -> None:
    """Skip a damaged line, or all the lines of a damaged object that is laid out over several."""
    if _KEY_ON_SECOND_LINE.match(text.ahead(FIRST_WINDOW)):
        text.skip_past(_NEXT_UNINDENTED_OBJECT)
    else:
        text.skip_past(_NEXT_LINE_OR_OBJECT)


def skip_element(text: Text, fault_offset: int) -> None:
    """Skip a damaged element of an array, up to the comma or bracket after it, or else up to the next element."""
    size = FIRST_WINDOW
    while True:
        window = text.ahead(size)
        sibling = _next_sibling(text, window, fault_offset)
        end = _balanced_end(window[:sibling])
        if end is None:
            end = sibling
        if end is not None:
            text.advance(end)
            return
        if len(window) < size:
            text.advance(len(window))
            return
        if size < MAX_RECORD_LENGTH:
            size *= 4
        else:
            text.advance(size - FIRST_WINDOW)
            size = FIRST_WINDOW


def _balanced_end(window: str) -> int | None:
    """Find the comma or bracket that ends an element, if its brackets and quotes are in order."""
    expected: list[str] = []
    for match in _TOKEN.finditer(window):
        token = match[0]
        if token in _CLOSERS:
            expected.append(_CLOSERS[token])
        elif expected:
            if token in ("}", "]") and token != expected.pop():
                return None
        elif token == "]":
            return match.start() if _AFTER_RECORDS.match(window, match.end()) else None
        elif token == "," and not _KEY.match(window, match.end()):
            # A key would mean that the element lost its opening brace, or has one closing brace too many.
            return match.start()
    return None


def _next_sibling(text: Text, window: str, fault_offset: int) -> int | None:
    """Find the first object that is an element of the array of records, and not of one in the damaged record."""
    for match in _OBJECT_AFTER_SEPARATOR.finditer(window):
        start = match.end()
        if _starts_records(text.ahead(_LOOKAHEAD, offset=start), fault_offset - start):
            return start
    return None


def _starts_records(rest: str, fault_offset: int) -> bool:
    """Tell whether the text starts with a whole object, in an array that does not end inside a record."""
    try:
        _DECODER.raw_decode(rest)
    except (json.JSONDecodeError, RecursionError):
        return False
    try:
        _, end = _DECODER.raw_decode("[" + rest)
    except RecursionError:
        return True
    except json.JSONDecodeError as error:
        stop = error.pos - 1
        # An array that runs into the same fault, or into a brace, is inside the damaged record.
        return stop != fault_offset and not rest.startswith(("}", '"'), stop)
    return bool(_AFTER_RECORDS.match(rest, end - 1))
