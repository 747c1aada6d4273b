"""Running a plan's stages."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from threading import Event, Lock

from schemasync.applying.outcome import ApplyError, Outcome, OvertakenError
from schemasync.applying.preflight import check_plan, pending_steps
from schemasync.applying.sending import NotSentError, carry_out
from schemasync.applying.tracking import PlanTracker
from schemasync.applying.verification import verify
from schemasync.applying.writers import writer_for
from schemasync.errors import SchemasyncError, StalePlanError, bug_report
from schemasync.observing.polling import Poller
from schemasync.planning.plan import Plan, Step
from schemasync.platform import Sandbox, StoppedError

#: Takes a step that is done, how many are, and how many there are in all.
OnStep = Callable[[Step, int, int], None]


def apply_plan(
    plan: Plan, sandbox: Sandbox, *, always_locked: bool, stop: Event, poller: Poller, on_step: OnStep
) -> Outcome:
    """Carry out what remains of a plan. Once `stop` is set or a step fails, writes in flight finish and none starts."""
    with sandbox.waiter.stopping_on(stop):
        try:
            tracker = PlanTracker(plan, check_plan(plan, sandbox).tenant)
            if not plan.steps:
                return Outcome()
            pending = pending_steps(tracker, sandbox, poller, always_locked)
        except StoppedError:
            raise ApplyError(Outcome(not_tried=list(plan.steps), interrupted=True)) from None
        return _Run(tracker, sandbox, poller, on_step).finish(pending)


class _Run:
    def __init__(self, tracker: PlanTracker, sandbox: Sandbox, poller: Poller, on_step: OnStep) -> None:
        self._tracker = tracker
        self._sandbox = sandbox
        self._poller = poller
        self._on_step = on_step
        self._outcome = Outcome()
        self._overtaken = False
        self._counting = Lock()

    def finish(self, pending: list[Step]) -> Outcome:
        outcome, unfinished = self._outcome, set(map(id, pending))
        outcome.already_done = [step for step in self._tracker.plan.steps if id(step) not in unfinished]
        with ThreadPoolExecutor(self._sandbox.parallelism) as pool:
            for _, stage in groupby(pending, key=lambda step: step.stage):
                list(pool.map(self._attempt, stage))
        if not outcome.failed and not outcome.not_tried:
            try:
                verify(self._tracker, self._sandbox, self._poller, outcome.done)
            except Exception as error:
                outcome.unverified = " ".join(self._explain(error).split())
        if outcome.failed or outcome.not_tried or outcome.unverified:
            outcome.interrupted = self._poller.waiter.stopped
            raise OvertakenError(outcome) if self._overtaken else ApplyError(outcome)
        return outcome

    def _attempt(self, step: Step) -> None:
        outcome = self._outcome
        if outcome.failed or self._poller.waiter.stopped:
            outcome.not_tried.append(step)
            return
        try:
            wrote = carry_out(writer_for(step, self._tracker, self._sandbox), self._poller)
        except NotSentError:
            outcome.not_tried.append(step)
        except Exception as error:
            outcome.failed.append((step, self._explain(error)))
        else:
            self._count(step, wrote)

    def _count(self, step: Step, wrote: bool) -> None:
        outcome = self._outcome
        with self._counting:
            if wrote:
                outcome.done.append(step)
            else:
                outcome.already_done.append(step)
            self._on_step(step, len(outcome.done) + len(outcome.already_done), len(self._tracker.plan.steps))

    def _explain(self, error: Exception) -> str:
        """Put any error into words, because even after a bug the user must learn which writes were made."""
        if isinstance(error, StalePlanError):
            self._overtaken = True
        return str(error) if isinstance(error, SchemasyncError) else bug_report(error)
