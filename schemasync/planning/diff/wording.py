"""Edits in words. A plan says what a write would do; drift and pull say what each side has."""

import json
from collections.abc import Iterator
from typing import Any

from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from schemasync.model.descriptors import Descriptor
from schemasync.model.edits import Edit
from schemasync.model.fields import INTEGER_RANGES, LOWER_BOUNDS, RESTRICTIONS, UPPER_BOUNDS, Field
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, FieldPath, dotted, uncovered
from schemasync.model.refs import Kind
from schemasync.model.resources import Resource

_SHOWN_KEYS = LOWER_BOUNDS | UPPER_BOUNDS | RESTRICTIONS | {"default"}


def as_change(edit: Edit) -> str:
    """Say what applying the edit does, without its path."""
    adds = edit.action == "add"
    match edit.subject:
        case "resource" if edit.action == "change":
            return "no longer absent"
        case "resource":
            noun = KIND_NOUNS[_thing(edit).kind]
            return f"new {noun}" if adds else f"delete this {noun}"
        case "value" if edit.after is None:
            return f"{as_difference(edit)} -> (none)"
        case "enum values":
            return f"enum {'gains' if adds else 'loses'} {shown(_thing(edit))}"
        case "included paths" if not adds:
            return f"{_inclusion(edit)} no longer brings {_paths_beyond(edit.before, edit.after)}"
        case "deprecated" | "profile" | "fit" if not edit.after:
            return f"no longer {as_difference(edit)}"
    return as_difference(edit)


def as_difference(edit: Edit) -> str:
    """Name what only one side has, or give both sides with an arrow from `before` to `after`."""
    match edit.subject:
        case "resource":
            whole = f"the whole {KIND_NOUNS[_thing(edit).kind]}"
            return whole if edit.action == "add" else f"{whole}, which the files mark absent"
        case "lookalike":
            return f'looks like "{edit.before}", which has no file'
        case "value":
            return _value(edit.name, edit.before, edit.after)
        case "class":
            return _value("class", str(edit.before), str(edit.after))
        case "field":
            return describe(_thing(edit))
        case "field name":
            return f"renamed to {edit.name}"
        case "field type":
            return _retyping(edit.before, edit.after)
        case "type conflict":
            return f"{edit.before} against {edit.after}"
        case "required":
            return "optional -> required" if edit.after else "required -> optional"
        case "deprecated":
            return "deprecated"
        case "profile":
            return "enabled for Profile"
        case "enum values":
            return f"enum values {shown(_thing(edit))}"
        case "fit":
            return f'fits the class "{_thing(edit)}"'
        case "inclusion":
            return _inclusion(edit) + _only(_thing(edit))
        case "included paths" if edit.action == "add":
            return f"{_inclusion(edit)} also brings {_paths_beyond(edit.after, edit.before)}"
        case "included paths":
            return f"{_inclusion(edit)} brings {_paths_beyond(edit.before, edit.after)}"
        case "descriptor" if edit.action == "change":
            return _replacement(edit.before, edit.after)
        case "descriptor":
            return str(_thing(edit).label)
        case "setting":
            return f"its {edit.name} differs"


def contents(edit: Edit) -> list[tuple[str, str]]:
    """List what a new resource or object holds, as pairs of a path or part and its description."""
    if edit.action == "add" and edit.subject == "resource":
        return list(_resource_contents(edit.after))
    if edit.action == "add" and edit.subject == "field":
        return list(_field_contents(edit.after, edit.path))
    return []


def shown(value: Any) -> str:
    """Write a value as a short piece of a line."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:76]}...{text[-1]}"


def describe(field: Field) -> str:
    """Give a field's type with all that limits its values, and those of its items."""
    facts = _facts(field)
    for slot, noun in ((ITEMS, "item"), (VALUES, "value")):
        inner = _facts(field.children[slot])[1:] if slot in field.children else []
        if inner:
            facts.append(f"each {noun} {' and '.join(inner)}")
    return ", ".join(facts)


def _facts(field: Field) -> list[str]:
    facts = [field.label]
    if field.required:
        facts.append("required")
    if isinstance(field.attributes.get("enum"), list):
        facts.append(f"one of {shown(field.attributes['enum'])}")
    for key, value in field.attributes.items():
        if key in _SHOWN_KEYS and value is not None:
            facts.append(f"{key} {shown(value)}")
    if field.deprecated:
        facts.append("deprecated")
    return facts


def _thing(edit: Edit) -> Any:
    """Return what is added or removed."""
    return edit.before if edit.after is None else edit.after


def _value(name: str, before: Any, after: Any) -> str:
    sides = [shown(value) for value in (before, after) if value is not None]
    return f"{name}: {' -> '.join(sides)}"


def _retyping(before: Field, after: Field) -> str:
    text = f"{before.label} -> {after.label}"
    if {before.type, after.type} <= INTEGER_RANGES.keys():
        text += " (the storage type, which follows from the bounds)"
    return text


def _inclusion(edit: Edit) -> str:
    return f'{_inclusion_noun(edit.resource.kind)} "{edit.location.included}"'


def _inclusion_noun(includer: Kind) -> str:
    return "field group" if includer == "schema" else "includes"


def _only(paths: tuple[FieldPath, ...]) -> str:
    return f" (only {', '.join(map(dotted, paths))})" if paths else ""


def _paths_beyond(more: tuple[FieldPath, ...], fewer: tuple[FieldPath, ...]) -> str:
    if not more:
        return f"the fields other than {', '.join(map(dotted, fewer))}"
    return ", ".join(map(dotted, uncovered(more, fewer)))


def _replacement(old: Descriptor, new: Descriptor) -> str:
    if old.label != new.label:
        return f"{old.label} -> {new.label}"
    if old.paths != new.paths:
        return _value(new.noun, dotted(old.path), dotted(new.path))
    differences = []
    for key in old.differing_keys(new):
        difference = _value(key.partition(":")[2] or key, old.values.get(key), new.values.get(key))
        differences.append(difference if key in new.values else f"{difference} -> (none)")
    return f"{new.label}, {'; '.join(differences)}"


def _resource_contents(resource: Resource) -> Iterator[tuple[str, str]]:
    if not resource.in_registry:
        yield from EXTERNAL_KINDS[resource.kind].contents(resource)
        return
    if resource.base:
        yield "class", resource.base.name
    if resource.behavior:
        yield "behavior", resource.behavior
    for ref, only in resource.includes.items():
        yield _inclusion_noun(resource.kind), ref.name + _only(only)
    if resource.root.type != "object":
        yield "type", describe(resource.root)
    yield from _field_contents(resource.root, ())
    if resource.base and resource.root.attributes.get("required"):
        yield "requires", ", ".join(resource.root.attributes["required"])
    for descriptor in resource.descriptors.values():
        yield dotted(descriptor.only_path) or "has", descriptor.label


def _field_contents(field: Field, path: FieldPath) -> Iterator[tuple[str, str]]:
    for child_path, child in field.walk(path):
        is_plain_tenant = child_path[-1] == TENANT and child.type == "object" and not child.required
        if child_path[-1] not in CONTAINED and not is_plain_tenant:
            yield dotted(child_path), describe(child)
