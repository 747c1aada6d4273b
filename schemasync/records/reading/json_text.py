"""Splitting JSON text into records: lines, an array, objects one after another, or a batch of messages."""

import json
import re
from collections.abc import Callable, Collection, Generator, Iterator

import orjson

from schemasync.records.envelopes import BATCH_KEYS
from schemasync.records.reading.items import LONG_RECORD_LENGTH, Damage, Item, Reason
from schemasync.records.reading.json_values import UnreadableError, ValueParser
from schemasync.records.reading.recovery import skip_document, skip_element
from schemasync.records.reading.text import Text

_MEMBER = re.compile(r'\s*[{,]\s*"([^"\\]*)"\s*:\s*')
_AFTER_DOCUMENT = re.compile(r"[ \t\ufeff]*(?:[\n{\[]|\Z)")
_NEXT_DOCUMENT = re.compile(r"^(?=\{)", re.MULTILINE)
# Such as `[INFO] started`, above JSON lines.
_STRAY_LINE = re.compile(r"\[[^{\n]*[^{,\s]\s*\n\{")
_SHORT = 256
_DECODER = json.JSONDecoder(parse_int=float)


class JsonReader:
    """Reads one text. `fields` are the schema's top-level names, which tell a record from an envelope."""

    def __init__(self, text: Text, fields: Collection[str]) -> None:
        self._text = text
        self._fields = fields
        self._parser = ValueParser(text)
        self._reported_break = False

    def items(self) -> Iterator[Item]:
        text = self._text
        holds_arrays = has_documents = False
        while text.next_character():
            # Among JSON lines, an array is a faulty record and not a list of records.
            if not has_documents and text.ahead(1) == "[" and not _STRAY_LINE.match(text.ahead(_SHORT)):
                holds_arrays = True
            if holds_arrays and text.ahead(1) == "[":
                yield from self._elements()
            elif self._enter_batch():
                is_closed = yield from self._elements()
                if is_closed:
                    yield from self._leave_batch()
            else:
                line, value = self._document()
                has_documents |= not isinstance(value, Damage)
                yield line, value
            if has_documents and not holds_arrays and not self._parser.seeks_repeated_keys:
                yield from self._whole_lines()
        if text.is_broken and not self._reported_break:
            yield text.line, Damage("gzip")

    def _whole_lines(self) -> Iterator[Item]:
        """Read for as long as each line is one short value. Most of a long file passes through here."""
        text = self._text
        text.next_character()
        buffer, start, line = text.buffer, text.position, text.line
        while True:
            end = buffer.find("\n", start, start + LONG_RECORD_LENGTH)
            if end < 0:
                text.position, text.line = start, line
                if "\n" not in text.ahead(LONG_RECORD_LENGTH):
                    return
                buffer, start = text.buffer, text.position
                continue
            try:
                value = orjson.loads(buffer[start:end])
            except orjson.JSONDecodeError:
                break
            yield line, value
            start = end + 1
            line += 1
        text.position, text.line = start, line

    def _document(self) -> Item:
        text = self._text
        line = text.line
        try:
            value, length = self._parser.parse()
            if not _AFTER_DOCUMENT.match(text.ahead(_SHORT, offset=length)):
                raise UnreadableError("syntax", length)
        except UnreadableError as error:
            return self._skip_damage(error, lambda: skip_document(text))
        text.advance(length)
        return line, value

    def _elements(self) -> Generator[Item, None, bool]:
        """Read an array from its opening bracket on. Returns whether its closing one was found."""
        text = self._text
        text.advance(1)
        following = text.next_character()
        while following != "]":
            if not text.next_character():
                yield text.line, self._damage("unclosed", "")
                return False
            line, value = self._element()
            yield line, value
            following = text.next_character()
            if following == ",":
                text.advance(1)
            elif isinstance(value, Damage) and (not following or self._batch_offset()):
                # The damage took the end of the array with it.
                return False
        text.advance(1)
        return True

    def _element(self) -> Item:
        text = self._text
        line = text.line
        try:
            value, length = self._parser.parse()
            following = text.ahead(1, offset=length)
            if following.isspace():
                following = text.ahead(LONG_RECORD_LENGTH, offset=length).lstrip()[:1]
            if following not in (",", "]", ""):
                raise UnreadableError("syntax", length)
        except UnreadableError as error:
            offset = error.offset
            return self._skip_damage(error, lambda: skip_element(text, offset))
        text.advance(length)
        return line, value

    def _enter_batch(self) -> bool:
        """If an envelope with a list of messages comes next, move to the list, so that it is never held whole."""
        offset = self._batch_offset()
        self._text.advance(offset)
        return offset > 0

    def _batch_offset(self) -> int:
        """Return how far ahead the list of messages is in the object that comes next, or 0 if it has none."""
        text = self._text
        if text.ahead(1) != "{":
            return 0
        text.load(LONG_RECORD_LENGTH)
        position = text.position
        while True:
            member = _MEMBER.match(text.buffer, position)
            if not member or member[1] in self._fields:
                return 0
            if member[1] in BATCH_KEYS and text.buffer.startswith("[", member.end()):
                return member.end() - text.position
            try:
                _, position = _DECODER.raw_decode(text.buffer, member.end())
            except (json.JSONDecodeError, RecursionError):
                return 0

    def _leave_batch(self) -> Iterator[Item]:
        """Skip what an envelope has after its list of messages."""
        text = self._text
        try:
            while text.next_character() == ",":
                member = _MEMBER.match(text.ahead(_SHORT))
                if not member:
                    raise UnreadableError("syntax")
                text.advance(member.end())
                text.advance(self._parser.parse()[1])
            if text.next_character() != "}":
                raise UnreadableError("syntax")
        except UnreadableError as error:
            yield self._skip_damage(error, lambda: text.skip_past(_NEXT_DOCUMENT))
        else:
            text.advance(1)

    def _skip_damage(self, error: UnreadableError, skip: Callable[[], None]) -> Item:
        """Describe what could not be read, and move past it."""
        text = self._text
        line = text.line
        before = text.ahead(error.offset)
        excerpt = before.rpartition("\n")[2][-60:] + text.ahead(60, offset=error.offset).partition("\n")[0]
        skip()
        # A line that is cut short makes the parser fail on a later one, which is not at fault.
        line_of_fault = line + before.count("\n")
        if line_of_fault < text.line:
            line = line_of_fault
        return line, self._damage(error.reason, excerpt or before[-60:])

    def _damage(self, reason: Reason, excerpt: str) -> Damage:
        if not self._text.next_character() and self._text.is_broken:
            self._reported_break = True
            return Damage("gzip")
        return Damage(reason, excerpt)
