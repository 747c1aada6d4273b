"""References that lead nowhere, or to a resource of the wrong kind."""

import shlex
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from schemasync.errors import UPDATE_LIBRARY
from schemasync.kinds import KIND_NOUNS
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.refs import SCHEMA_KINDS, Kind, Ref
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.planning.checks.findings import Finding
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.standard import StandardResources, is_standard_title
from schemasync.xdm.standard_index import PREFIX, STANDARD_KINDS

_INCLUDABLE: dict[Kind, tuple[Kind, ...]] = {
    "schema": ("fieldgroup",),
    "class": ("fieldgroup", "datatype"),
    "fieldgroup": ("fieldgroup", "datatype"),
}


class Reference(NamedTuple):
    target: Ref
    location: Location
    #: The kinds that may stand there.
    kinds: tuple[Kind, ...]


def references(resource: Resource) -> Iterator[Reference]:
    ref = resource.ref
    if resource.base:
        yield Reference(resource.base, Location(ref, "class"), ("class",))
    for target in resource.classes:
        yield Reference(target, Location(ref, "classes"), ("class",))
    for target in resource.includes:
        kinds = _INCLUDABLE.get(resource.kind, ("datatype",))
        yield Reference(target, Location(ref, "include", included=target), kinds)
    for path, node in resource.root.walk():
        if node.ref:
            yield Reference(node.ref, Location(ref, "field", path), ("datatype",))
    for key, descriptor in resource.descriptors.items():
        if descriptor.destination:
            yield Reference(descriptor.destination, Location(ref, "descriptor", descriptor=key), SCHEMA_KINDS)
    for setting, target in resource.uses.items():
        yield Reference(target, Location(ref, "setting", setting=setting), SCHEMA_KINDS)


def reference_findings(
    graph: ResourceGraph, standard: StandardResources, refs: Collection[Ref], excused: Collection[str], online: bool
) -> Iterator[Finding]:
    """Check that each reference leads to a resource of a fitting kind. `excused` titles are reported elsewhere."""
    for ref in sorted(refs):
        if ref not in graph.resources:
            continue
        for reference in references(graph.resources[ref]):
            target = graph.get(reference.target)
            could_be_looked_up = reference.target in graph.standard or not reference.target.is_standard
            if target and not _fits(target, reference):
                yield _wrong_kind(reference, target)
            elif target and _is_misplaced(target, reference, standard):
                yield replace(_wrong_kind(reference, target), level="warning")
            elif not target and could_be_looked_up and reference.target.name not in excused:
                yield _missing(graph, standard, reference, online)


def unknown_title_findings(comparison: Comparison) -> Iterator[Finding]:
    """Report each `adobe:TITLE` that matches no resource, or several. Nothing can be compared until it is fixed."""
    after = comparison.after
    for ref in comparison.changed:
        if ref not in after.resources or not any(map(is_standard_title, after.resources[ref].references())):
            continue
        for reference in references(after.resources[ref]):
            if is_standard_title(reference.target) and reference.target not in after.resources:
                yield _missing_standard(comparison.standard, reference, online=True)


def _fits(target: Resource, reference: Reference) -> bool:
    if target.kind in reference.kinds:
        return True
    if not reference.target.is_standard:
        return False
    # Adobe's own resources use field groups as data types, and behaviors as classes to fit.
    part = reference.location.part
    return part == "classes" or (part in ("include", "field") and target.kind != "class")


def _is_misplaced(target: Resource, reference: Reference, standard: StandardResources) -> bool:
    """Tell whether a standard resource of another kind, which the registry may take, is likely to be a mistake."""
    if target.kind in reference.kinds or reference.location.part == "classes":
        return False
    return reference.kinds == ("fieldgroup",) or reference.target in standard.ids.values()


def _wrong_kind(reference: Reference, target: Resource) -> Finding:
    name = PREFIX + target.title if reference.target.is_standard else target.title
    message = f'"{name}" is a {KIND_NOUNS[target.kind]}'
    return Finding(reference.location, message, f"Name a {KIND_NOUNS[reference.kinds[0]]} here.")


def _missing(graph: ResourceGraph, standard: StandardResources, reference: Reference, online: bool) -> Finding:
    target, location, kinds = reference
    subject = f'"{location.resource}" refers to'
    if target.is_standard or is_standard_title(target):
        return _missing_standard(standard, reference, online)
    if target.is_id:
        hint = "Add that resource's document, or refer to it by title."
        return Finding(location, f"{subject} {target}, which nothing defines", hint, "error" if online else "warning")
    for other in graph.resources.values():
        if target.name in other.previous_titles and other.kind in kinds and not online:
            return Finding(location, f'{subject} "{target}", a previous title', f'Write "{other.title}".', "warning")
    for other in graph.resources.values():
        if other.title == target.name and other.in_registry:
            return _wrong_kind(reference, other)
        if other.ref.qualified == target.name and other.kind in kinds:
            return Finding(location, f'{subject} "{target}"', f'Leave the kind out here: write "{other.title}".')
    titles = [other.title for other in graph.resources.values() if other.kind in kinds]
    if online and sum(title.startswith(f"{target} (") for title in titles) > 1:
        hint = "Give the one that you mean a file, and say which it is under `ids`."
        return Finding(location, f'{subject} "{target}", which several live resources have as their title', hint)
    guess = _prefix_hint(standard, target) or suggestion(target.name, titles)
    if_standard = f'If it is Adobe\'s, write "{PREFIX}{target}". {_how_to_find(standard, target)}'
    if online:
        message = f'{subject} "{target}", which is neither in the files nor live'
        return Finding(location, message, guess or f"Define it. {if_standard}")
    hint = guess or f"That is fine if it is live and unmanaged; `plan` will tell. {if_standard}"
    return Finding(location, f'{subject} "{target}", which no file defines', hint, "warning")


def _missing_standard(standard: StandardResources, reference: Reference, online: bool) -> Finding:
    target, location, kinds = reference
    subject = f'"{location.resource}" refers to'
    if standard.facts.lacks_library:
        library = "the few standard resources that are built in"
    elif online:
        library = "the sandbox's standard library"
    else:
        library = "your copy of Adobe's library"
    hint = _how_to_find(standard, target)
    if not online:
        hint += f" {UPDATE_LIBRARY} renews the copy, unless `xdm_library` names it."
    if target.is_id:
        return Finding(
            location, f"{subject} {target}, which is not in {library}", hint, "error" if online else "warning"
        )
    matches = standard.titled(target)
    if matches:
        message = f'{subject} "{target}", which is the title of {len(matches)} standard resources'
        return Finding(location, message, f"Give one of their ids: {', '.join(entry.id for entry in matches)}")
    for kind in STANDARD_KINDS:
        for entry in standard.titled(target._replace(kind=kind)) or ():
            noun = KIND_NOUNS.get(entry.kind, entry.kind)
            return Finding(location, f'"{target}" is a {noun}', f"Name a {KIND_NOUNS[kinds[0]]} here.")
    guess = "" if standard.facts.lacks_library else suggestion(target.name, standard.titles_for(target.kind))
    message = f'{subject} "{target}", but no {KIND_NOUNS[kinds[0]]} in {library} has that title'
    return Finding(location, message, guess or hint)


def _prefix_hint(standard: StandardResources, target: Ref) -> str:
    for entry in standard.titled(target) or ():
        return f'Adobe has one with that title: write "{PREFIX}{entry.title}".'
    return ""


def _how_to_find(standard: StandardResources, target: Ref) -> str:
    if standard.facts.lacks_library:
        return f"Run {UPDATE_LIBRARY} to get all of Adobe's library."
    text = "TEXT" if target.is_id else shlex.quote(target.name.removeprefix(PREFIX).strip())
    return f"`schemasync list --standard --search {text}` finds Adobe's resources."
