"""Lines for a terminal. Text from files and from the registry cannot put control codes on it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Problem

Tone = Literal["plain", "add", "change", "remove", "heading", "error", "warning", "quiet"]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Control codes, line breaks and direction overrides as visible escapes."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


@dataclass(frozen=True)
class Line:
    text: str = ""
    tone: Tone = "plain"

    def __str__(self) -> str:
        return printable(self.text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun if number == 1 else noun + 's'}"


def some(titles: list[str], most: int = 8) -> str:
    shown = ", ".join(f'"{title}"' for title in titles[:most])
    return shown + (f" and {len(titles) - most} more" if len(titles) > most else "")


def problem_lines(problems: Iterable[Problem], label: str, tone: Tone) -> Iterator[Line]:
    for problem in problems:
        yield Line(f"{f'{problem.position}: ' if problem.position else ''}{label}: {problem.message}", tone)
        if problem.hint:
            yield Line(f"  {problem.hint}")
