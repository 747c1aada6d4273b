"""Each kind of step: how to send it, and how to tell from the sandbox that it has happened."""

import json
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

from jsonpointer import resolve_pointer

from schemasync.applying.ledger import Ledger
from schemasync.applying.survey import what_moved
from schemasync.errors import SchemasyncError, StalePlanError
from schemasync.model.fields import Json
from schemasync.planning.mappers import made_from
from schemasync.planning.plan import Step
from schemasync.platform import NotFoundError, Sandbox
from schemasync.xdm.layout import COLLECTIONS
from schemasync.xdm.patches import apply_patch


class LaggingError(SchemasyncError):
    """The registry does not show an earlier write yet."""


class Write(ABC):
    #: Whether to read before the first attempt too, because the registry would not refuse a repeat.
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
                raise LaggingError("it is listed, but cannot be looked up yet")
            self._ledger.record(self.step.resource, document["$id"])
            return self._steps_done(document) > 0
        return False

    def send(self) -> None:
        created = self._registry.create(self._collection, self._ledger.real(self.step.body))
        self._ledger.record(self.step.resource, created["$id"])


class Update(Write):
    reads_first = True

    def is_done(self) -> bool:
        step, ledger = self.step, self._ledger
        if not (document := self._registry.get(self._collection, self._resource_id)):
            raise LaggingError("the registry does not find it")
        done, position = self._steps_done(document), ledger.position(step)
        if done < position:
            raise LaggingError("the registry still shows it without the previous step")
        if done > position:
            self._remove_repeats(document)
        elif step.patch and not ledger.is_result(step, apply_patch(document, ledger.real(step.patch)) or {}):
            raise StalePlanError(f'"{step.resource}" was saved again in another layout, which the patch does not fit.')
        return done > position

    def send(self) -> None:
        if self.step.patch is None:
            self._registry.replace(self._collection, self._resource_id, self._ledger.real(self.step.body))
        else:
            self._remove_repeats(
                self._registry.patch(self._collection, self._resource_id, self._ledger.real(self.step.patch))
            )

    def _remove_repeats(self, document: Json) -> None:
        """Without If-Match, two applies can both append one entry. Whoever sees that takes the repeat out."""
        repairs = []
        for path in {op["path"].removesuffix("/-") for op in self.step.patch or () if op["path"].endswith("/-")}:
            entries = resolve_pointer(document, path, None)
            unique = (
                list({_identity(entry): entry for entry in entries}.values()) if isinstance(entries, list) else entries
            )
            if unique != entries:
                repairs.append({"op": "replace", "path": path, "value": unique})
        if repairs:
            self._registry.patch(self._collection, self._resource_id, repairs)


def _identity(entry: Any) -> str:
    return repr(
        (entry["$ref"], entry.get("meta:refProperty")) if isinstance(entry, dict) and "$ref" in entry else entry
    )


class Delete(Write):
    reads_first = True

    def is_done(self) -> bool:
        if document := self._registry.get(self._collection, self._resource_id):
            self._steps_done(document)
        return document is None

    def send(self) -> None:
        with suppress(NotFoundError):
            self._registry.delete(self._collection, self._resource_id)


class DescriptorWrite(Write):
    def is_done(self) -> bool:
        return self._ledger.descriptor_done(self.step, self._registry.descriptors(self._resource_id))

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
