"""What became of each step."""

from dataclasses import dataclass, field

from schemasync.errors import SchemasyncError, StalePlanError
from schemasync.planning.plan import Step


@dataclass
class Outcome:
    done: list[Step] = field(default_factory=list)
    #: Found done, by an earlier run or by another one.
    already_done: list[Step] = field(default_factory=list)
    failed: list[tuple[Step, str]] = field(default_factory=list)
    not_tried: list[Step] = field(default_factory=list)
    interrupted: bool = False
    #: Why the result could not be confirmed, although every step was accepted.
    unverified: str = ""
    #: Whether the service judged a write and refused it, so that sending it again would not help.
    refused: bool = False
    #: After a refusal: the steps that put back what had been released for it, and those that could not.
    restored: list[Step] = field(default_factory=list)
    not_restored: list[tuple[Step, str]] = field(default_factory=list)
    #: The definitions of what could not be put back.
    missing_yaml: str = ""


class ApplyError(SchemasyncError):
    """Apply stopped part of the way. `outcome` says what was done, what failed, and what was not tried."""

    def __init__(self, outcome: Outcome) -> None:
        reasons = [f"{step.label}: {reason}" for step, reason in outcome.failed]
        reasons += [f"Put back: {step.label}" for step in outcome.restored]
        if outcome.missing_yaml:
            reasons.append(f"These descriptors were given up and could not be put back:\n{outcome.missing_yaml}")
        super().__init__("\n".join(reasons) or outcome.unverified or "Apply was interrupted.")
        self.outcome = outcome


class OvertakenError(ApplyError, StalePlanError):
    """Someone edited a resource while apply was running."""
