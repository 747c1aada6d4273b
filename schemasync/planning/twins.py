"""New resources that look like a live, unmanaged one under another title."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterator

from schemasync.model.resources import Resource
from schemasync.model.spots import Spot
from schemasync.planning.comparison import Comparison
from schemasync.planning.edits import Edit

_LIKENESS = 0.6


def twin_edits(comparison: Comparison, unmanaged: Collection[str]) -> Iterator[tuple[Edit, str]]:
    """Each suspected retitle, with the live title."""
    before, after = comparison.before.resources, comparison.after.resources
    created = [title for title in comparison.changed if title not in before]
    traits = {title: _traits(before[title]) for title in sorted(unmanaged)} if created else {}
    holders: dict[Hashable, list[str]] = {}
    for title, own in traits.items():
        for trait in own:
            holders.setdefault(trait, []).append(title)
    for title in created if holders else ():
        own = _traits(after[title])
        shared = Counter(twin for trait in own for twin in holders.get(trait, ()))
        scores = [(-count / len(own | traits[twin]), twin) for twin, count in shared.items()]
        if scores and -min(scores)[0] >= _LIKENESS:
            twin = min(scores)[1]
            yield Edit("possible-retitle", "add", Spot(title), f'looks like "{twin}", which has no file'), twin


def _traits(resource: Resource) -> set[Hashable]:
    fields = {(resource.kind, path, node.label) for path, node in resource.root.named_fields()}
    return {*fields, *((resource.kind, resource.base, ref) for ref in resource.includes)}
