"""Chance that a seed repeats on every version of Python."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

Option = TypeVar("Option")


class Dice:
    """Builds on `Random.random` alone, the only method whose sequence Python promises to keep."""

    def __init__(self, seed: str) -> None:
        self._random = Random(seed).random

    def below(self, limit: int) -> int:
        return int(self._random() * 2**53) * limit >> 53

    def between(self, low: int, high: int) -> int:
        return low + self.below(high - low + 1)

    def flip(self) -> bool:
        return self._random() < 0.5

    def pick(self, options: Sequence[Option]) -> Option:
        return options[self.below(len(options))]

    def text(self, alphabet: str, length: int) -> str:
        return "".join(self.pick(alphabet) for _ in range(length))
