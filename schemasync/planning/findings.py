"""What a check reports."""

from dataclasses import dataclass
from typing import Literal

from schemasync.errors import Problem
from schemasync.model.spots import Locate, Spot

Level = Literal["error", "tolerated", "advice"]


@dataclass(frozen=True)
class Finding:
    """A plan fails on a finding only if the sandbox does not have it already.

    `validate` cannot know that. It fails on an `error`, and warns of what is `tolerated` because real sandboxes
    hold it. `advice` fails nothing.
    """

    spot: Spot
    message: str
    hint: str
    level: Level = "error"

    def problem(self, locate: Locate) -> Problem:
        return Problem(self.message, self.hint, locate(self.spot))
