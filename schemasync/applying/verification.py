"""After the last write: does the sandbox hold what the plan promised, and each thing once?"""

from collections.abc import Collection
from contextlib import suppress

from schemasync.applying.races import without_repeats
from schemasync.applying.status import Status, read_status
from schemasync.applying.tracking import PlanTracker
from schemasync.errors import SchemasyncError, StalePlanError
from schemasync.kinds import KIND_NOUNS
from schemasync.observing.polling import UNTIL_FOUND, Poller
from schemasync.planning.plan import DESCRIPTOR, Step
from schemasync.platform import NotFoundError, Sandbox
from schemasync.xdm.layout import COLLECTIONS

_MAX_REASONS = 5


def verify(tracker: PlanTracker, sandbox: Sandbox, poller: Poller, written: Collection[Step]) -> None:
    """Read everything back. `written` holds the steps that this run sent.

    Raises StalePlanError if someone else's write is in the way, and another error if one of ours does not show.
    """
    schedule = poller.schedule(UNTIL_FOUND)
    while True:
        status = read_status(tracker, sandbox)
        missing = status.pending or _unlisted(tracker, status)
        if not missing:
            break
        if status.unexpected and status.pending:
            # A state that the plan does not know is someone's edit and not lag, so waiting would not help.
            raise StalePlanError(" ".join(status.unexpected[:_MAX_REASONS]))
        if not schedule.wait(f"verifying: {missing[0].label} does not show yet"):
            reasons = [f"{step.label} does not show in the sandbox." for step in missing[:_MAX_REASONS]]
            raise SchemasyncError(" ".join(reasons))
    _remove_repeats(tracker, sandbox, status)
    _report_copies(tracker, status, poller, written)


def _unlisted(tracker: PlanTracker, status: Status) -> list[Step]:
    """Find the creates that only a lookup shows. The next plan reads listings, and would create them again."""
    creates = {ref: steps[0] for ref, steps in tracker.steps.items() if steps[0].action == "create"}
    return [step for ref, step in creates.items() if tracker.id_of(ref) not in status.listed]


def _remove_repeats(tracker: PlanTracker, sandbox: Sandbox, status: Status) -> None:
    """Take back what a step of the plan added a second time."""
    descriptors = status.snapshot.descriptors_by_owner()
    for step in tracker.plan.steps:
        ref = tracker.ref_of(step)
        resource_id = tracker.id_of(ref)
        if resource_id is None:
            continue
        if step.patch and resource_id in status.snapshot.documents:
            repairs = without_repeats(status.snapshot.documents[resource_id], tracker.with_ids(step.patch))
            if repairs:
                sandbox.registry.patch(COLLECTIONS[ref.kind], resource_id, repairs)
        elif step.kind == DESCRIPTOR and step.action == "create" and step.body:
            # Adobe does not say which descriptors it refuses as duplicates. Racing runs all keep the lowest id.
            copies = tracker.matching_descriptors(step.body, descriptors.get(resource_id, ()))
            for descriptor_id in sorted(raw["@id"] for raw in copies)[1:]:
                with suppress(NotFoundError):
                    sandbox.registry.delete_descriptor(descriptor_id)


def _report_copies(tracker: PlanTracker, status: Status, poller: Poller, written: Collection[Step]) -> None:
    """Report what exists twice outside the registry, where we delete nothing. It is an error if this run wrote it."""
    races = []
    for step in tracker.plan.steps:
        if step.kind not in status.external:
            continue
        oldest, *copies = (str(found["id"]) for found in tracker.external_results(step, status.external[step.kind]))
        if not copies:
            continue
        sentence = (
            f'The {KIND_NOUNS[step.kind]} "{step.resource}" exists {len(copies) + 1} times, because it was created '
            f"twice at once. Use {oldest}, and ignore {', '.join(copies)}."
        )
        if step in written:
            races.append(sentence)
        else:
            poller.notify(sentence)
    if races:
        raise StalePlanError(" ".join(races))
