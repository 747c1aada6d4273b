"""Lines for a terminal. Text from files and from the registry cannot put control codes on it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Problem

Tone = Literal["plain", "add", "change", "remove", "heading", "error", "warning", "quiet"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
# GitHub's runner obeys `::` at the start of a line and `##[` anywhere in it. Azure's obeys `##vso[`.
_RUNNER_COMMAND = re.compile(r"^[^\S\n]*:(?=:)|(?<=##)\[|(?<=##vso)\[", re.MULTILINE)


def printable(text: str) -> str:
    """Replace control codes, line breaks and direction overrides with visible escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def without_runner_commands(text: str) -> str:
    """Escape what a CI runner would obey. JSON and double-quoted YAML read the escape as the character."""
    return _RUNNER_COMMAND.sub(lambda match: f"{match[0][:-1]}\\u{ord(match[0][-1]):04x}", text)


@dataclass(frozen=True)
class Line:
    text: str = ""
    tone: Tone = "plain"

    def __str__(self) -> str:
        return printable(self.text)


def counted(number: int, noun: str) -> str:
    if number == 1:
        return f"1 {noun}"
    return f"{number} {noun}s"


def short_list(items: Sequence[str], limit: int = 8) -> str:
    """Join the first items with commas, and count the rest."""
    shown = ", ".join(items[:limit])
    if len(items) > limit:
        shown += f" and {len(items) - limit} more"
    return shown


def quoted_list(titles: Iterable[str]) -> str:
    return short_list([f'"{title}"' for title in titles])


def join_present(separator: str, *parts: str) -> str:
    """Join the parts that are not empty."""
    return separator.join(part for part in parts if part)


def problem_lines(problems: Iterable[Problem], label: str, tone: Tone) -> Iterator[Line]:
    for problem in problems:
        text = f"{label}: {problem.message}"
        if problem.position:
            text = f"{problem.position}: {text}"
        yield Line(text, tone)
        if problem.hint:
            yield Line(f"  {problem.hint}")
