"""A YAML file cut at its `---` lines, so that one document can change while the others keep every byte."""

import re
from dataclasses import dataclass
from itertools import pairwise, takewhile

from schemasync.syntax.decoding import BOM, normalise

_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]++")
# The parser takes these at the start of any line as a marker, even inside quotes or a text block.
_START = re.compile(rf"{BOM}?---(?:[ \t\r\n]|\Z)")
_END = re.compile(rf"{BOM}?\.\.\.(?:[ \t\r\n]|\Z)")
_BARE_START = re.compile(r"\A---[ \t]*(?:\r\n?|\n)")


@dataclass
class Section:
    """At most one document: the comments and directives right above its `---`, its body, and any `...` after it."""

    lines: range
    above: str
    body: str
    below: str
    deleted: bool = False

    def heading(self) -> str:
        """Return the marker and the comments that the body opens with, with LF line ends."""
        lines: list[str] = _LINE.findall(normalise(self.body).lstrip(BOM))
        if not _START.match(lines[0]):
            return "".join(takewhile(_is_comment_or_blank, lines))
        if not _is_comment_or_blank(lines[0][3:]):
            return "---\n"
        return lines[0] + "".join(takewhile(_is_comment_or_blank, lines[1:]))


def split(text: str) -> list[Section]:
    lines: list[str] = _LINE.findall(text)
    markers = [number for number, line in enumerate(lines) if _START.match(line)]
    starts = [(_top(lines, marker), marker) for marker in markers]
    if not starts or starts[0][0] > 0:
        starts.insert(0, (0, 0))
    sections = []
    for (top, start), (end, _) in pairwise([*starts, (len(lines), 0)]):
        stop = next((number for number in range(start, end) if _END.match(lines[number])), end)
        above, body, below = ("".join(lines[low:high]) for low, high in pairwise((top, start, stop, end)))
        sections.append(Section(range(top + 1, end + 1), above, body, below))
    return sections


def join(sections: list[Section]) -> str:
    """Join the sections that are not deleted. The comments at the very top stay for as long as any document does."""
    kept = [section for section in sections if not section.deleted]
    text = "".join(section.above + section.body + section.below for section in kept)
    if all(map(_is_comment_or_blank, _LINE.findall(text))):
        return ""
    first = sections[0]
    if not first.deleted:
        return text
    header = "".join(takewhile(_is_comment_or_blank, _LINE.findall(first.above + first.body)))
    if not _START.match(first.body):
        # The file did not open with a marker, so it does not get one now.
        text = _BARE_START.sub("", text)
    return header + text


def _top(lines: list[str], marker: int) -> int:
    """Find the first of the comment and directive lines that belong to the marker below them."""
    top = marker
    for number in range(marker - 1, -1, -1):
        line = lines[number]
        if line.startswith(("%YAML", "%TAG")) or (line.startswith("#") and top == number + 1):
            top = number
        elif not _is_comment_or_blank(line):
            break
    return top


def _is_comment_or_blank(line: str) -> bool:
    return line.lstrip(" \t\r\n")[:1] in ("", "#")
