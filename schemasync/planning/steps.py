"""The plan's steps, in stages."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from schemasync.model.fields import Json
from schemasync.model.resources import Resource
from schemasync.model.world import World
from schemasync.planning.comparison import Comparison
from schemasync.planning.descriptor_steps import LINK_RANK, Ranked, descriptor_steps
from schemasync.planning.live import Live
from schemasync.planning.mappers import mapper_body
from schemasync.planning.ordering import levels, order_writes
from schemasync.planning.plan import Step
from schemasync.planning.symbols import symbol
from schemasync.planning.transit import Write
from schemasync.planning.untangling import Owned
from schemasync.xdm.names import Dialect, tenant_key_of
from schemasync.xdm.patches import build_patch
from schemasync.xdm.resources import write_resource


def build_steps(comparison: Comparison, live: Live, destructive: Collection[str]) -> tuple[list[Step], set[Owned]]:
    """Release descriptors and schemas; write resources; add identities, union tags, relationships; delete the rest.

    Also returns the descriptors that the steps take off and put back.
    """
    before, after = comparison.before.resources, comparison.after.resources
    builder = _Builder(comparison, live)
    writes, lifted = order_writes(comparison, destructive)
    ranked: list[Ranked] = []
    for title in sorted({*comparison.changed, *(owner for owner, _ in lifted)}):
        holders, keys = live.holders.get(title, {}), {key for owner, key in lifted if owner == title}
        ranked += descriptor_steps(before.get(title), after.get(title), holders, keys, builder.dialect)
    in_the_way = {write.state.title for group in writes for write in group if write.state.absent}
    deleted = [title for title in comparison.changed if title not in after and title not in in_the_way]
    components = {title for title in deleted if not before[title].is_schema}
    kept = [after[title] for title in comparison.changed if title in after]
    stages = [
        *(_of_rank(ranked, True, rank) for rank in range(LINK_RANK, -1, -1)),
        [builder.delete(title) for title in deleted if before[title].is_schema],
        # A resource that is written in two parts may leave nothing for one of them.
        *([step for step in map(builder.write, group) if step.patch != []] for group in writes),
        *(_of_rank(ranked, False, rank) for rank in range(LINK_RANK)),
        [builder.enable_profile(r.title) for r in kept if r.profile and not builder.states[r.title].profile],
        _of_rank(ranked, False, LINK_RANK) + [builder.mapper(resource) for resource in kept if resource.mapper],
        *(
            [builder.delete(title) for title in sorted(group)]
            for group in _deletion_levels(components, comparison.before)
        ),
    ]
    for number, stage in enumerate(filter(None, stages), 1):
        for step in stage:
            step.stage = number
    return [step for stage in stages for step in stage], lifted


def _of_rank(ranked: Iterable[Ranked], early: bool, rank: int) -> list[Step]:
    return [item.step for item in ranked if (item.early, item.rank) == (early, rank)]


def _deletion_levels(titles: set[str], world: World) -> list[list[str]]:
    """Dependants first. A class that includes a field group meant for it goes before that group."""
    return levels({title: [*(world.referrers.get(title, set()) & titles) - world.below(title)] for title in titles})


class _Builder:
    """Keeps each resource's document and model as the steps so far leave them."""

    def __init__(self, comparison: Comparison, live: Live) -> None:
        self._live = live
        self._retitled = dict(comparison.retitled)
        self.states = dict(comparison.before.resources)
        created = [comparison.after.resources[title] for title in comparison.changed if title not in self.states]
        ids = live.ids | {r.title: symbol(r.kind, r.title) for r in created if r.kind != "mapper"}
        titles = {resource_id: title for title, resource_id in ids.items()}
        self.dialect = replace(live.dialect, id_of=lambda r: ids.get(r, r), title_of=lambda r: titles.get(r, r))
        self._documents: dict[str, Json] = {}

    def write(self, write: Write) -> Step:
        state, title = write.state, write.state.title
        if state.absent:
            return self.delete(title)
        step = Step(action="create", kind=state.kind, resource=title, stage=0, detail=write.detail)
        if title not in self.states:
            self._documents[title] = step.body = write_resource(state, self.dialect)
        else:
            self._update(step, self.states[title], state)
        self.states[title] = state
        return step

    def _update(self, step: Step, before: Resource, after: Resource) -> None:
        title = after.title
        document = self._documents.get(title) or self._live.document(title)
        dialect = self._dialect_for(document)
        before = replace(before, title=str(document.get("title") or ""))
        if self._retitled.pop(title, None) is None:
            after = replace(after, title=before.title)
        step.id = dialect.id_of(title)
        if before.base != after.base or before.root.type != after.root.type:
            # Adobe shows a change of class only by PUT.
            step.action = "replace"
            self._documents[title] = step.body = write_resource(after, dialect)
        else:
            step.action = "patch"
            step.patch, self._documents[title] = build_patch(document, before, after, dialect)
            step.result = write_resource(after, dialect)

    def _dialect_for(self, document: Json) -> Dialect:
        return replace(self.dialect, tenant_key=tenant_key_of(document) or self.dialect.tenant_key)

    def enable_profile(self, title: str) -> Step:
        return self.write(Write(replace(self.states[title], profile=True), "enable Profile"))

    def delete(self, title: str) -> Step:
        return Step(action="delete", kind=self.states[title].kind, resource=title, stage=0, id=self._live.ids[title])

    def mapper(self, resource: Resource) -> Step:
        assert resource.mapper
        body = mapper_body(resource.title, resource.mapper, self.dialect)
        return Step(action="create", kind="mapper", resource=resource.title, stage=0, body=body)
