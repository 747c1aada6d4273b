"""A piece of a SQL script, which can be cut up without regard for what its strings, comments and brackets hold.

sqlglot gives up a whole statement at one storage option that it does not know, and dumps are full of those. So a
statement is cut into its columns and keys first, and sqlglot parses what matters of each.
"""

import re
from dataclasses import dataclass, replace
from functools import cache, cached_property

import sqlglot
from sqlglot.errors import SqlglotError

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.sql.dialects import BIGQUERY, Dialect
from schemasync.syntax.problems import excerpt

#: What stands in a mask for each character inside quotes or brackets.
FILL = "\x01"
_WORD = rf'(?:"{FILL}*"|[\w$#@]++)'
#: What patterns may use beside the syntax of regular expressions.
_SHORTHANDS = {
    "<word>": _WORD,
    "<quoted>": f'"{FILL}*"',
    "<name>": rf"{_WORD}(?:-\w+)*(?:\s*\.+\s*{_WORD})*",
    "<string>": rf"(?:\b(?:[NER]|U&|_\w+))?'{FILL}*'",
    "<group>": rf"\({FILL}*\)",
    "<members>": f"<{FILL}*>",
    " ": r"\s*",
}
_BRACKET = re.compile(r"\b(?:STRUCT|ARRAY|MAP|RANGE)\s*<|[()\[\]>]", re.IGNORECASE)
_CURLY_QUOTE = re.compile("[\u2018\u2019\u201c\u201d\u201e]")
_CLOSERS = {"(": ")", "[": "]", "<": ">"}

#: A table's or a type's name, after those of its database and schema if they are given.
Name = tuple[str, ...]


@cache
def pattern(text: str) -> re.Pattern[str]:
    """Compile a pattern for masks. A word in capitals matches a whole word in any case; a space, any white space."""
    text = re.sub(r"(?<![\\\w<\[-])[A-Z][A-Z_]+", lambda word: rf"\b{word[0]}\b", text)
    text = re.sub(r"(?<!\?P)<\w+>| ", lambda shorthand: _SHORTHANDS[shorthand[0]], text)
    return re.compile(text, re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Sql:
    """`mask` is as long as `text`, with each string as '...' and each quoted name as "...". Comments are blank."""

    text: str
    mask: str
    start: Position
    dialect: Dialect

    def __bool__(self) -> bool:
        return bool(self.mask.strip())

    def __str__(self) -> str:
        return " ".join(self.text.split())

    @property
    def position(self) -> Position:
        """The line of its first word."""
        margin = len(self.mask) - len(self.mask.lstrip())
        return Position(self.start.file, self.start.line + self.text.count("\n", 0, margin))

    @cached_property
    def outline(self) -> str:
        """The mask, with all that is inside brackets filled in too."""
        pieces: list[str] = []
        closers: list[str] = []
        done = 0
        for found in _BRACKET.finditer(self.mask):
            bracket = found[0][-1]
            if bracket in _CLOSERS:
                if not closers:
                    pieces.append(self.mask[done : found.end()])
                    done = found.end()
                closers.append(_CLOSERS[bracket])
            elif closers and bracket == closers[-1]:
                closers.pop()
                if not closers:
                    pieces.append(FILL * (found.start() - done))
                    done = found.start()
            elif bracket != ">":
                raise self.cut(found.start()).error("this bracket closes nothing")
        if closers:
            raise self.cut(done - 1).error("this bracket is never closed")
        return "".join(pieces) + self.mask[done:]

    def cut(self, start: int, end: int | None = None) -> "Sql":
        position = Position(self.start.file, self.start.line + self.text.count("\n", 0, start))
        return Sql(self.text[start:end], self.mask[start:end], position, self.dialect)

    def match(self, shape: str) -> "Match | None":
        """Match a pattern at the start."""
        found = pattern(f" (?:{shape})").match(self.outline)
        return Match(self, found) if found else None

    def find_all(self, shape: str) -> list["Match"]:
        return [Match(self, found) for found in pattern(shape).finditer(self.outline)]

    def without(self, shape: str) -> "Sql":
        """Blank out all that matches a pattern."""
        text, mask = self.text, self.mask
        for found in pattern(shape).finditer(self.outline):
            start, end = found.span()
            text = text[:start] + blank(text[start:end]) + text[end:]
            mask = mask[:start] + " " * (end - start) + mask[end:]
        return replace(self, text=text, mask=mask)

    def split(self, separator: str = ",") -> list["Sql"]:
        """Cut it at each separator outside brackets, and leave out the empty pieces."""
        pieces, start, line = [], 0, self.start.line
        for piece in self.outline.split(separator):
            end = start + len(piece)
            pieces.append(
                Sql(self.text[start:end], self.mask[start:end], Position(self.start.file, line), self.dialect)
            )
            line += self.text.count("\n", start, end)
            start = end + 1
        return [piece for piece in pieces if piece]

    def inside(self) -> "Sql":
        """Return what a group holds between its brackets."""
        return self.cut(1, len(self.text) - 1)

    def value(self) -> str:
        """Read a string or one name, without its quotes and escapes."""
        if '"' not in self.mask and "'" not in self.mask:
            return self.text.strip()
        try:
            tokens = sqlglot.tokenize(self.text, read=self.dialect.parser)
        except SqlglotError:
            raise self.unreadable("text") from None
        return tokens[-1].text

    def name(self) -> Name:
        parts = [piece.value() for piece in self.split(".")]
        if not parts[-1].strip():
            raise self.error("this name is empty", "Write a name between the quotes.")
        if self.dialect is BIGQUERY:
            return tuple(".".join(parts).split("."))
        return tuple(parts)

    def error(self, message: str, hint: str = "") -> InvalidFilesError:
        hint = hint or f"Correct it, or give --dialect if this is not {self.dialect.noun}."
        return InvalidFilesError([Problem(message, hint, self.position)])

    def unreadable(self, noun: str) -> InvalidFilesError:
        hint = ""
        if _CURLY_QUOTE.search(self.mask):
            hint = "Replace the curly quotes, which word processors put in, with straight ones."
        return self.error(f"cannot read the {noun} {excerpt(str(self))}", hint)


@dataclass(frozen=True)
class Match:
    """A pattern's place in a piece. Its groups are pieces too; one that did not match is empty."""

    sql: Sql
    found: re.Match[str]

    def __getitem__(self, group: str) -> Sql:
        start, end = self.found.span(group)
        return self.sql.cut(max(start, 0), max(end, 0))

    @property
    def rest(self) -> Sql:
        return self.sql.cut(self.found.end())


def blank(text: str) -> str:
    """Replace all but the line breaks with spaces."""
    return "\n".join(" " * len(line) for line in text.split("\n"))
