"""Keys of the short form in a native document: the few that work there, and the rest, which would do nothing."""

from collections.abc import Iterator
from typing import Any

from schemasync.errors import Problem
from schemasync.model.fields import Json
from schemasync.model.resources import Resource
from schemasync.project.sources import Item
from schemasync.project.spec_problems import validated
from schemasync.project.specs import ClassSpec, FieldGroupSpec, NativeKeysSpec, RelationalSpec, SchemaSpec
from schemasync.xdm.layout import KeyPath

#: These say how a resource is managed, and work in both forms.
_MANAGEMENT_KEYS = frozenset(NativeKeysSpec.model_fields)

_ALSO_NATIVE = {"title", "description", "required", "format"}
_NATIVE_FORMS = {
    "required": "List the field's name under its parent's `required`.",
    "deprecated": 'Write "meta:status": "deprecated".',
    "suggestions": "Write `meta:enum`.",
    "fields": "Write `properties`.",
    "values": "Write `additionalProperties`.",
    "ref": "Write `$ref`.",
}


def without_management_keys(data: Json) -> Json:
    return {key: value for key, value in data.items() if key not in _MANAGEMENT_KEYS}


def read_management_keys(item: Item, resource: Resource) -> None:
    """Take over the keys of NativeKeysSpec. Raises InvalidFilesError if one has the wrong kind of value."""
    given = {key: item.data[key] for key in _MANAGEMENT_KEYS & item.data.keys()}
    if given:
        spec = validated(NativeKeysSpec, given, item.document, item.prefix)
        resource.previous_titles, resource.absent = tuple(spec.previous_titles), spec.absent
        resource.environments = tuple(spec.environments)
        resource.ids |= spec.ids


def misplaced_root_keys(item: Item) -> Iterator[Problem]:
    short_keys: set[str] = set()
    for spec in (SchemaSpec, RelationalSpec, FieldGroupSpec, ClassSpec):
        short_keys.update(spec.annotations())
    for key in sorted(short_keys.intersection(item.data) - _ALSO_NATIVE - _MANAGEMENT_KEYS):
        message = f"`{key}` belongs to the short form, and would do nothing in native XDM"
        hint = "Write it as XDM does, or remove it, convert the file with `schemasync import`, and add it there."
        yield Problem(message, hint, item.position(key))


def misplaced_field_keys(item: Item) -> Iterator[Problem]:
    for keys, field in _fields(item.data, ()):
        for key in _NATIVE_FORMS.keys() & field.keys():
            if field[key] is True or (field[key] and key != "required"):
                message = f"`{key}` on the field {keys[-1]} belongs to the short form, and does nothing in native XDM"
                yield Problem(message, _NATIVE_FORMS[key], item.position(*keys, key))


def _fields(node: Any, keys: KeyPath) -> Iterator[tuple[KeyPath, Json]]:
    if not isinstance(node, dict):
        return
    if keys[-2:-1] == ("properties",):
        yield keys, node
    yield from _fields(node.get("items"), (*keys, "items"))
    for section in ("definitions", "properties"):
        if isinstance(node.get(section), dict):
            for name, child in node[section].items():
                yield from _fields(child, (*keys, section, name))
