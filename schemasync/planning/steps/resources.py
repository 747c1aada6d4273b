"""The steps that create, patch, replace and delete registry resources."""

from dataclasses import replace

from schemasync.model.fields import Json
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.plan import Step
from schemasync.planning.steps.interim import Transition
from schemasync.xdm.live import Live
from schemasync.xdm.names import tenant_key_of, title_of
from schemasync.xdm.patches import UnpatchableError, build_patch
from schemasync.xdm.placeholders import placeholder
from schemasync.xdm.resources import write_resource


class ResourceSteps:
    """Builds steps in the order in which they run, keeping each document as the steps so far leave it."""

    def __init__(self, comparison: Comparison, live: Live) -> None:
        self._live = live
        self._to_retitle = set(comparison.retitled)
        self._states = dict(comparison.before.resources)
        self._documents: dict[Ref, Json] = {}
        ids = dict(live.ids)
        for ref in comparison.changed:
            if ref not in self._states and comparison.resource(ref).in_registry:
                ids[ref] = placeholder(ref)
        #: The sandbox's, with placeholders for the resources that the plan creates.
        self.dialect = replace(live.dialect, ids=ids, refs={resource_id: ref for ref, resource_id in ids.items()})

    def write(self, transition: Transition) -> Step:
        state, ref = transition.state, transition.ref
        if state.absent:
            return self.delete(ref)
        step = Step(action="create", kind=state.kind, resource=state.title, stage=0, detail=transition.detail)
        if ref in self._states:
            self._make_update(step, self._states[ref], state)
        else:
            self._documents[ref] = step.body = write_resource(state, self.dialect)
        self._states[ref] = state
        return step

    def enable_profile(self, ref: Ref) -> Step:
        return self.write(Transition(replace(self._states[ref], profile=True), "enable Profile"))

    def delete(self, ref: Ref) -> Step:
        return Step(action="delete", kind=self._states[ref].kind, resource=ref.name, stage=0, id=self._live.ids[ref])

    def _make_update(self, step: Step, before: Resource, after: Resource) -> None:
        ref = after.ref
        document = self._documents.get(ref) or self._live.document(ref)
        dialect = replace(self.dialect, tenant_key=tenant_key_of(document) or self.dialect.tenant_key)
        before = replace(before, title=title_of(document))
        if ref in self._to_retitle:
            self._to_retitle.remove(ref)
        else:
            # The files' title may have an id suffix that the live one must not get.
            after = replace(after, title=before.title)
        step.id = dialect.write_ref(ref)
        if before.base != after.base or before.root.type != after.root.type:
            # Adobe shows a change of class only by PUT.
            step.action = "replace"
            self._documents[ref] = step.body = write_resource(after, dialect)
            return
        try:
            step.patch, self._documents[ref] = build_patch(document, before, after, dialect)
        except UnpatchableError:
            raise UnpatchableError(ref) from None
        step.action = "patch"
        step.result = write_resource(after, dialect)
