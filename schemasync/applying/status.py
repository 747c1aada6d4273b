"""A plan against the sandbox as it is now: which steps are done, and what else has changed."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from schemasync.applying.staleness import descriptor_changes, external_change, resource_change
from schemasync.applying.tracking import PlanTracker
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.model.refs import TENANT_ID, Kind, Ref, by_title, fold
from schemasync.observing.snapshot import look_up_missing, take_snapshot
from schemasync.planning.plan import DESCRIPTOR, Step
from schemasync.platform import Sandbox
from schemasync.xdm.layout import PARTLY_HIDDEN, MalformedError, is_partly_hidden
from schemasync.xdm.live import Snapshot
from schemasync.xdm.names import title_of


@dataclass
class Status:
    snapshot: Snapshot
    #: The ids that the listings showed, without those that only a lookup found.
    listed: set[str]
    #: The documents of each kind outside the registry that the plan writes.
    external: dict[Kind, list[Json]] = field(default_factory=dict)
    pending: list[Step] = field(default_factory=list)
    #: What has changed that the plan does not account for.
    unexpected: list[str] = field(default_factory=list)
    #: Whether something names a resource that does not show, which may be one that an earlier run has just created.
    lagging: bool = False


def read_status(tracker: PlanTracker, sandbox: Sandbox) -> Status:
    """Read the sandbox. This also tells the tracker the ids of new resources that an earlier run created."""
    snapshot = take_snapshot(sandbox)
    status = Status(snapshot, set(snapshot.documents))
    status.lagging = _find_resources(tracker, sandbox, snapshot)
    for kind in sorted({step.kind for step in tracker.plan.steps} & EXTERNAL_KINDS.keys()):
        status.external[kind] = EXTERNAL_KINDS[kind].fetch(sandbox)

    by_owner = snapshot.descriptors_by_owner()
    done: dict[Ref, int] = {}
    descriptors: dict[Ref, list[Json]] = {}
    for ref in tracker.refs:
        resource_id = tracker.id_of(ref)
        if resource_id:
            done[ref] = _count_steps_done(tracker, ref, snapshot.documents.get(resource_id), status)
            live = with_unlisted(tracker, ref, by_owner.get(resource_id, []), sandbox)
            descriptors[ref] = tracker.as_planned(ref, live)

    descriptor_steps: dict[Ref, list[Step]] = {}
    for step in tracker.plan.steps:
        ref = tracker.ref_of(step)
        if step.kind == DESCRIPTOR:
            descriptor_steps.setdefault(ref, []).append(step)
            is_done = tracker.descriptor_done(step, descriptors.get(ref, []))
        elif step.kind in status.external:
            is_done = bool(tracker.external_results(step, status.external[step.kind]))
            change = external_change(tracker, step, status.external[step.kind])
            if change:
                status.unexpected.append(change)
        else:
            is_done = done.get(ref, 0) > tracker.steps_before(step)
        if not is_done:
            status.pending.append(step)
    for ref, live in descriptors.items():
        status.unexpected += descriptor_changes(tracker, ref, descriptor_steps.get(ref, []), live).values()
    return status


def with_unlisted(tracker: PlanTracker, ref: Ref, listed: list[Json], sandbox: Sandbox) -> list[Json]:
    """Add to a resource's listed descriptors those that we know by id, and that a lookup finds."""
    known = set(tracker.new_descriptors.get(ref, ()))
    unlisted = sorted(known - {raw["@id"] for raw in listed})
    return listed + list(filter(None, map(sandbox.registry.descriptor, unlisted)))


def _find_resources(tracker: PlanTracker, sandbox: Sandbox, snapshot: Snapshot) -> bool:
    """Find the plan's resources. A new one that is not listed yet is found through those that refer to it.

    Returns True if one of those references leads nowhere.
    """
    look_up_missing(sandbox, snapshot, filter(None, map(tracker.id_of, tracker.refs)))
    while True:
        _record_created(tracker, snapshot)
        if all(map(tracker.id_of, tracker.steps)):
            return False
        unknown = set(_ids_named_by_plan(tracker, snapshot)) - snapshot.documents.keys()
        if not look_up_missing(sandbox, snapshot, unknown):
            return any(map(TENANT_ID.fullmatch, unknown))


def _record_created(tracker: PlanTracker, snapshot: Snapshot) -> None:
    ids = {}
    for resource_id, document in snapshot.documents.items():
        ids[by_title(snapshot.kinds[resource_id], fold(title_of(document)))] = resource_id
    for ref in tracker.steps:
        folded = Ref(fold(ref.name), ref.kind)
        if not tracker.id_of(ref) and folded in ids:
            tracker.record_id(ref, ids[folded])


def _ids_named_by_plan(tracker: PlanTracker, snapshot: Snapshot) -> Iterator[str]:
    """Yield the ids that the live versions of the plan's resources refer to."""
    descriptors = snapshot.descriptors_by_owner()
    for ref in {tracker.ref_of(step) for step in tracker.plan.steps}:
        resource_id = tracker.id_of(ref)
        if resource_id not in snapshot.documents:
            continue
        yield from (str(raw.get("xdm:destinationSchema")) for raw in descriptors.get(resource_id, ()))
        with suppress(MalformedError):
            yield from (named.name for named in tracker.read(ref, snapshot.documents[resource_id]).references())


def _count_steps_done(tracker: PlanTracker, ref: Ref, document: Json | None, status: Status) -> int:
    """Count a resource's finished steps, and add to the status if it is in a state that the plan does not know."""
    steps = tracker.steps.get(ref, [])
    if document is None:
        if steps and steps[-1].action == "delete":
            return len(steps)
        if ref in tracker.assumed:
            status.unexpected.append(f'"{ref}" was deleted.')
        return 0
    if steps and is_partly_hidden(document):
        status.unexpected.append(f'"{ref}" now {PARTLY_HIDDEN}, so it is not written.')
        return 0
    same_kind = status.snapshot.kinds[document["$id"]] == tracker.kind(ref)
    done = tracker.steps_done(ref, document) if same_kind else None
    if done is None:
        status.unexpected.append(resource_change(tracker, ref, document))
    return done or 0
