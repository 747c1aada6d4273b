"""The writes that take a resource's live descriptors to the wanted ones."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from schemasync.model.descriptors import Descriptor, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.refs import Ref
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.plan import DESCRIPTOR, Step, StepAction
from schemasync.planning.steps.interim import is_updatable
from schemasync.xdm.descriptors import read_descriptor, write_descriptor
from schemasync.xdm.live import Live
from schemasync.xdm.names import Dialect


@dataclass(frozen=True)
class RankedStep:
    step: Step
    rank: int
    #: Whether it lets go of something, and so comes before any field changes.
    releases: bool
    #: What a create step creates.
    descriptor: Descriptor | None = None


def descriptor_steps(
    owner: Ref, comparison: Comparison, live: Live, recreated: Collection[DescriptorKey], dialect: Dialect
) -> Iterator[RankedStep]:
    """Yield the steps for one resource. Those in `recreated` are deleted and created again, changed or not."""
    before, after = comparison.sides(owner)
    old = before.descriptors if before else {}
    new = after.descriptors if after else {}
    raws = live.raw_descriptors.get(owner, {})
    outdated = [key for key in old if old[key] != new.get(key) or key in recreated]
    outdated_raws: dict[str, Json] = {}
    for key in outdated:
        outdated_raws.update((raw["@id"], raw) for raw in raws[key])

    updated = set()
    for descriptor_id, raw in outdated_raws.items():
        covered = _covered_by(raw, raws, dialect)
        first = covered[0]
        staying = [descriptor for descriptor in covered if descriptor.key not in outdated]
        successor = None if first.key in recreated else new.get(first.key)
        if staying:
            rest = Descriptor(first.type, tuple(descriptor.path for descriptor in staying), first.values)
            body = write_descriptor(rest, owner, dialect)
            yield RankedStep(_step("replace", owner, first, descriptor_id, body), first.row.rank, releases=True)
        elif len(covered) == 1 and successor and is_updatable(first, successor) and first.key not in updated:
            updated.add(first.key)
            step = _step("replace", owner, successor, descriptor_id, write_descriptor(successor, owner, dialect))
            # A primary identity steps down before another takes its place.
            yield RankedStep(step, first.row.rank, releases=first.primary and not successor.primary)
        else:
            yield RankedStep(_step("delete", owner, first, descriptor_id, None), first.row.rank, releases=True)
    for key, descriptor in sorted(new.items()):
        if (key in outdated or key not in old) and key not in updated:
            step = _step("create", owner, descriptor, None, write_descriptor(descriptor, owner, dialect))
            yield RankedStep(step, descriptor.row.rank, releases=False, descriptor=descriptor)


def _covered_by(raw: Json, raws: dict[DescriptorKey, list[Json]], dialect: Dialect) -> list[Descriptor]:
    """List the model's descriptors that were read from a native one."""
    covered = []
    for descriptor in read_descriptor(raw, dialect):
        covered.append(descriptor if raw in raws[descriptor.key] else replace(descriptor, second=True))
    return covered


def _step(action: StepAction, owner: Ref, descriptor: Descriptor, descriptor_id: str | None, body: Json | None) -> Step:
    return Step(
        action=action,
        kind=DESCRIPTOR,
        resource=owner.name,
        owner_kind=owner.kind,
        stage=0,
        detail=descriptor.label_with_path,
        id=descriptor_id,
        body=body,
    )
