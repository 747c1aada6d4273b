"""Text for a regular expression. rstr writes it, and we steer its choices towards readable text of the right length."""

import re
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from random import Random
from typing import Any

from rstr.xeger import Xeger

from schemasync.records.sampling.dice import Dice

#: No text is made longer than this.
MAX_LENGTH = 100_000

_ATTEMPTS = 200
#: How many more times than it must a part repeats at most, unless a minimum length asks for more.
_SLACK = 7
_ESCAPE_OR_BRACKET = re.compile(r"\\p\{(\w+)\}|\\.|[][]", re.DOTALL)
_PROPERTIES = {"Lu": "A-Z", "Ll": "a-z", "L": "A-Za-z", "N": "0-9", "Nd": "0-9", "Z": " ", "Zs": " ", "P": ".,"}


class _TooLongError(Exception):
    pass


class _Steering(Random):
    """Answers the two questions that rstr asks: which option, and how many repeats."""

    def __init__(self, dice: Dice) -> None:
        super().__init__(0)
        self._dice = dice
        self._slack = self._extra = self._repeats = 0
        self.prefers_letters = True

    def write(self, pattern: str, slack: int, extra: int = 0) -> str:
        """Write one text. Each part repeats up to `slack` times more than it must, and some share `extra` repeats."""
        self._slack, self._extra, self._repeats = slack, extra, 0
        with warnings.catch_warnings(action="ignore"):
            return Xeger(self, star_plus_limit=MAX_LENGTH).xeger(pattern)

    def choice(self, seq: Any) -> Any:
        if isinstance(seq[0], str):
            return self._dice.pick(_readable("".join(seq), self.prefers_letters))
        return self._dice.pick(seq)

    def randint(self, a: int, b: int) -> int:
        room = max(b - a, 0)
        times = a + self._dice.below(min(room, self._slack) + 1)
        if self._extra and self._dice.below(3):
            taken = min(a + room - times, self._extra)
            self._extra -= taken
            times += taken
        self._repeats += times
        if self._repeats > 2 * MAX_LENGTH:
            raise _TooLongError
        return times


def texts_for(pattern: str, shortest: int, longest: int, dice: Dice) -> Iterator[str]:
    """Yield texts that are likely to match, and to have a length within these bounds. The caller must test them."""
    steering = _Steering(dice)
    with_lookarounds = _for_python(pattern)
    # rstr writes out what a lookaround asks for, which helps some patterns and spoils others.
    without_lookarounds = with_lookarounds.replace("(?=", "(?!").replace("(?<=", "(?<!")
    for attempt in range(_ATTEMPTS):
        steering.prefers_letters = attempt < 20 or dice.flip()
        written = with_lookarounds if attempt % 2 else without_lookarounds
        try:
            text = steering.write(written, _SLACK)
            if not shortest <= len(text) <= longest:
                text = _of_length(steering, written, dice.between(shortest, min(longest, shortest + _SLACK)))
        except (re.error, KeyError, IndexError, OverflowError, RecursionError):
            # The syntax is not Python's, or rstr has no way to write it.
            continue
        except _TooLongError:
            return
        yield text
        if len(text) < shortest:
            # A pattern without anchors allows anything before and after its match.
            yield text.ljust(shortest, "x")
            yield text.rjust(shortest, "x")


def _of_length(steering: _Steering, pattern: str, length: int) -> str:
    """Write the shortest text, and then repeat parts of it until it has about this length."""
    text = steering.write(pattern, 0)
    least = len(text)
    missing = length - least
    if missing > 0:
        text = steering.write(pattern, 0, missing)
        if len(text) > length:
            # The part that repeats has several characters.
            text = steering.write(pattern, 0, missing * missing // (len(text) - least))
    return text


@cache
def _readable(characters: str, prefers_letters: bool) -> Sequence[str]:
    """Keep the characters that read best. They are sorted, because rstr takes some from a set."""
    options = sorted(characters)
    printable = [character for character in options if character.isprintable()]
    letters = [character for character in printable if character.isascii() and character.isalnum()]
    if prefers_letters and letters:
        return letters
    return printable or options


@cache
def _for_python(pattern: str) -> str:
    """Respell what JavaScript and Java write differently: named groups and Unicode properties."""
    pattern = re.sub(r"\(\?<(?=\w)", "(?P<", pattern)
    pattern = re.sub(r"\\k<(\w+)>", r"(?P=\1)", pattern)
    in_class = False

    def respelled(match: re.Match[str]) -> str:
        nonlocal in_class
        if match[0] in ("[", "]"):
            in_class = match[0] == "["
        if match[1] is None:
            return match[0]
        characters = _PROPERTIES.get(match[1], "a-z")
        return characters if in_class else f"[{characters}]"

    return _ESCAPE_OR_BRACKET.sub(respelled, pattern)
