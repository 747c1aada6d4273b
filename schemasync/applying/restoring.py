"""After a refused write: putting back the descriptors that were released to make way for it."""

from itertools import takewhile

from schemasync.applying.outcome import Outcome
from schemasync.applying.sending import NotSentError, carry_out
from schemasync.applying.tracking import PlanTracker
from schemasync.applying.writers import DescriptorWriter
from schemasync.errors import SchemasyncError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.descriptors import NAMESPACE_KEYS, Descriptor
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.polling import Poller
from schemasync.planning.checks.paths import surely_lacks
from schemasync.planning.plan import DESCRIPTOR, Step
from schemasync.platform import Sandbox
from schemasync.project.short_form import write_short
from schemasync.syntax import dump_yaml
from schemasync.xdm.descriptors import add_descriptor, read_descriptor
from schemasync.xdm.live import Snapshot, read_live


class Restorer:
    """Takes back releases. `snapshot` is the sandbox before this run's writes, and `unfinished` what is not done."""

    def __init__(self, tracker: PlanTracker, snapshot: Snapshot, unfinished: list[Step]) -> None:
        self._tracker = tracker
        self._unfinished = unfinished
        ids = {tracker.id_of(ref) or "": ref for ref in tracker.refs}
        refs = {resource_id: ref for resource_id, ref in ids.items() if resource_id in snapshot.documents}
        self._live = read_live(snapshot, refs)
        self._finished = [step for step in tracker.plan.steps if not any(step is other for other in unfinished)]

    def restore(self, sandbox: Sandbox, poller: Poller, outcome: Outcome) -> None:
        """Put back what can be put back, and record the result in the outcome."""
        facts = SandboxFacts(sandbox, {})
        for release in reversed(self._releases()):
            step = self._undoing(release, facts)
            try:
                carry_out(DescriptorWriter(step, self._tracker, sandbox, restoring=True), poller)
                outcome.restored.append(step)
            except NotSentError:
                outcome.not_restored.append((step, "Apply was interrupted."))
            except SchemasyncError as error:
                outcome.not_restored.append((step, str(error)))
        outcome.missing_yaml = self._definitions([step for step, _ in outcome.not_restored])

    def _releases(self) -> list[Step]:
        """List the descriptors that were given up first, for the sake of a write that was not made."""
        in_registry = (step for step in self._tracker.plan.steps if step.kind not in EXTERNAL_KINDS)
        first = takewhile(lambda step: step.kind == DESCRIPTOR and step.id, in_registry)
        before, now = ResourceGraph(self._live.resources, {}), self._graph_now()
        unwritten = {self._tracker.ref_of(step) for step in self._unfinished}
        found = []
        for step in first:
            if step not in self._finished or not self._gives_up(step) or self._is_superseded(step):
                continue
            owner, descriptor = self._tracker.ref_of(step), self._read(step)[0]
            ends = [owner, descriptor.destination] if descriptor.destination else [owner]
            if self._still_fits(step, ends, now) and not unwritten.isdisjoint(before.with_parts(*ends)):
                found.append(step)
        return found

    def _gives_up(self, step: Step) -> bool:
        """Tell whether a step deletes a descriptor, takes paths from it, or makes a primary identity step down."""
        if step.body is None:
            return True
        old, new = self._read(step), read_descriptor(self._tracker.with_ids(step.body), self._live.dialect)
        return len(new) < len(old) or (old[0].primary and not new[0].primary)

    def _still_fits(self, release: Step, ends: list[Ref], now: ResourceGraph) -> bool:
        """Tell whether the descriptor's resources and fields are still there."""
        if not all(end in now.resources or end.is_id for end in ends):
            return False
        paths = [path for descriptor in self._read(release) for path in descriptor.paths]
        return not any(surely_lacks(now, ends[0], path) for path in paths)

    def _graph_now(self) -> ResourceGraph:
        """Work out the plan's resources as its finished steps have left them."""
        snapshot = self._live.snapshot
        now = Snapshot(snapshot.org, snapshot.sandbox, snapshot.tenant, dict(snapshot.documents), dict(snapshot.kinds))
        refs = dict(self._live.dialect.refs)
        for ref, steps in self._tracker.steps.items():
            resource_id = self._tracker.id_of(ref) or ""
            for step in filter(self._finished.__contains__, steps):
                refs.pop(resource_id, None)
                if step.action != "delete":
                    now.add(step.kind, self._tracker.with_ids(step.result or step.body) | {"$id": resource_id})
                    refs[resource_id] = ref
        return ResourceGraph(read_live(now, refs).resources, {})

    def _is_superseded(self, release: Step) -> bool:
        """Tell whether the descriptor that takes this one's place has been written."""
        old = self._read(release)[0]
        for step in self._finished:
            is_sibling = step.kind == DESCRIPTOR and self._tracker.ref_of(step) == self._tracker.ref_of(release)
            if is_sibling and step.body and step is not release:
                new = read_descriptor(self._tracker.with_ids(step.body), self._live.dialect)[0]
                if new.key == old.key or (new.primary and old.primary):
                    return True
        return False

    def _original(self, release: Step) -> Json:
        return self._tracker.assumed[self._tracker.ref_of(release)].descriptors[release.id or ""]

    def _read(self, release: Step) -> list[Descriptor]:
        return read_descriptor(self._original(release), self._live.dialect)

    def _undoing(self, release: Step, facts: SandboxFacts) -> Step:
        body = dict(self._original(release))
        # A plan holds namespaces in lower case.
        for key in body.keys() & NAMESPACE_KEYS:
            body[key] = (facts.namespaces() or {}).get(body[key], body[key])
        if release.action == "delete":
            return release.model_copy(update={"action": "create", "id": None, "body": body})
        detail = self._read(release)[0].label_with_path
        return release.model_copy(update={"body": body, "detail": detail})

    def _definitions(self, steps: list[Step]) -> str:
        resources: dict[Ref, Resource] = {}
        for step in steps:
            owner = self._tracker.ref_of(step)
            resource = resources.setdefault(owner, Resource(self._tracker.kind(owner), owner.name))
            for descriptor in read_descriptor(step.body or {}, self._live.dialect):
                add_descriptor(resource.descriptors, descriptor)
        return dump_yaml([write_short(resource, {}) for resource in resources.values()]) if resources else ""
