"""The writes that take a resource's live descriptors to the wanted ones."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.paths import dotted
from schemasync.model.resources import Resource
from schemasync.planning.plan import Step
from schemasync.planning.transit import is_updatable
from schemasync.xdm.descriptors import read_descriptor, write_descriptor
from schemasync.xdm.names import Dialect

#: A descriptor may need those of lower ranks. They are created upwards and removed downwards.
_RANKS = {
    types.PRIMARY_KEY: 1,
    types.VERSION: 2,
    types.REFERENCE_IDENTITY: 2,
    types.ONE_TO_ONE: 3,
    types.RELATIONSHIP: 3,
}
LINK_RANK = 3


@dataclass(frozen=True)
class Ranked:
    """`early` steps release something, and go before any field changes."""

    early: bool
    rank: int
    step: Step


def descriptor_steps(
    before: Resource | None,
    after: Resource | None,
    holders: dict[DescriptorKey, list[Json]],
    lifted: Collection[DescriptorKey],
    dialect: Dialect,
) -> Iterator[Ranked]:
    """Those that are `lifted` are deleted and created again, even if they do not change."""
    old, new = before.descriptors if before else {}, after.descriptors if after else {}
    owner = after or before
    assert owner

    def ranked(early: bool, descriptor: Descriptor, raw: Json | None, body: Descriptor | None) -> Ranked:
        on = f" on {dotted(descriptor.path)}" if len(descriptor.paths) == 1 else ""
        step = Step(
            action="create" if raw is None else "replace" if body else "delete",
            kind="descriptor",
            resource=owner.title,
            stage=0,
            detail=descriptor.label + on,
            id=raw["@id"] if raw else None,
            body=write_descriptor(body, owner.title, dialect) if body else None,
        )
        return Ranked(early, _RANKS.get(descriptor.type, 0), step)

    stale = [key for key in old if old[key] != new.get(key) or key in lifted]
    replaced = set()
    for raw in {raw["@id"]: raw for key in stale for raw in holders[key]}.values():
        covered = [d if raw in holders[d.key] else replace(d, second=True) for d in read_descriptor(raw, dialect)]
        first, staying = covered[0], [descriptor for descriptor in covered if descriptor.key not in stale]
        successor = None if first.key in lifted else new.get(first.key)
        if staying:
            rest = Descriptor(first.type, tuple(descriptor.path for descriptor in staying), first.values)
            yield ranked(True, first, raw, rest)
        elif len(covered) == 1 and successor and is_updatable(first, successor) and first.key not in replaced:
            replaced.add(first.key)
            # A primary identity steps down before another takes its place.
            yield ranked(first.primary and not successor.primary, successor, raw, successor)
        else:
            yield ranked(True, first, raw, None)
    for key, descriptor in sorted(new.items()):
        if (key in stale or key not in old) and key not in replaced:
            yield ranked(False, descriptor, None, descriptor)
