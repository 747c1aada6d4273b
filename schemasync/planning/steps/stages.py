"""The plan's steps, in stages."""

from collections.abc import Iterator, Mapping

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.kinds.interface import Observed
from schemasync.model.descriptors import ONE_TO_ONE, TYPES
from schemasync.model.links import reference_key
from schemasync.model.refs import Kind, Ref
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.plan import Step
from schemasync.planning.steps.descriptors import RankedStep, descriptor_steps
from schemasync.planning.steps.ordering import WriteOrder, levels
from schemasync.planning.steps.resources import ResourceSteps
from schemasync.xdm.live import Live

_LINK_RANK = TYPES[ONE_TO_ONE].rank


def build_steps(comparison: Comparison, live: Live, external: Mapping[Kind, Observed], order: WriteOrder) -> list[Step]:
    """Build every step, and number the stages that have any."""
    steps = []
    stages = _Stages(comparison, live, external, order).in_order()
    for number, stage in enumerate(filter(None, stages), 1):
        for step in stage:
            step.stage = number
        steps += stage
    return steps


class _Stages:
    def __init__(
        self, comparison: Comparison, live: Live, external: Mapping[Kind, Observed], order: WriteOrder
    ) -> None:
        self._comparison = comparison
        self._external = external
        self._order = order
        self._resources = ResourceSteps(comparison, live)
        self._descriptors: list[RankedStep] = []
        for ref in sorted({*comparison.changed, *(owner for owner, _ in order.recreated)}):
            recreated = {key for owner, key in order.recreated if owner == ref}
            self._descriptors += descriptor_steps(ref, comparison, live, recreated, self._resources.dialect)

    def in_order(self) -> Iterator[list[Step]]:
        deleted = self._deleted()
        yield self._external_steps("first")
        for rank in range(_LINK_RANK, -1, -1):
            yield self._descriptor_steps(rank, releases=True)
        yield [self._resources.delete(ref) for ref in deleted if ref.kind == "schema"]
        for group in self._order.groups:
            # A resource that is written in two parts may leave nothing for one of them.
            yield [step for step in map(self._resources.write, group) if step.patch != []]
        for rank in range(_LINK_RANK):
            yield self._descriptor_steps(rank, releases=False)
        links = [item for item in self._descriptors if item.rank == _LINK_RANK and not item.releases]
        yield [item.step for item in links if not self._would_stop_union_tag(item)]
        yield self._profile_steps()
        yield [item.step for item in links if self._would_stop_union_tag(item)] + self._external_steps("after tags")
        for refs in self._users_first({ref for ref in deleted if ref.kind != "schema"}):
            yield [self._resources.delete(ref) for ref in sorted(refs)]
        yield self._external_steps("last")

    def _deleted(self) -> list[Ref]:
        """List the resources to delete, apart from those whose delete is among the ordered writes."""
        ordered: set[Ref] = set()
        for group in self._order.groups:
            ordered.update(write.ref for write in group if write.state.absent)
        remaining = self._comparison.after.resources
        return [ref for ref in self._comparison.changed if ref not in remaining and ref not in ordered]

    def _descriptor_steps(self, rank: int, releases: bool) -> list[Step]:
        return [item.step for item in self._descriptors if item.rank == rank and item.releases == releases]

    def _would_stop_union_tag(self, link: RankedStep) -> bool:
        """Tell whether this is a one-to-one link without a reference identity. A schema with one is refused the tag."""
        if link.descriptor is None or link.descriptor.type != ONE_TO_ONE:
            return False
        owner = self._comparison.after.resources.get(Ref(link.step.resource, "schema"))
        return owner is not None and owner.profile and reference_key(link.descriptor) not in owner.descriptors

    def _profile_steps(self) -> list[Step]:
        steps = []
        for ref in self._comparison.changed:
            before, after = self._comparison.sides(ref)
            if after and after.profile and not (before and before.profile):
                steps.append(self._resources.enable_profile(ref))
        return steps

    def _external_steps(self, phase: str) -> list[Step]:
        steps = []
        for ref in self._comparison.changed:
            kind = EXTERNAL_KINDS.get(ref.kind)
            if kind is None or kind.phase != phase:
                continue
            document = self._external[kind.name].documents.get(ref)
            for request in kind.steps(self._comparison.after.resources[ref], document, self._resources.dialect):
                steps.append(Step(kind=kind.name, resource=ref.name, stage=0, **vars(request)))
        return steps

    def _users_first(self, refs: set[Ref]) -> list[list[Ref]]:
        """Group resources for deleting. A class that includes a field group meant for it goes before that group."""
        graph = self._comparison.before
        return levels({ref: list((graph.referrers.get(ref, set()) & refs) - graph.with_parts(ref)) for ref in refs})
