"""The differences between two versions of a resource."""

from collections.abc import Iterator

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.edits import Edit
from schemasync.model.locations import Location
from schemasync.model.paths import uncovered
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.diff.attributes import value_edit
from schemasync.planning.diff.descriptors import descriptor_edits
from schemasync.planning.diff.fields import field_edits


def resource_edits(before: Resource | None, after: Resource | None, old_title: str | None = None) -> list[Edit]:
    """List what differs, each edit with its rule. Two versions that are not equal always give at least one."""
    resource = after or before
    if resource is None:
        return []
    edits = []
    if before and after and old_title is not None:
        edits.append(value_edit("edit-text", Location(after.ref), "title", old_title, after.title))
    if before == after:
        return edits
    if resource.in_registry:
        edits += _registry_edits(before, after)
    else:
        edits += EXTERNAL_KINDS[resource.kind].compare(before, after)
    # What is left is the order or repetition of values, which changes nothing for records.
    return edits or [Edit("edit-text", "change", Location(resource.ref), "setting", name="spelling")]


def _registry_edits(before: Resource | None, after: Resource | None) -> Iterator[Edit]:
    if after is None:
        if before:
            yield Edit("delete-resource", "remove", Location(before.ref, "absent"), "resource", before=before)
        return
    if before is None:
        yield Edit("create", "add", Location(after.ref), "resource", after=after)
    else:
        yield from _class_edits(before, after)
        for included in {**before.includes, **after.includes}:
            yield from _inclusion_edits(included, before, after)
        yield from field_edits(after.ref, before.root, after.root)
        yield from descriptor_edits(before, after)
    had_profile = before is not None and before.profile
    if after.profile and not had_profile:
        yield Edit("enable-profile", "add", Location(after.ref, "profile"), "profile", False, True)
    elif had_profile and not after.profile:
        yield Edit("disable-profile", "remove", Location(after.ref, "profile"), "profile", True, False)


def _class_edits(before: Resource, after: Resource) -> Iterator[Edit]:
    ref = after.ref
    if before.base != after.base:
        yield Edit("change-class", "change", Location(ref, "class"), "class", before.base, after.base)
    if before.behavior != after.behavior:
        location = Location(ref, "behavior")
        yield Edit("change-class", "change", location, "value", before.behavior, after.behavior, "behavior")
    for fitted in sorted(set(after.classes) - set(before.classes)):
        yield Edit("add-fieldgroup", "add", Location(ref, "classes"), "fit", after=fitted)
    for fitted in sorted(set(before.classes) - set(after.classes)):
        yield Edit("change-class", "remove", Location(ref, "classes"), "fit", before=fitted)


def _inclusion_edits(included: Ref, before: Resource, after: Resource) -> Iterator[Edit]:
    old, new = before.includes.get(included), after.includes.get(included)
    location = Location(after.ref, "include", included=included)
    if old is None:
        yield Edit("add-fieldgroup", "add", location, "inclusion", after=new)
    elif new is None:
        yield Edit("detach-fieldgroup", "remove", location, "inclusion", before=old)
    else:
        # No paths means all of them.
        if old and (not new or uncovered(new, old)):
            yield Edit("add-fieldgroup", "add", location, "included paths", old, new)
        if new and (not old or uncovered(old, new)):
            yield Edit("detach-fieldgroup", "remove", location, "included paths", old, new)
