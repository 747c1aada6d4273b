"""Running the checks: on files alone, or on what a comparison changes."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice

from schemasync.errors import UPDATE_LIBRARY
from schemasync.kinds import KIND_NOUNS
from schemasync.model.locations import Location
from schemasync.model.paths import FieldPath
from schemasync.model.refs import REGISTRY_NOUNS, Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.aspects import resource_findings
from schemasync.planning.checks.conflicts import Conflict, conflicts, distant_type_findings, union_members
from schemasync.planning.checks.findings import Finding
from schemasync.planning.checks.namespaces import namespace_findings
from schemasync.planning.checks.references import reference_findings, references
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.diff.comparison import Comparison, compare
from schemasync.planning.facts import Facts


@dataclass
class Review:
    """What the changed resources would newly get wrong. Unless it is `resolvable`, no fields can be worked out."""

    resolvable: bool
    findings: list[Finding]
    type_conflicts: list[Conflict] = field(default_factory=list)
    #: Whether a new reference leads nowhere. If so, a blocked change may be no more than a mistyped title.
    has_bad_reference: bool = False


def review(comparison: Comparison, online: bool, excused: Collection[str] = ()) -> Review:
    """Check both sides, and keep what only the new one has. `excused` titles are reported as missing elsewhere."""
    before, after, changed = comparison.before, comparison.after, comparison.changed
    if not changed:
        return Review(True, [])
    checked = _affected(comparison)
    involved = checked | _neighbours(comparison, checked)
    comparison.look_up_standard(involved)

    excused = {*excused, *(ref.name for ref in before.resources.keys() - after.resources.keys())}
    old = set(reference_findings(before, comparison.standard, changed, excused, online))
    new = reference_findings(after, comparison.standard, changed, excused, online)
    found = [finding for finding in new if finding not in old]
    has_bad_reference = any(finding.level != "warning" for finding in found)
    unresolvable = shape_findings(after, involved) or shape_findings(before, involved)
    if unresolvable:
        return Review(False, found + unresolvable)

    existing = {(finding.location, finding.message) for finding in resource_findings(before, checked)}
    for finding in resource_findings(after, checked):
        if (finding.location, finding.message) not in existing:
            found.append(_at_edited_resource(finding, comparison))
    new_conflicts = _new_conflicts(comparison, checked)
    found += [conflict.finding(after, changed) for conflict in new_conflicts if conflict.clash.about == "case"]
    found += namespace_findings(comparison)
    clashing = {conflict.clash.path for conflict in new_conflicts}
    added = [(ref, path) for ref, path in _new_fields(comparison) if path not in clashing]
    found += distant_type_findings(after, added)
    type_conflicts = [conflict for conflict in new_conflicts if conflict.clash.about == "type"]
    return Review(True, found, type_conflicts, has_bad_reference)


def static_findings(wanted: Mapping[Ref, Resource], facts: Facts, excused: Collection[str]) -> list[Finding]:
    """Find everything that can be told from the files alone."""
    comparison = compare(wanted, {}, {}, facts)
    absent = {ref for ref, resource in wanted.items() if resource.absent}
    result = review(comparison, online=False, excused={*excused, *(ref.name for ref in absent)})
    found = result.findings + [conflict.finding(comparison.after, wanted) for conflict in result.type_conflicts]
    for ref, resource in wanted.items():
        if absent.isdisjoint(resource.references()):
            continue
        for target, location, _ in references(resource):
            if target in absent:
                message = f'"{ref}" refers to "{target}", which is marked absent'
                found.append(Finding(location, message, "Remove the reference first."))
    return found + list(islice(_unchecked_titles(comparison), 1))


def _unchecked_titles(comparison: Comparison) -> Iterator[Finding]:
    """Report each `adobe:TITLE` that is taken on trust, because Adobe's library is not at hand."""
    if not comparison.facts.lacks_library or not comparison.standard.ids:
        return
    for resource in comparison.wanted.values():
        for target, location, _ in references(resource):
            if target in comparison.standard.ids:
                message = f'"{target}" and any other reference to Adobe\'s library by title cannot be checked'
                yield Finding(location, message, f"Run {UPDATE_LIBRARY}. `plan` checks them too.", "warning")


def shared_title_findings(comparison: Comparison) -> Iterator[Finding]:
    """Report a new title that another kind has. Real sandboxes hold such pairs, but one Adobe page forbids them."""
    reported = set()
    for ref in comparison.changed:
        if ref in comparison.before.resources or ref.kind not in REGISTRY_NOUNS or ref.name in reported:
            continue
        for kind in REGISTRY_NOUNS:
            if kind != ref.kind and Ref(ref.name, kind) in comparison.after.resources:
                reported.add(ref.name)
                message = f'the new {KIND_NOUNS[ref.kind]} "{ref}" has the title of a {KIND_NOUNS[kind]}'
                hint = "Real sandboxes hold such pairs, but one Adobe page forbids them. Retitle it if refused."
                yield Finding(Location(ref), message, hint, "warning")


def _affected(comparison: Comparison) -> set[Ref]:
    """Return the changed resources, those that get fields from them, and those with a relationship to any of these."""
    reached = comparison.before.with_users(*comparison.changed) | comparison.after.with_users(*comparison.changed)
    linked = set()
    for ref, resource in comparison.after.resources.items():
        if any(descriptor.destination in reached for descriptor in resource.descriptors.values()):
            linked.add(ref)
    return reached | linked


def _neighbours(comparison: Comparison, refs: set[Ref]) -> set[Ref]:
    """Return what checking these needs to resolve too: the other members of their unions, and what they relate to."""
    found = set()
    for graph in (comparison.before, comparison.after):
        for members in union_members(graph, refs).values():
            found.update(members)
    for ref in refs & comparison.after.resources.keys():
        descriptors = comparison.after.resources[ref].descriptors.values()
        found.update(descriptor.destination for descriptor in descriptors if descriptor.destination)
    return found


def _new_conflicts(comparison: Comparison, refs: set[Ref]) -> list[Conflict]:
    existing = {conflict.key for conflict in conflicts(comparison.before, refs)}
    by_key = {conflict.key: conflict for conflict in conflicts(comparison.after, refs)}
    return [conflict for key, conflict in by_key.items() if key not in existing]


def _at_edited_resource(finding: Finding, comparison: Comparison) -> Finding:
    """Move a finding about a resource that is not being planned to the edited resource that causes it."""
    ref, before = finding.location.resource, comparison.before
    if ref in comparison.wanted:
        return finding
    related = before.with_parts(ref, *before.resources[ref].references())
    cause = next((other for other in comparison.changed if other in related), ref)
    hint = f'"{ref}" has no file or is not a target, so it stays as it is. Undo this edit, or change both together.'
    return replace(finding, location=Location(cause), hint=hint)


def _new_fields(comparison: Comparison) -> Iterator[tuple[Ref, FieldPath]]:
    for ref in comparison.changed:
        before, after = comparison.sides(ref)
        if after is None or after.kind not in ("class", "fieldgroup", "datatype"):
            continue
        # A new data type's fields are found through the new fields that refer to it.
        if after.kind == "datatype" and before is None:
            continue
        for path, _ in after.root.walk():
            if before is None or not before.root.find(path):
                yield ref, path
