"""Each kind of step: how to send it, and how to tell from the sandbox that it has happened."""

from abc import ABC, abstractmethod
from contextlib import suppress

from schemasync.applying.races import appends, overwritten_paths, without_repeats, writes_between
from schemasync.applying.staleness import descriptor_changes, external_change, resource_change
from schemasync.applying.status import with_unlisted
from schemasync.applying.tracking import PlanTracker
from schemasync.errors import PlatformError, SchemasyncError, StalePlanError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.planning.plan import DESCRIPTOR, Step
from schemasync.platform import DuplicateDescriptorError, NotFoundError, Sandbox
from schemasync.xdm.layout import COLLECTIONS, PARTLY_HIDDEN, SHOW_HIDDEN, is_partly_hidden
from schemasync.xdm.patches import apply_patch


class LaggingError(SchemasyncError):
    """The registry does not show an earlier write yet."""


class Writer(ABC):
    """Carries out one step."""

    def __init__(self, step: Step, tracker: PlanTracker, sandbox: Sandbox) -> None:
        self.step = step
        self._ref = tracker.ref_of(step)
        self._tracker = tracker
        self._sandbox = sandbox
        self._registry = sandbox.registry

    @property
    def reads_first(self) -> bool:
        """Whether to read before each attempt, because the service would refuse neither a repeat nor an overwrite."""
        return self.step.action != "create"

    @property
    def adds_up(self) -> bool:
        """Whether sending it twice would leave two of something."""
        return appends(self.step.patch or [])

    @abstractmethod
    def is_done(self) -> bool:
        """Read whether the write has been made. Raises StalePlanError on a state that the plan does not know."""

    @abstractmethod
    def send(self) -> None: ...

    def is_too_early(self, refusal: PlatformError) -> bool:
        """Tell whether a refusal may only mean that the service has not caught up with an earlier step."""
        return False

    def finish(self) -> None:  # noqa: B027
        """Once the write is done, look for signs that it met another. This can be repeated if a reply is unclear."""

    @property
    def _collection(self) -> str:
        return COLLECTIONS[self._ref.kind]

    @property
    def _resource_id(self) -> str:
        return self._tracker.id_of(self._ref) or ""

    def _steps_done(self, document: Json) -> int:
        if is_partly_hidden(document):
            raise StalePlanError(f'"{self._ref}" now {PARTLY_HIDDEN}, so it is not written. {SHOW_HIDDEN}')
        done = self._tracker.steps_done(self._ref, document)
        if done is None:
            raise StalePlanError(resource_change(self._tracker, self._ref, document))
        return done


class CreateWriter(Writer):
    def is_done(self) -> bool:
        for summary in self._registry.find(self._collection, self.step.resource):
            document = self._registry.get(self._collection, summary["$id"])
            if document is None:
                raise LaggingError("it is listed, but cannot be looked up")
            self._tracker.record_id(self._ref, document["$id"])
            return self._steps_done(document) > 0
        return False

    def send(self) -> None:
        created = self._registry.create(self._collection, self._tracker.with_ids(self.step.body))
        self._tracker.record_id(self._ref, created["$id"])


class UpdateWriter(Writer):
    """Patches or replaces a resource."""

    #: The document as we read it just before we sent the write, and as we last saw it afterwards.
    _before: Json | None = None
    _after: Json | None = None
    _sent = False
    _raced = False

    def is_done(self) -> bool:
        step, tracker, document = self.step, self._tracker, self._read()
        done, earlier = self._steps_done(document), tracker.steps_before(step)
        if done < earlier:
            raise LaggingError("the registry still shows it without the previous step")
        if done > earlier:
            self._after = document
            return True
        if step.patch and not tracker.is_result(step, apply_patch(document, tracker.with_ids(step.patch)) or {}):
            raise StalePlanError(f'"{step.resource}" was saved again in another layout, which the patch does not fit.')
        self._before = document
        return False

    def send(self) -> None:
        self._sent = True
        if self.step.patch is None:
            body = self._tracker.with_ids(self.step.body)
            self._after = self._registry.replace(self._collection, self._resource_id, body)
        else:
            patch = self._tracker.with_ids(self.step.patch)
            self._after = self._registry.patch(self._collection, self._resource_id, patch)

    def finish(self) -> None:
        """Remove what our patch appended a second time, and report another write between our read and ours."""
        document, self._after = self._after or self._read(), None
        if self._sent and self._before and writes_between(self._before, document) > 1:
            self._raced = True
        self._before = None
        patch = self._tracker.with_ids(self.step.patch or [])
        repairs = without_repeats(document, patch)
        if repairs:
            self._registry.patch(self._collection, self._resource_id, repairs)
        at_risk = overwritten_paths(patch) if patch else ["any path"]
        if self._raced and at_risk:
            raise StalePlanError(
                f'"{self.step.resource}" was edited just before this write, which was made and may have overwritten '
                f"that edit at {', '.join(at_risk)}. Check it with whoever made the edit."
            )

    def _read(self) -> Json:
        document = self._registry.get(self._collection, self._resource_id)
        if document is None:
            raise LaggingError("the registry does not find it")
        return document


class DeleteWriter(Writer):
    def is_done(self) -> bool:
        document = self._registry.get(self._collection, self._resource_id)
        if document:
            self._steps_done(document)
            return False
        if any(item["$id"] == self._resource_id for item in self._registry.list(self._collection, summary=True)):
            raise LaggingError("it is listed, but cannot be looked up")
        return True

    def send(self) -> None:
        with suppress(NotFoundError):
            self._registry.delete(self._collection, self._resource_id)


class DescriptorWriter(Writer):
    """Creates, replaces or deletes a descriptor. With `restoring`, the step undoes one of the plan's."""

    def __init__(self, step: Step, tracker: PlanTracker, sandbox: Sandbox, restoring: bool = False) -> None:
        super().__init__(step, tracker, sandbox)
        self._restoring = restoring

    def is_done(self) -> bool:
        step, tracker = self.step, self._tracker
        live = with_unlisted(tracker, self._ref, self._registry.descriptors(self._resource_id), self._sandbox)
        if self._restoring:
            return bool(tracker.matching_descriptors(step.body or {}, live))
        live = tracker.as_planned(self._ref, live)
        changes = descriptor_changes(tracker, self._ref, [step], live) if step.id else {}
        if step.id in changes:
            raise StalePlanError(changes[step.id])
        return tracker.descriptor_done(step, live)

    def send(self) -> None:
        body = self._tracker.with_ids(self.step.body)
        if self.step.id is None:
            self._create(body)
        elif body:
            self._registry.replace_descriptor(self._tracker.descriptor_id(self.step.id), body)
        else:
            with suppress(NotFoundError):
                self._registry.delete_descriptor(self._tracker.descriptor_id(self.step.id))

    def _create(self, body: Json) -> None:
        known = self._tracker.new_descriptors.setdefault(self._ref, set())
        try:
            known.add(self._registry.create_descriptor(body)["@id"])
        except DuplicateDescriptorError as error:
            if error.existing_id:
                known.add(error.existing_id)
            raise


class ExternalWriter(Writer):
    """Writes a kind outside the registry. None of those services has an idempotency key."""

    reads_first = True
    adds_up = True

    def is_done(self) -> bool:
        documents = EXTERNAL_KINDS[self.step.kind].fetch(self._sandbox)
        change = external_change(self._tracker, self.step, documents)
        if change:
            raise StalePlanError(change)
        return bool(self._tracker.external_results(self.step, documents))

    def send(self) -> None:
        EXTERNAL_KINDS[self.step.kind].perform(self._sandbox, self._tracker.request(self.step))

    def is_too_early(self, refusal: PlatformError) -> bool:
        return EXTERNAL_KINDS[self.step.kind].is_too_early(self._tracker.request(self.step), refusal)


def writer_for(step: Step, tracker: PlanTracker, sandbox: Sandbox) -> Writer:
    if step.kind == DESCRIPTOR:
        return DescriptorWriter(step, tracker, sandbox)
    if step.kind in EXTERNAL_KINDS:
        return ExternalWriter(step, tracker, sandbox)
    if step.action == "create":
        return CreateWriter(step, tracker, sandbox)
    if step.action == "delete":
        return DeleteWriter(step, tracker, sandbox)
    return UpdateWriter(step, tracker, sandbox)
