"""The differences between the attributes of two versions of a field."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from schemasync.model.edits import Edit, action_of
from schemasync.model.fields import LOWER_BOUNDS, RESTRICTIONS, UPPER_BOUNDS, Json, enum_labels, enum_values, is_number
from schemasync.model.locations import Location
from schemasync.model.rules import RuleName
from schemasync.planning.diff.wording import shown
from schemasync.xdm.layout import dig

#: Each of these narrows what a field accepts, and we cannot tell whether one value does so more than another.
_NARROWING = RESTRICTIONS | {"enum", "additionalProperties", "allOf", "items"}
_COUNTS_FROM_ZERO = ("minLength", "minItems", "minProperties")


def attribute_edits(location: Location, before: Json, after: Json) -> Iterator[Edit]:
    for key, paths in _differences(before, after).items():
        old, new = before.get(key), after.get(key)
        if key == "enum" and isinstance(old, list | None) and isinstance(new, list | None):
            yield from _enum_edits(location, old, new)
        elif key == "meta:enum" and isinstance(old, dict | None) and isinstance(new, dict | None):
            yield from _label_edits(location, before, after)
        elif key == "required":
            for name in sorted(set(old or ()) ^ set(new or ())):
                yield required_edit(replace(location, path=(*location.path, name)), name in (new or ()))
        elif key == "meta:status" and "deprecated" in (old, new):
            action = action_of(old, new)
            yield Edit("deprecate-field", action, location, "deprecated", old == "deprecated", new == "deprecated")
        else:
            rule = _rule_for(key, old, new)
            for path in paths:
                yield value_edit(rule, location, ".".join(path), dig(before, path), dig(after, path))


def required_edit(location: Location, required: bool) -> Edit:
    if required:
        return Edit("add-required", "change", location, "required", False, True)
    return Edit("make-optional", "change", location, "required", True, False)


def value_edit(rule: RuleName, location: Location, name: str, before: Any, after: Any) -> Edit:
    return Edit(rule, action_of(before, after), location, "value", before, after, name)


def _differences(before: Json, after: Json) -> dict[str, list[tuple[str, ...]]]:
    """Find the attributes that differ, each with the paths at which it does. A list counts as one value."""
    if before == after:
        return {}
    # Imported late, and used only for what differs: deepdiff is slow to load, and far slower than `==`.
    from deepdiff import DeepDiff

    tree = DeepDiff(
        before, after, view="tree", ignore_private_variables=False, threshold_to_diff_deeper=0,
        zip_ordered_iterables=True,
    )  # fmt: skip
    paths: set[tuple[str, ...]] = set()
    for levels in tree.values():
        # To deepdiff 1 and 1.0 differ in type, but in JSON they are one number.
        paths.update(_up_to_list(level.path(output_format="list")) for level in levels if level.t1 != level.t2)
    found: dict[str, list[tuple[str, ...]]] = {}
    for path in sorted({_up_to_difference(before, after, path) for path in paths} - {()}):
        found.setdefault(path[0], []).append(path)
    return found


def _up_to_difference(before: Json, after: Json, path: tuple[str, ...]) -> tuple[str, ...]:
    """Go up from a key that is null on one side and missing on the other, to the mapping that shows the difference."""
    while path and dig(before, path) == dig(after, path):
        path = path[:-1]
    return path


def _up_to_list(path: list[str | int]) -> tuple[str, ...]:
    keys = []
    for key in path:
        if isinstance(key, int):
            break
        keys.append(key)
    return tuple(keys)


def _rule_for(key: str, old: Any, new: Any) -> RuleName:
    if key in LOWER_BOUNDS or key in UPPER_BOUNDS:
        return "loosen-constraint" if _widens(key, old, new) else "tighten-constraint"
    if key in _NARROWING:
        return "loosen-constraint" if new is None and key != "allOf" else "tighten-constraint"
    return "change-default" if key == "default" else "edit-text"


def _widens(bound: str, old: Any, new: Any) -> bool:
    if new is None:
        return True
    if old is None and bound in _COUNTS_FROM_ZERO:
        old = 0
    if not (is_number(old) and is_number(new)):
        return False
    if bound in LOWER_BOUNDS:
        return bool(new <= old)
    return bool(new >= old)


def _enum_edits(location: Location, old: list[Any] | None, new: list[Any] | None) -> Iterator[Edit]:
    if old is None or new is None:
        yield value_edit("add-enum" if old is None else "drop-enum", location, "enum", old, new)
        return
    added = [value for value in new if value not in old]
    removed = [value for value in old if value not in new]
    if added:
        yield Edit("add-enum-value", "add", location, "enum values", after=added)
    if removed:
        yield Edit("remove-enum-value", "remove", location, "enum values", before=removed)


def _label_edits(location: Location, before: Json, after: Json) -> Iterator[Edit]:
    """Compare the labels of an enum's values, or the suggestions of a field that has no enum."""
    old, new = enum_labels(before), enum_labels(after)
    old_enum, new_enum = enum_values(before), enum_values(after)
    for value in {**old, **new}:
        # A label that comes or goes with its enum value is part of that edit.
        follows_enum = (value in old_enum) != (value in new_enum) and (value in old) != (value in new)
        if old.get(value) == new.get(value) or follows_enum:
            continue
        if new_enum:
            yield value_edit("edit-text", location, f"label {shown(value)}", old.get(value), new.get(value))
        else:
            yield value_edit("edit-suggestions", location, f"suggestion {shown(value)}", old.get(value), new.get(value))
