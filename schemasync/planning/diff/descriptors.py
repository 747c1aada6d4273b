"""The differences between the descriptors of two versions of a resource."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.edits import Edit, action_of
from schemasync.model.locations import Location
from schemasync.model.resources import Resource
from schemasync.model.rules import RuleName

_LINK_TITLES = {"xdm:sourceToDestinationTitle", "xdm:destinationToSourceTitle"}
_SUGGESTIONS = {"meta:enum", "xdm:excludeMetaEnum"}


def descriptor_edits(before: Resource, after: Resource) -> Iterator[Edit]:
    for key, latest in {**before.descriptors, **after.descriptors}.items():
        old, new = before.descriptors.get(key), after.descriptors.get(key)
        if old != new:
            location = Location(after.ref, "descriptor", latest.only_path, descriptor=key)
            # Ingestion rejects records that lack the primary identity's field.
            is_first_primary = new is not None and new.primary and before.primary_identity is None
            rule = _rule_for(old, new)
            if is_first_primary and rule == "add-descriptor":
                rule = "add-required"
            yield Edit(rule, action_of(old, new), location, "descriptor", old, new)


def _rule_for(old: Descriptor | None, new: Descriptor | None) -> RuleName:
    if old is None:
        return "deprecate-field" if new and new.type == types.DEPRECATED else "add-descriptor"
    if old.is_key:
        return "change-key"
    if new is None:
        return "remove-descriptor"
    differing = set(old.differing_keys(new))
    if old.type == types.DISPLAY:
        return "edit-suggestions" if differing <= _SUGGESTIONS else "edit-text"
    if differing <= _LINK_TITLES:
        return "edit-text"
    if differing == {"xdm:isPrimary"}:
        return "add-descriptor"
    if differing == {"xdm:labels"} and set(old.values.get("xdm:labels", ())) < set(new.values.get("xdm:labels", ())):
        return "add-descriptor"
    return "remove-descriptor"
