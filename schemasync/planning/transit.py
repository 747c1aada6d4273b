"""The states that a resource passes through while a plan is applied."""

from dataclasses import dataclass, replace

from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, TENANT, FieldPath, is_within
from schemasync.model.resources import Resource
from schemasync.model.world import World


@dataclass(frozen=True, eq=False)
class Write:
    """Takes one resource to `state`, descriptors and union tag aside. An absent state deletes it."""

    state: Resource
    detail: str = ""


def is_updatable(old: Descriptor, new: Descriptor | None) -> bool:
    """Whether `old` may stay until `new` overwrites it. One that points elsewhere would pin what it leaves."""
    return new is not None and (old.paths, old.destination) == (new.paths, new.destination)


def in_transit(old: Resource | None, new: Resource | None, shape: Resource) -> Resource:
    """`shape` as it is while resources are written: with the descriptors that stay so long, and no new union tag."""
    if old is None or new is None:
        return replace(shape, descriptors={}, profile=False)
    kept = {key: value for key, value in old.descriptors.items() if is_updatable(value, new.descriptors.get(key))}
    return replace(shape, descriptors=kept, profile=old.profile)


def without_losses(state: Resource, end: Resource, before: World, after: World) -> Resource:
    """`state` without what is dropped or retyped on the way to `end`."""
    includes = {}
    for ref, old in state.includes.items():
        if (new := end.includes.get(ref)) is None:
            continue
        shared = {p for one, other in ((old, new), (new, old)) for p in one if any(is_within(p, q) for q in other)}
        picked = (shared if old and new else old or new) or ()
        lasting = tuple(sorted(path for path in picked if _lasts(path, before.fields(ref), after.fields(ref))))
        if lasting or not (old or new):
            includes[ref] = lasting
    return replace(state, root=_common_field(state.root, end.root) or state.root, includes=includes)


def _lasts(path: FieldPath, before: Field, after: Field) -> bool:
    old, new = before.find(path), after.find(path)
    return old is not None and new is not None and old.type == new.type


def _common_field(before: Field, after: Field) -> Field | None:
    if (before.type, before.ref) != (after.type, after.ref):
        return None
    children = {}
    for name, child in before.children.items():
        kept = _common_field(child, after.children[name]) if name in after.children else None
        if kept is None and name in CONTAINED:
            return None
        if kept and (name != TENANT or kept != Field("object")):
            children[name] = kept
    return replace(before, children=children)
