"""The differences between two field trees, each with its rule."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, LOWER_BOUNDS, RESTRICTIONS, UPPER_BOUNDS, Field, Json, is_number
from schemasync.model.paths import CONTAINED, TENANT, FieldPath, dotted
from schemasync.model.spots import Spot
from schemasync.planning.edits import Action, Edit, action_of, shown, transition

_TEXT_KEYS = ("title", "description", "note")


def field_edits(title: str, before: Field, after: Field, path: FieldPath = ()) -> Iterator[Edit]:
    if before is after or before == after:
        return
    spot = Spot(title, "field", path)
    if (before.type, before.ref) != (after.type, after.ref) or _slots(before) != _slots(after):
        detail = f"{before.label} -> {after.label}"
        if {before.type, after.type} <= INTEGER_RANGES.keys():
            detail += " (the storage type, which follows from the bounds)"
        yield Edit("change-type", "change", spot, detail, before, after)
        return
    if after.required and not before.required:
        yield Edit("add-required", "change", spot, "optional -> required", before, after)
    elif before.required and not after.required:
        yield Edit("make-optional", "change", spot, "required -> optional", before, after)
    for key in _changed_keys(before.attributes, after.attributes):
        for rule, action, detail in _attribute_edits(key, before.attributes, after.attributes):
            yield Edit(rule, action, spot, detail, before, after)
    yield from _child_edits(title, before, after, path)


def describe(field: Field) -> str:
    facts = [field.label]
    if field.required:
        facts.append("required")
    if isinstance(values := field.attributes.get("enum"), list):
        facts.append(f"one of {shown(values)}")
    if field.attributes.get("meta:status") == "deprecated":
        facts.append("deprecated")
    return ", ".join(facts)


def contents(field: Field, path: FieldPath = ()) -> tuple[tuple[str, str], ...]:
    return tuple((dotted(at), describe(node)) for at, node in field.named_fields(path))


def _slots(field: Field) -> list[str]:
    return [name for name in CONTAINED if name in field.children]


def _child_edits(title: str, before: Field, after: Field, path: FieldPath) -> Iterator[Edit]:
    old, new = dict(before.children), dict(after.children)
    # The tenant object comes and goes with the fields in it, and is no field of its own.
    if (wrapper := old.get(TENANT) or new.get(TENANT)) and wrapper.type == "object" and wrapper.children:
        old.setdefault(TENANT, Field("object", wrapper.attributes))
        new.setdefault(TENANT, Field("object", wrapper.attributes))
    gone = {name: node for name, node in old.items() if name not in new}
    fresh = {name: node for name, node in new.items() if name not in old}
    renames = _renames(gone, fresh) if gone and fresh else {}
    for name in {**new, **old}:
        spot = Spot(title, "field", (*path, name))
        if name in renames:
            to = renames[name]
            yield Edit("rename-field", "change", spot, f"renamed to {to}", old[name], new[to], to)
        elif name in gone:
            yield Edit("remove-field", "remove", spot, describe(old[name]), before=old[name])
        elif name not in fresh:
            yield from field_edits(title, old[name], new[name], spot.path)
        elif name not in renames.values():
            node = new[name]
            rule = "add-required" if node.required else "add-field"
            yield Edit(rule, "add", spot, describe(node), after=node, contents=contents(node, spot.path))


def _renames(gone: dict[str, Field], fresh: dict[str, Field]) -> dict[str, str]:
    """Old name to new, where the names differ only in case or the two are the only ones with their definition."""
    by_lower = {name.lower(): name for name in fresh}
    renames = {name: by_lower.pop(name.lower()) for name in gone if name.lower() in by_lower}
    twins: dict[str, tuple[list[str], list[str]]] = {}
    for side, fields in enumerate((gone, fresh)):
        for name, node in fields.items():
            if name not in renames and name not in renames.values():
                attributes = {key: value for key, value in sorted(node.attributes.items()) if key not in _TEXT_KEYS}
                twins.setdefault(repr(replace(node, attributes=attributes)), ([], []))[side].append(name)
    return renames | {old[0]: new[0] for old, new in twins.values() if len(old) == len(new) == 1}


def _changed_keys(before: Json, after: Json) -> list[str]:
    if before == after:
        return []
    # Late, and only for what differs: deepdiff is slow to import, and a thousand times slower than `==`.
    from deepdiff import DeepDiff

    differences = DeepDiff(
        before, after, view="tree", ignore_numeric_type_changes=True, ignore_private_variables=False,
        threshold_to_diff_deeper=0,
    )  # fmt: skip
    keys = {str(level.path(output_format="list")[0]) for levels in differences.values() for level in levels}
    return sorted(key for key in keys if before.get(key) != after.get(key))


def _attribute_edits(key: str, before: Json, after: Json) -> Iterator[tuple[str, Action, str]]:
    old, new = before.get(key), after.get(key)
    if key == "enum" and isinstance(old or [], list) and isinstance(new or [], list):
        yield from _enum_edits(old, new)
    elif key == "meta:enum" and isinstance(old or {}, dict) and isinstance(new or {}, dict):
        yield from _label_edits(old or {}, new or {}, before.get("enum") or [], after.get("enum") or [])
    elif key == "meta:status" and "deprecated" in (old, new):
        yield "deprecate-field", action_of(old, new), "deprecated" if new == "deprecated" else "no longer deprecated"
    else:
        yield _rule_for(key, old, new), action_of(old, new), transition(key, old, new)


def _rule_for(key: str, old: Any, new: Any) -> str:
    if key in LOWER_BOUNDS | UPPER_BOUNDS:
        if old is None and key in LOWER_BOUNDS and key.startswith("min") and key != "minimum":
            old = 0
        wider = is_number(old) and is_number(new) and (new <= old if key in LOWER_BOUNDS else new >= old)
        return "loosen-constraint" if new is None or wider else "tighten-constraint"
    if key in RESTRICTIONS or key in ("enum", "additionalProperties", "allOf", "items"):
        return "loosen-constraint" if new is None and key != "allOf" else "tighten-constraint"
    if key == "required":
        return "add-required" if set(new or ()) - set(old or ()) else "make-optional"
    return "change-default" if key == "default" else "edit-text"


def _enum_edits(old: list[Any] | None, new: list[Any] | None) -> Iterator[tuple[str, Action, str]]:
    if old is None or new is None:
        yield "add-enum" if old is None else "drop-enum", action_of(old, new), transition("enum", old, new)
        return
    if added := [value for value in new if value not in old]:
        yield "add-enum-value", "add", f"enum gains {shown(added)}"
    if removed := [value for value in old if value not in new]:
        yield "remove-enum-value", "remove", f"enum loses {shown(removed)}"


def _label_edits(old: Json, new: Json, old_enum: list[Any], new_enum: list[Any]) -> Iterator[tuple[str, Action, str]]:
    rule, noun = ("edit-text", "label") if new_enum else ("edit-suggestions", "suggestion")
    for value in {**old, **new}:
        # A label that comes or goes with its enum value is part of that edit.
        follows_enum = (value in old_enum) != (value in new_enum) and (value in old) != (value in new)
        if old.get(value) != new.get(value) and not follows_enum:
            labels = old.get(value), new.get(value)
            yield rule, action_of(*labels), transition(f"{noun} {shown(value)}", *labels)
