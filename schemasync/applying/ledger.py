"""Telling from live documents how far a plan has got. There is no state file to ask."""

from collections.abc import Iterable
from typing import Any

from schemasync.model.alignment import align, same_descriptor
from schemasync.model.fields import Json
from schemasync.model.resources import Kind, Resource
from schemasync.planning.assumptions import by_id, content_of
from schemasync.planning.plan import Assumption, Plan, Step, digest_of
from schemasync.planning.symbols import substitute, symbol
from schemasync.xdm.descriptors import read_descriptor
from schemasync.xdm.layout import MalformedError
from schemasync.xdm.names import Dialect


class Ledger:
    """A plan, with the ids that its new resources have been given so far."""

    def __init__(self, plan: Plan, tenant: str) -> None:
        self.plan = plan
        self.new_ids: dict[str, str] = {}
        self.assumed: dict[str, Assumption] = {assumption.resource: assumption for assumption in plan.assumptions}
        #: The steps on each registry resource, in order.
        self.chains: dict[str, list[Step]] = {}
        self._tenant = tenant
        for step in plan.steps:
            if step.kind not in ("descriptor", "mapper"):
                self.chains.setdefault(step.resource, []).append(step)

    def kind(self, title: str) -> Kind:
        kind = self.chains[title][0].kind if title in self.chains else self.assumed[title].kind
        assert kind != "descriptor"
        return kind

    def record(self, title: str, resource_id: str) -> None:
        self.new_ids[symbol(self.kind(title), title)] = resource_id

    def id_of(self, title: str) -> str | None:
        if title in self.assumed:
            return self.assumed[title].id
        return self.new_ids.get(symbol(self.kind(title), title)) if title in self.chains else None

    def real(self, value: Any) -> Any:
        """A body or patch with the ids known so far in place of their symbols."""
        return substitute(value, lambda ref: self.new_ids.get(ref, ref))

    def model(self, title: str, document: Json) -> Resource:
        return by_id(document, self.kind(title), self._tenant)

    def steps_done(self, title: str, document: Json) -> int | None:
        """How many of a resource's steps this document reflects; None if it is in no state that the plan knows."""
        try:
            live = self.model(title, document)
        except MalformedError:
            return None
        if title in self.assumed and digest_of(content_of(live)) == self.assumed[title].fingerprint:
            return 0
        chain = self.chains.get(title, [])
        return next((n for n in range(len(chain), 0, -1) if self._is_result(chain[n - 1], live)), None)

    def is_result(self, step: Step, document: Json) -> bool:
        try:
            return self._is_result(step, self.model(step.resource, document))
        except MalformedError:
            return False

    def _is_result(self, step: Step, live: Resource) -> bool:
        if not (content := step.result or step.body):
            return False
        expected = self.model(step.resource, self.real(content))
        return expected.classes == live.classes and align(expected, live) == live

    def position(self, step: Step) -> int:
        return next(index for index, other in enumerate(self.chains[step.resource]) if other is step)

    def copies(self, body: Json, descriptors: Iterable[Json]) -> list[Json]:
        """The live descriptors that say what this body says."""
        body = self.real(body)
        dialect = Dialect(f"_{self._tenant}")
        wanted = read_descriptor(body, dialect)
        found = []
        for raw in descriptors:
            if all(raw.get(key) == body.get(key) for key in ("@type", "xdm:sourceSchema")):
                try:
                    live = read_descriptor(raw, dialect)
                except MalformedError:
                    continue
                if len(live) == len(wanted) and all(map(same_descriptor, wanted, live)):
                    found.append(raw)
        return found

    def descriptor_done(self, step: Step, descriptors: list[Json]) -> bool:
        """`descriptors` are the live ones of the step's resource."""
        if step.id:
            descriptors = [raw for raw in descriptors if raw.get("@id") == step.id]
        elif step.resource in self.assumed:
            descriptors = [raw for raw in descriptors if raw.get("@id") not in self.assumed[step.resource].descriptors]
        return bool(self.copies(step.body, descriptors)) if step.body else not descriptors

    def starting_point(self, title: str) -> Resource | None:
        """The resource as the plan found it or creates it, for saying what has moved since."""
        content = self.assumed[title].content if title in self.assumed else self.real(self.chains[title][0].body)
        return self.model(title, content) if content else None
