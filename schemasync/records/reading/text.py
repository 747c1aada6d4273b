"""A moving window on a file's text, in any Unicode encoding and with any line ends."""

import codecs
import io
import json
import re
import string
from collections.abc import Iterator
from itertools import chain

#: Stands for bytes that the encoding does not allow. No valid text has it, and the JSON parser refuses it.
UNDECODABLE = "\udcff"

# Joining files with cat leaves their byte order marks between records.
_NOT_BLANK = re.compile(r"[^ \t\n\ufeff]")
_OPENINGS = tuple(string.printable)
_MARK_UNDECODABLE = "schemasync.undecodable"


class BrokenGzipError(Exception):
    """The compressed data ends early or is damaged."""


def _mark_undecodable(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return UNDECODABLE, error.end


codecs.register_error(_MARK_UNDECODABLE, _mark_undecodable)


def _encoding_of(head: bytes) -> str:
    """Tell a text's encoding from its first bytes. Zero bytes that spell no character of JSON are damage in UTF-8."""
    encoding = json.detect_encoding(head)
    if encoding.endswith(("-be", "-le")) and not head.decode(encoding, "ignore").startswith(_OPENINGS):
        return "utf-8"
    return encoding


class Text:
    """`buffer[position:]` is what comes next, and `line` is its line. Every line ends in LF."""

    def __init__(self, head: bytes, chunks: Iterator[bytes]) -> None:
        self.buffer = ""
        self.position = 0
        self.line = 1
        #: Whether reading has met a fault in the compressed data, which ends the text.
        self.is_broken = False
        self._pieces = self._decoded(head, chunks)

    def _decoded(self, head: bytes, chunks: Iterator[bytes]) -> Iterator[str]:
        characters = codecs.getincrementaldecoder(_encoding_of(head))(_MARK_UNDECODABLE)
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        try:
            for chunk in chain([head], chunks):
                yield decoder.decode(chunk)
        except BrokenGzipError:
            self.is_broken = True
        yield decoder.decode(b"", final=True)

    def load(self, length: int) -> None:
        """Have this many characters ahead in the buffer, or all that are left."""
        missing = length - (len(self.buffer) - self.position)
        pieces = []
        while missing > 0:
            piece = next(self._pieces, None)
            if piece is None:
                break
            pieces.append(piece)
            missing -= len(piece)
        if pieces:
            self.buffer = "".join([self.buffer[self.position :], *pieces])
            self.position = 0

    def ahead(self, length: int, offset: int = 0) -> str:
        """Return the next characters without taking them. There are fewer only at the end of the text."""
        self.load(offset + length)
        start = self.position + offset
        return self.buffer[start : start + length]

    def advance(self, length: int) -> None:
        end = self.position + length
        self.line += self.buffer.count("\n", self.position, end)
        self.position = end

    def next_character(self) -> str:
        """Skip blanks, and return the character that follows them. At the end of the text there is none."""
        while True:
            match = _NOT_BLANK.search(self.buffer, self.position)
            if match:
                self.advance(match.start() - self.position)
                return match[0]
            self.advance(len(self.buffer) - self.position)
            if not self.ahead(1):
                return ""

    def skip_past(self, pattern: re.Pattern[str], longest_match: int = 256) -> None:
        """Move to the end of a pattern's next match, or of the text."""
        while True:
            match = pattern.search(self.buffer, self.position)
            if match:
                self.advance(match.end() - self.position)
                return
            # A match may begin in what is here and end in what is not read yet.
            self.advance(max(0, len(self.buffer) - self.position - longest_match))
            kept = len(self.buffer) - self.position
            if not self.ahead(1, offset=kept):
                self.advance(kept)
                return
