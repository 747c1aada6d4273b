"""New resources that look like a live, unmanaged one under another title."""

from collections import Counter
from collections.abc import Collection, Hashable

from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison

#: The share of their traits that two resources must have in common.
_LIKENESS = 0.6


def suspected_retitles(comparison: Comparison, unmanaged: Collection[Ref]) -> dict[Ref, Ref]:
    """Map each resource that would be created to the unmanaged one that it resembles most, if it resembles any."""
    before, after = comparison.before.resources, comparison.after.resources
    created = [ref for ref in comparison.changed if ref not in before]
    if not created or not unmanaged:
        return {}
    traits = {ref: _traits(before[ref]) for ref in sorted(unmanaged)}
    owners: dict[Hashable, list[Ref]] = {}
    for ref, own in traits.items():
        for trait in own:
            owners.setdefault(trait, []).append(ref)
    found = {}
    for ref in created:
        own = _traits(after[ref])
        shared: Counter[Ref] = Counter()
        for trait in own:
            shared.update(owners.get(trait, ()))
        likeness = {other: count / len(own | traits[other]) for other, count in sorted(shared.items())}
        if likeness and max(likeness.values()) >= _LIKENESS:
            found[ref] = max(likeness, key=likeness.__getitem__)
    return found


def _traits(resource: Resource) -> set[Hashable]:
    traits: set[Hashable] = {(resource.kind, path, node.label) for path, node in resource.root.named_fields()}
    traits.update((resource.kind, resource.base, ref) for ref in resource.includes)
    return traits
