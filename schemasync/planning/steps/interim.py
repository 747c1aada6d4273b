"""The states that a resource passes through while a plan is applied."""

from dataclasses import dataclass, replace

from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import CONTAINED, TENANT, FieldPath, uncovered
from schemasync.model.refs import Ref
from schemasync.model.resources import Includes, Resource


@dataclass(frozen=True, eq=False)
class Transition:
    """Takes one resource to `state`, descriptors and union tag aside. An absent state deletes it."""

    state: Resource
    detail: str = ""

    @property
    def ref(self) -> Ref:
        return self.state.ref


def is_updatable(old: Descriptor, new: Descriptor | None) -> bool:
    """Tell whether `old` may stay until `new` overwrites it. If it points elsewhere, it would hold on to that."""
    return new is not None and (old.paths, old.destination) == (new.paths, new.destination)


def interim_state(old: Resource | None, new: Resource | None, shape: Resource) -> Resource:
    """Return `shape` as it is while resources are written: with the descriptors that stay, and no new union tag."""
    if old is None or new is None:
        return replace(shape, descriptors={}, profile=False)
    kept = {key: value for key, value in old.descriptors.items() if is_updatable(value, new.descriptors.get(key))}
    return replace(shape, descriptors=kept, profile=old.profile)


def without_losses(state: Resource, end: Resource, before: ResourceGraph, after: ResourceGraph) -> Resource:
    """Return `state` without what is dropped or retyped on the way to `end`."""
    includes: Includes = {}
    for ref, old in state.includes.items():
        if ref not in end.includes:
            continue
        picked = _common_paths(old, end.includes[ref])
        lasting = [path for path in picked if _keeps_type(path, before.fields(ref), after.fields(ref))]
        takes_all = not old and not end.includes[ref]
        if lasting or takes_all:
            includes[ref] = tuple(sorted(lasting))
    return replace(state, root=_common_field(state.root, end.root) or state.root, includes=includes)


def _common_paths(old: tuple[FieldPath, ...], new: tuple[FieldPath, ...]) -> set[FieldPath]:
    """Return what two `only` lists both take. An empty list takes everything."""
    if not old or not new:
        return {*old, *new}
    return {*old, *new} - {*uncovered(old, new), *uncovered(new, old)}


def _keeps_type(path: FieldPath, before: Field, after: Field) -> bool:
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
