"""Telling from live documents how far a plan has got. There is no state file to ask."""

from collections.abc import Iterable, Mapping
from typing import Any

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.kinds.interface import Request
from schemasync.model.alignment import align, same_descriptor
from schemasync.model.fields import Json
from schemasync.model.refs import REGISTRY_NOUNS, Kind, Ref, by_title
from schemasync.model.resources import Resource
from schemasync.planning.plan import DESCRIPTOR, Assumption, Plan, Step, digest_of
from schemasync.xdm.canonical import canonical_resource, read_with_ids
from schemasync.xdm.descriptors import read_descriptor
from schemasync.xdm.layout import MalformedError
from schemasync.xdm.names import Dialect
from schemasync.xdm.placeholders import placeholder, substitute


class PlanTracker:
    """A plan, with the ids that its new resources have been given so far."""

    def __init__(self, plan: Plan, tenant: str) -> None:
        self.plan = plan
        self.assumed: dict[Ref, Assumption] = {assumption.ref: assumption for assumption in plan.assumptions}
        #: The steps that write each registry resource's own document, in order.
        self.steps: dict[Ref, list[Step]] = {}
        for step in plan.steps:
            if step.kind in REGISTRY_NOUNS:
                self.steps.setdefault(by_title(step.kind, step.resource), []).append(step)
        #: Every registry resource that the plan knows.
        self.refs = sorted({*self.steps, *self.assumed})
        self._by_title = {ref.name: ref for ref in self.refs}
        self._new_ids: dict[str, str] = {}
        self._tenant = tenant
        #: The ids of the descriptors that this run has created or been told of, by resource. A listing may lack them.
        self.new_descriptors: dict[Ref, set[str]] = {}
        #: The present id of each descriptor that an earlier run deleted and then put back.
        self._restored_ids: dict[str, str] = {}
        #: The ids of such descriptors that look like one which the plan creates again.
        self._put_back: set[str] = set()

    def named(self, title: str, kind: Kind | None) -> Ref:
        """Find a registry resource of the plan. A plan states the kind only where the title is not enough."""
        if kind:
            return by_title(kind, title)
        return self._by_title.get(title, Ref(title, "schema"))

    def ref_of(self, step: Step) -> Ref:
        """Return the resource that a step writes, or whose descriptor it writes."""
        return self.named(step.resource, step.owner_kind if step.kind == DESCRIPTOR else step.kind)

    def kind(self, ref: Ref) -> Kind:
        return self.steps[ref][0].kind if ref in self.steps else self.assumed[ref].kind

    def record_id(self, ref: Ref, resource_id: str) -> None:
        self._new_ids[placeholder(ref)] = resource_id

    def id_of(self, ref: Ref) -> str | None:
        if ref in self.assumed:
            return self.assumed[ref].id
        return self._new_ids.get(placeholder(ref)) if ref in self.steps else None

    def with_ids(self, value: Any) -> Any:
        """Copy a body or patch, with the ids known so far in place of their placeholders."""
        return substitute(value, lambda text: self._new_ids.get(text, text))

    def read(self, ref: Ref, document: Json) -> Resource:
        return read_with_ids(document, self.kind(ref), self._tenant)

    def steps_done(self, ref: Ref, document: Json) -> int | None:
        """Count the resource's steps that this document reflects; None if it is in no state that the plan knows."""
        try:
            live = self.read(ref, document)
        except MalformedError:
            return None
        steps = self.steps.get(ref, [])
        is_unchanged = ref in self.assumed and digest_of(canonical_resource(live)) == self.assumed[ref].fingerprint
        # The fingerprint of a schema on a custom class does not cover its `required`.
        if is_unchanged and not any(map(_required_operations, steps)):
            return 0
        for count in range(len(steps), 0, -1):
            if self._is_result(steps[count - 1], live):
                return count
        return 0 if is_unchanged else None

    def is_result(self, step: Step, document: Json) -> bool:
        """Tell whether this is what the step leaves behind."""
        try:
            return self._is_result(step, self.read(self.ref_of(step), document))
        except MalformedError:
            return False

    def _is_result(self, step: Step, live: Resource) -> bool:
        content = step.result or step.body
        if not content:
            return False
        expected = self.read(self.ref_of(step), self.with_ids(content))
        if _drops_required(step) and expected.root.attributes.get("required") != live.root.attributes.get("required"):
            return False
        return expected.classes == live.classes and align(expected, live) == live

    def steps_before(self, step: Step) -> int:
        """Count the earlier steps on the same resource."""
        return next(index for index, other in enumerate(self.steps[self.ref_of(step)]) if other is step)

    def starting_point(self, ref: Ref) -> Resource | None:
        """Return the resource as the plan found it or creates it, for saying what has changed since."""
        content = self.assumed[ref].content if ref in self.assumed else self.with_ids(self.steps[ref][0].body)
        return self.read(ref, content) if content else None

    def matching_descriptors(self, body: Json, descriptors: Iterable[Json]) -> list[Json]:
        """Keep the live descriptors that say what this body says."""
        body = self.with_ids(body)
        dialect = Dialect(f"_{self._tenant}")
        wanted = read_descriptor(body, dialect)
        found = []
        for raw in descriptors:
            if raw.get("@type") != body.get("@type") or raw.get("xdm:sourceSchema") != body.get("xdm:sourceSchema"):
                continue
            try:
                live = read_descriptor(raw, dialect)
            except MalformedError:
                continue
            if len(live) == len(wanted) and all(map(same_descriptor, wanted, live)):
                found.append(raw)
        return found

    def as_planned(self, ref: Ref, descriptors: list[Json]) -> list[Json]:
        """Give a descriptor that an earlier run deleted and put back the id under which the plan knows it."""
        assumed = self.assumed[ref].descriptors if ref in self.assumed else {}
        by_id = {raw["@id"]: raw for raw in descriptors}
        for planned_id in assumed.keys() - by_id.keys():
            new = [raw for descriptor_id, raw in by_id.items() if descriptor_id not in assumed]
            copies = self.matching_descriptors(assumed[planned_id], new)
            if copies and (copies[0]["@id"] in self._put_back or not self._creations(ref, copies[0])):
                self._restored_ids[planned_id] = copies[0]["@id"]
                by_id[planned_id] = by_id.pop(copies[0]["@id"]) | {"@id": planned_id}
        return list(by_id.values())

    def descriptor_id(self, planned_id: str) -> str:
        return self._restored_ids.get(planned_id, planned_id)

    def find_put_back(self, descriptors: Mapping[str, list[Json]], pending: list[Step]) -> bool:
        """Look for descriptors that the plan deletes and creates again, and that are there before their turn.

        An earlier run put those back, so they are still to be deleted. Tells whether there are any.
        """
        stages = [step.stage for step in pending if step.kind in REGISTRY_NOUNS]
        if not stages:
            return False
        for ref, assumption in self.assumed.items():
            for raw in descriptors.get(assumption.id, ()):
                is_new = raw["@id"] not in assumption.descriptors
                if is_new and any(step.stage > min(stages) for step in self._creations(ref, raw)):
                    self._put_back.add(raw["@id"])
        return bool(self._put_back)

    def _creations(self, ref: Ref, raw: Json) -> list[Step]:
        """List the steps that create a descriptor like this one."""
        found = []
        for step in self.plan.steps:
            is_create = step.kind == DESCRIPTOR and step.action == "create" and self.ref_of(step) == ref
            if is_create and self.matching_descriptors(step.body or {}, [raw]):
                found.append(step)
        return found

    def descriptor_done(self, step: Step, descriptors: list[Json]) -> bool:
        """Tell whether a descriptor step is done, given the live descriptors of its resource."""
        owner = self.ref_of(step)
        if step.id:
            descriptors = [raw for raw in descriptors if raw.get("@id") == step.id]
        elif owner in self.assumed:
            descriptors = [raw for raw in descriptors if raw.get("@id") not in self.assumed[owner].descriptors]
        if step.body is None:
            return not descriptors
        return bool(self.matching_descriptors(step.body, descriptors))

    def request(self, step: Step) -> Request:
        """Return the write of a step outside the registry, with the ids known so far."""
        return Request(step.action, self.with_ids(step.body), step.id, step.patch)

    def external_results(self, step: Step, documents: list[Json]) -> list[Json]:
        """Keep the documents that show a step outside the registry as done."""
        return EXTERNAL_KINDS[step.kind].verify(self.request(step), documents)


def _required_operations(step: Step) -> list[Json]:
    """Return the operations with which a step changes what a schema itself requires."""
    if step.kind != "schema":
        return []
    return [operation for operation in step.patch or () if operation["path"] in ("/required", "/required/-")]


def _drops_required(step: Step) -> bool:
    return any(operation["op"] != "add" for operation in _required_operations(step))
