"""What a pull or an import did."""

from dataclasses import dataclass, field

from schemasync.errors import Problem
from schemasync.model.edits import Edit


@dataclass
class Pulled:
    title: str
    file: str
    new: bool = False
    #: What the file took from the sandbox.
    taken: list[Edit] = field(default_factory=list)
    #: Where the file still differs from the sandbox, because it may be an edit that is not applied yet.
    kept: list[Edit] = field(default_factory=list)


@dataclass
class PullResult:
    #: None for an import.
    sandbox: str | None = None
    files: list[Pulled] = field(default_factory=list)
    unchanged: int = 0
    #: Title and reason.
    skipped: list[tuple[str, str]] = field(default_factory=list)
    #: How to settle what the files kept, what stops an apply first.
    advice: list[str] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
