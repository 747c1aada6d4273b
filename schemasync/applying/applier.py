"""Running a plan's stages."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from threading import Event

from schemasync.applying.attempts import NotSentError, perform
from schemasync.applying.ledger import Ledger
from schemasync.applying.outcome import ApplyError, Outcome, OvertakenError
from schemasync.applying.patience import Patience
from schemasync.applying.preflight import check_plan, pending_steps
from schemasync.applying.verification import verify
from schemasync.applying.writes import write_for
from schemasync.errors import SchemasyncError, StalePlanError, bug_report
from schemasync.planning.plan import Plan, Step
from schemasync.platform import Sandbox, StoppedError


def apply_plan(
    plan: Plan,
    sandbox: Sandbox,
    *,
    always_locked: bool,
    stop: Event,
    notify: Callable[[str], None],
    on_step: Callable[[Step, int, int], None],
) -> Outcome:
    """Once `stop` is set or a step fails, writes in flight finish and no other starts."""
    patience = Patience(sandbox.waiter, notify)
    with sandbox.waiter.stopping_on(stop):
        try:
            ledger = Ledger(plan, check_plan(plan, sandbox).tenant)
            if not plan.steps:
                return Outcome()
            pending = pending_steps(ledger, sandbox, patience, always_locked)
        except StoppedError:
            raise ApplyError(Outcome(not_tried=list(plan.steps), interrupted=True)) from None
        return _Run(ledger, sandbox, patience, on_step).finish(pending)


class _Run:
    def __init__(
        self, ledger: Ledger, sandbox: Sandbox, patience: Patience, on_step: Callable[[Step, int, int], None]
    ) -> None:
        self._outcome = Outcome()
        self._overtaken = False
        self._has_rival = False
        self._ledger = ledger
        self._sandbox = sandbox
        self._patience = patience
        self._on_step = on_step

    def finish(self, pending: list[Step]) -> Outcome:
        outcome, unfinished = self._outcome, set(map(id, pending))
        outcome.already_done = [step for step in self._ledger.plan.steps if id(step) not in unfinished]
        with ThreadPoolExecutor(self._sandbox.parallelism) as pool:
            for _, stage in groupby(pending, key=lambda step: step.stage):
                list(pool.map(self._attempt, stage))
        if not outcome.failed and not outcome.not_tried:
            try:
                verify(self._ledger, self._sandbox, self._patience)
            except Exception as error:
                outcome.unverified = " ".join(self._explained(error).split())
        if outcome.failed or outcome.not_tried or outcome.unverified:
            outcome.interrupted = self._patience.waiter.stopped
            raise (OvertakenError if self._overtaken else ApplyError)(outcome)
        return outcome

    def _attempt(self, step: Step) -> None:
        outcome = self._outcome
        if outcome.failed or self._patience.waiter.stopped:
            outcome.not_tried.append(step)
            return
        try:
            write = write_for(step, self._ledger, self._sandbox)
            wrote = perform(write, self._patience, gives_way=step.kind == "mapper" and self._follows())
        except NotSentError:
            outcome.not_tried.append(step)
        except Exception as error:
            outcome.failed.append((step, self._explained(error)))
        else:
            if not wrote:
                self._has_rival = True
            (outcome.done if wrote else outcome.already_done).append(step)
            self._on_step(step, len(outcome.done) + len(outcome.already_done), len(self._ledger.plan.steps))

    def _follows(self) -> bool:
        """Data Prep takes a second copy and deletes none. Of racing runs, the one that won the last title leads."""
        creates = [chain[0] for chain in self._ledger.chains.values() if chain[0].action == "create"]
        return self._has_rival and not (creates and creates[-1] in self._outcome.done)

    def _explained(self, error: Exception) -> str:
        """Even after a bug, the user must learn which writes were made."""
        if isinstance(error, StalePlanError):
            self._overtaken = True
        return str(error) if isinstance(error, SchemasyncError) else bug_report(error)
