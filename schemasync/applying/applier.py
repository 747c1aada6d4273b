"""Running a plan's stages."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import groupby
from threading import Event, Lock

from schemasync.applying.outcome import ApplyError, Outcome, OvertakenError
from schemasync.applying.preflight import check_plan, checked_status
from schemasync.applying.restoring import Restorer
from schemasync.applying.sending import FINAL_STATUSES, NotSentError, carry_out
from schemasync.applying.status import Status
from schemasync.applying.tracking import PlanTracker
from schemasync.applying.verification import verify
from schemasync.applying.writers import writer_for
from schemasync.errors import PlatformError, SchemasyncError, StalePlanError, UncertainWriteError, bug_report
from schemasync.model.rules import RULES
from schemasync.observing.polling import Poller
from schemasync.planning.plan import DESCRIPTOR, Plan, Step
from schemasync.platform import LockedError, Sandbox, StoppedError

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
            status = checked_status(tracker, sandbox, poller, always_locked)
        except StoppedError:
            raise ApplyError(Outcome(not_tried=list(plan.steps), interrupted=True)) from None
        return _Run(tracker, sandbox, poller, on_step).finish(status)


class _Run:
    def __init__(self, tracker: PlanTracker, sandbox: Sandbox, poller: Poller, on_step: OnStep) -> None:
        self._tracker = tracker
        self._sandbox = sandbox
        self._poller = poller
        self._on_step = on_step
        self._outcome = Outcome()
        self._overtaken = False
        #: Whether a write surely did not happen, and this run will not make it.
        self._was_refused = False
        self._counting = Lock()

    def finish(self, status: Status) -> Outcome:
        outcome, unfinished = self._outcome, set(map(id, status.pending))
        outcome.already_done = [step for step in self._tracker.plan.steps if id(step) not in unfinished]
        with ThreadPoolExecutor(self._sandbox.parallelism) as pool:
            for _, stage in groupby(status.pending, key=lambda step: step.stage):
                list(pool.map(self._attempt, stage))
        if self._was_refused:
            self._restore(status)
        if not outcome.failed and not outcome.not_tried:
            try:
                verify(self._tracker, self._sandbox, self._poller, outcome.done)
            except Exception as error:
                outcome.unverified = " ".join(self._explain(error).split())
        if outcome.failed or outcome.not_tried or outcome.unverified:
            outcome.interrupted = self._poller.waiter.stopped
            if self._overtaken:
                raise OvertakenError(outcome)
            raise ApplyError(outcome)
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
        except PlatformError as error:
            outcome.failed.append((step, self._explain_refusal(step, error)))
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

    def _restore(self, status: Status) -> None:
        outcome = self._outcome
        unfinished = [step for step, _ in outcome.failed] + outcome.not_tried
        try:
            Restorer(self._tracker, status.snapshot, unfinished).restore(self._sandbox, self._poller, outcome)
        except Exception as error:
            outcome.not_restored += [
                (step, self._explain(error)) for step in outcome.done if step.kind == DESCRIPTOR and step.id
            ]

    def _explain_refusal(self, step: Step, error: PlatformError) -> str:
        status = error.status or 0
        if isinstance(error, UncertainWriteError) or not 400 <= status < 500:
            return str(error)
        self._was_refused = True
        if status in FINAL_STATUSES:
            self._outcome.refused = True
        if not isinstance(error, LockedError):
            return str(error)
        return "\n".join([str(error), "The registry treats the schema as locked.", *self._ways_round(step)])

    def _ways_round(self, step: Step) -> list[str]:
        """Give the way round each change of the step's resource that a locked schema does not take."""
        plan, ways = self._tracker.plan, []
        for change in plan.changes:
            rule = RULES[change.rule]
            if change.ref == self._tracker.ref_of(step) and rule.locked == "blocked":
                ways.append(f"For {rule.name}: {rule.way_round}")
        releases = any(other.kind == DESCRIPTOR and other.action == "delete" for other in plan.steps)
        if ways and releases and step.action == "patch":
            ways.append("Do not deprecate a field that has a key or an identity: keep both as they are.")
        return list(dict.fromkeys(ways))

    def _explain(self, error: Exception) -> str:
        """Put any error into words, because even after a bug the user must learn which writes were made."""
        if isinstance(error, StalePlanError):
            self._overtaken = True
        return str(error) if isinstance(error, SchemasyncError) else bug_report(error)
