"""What the project and the command line say about how changes are judged."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from schemasync.model.refs import Ref
from schemasync.planning.plan import Note, Plan
from schemasync.planning.verdicts.approvals import Approval, approve
from schemasync.planning.verdicts.states import Lock
from schemasync.project.definitions import Definitions


@dataclass(frozen=True)
class Policy:
    lock: Lock
    approvals: Sequence[Approval]
    #: The live resources that have no file and are not ignored.
    unmanaged: Collection[Ref]
    definitions: Definitions

    def apply_to(self, plan: Plan) -> None:
        """Add the files' warnings to a plan, and mark the changes that are approved."""
        plan.notes += [Note.of(problem, warning=True) for problem in self.definitions.warnings]
        plan.notes += map(Note.of, approve(plan.changes, self.approvals, self.definitions.by_ref))
