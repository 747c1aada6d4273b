"""Each kind of step: how to send it, and how to tell from the sandbox that it has happened."""

import json
from abc import ABC, abstractmethod
from contextlib import suppress

from schemasync.applying.ledger import Ledger
from schemasync.applying.repairs import overwritten_paths, restoration, without_repeats, writes_between
from schemasync.applying.survey import descriptor_moves, what_moved
from schemasync.errors import PlatformError, SchemasyncError, StalePlanError
from schemasync.model.fields import Json
from schemasync.planning.mappers import made_from
from schemasync.planning.plan import Step
from schemasync.platform import NotFoundError, Sandbox
from schemasync.xdm.layout import COLLECTIONS
from schemasync.xdm.patches import apply_patch


class LaggingError(SchemasyncError):
    """The registry does not show an earlier write yet."""


class Write(ABC):
    #: Whether to read before each attempt, because the registry would refuse neither a repeat nor an overwrite.
    reads_first = False

    def __init__(self, step: Step, ledger: Ledger, sandbox: Sandbox) -> None:
        self.step = step
        self._ledger = ledger
        self._sandbox = sandbox
        self._registry = sandbox.registry

    @abstractmethod
    def is_done(self) -> bool:
        """Reads the sandbox. Raises StalePlanError if it is in a state that the plan does not know."""

    @abstractmethod
    def send(self) -> None: ...

    def mend(self) -> None:  # noqa: B027
        """Once it is done, undoes the harm of having met another writer. Can be repeated if a reply is unclear."""

    @property
    def _collection(self) -> str:
        return COLLECTIONS[self._ledger.kind(self.step.resource)]

    @property
    def _resource_id(self) -> str:
        return self._ledger.id_of(self.step.resource) or ""

    def _steps_done(self, document: Json) -> int:
        done = self._ledger.steps_done(self.step.resource, document)
        if done is None:
            raise StalePlanError(what_moved(self._ledger, self.step.resource, document))
        return done


class Create(Write):
    def is_done(self) -> bool:
        for summary in self._registry.find(self._collection, self.step.resource):
            if not (document := self._registry.get(self._collection, summary["$id"])):
                raise LaggingError("it is listed, but cannot be looked up")
            self._ledger.record(self.step.resource, document["$id"])
            return self._steps_done(document) > 0
        return False

    def send(self) -> None:
        created = self._registry.create(self._collection, self._ledger.real(self.step.body))
        self._ledger.record(self.step.resource, created["$id"])


class Update(Write):
    reads_first = True

    #: The document as we read it before we first sent the write, and as we last saw it afterwards.
    _before: Json | None = None
    _after: Json | None = None
    _sent = False

    def is_done(self) -> bool:
        step, ledger, document = self.step, self._ledger, self._read()
        done, position = self._steps_done(document), ledger.position(step)
        if done < position:
            raise LaggingError("the registry still shows it without the previous step")
        if done > position:
            self._after = document
            return True
        if step.patch and not ledger.is_result(step, apply_patch(document, ledger.real(step.patch)) or {}):
            raise StalePlanError(f'"{step.resource}" was saved again in another layout, which the patch does not fit.')
        if not self._sent:
            self._before = document
        return False

    def send(self) -> None:
        self._sent = True
        if self.step.patch is None:
            self._registry.replace(self._collection, self._resource_id, self._ledger.real(self.step.body))
        else:
            self._after = self._registry.patch(self._collection, self._resource_id, self._ledger.real(self.step.patch))

    def mend(self) -> None:
        """Takes out what two runs both appended, and puts back what another added between our read and our patch."""
        if not (patch := self._ledger.real(self.step.patch)):
            return
        document, self._after = self._after or self._read(), None
        repairs, lost = without_repeats(document, patch), []
        if self._sent and self._before and overwritten_paths(patch) and writes_between(self._before, document):
            found = restoration(self._before, document, patch, self._audit_log())
            repairs, lost = repairs + found.operations, found.lost
        if repairs:
            self._registry.patch(self._collection, self._resource_id, repairs)
        if lost:
            raise StalePlanError(
                f'"{self.step.resource}" was edited just before this patch, which was made and may have overwritten '
                f"that edit at {', '.join(lost)}. Check it with whoever made the edit."
            )

    def _read(self) -> Json:
        if not (document := self._registry.get(self._collection, self._resource_id)):
            raise LaggingError("the registry does not find it")
        return document

    def _audit_log(self) -> list[Json]:
        try:
            return self._registry.audit_log(self._resource_id)
        except PlatformError:
            return []


class Delete(Write):
    reads_first = True

    def is_done(self) -> bool:
        if document := self._registry.get(self._collection, self._resource_id):
            self._steps_done(document)
            return False
        if any(item["$id"] == self._resource_id for item in self._registry.list(self._collection, summary=True)):
            raise LaggingError("it is listed, but cannot be looked up")
        return True

    def send(self) -> None:
        with suppress(NotFoundError):
            self._registry.delete(self._collection, self._resource_id)


class DescriptorWrite(Write):
    def __init__(self, step: Step, ledger: Ledger, sandbox: Sandbox) -> None:
        super().__init__(step, ledger, sandbox)
        self.reads_first = step.id is not None

    def is_done(self) -> bool:
        step, live = self.step, self._registry.descriptors(self._resource_id)
        if step.id and (moves := descriptor_moves(self._ledger, step.resource, [step], live).get(step.id)):
            raise StalePlanError(moves)
        return self._ledger.descriptor_done(step, live)

    def send(self) -> None:
        body = self._ledger.real(self.step.body)
        if self.step.id is None:
            self._registry.create_descriptor(body)
        elif body:
            self._registry.replace_descriptor(self.step.id, body)
        else:
            with suppress(NotFoundError):
                self._registry.delete_descriptor(self.step.id)


class MapperWrite(Write):
    reads_first = True

    def is_done(self) -> bool:
        body = self._ledger.real(self.step.body)
        return any(made_from(mapper, body) for mapper in self._sandbox.mappers.list())

    def send(self) -> None:
        body = self.step.body or {}
        if "file" in body:
            self._sandbox.mappers.upload(body["file"], json.dumps(body["content"]).encode())
        else:
            self._sandbox.mappers.create(self._ledger.real(body))


def write_for(step: Step, ledger: Ledger, sandbox: Sandbox) -> Write:
    by_kind: dict[str, type[Write]] = {"descriptor": DescriptorWrite, "mapper": MapperWrite}
    by_action: dict[str, type[Write]] = {"create": Create, "patch": Update, "replace": Update, "delete": Delete}
    return (by_kind.get(step.kind) or by_action[step.action])(step, ledger, sandbox)
