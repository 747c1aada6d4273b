"""Running the checks: on files alone, or on what a comparison changes."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace

from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.model.spots import Spot
from schemasync.planning.checks import findings
from schemasync.planning.checks.conflicts import Conflict, conflicts, distant_type_advice, union_members
from schemasync.planning.checks.descriptors import about
from schemasync.planning.checks.structure import reference_findings, references, shape_findings
from schemasync.planning.comparison import Comparison
from schemasync.planning.facts import Facts
from schemasync.planning.findings import Finding


@dataclass
class Review:
    """What the changed resources would newly get wrong. Unless it is `sound`, no fields can be resolved."""

    sound: bool
    findings: list[Finding]
    conflicts: list[Conflict] = field(default_factory=list)


def review(comparison: Comparison, online: bool, excused: Collection[str] = ()) -> Review:
    """`excused` holds titles whose absence is reported elsewhere."""
    before, after, changed = comparison.before, comparison.after, comparison.changed
    if not changed:
        return Review(True, [])
    reached = before.above(*changed) | after.above(*changed)
    linked = {t for t, r in after.resources.items() if any(d.destination in reached for d in r.descriptors.values())}
    titles = reached | linked
    peers = {title for world in (before, after) for group in union_members(world, titles).values() for title in group}
    described = (after.resources[title].descriptors.values() for title in titles if title in after.resources)
    destinations = {descriptor.destination for group in described for descriptor in group if descriptor.destination}
    involved = titles | peers | destinations
    comparison.learn(involved)
    excused = {*excused, *(before.resources.keys() - after.resources.keys())}
    old = set(reference_findings(before, changed, excused, online))
    found = [finding for finding in reference_findings(after, changed, excused, online) if finding not in old]
    if misshapen := shape_findings(after, involved) or shape_findings(before, involved):
        return Review(False, found + misshapen)
    live = {(finding.spot, finding.message) for finding in findings(before, titles)}
    found += [_placed(f, comparison) for f in findings(after, titles) if (f.spot, f.message) not in live]
    known = {conflict.key for conflict in conflicts(before, titles)}
    new = list({conflict.key: conflict for conflict in conflicts(after, titles) if conflict.key not in known}.values())
    found += [conflict.finding(after, changed) for conflict in new if conflict.clash.about == "case"]
    found += _namespace_findings(comparison)
    clashing = {conflict.clash.path for conflict in new}
    found += distant_type_advice(after, [(title, path) for title, path in _added(comparison) if path not in clashing])
    return Review(True, found, [conflict for conflict in new if conflict.clash.about == "type"])


def static_findings(wanted: Mapping[str, Resource], facts: Facts, excused: Collection[str]) -> list[Finding]:
    """Everything that can be told from the files alone."""
    comparison = Comparison(wanted, {}, {}, facts)
    absent = {title for title, resource in wanted.items() if resource.absent}
    result = review(comparison, online=False, excused={*excused, *absent})
    return [
        *result.findings,
        *(conflict.finding(comparison.after, wanted) for conflict in result.conflicts),
        *(
            Finding(spot, f'"{spot.title}" refers to "{ref}", which is marked absent', "Remove the reference first.")
            for resource in wanted.values()
            for ref, spot, _ in (references(resource) if absent else ())
            if ref in absent
        ),
    ]


def _placed(finding: Finding, comparison: Comparison) -> Finding:
    """What an edit breaks in a resource that is not being planned is shown at the edited resource."""
    title, before = finding.spot.title, comparison.before
    if title in comparison.wanted:
        return finding
    related = before.below(title, *(ref for ref, _ in before.resources[title].references()))
    culprit = next((other for other in comparison.changed if other in related), title)
    hint = f'"{title}" has no file or is no target, so it stays as it is. Undo this edit, or change both together.'
    return replace(finding, spot=Spot(culprit), hint=hint)


def _added(comparison: Comparison) -> Iterator[tuple[str, tuple[str, ...]]]:
    for title in comparison.changed:
        before, after = comparison.before.resources.get(title), comparison.after.resources.get(title)
        if after and after.kind in ("class", "fieldgroup"):
            yield from ((title, path) for path, _ in after.root.walk() if not (before and before.root.find(path)))


def _namespace_findings(comparison: Comparison) -> Iterator[Finding]:
    for title in comparison.changed:
        before, after = comparison.before.resources.get(title), comparison.after.resources.get(title)
        for key, descriptor in after.descriptors.items() if after else ():
            named = [descriptor.values[name] for name in NAMESPACE_KEYS if name in descriptor.values]
            if after and named and descriptor.known and not (before and before.descriptors.get(key) == descriptor):
                codes = comparison.facts.namespaces()
                for namespace in named:
                    if codes is not None and namespace.lower() not in codes:
                        hint = suggestion(namespace, codes.values()) or (
                            "Create it under Identities in Adobe's UI, or in an embedded environment's `namespaces`."
                        )
                        yield about(after, descriptor, f"names the namespace {namespace}, which does not exist", hint)
