"""Running a plan's stages, and verifying the result."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import groupby
from threading import Event

from schemasync.applying.attempts import APPEARING, Patience, perform
from schemasync.applying.ledger import Ledger
from schemasync.applying.outcome import ApplyError, Outcome, OvertakenError
from schemasync.applying.preflight import check_plan, pending_steps
from schemasync.applying.survey import survey
from schemasync.applying.writes import write_for
from schemasync.errors import SchemasyncError, StalePlanError
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.live import Snapshot
from schemasync.planning.plan import Plan, Step
from schemasync.planning.symbols import is_symbol, symbols_in
from schemasync.platform import NotFoundError, Sandbox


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
    ledger = Ledger(plan, check_plan(plan, sandbox).tenant)
    if not plan.steps:
        return Outcome()
    pending = pending_steps(ledger, sandbox, always_locked)
    run = _Run(ledger, sandbox, Patience(sandbox.sleep, notify, stop), on_step)
    unfinished = set(map(id, pending))
    run.outcome.already_done = [step for step in plan.steps if id(step) not in unfinished]
    with ThreadPoolExecutor(sandbox.parallelism) as pool:
        for _, stage in groupby(pending, key=lambda step: step.stage):
            list(pool.map(run.attempt, stage))
    outcome = run.outcome
    if pending and not outcome.failed and not outcome.not_tried:
        run.verify()
    if outcome.failed or outcome.not_tried or outcome.unverified:
        outcome.interrupted = stop.is_set()
        raise (OvertakenError if run.overtaken else ApplyError)(outcome)
    return outcome


class _Run:
    def __init__(
        self, ledger: Ledger, sandbox: Sandbox, patience: Patience, on_step: Callable[[Step, int, int], None]
    ) -> None:
        self.outcome = Outcome()
        self.overtaken = False
        self._ledger = ledger
        self._sandbox = sandbox
        self._patience = patience
        self._on_step = on_step

    def attempt(self, step: Step) -> None:
        outcome = self.outcome
        if outcome.failed or self._patience.stop.is_set():
            outcome.not_tried.append(step)
            return
        names_new_ids = is_symbol(step.id or "") or any(symbols_in(step.patch or step.body))
        try:
            wrote = perform(write_for(step, self._ledger, self._sandbox), self._patience, names_new_ids)
        except SchemasyncError as error:
            self.overtaken |= isinstance(error, StalePlanError)
            outcome.failed.append((step, str(error)))
            return
        (outcome.done if wrote else outcome.already_done).append(step)
        self._on_step(step, len(outcome.done) + len(outcome.already_done), len(self._ledger.plan.steps))

    def verify(self) -> None:
        waits = iter(APPEARING)
        try:
            while True:
                snapshot = take_snapshot(self._sandbox)
                found = survey(self._ledger, self._sandbox, snapshot)
                if not found.pending:
                    self._remove_twins(snapshot)
                    return
                # What is neither before nor after a step is no lag, so waiting would not cure it.
                if found.moved or (seconds := next(waits, None)) is None:
                    break
                self._patience.wait(seconds, f"verifying: {found.pending[0].label} does not show yet")
            self.overtaken = bool(found.moved)
            missing = [f"{step.label} does not show in the sandbox." for step in found.pending]
            self.outcome.unverified = " ".join((found.moved or missing)[:5])
        except SchemasyncError as error:
            self.outcome.unverified = str(error)

    def _remove_twins(self, snapshot: Snapshot) -> None:
        """Adobe does not say which descriptors it refuses as duplicates. Racing runs all keep the lowest id."""
        owned = snapshot.descriptors_by_owner()
        for step in self.outcome.done:
            if step.kind == "descriptor" and step.action == "create" and step.body:
                copies = self._ledger.copies(step.body, owned.get(self._ledger.id_of(step.resource) or "", ()))
                for descriptor_id in sorted(raw["@id"] for raw in copies)[1:]:
                    with suppress(NotFoundError):
                        self._sandbox.registry.delete_descriptor(descriptor_id)
