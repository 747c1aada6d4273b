"""Approvals by name, from --allow and from the project file."""

from collections.abc import Sequence
from dataclasses import dataclass

from schemasync.errors import Position, Problem
from schemasync.model.paths import is_within, parse_path
from schemasync.planning.plan import Change, Note


@dataclass(frozen=True)
class Approval:
    rule: str
    resource: str | None = None
    path: str | None = None
    #: Its line in the project file; an --allow has none.
    position: Position | None = None

    def covers(self, change: Change) -> bool:
        on_path = is_within(parse_path(change.path), parse_path(self.path or ""))
        return self.rule == change.rule and self.resource in (None, change.resource) and on_path

    def __str__(self) -> str:
        scope = "".join([f' for "{self.resource}"' if self.resource else "", f" at {self.path}" if self.path else ""])
        return f"{'allow' if self.position else '--allow'} {self.rule}{scope}"


def approve(changes: Sequence[Change], approvals: Sequence[Approval]) -> list[Note]:
    """Mark the changes that are covered. The notes point out the approvals that cover nothing."""
    used = set()
    for change in changes:
        if change.verdict in ("approve", "blocked"):
            covering = {approval for approval in approvals if approval.covers(change)}
            used |= covering
            change.approved = change.verdict == "approve" and (change.approved or bool(covering))
    hint = "Remove the entry once it has done its job, or correct it."
    return [
        Note.of(Problem(f"`{approval}` matches no change", hint if approval.resource else "", approval.position))
        for approval in approvals
        if approval not in used
    ]
