"""What the outlines of YAML and JSON share. An outline gives the line of each key and list item of parsed text."""

from typing import Protocol

from schemasync.errors import Position, Problem
from schemasync.syntax.limits import MAX_REPEATS_SHOWN
from schemasync.syntax.problems import excerpt


class Branch(Protocol):
    """A value of a document."""

    def get(self, key: str | int, /) -> "tuple[int, Branch] | None":
        """Return the line of a key or index, and the value under it."""


class Outline(Protocol):
    def root(self, index: int) -> Branch:
        """Return the value of a document. Empty documents are not counted."""

    def repeated_keys(self) -> list[Problem]:
        """List the keys that occur twice in one mapping, in the whole file."""


class RepeatedKeys:
    """Collects the problems for repeated keys, up to a limit."""

    def __init__(self, name: str) -> None:
        self.problems: list[Problem] = []
        self._name = name

    def add(self, key: str, first: int, line: int, hint: str) -> None:
        if len(self.problems) < MAX_REPEATS_SHOWN:
            message = f"the key {excerpt(key)} is repeated; it first appears on line {first}"
            self.problems.append(Problem(message, hint, Position(self._name, line)))
