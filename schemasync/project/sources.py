"""Where each resource was read from, down to the line of any part of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from schemasync.errors import Position
from schemasync.model.descriptors import ONE_TO_ONE, REFERENCE_IDENTITY, TYPES, DescriptorKey, type_named
from schemasync.model.fields import Json
from schemasync.model.locations import Location
from schemasync.model.paths import CONTAINED, TENANT, FieldPath, dotted
from schemasync.model.refs import NAMESPACED_KINDS, Ref
from schemasync.project import short_fields
from schemasync.project.short_descriptors import WHOLE
from schemasync.syntax import Document
from schemasync.xdm import fields as native_fields
from schemasync.xdm.layout import NATIVE_KEYS, KeyPath, listed, local_parts
from schemasync.xdm.names import Dialect


@dataclass
class Item:
    """An object in a file: a whole document, or the element at `prefix` of an array or listing."""

    path: Path
    document: Document
    prefix: KeyPath
    data: Json

    def position(self, *keys: str | int) -> Position:
        return self.document.position(*self.prefix, *keys)


@dataclass
class Source:
    """The items that define one resource."""

    item: Item
    #: Set for native XDM, whose descriptors are items of their own.
    dialect: Dialect | None = None
    descriptors: dict[DescriptorKey, Item] = field(default_factory=dict)

    def position(self, location: Location) -> Position:
        if location.descriptor in self.descriptors:
            return self.descriptors[location.descriptor].position()
        if self.dialect:
            return self.item.position(*_native_keys(self.item.data, location, self.dialect))
        return self.item.position(*_short_keys(self.item.data, location))


def _short_keys(data: Json, location: Location) -> KeyPath:
    if location.part == "field":
        return _short_field_keys(data, location.path)
    if location.included:
        return _short_include_keys(data, location.included)
    if location.descriptor:
        return _short_descriptor_keys(data, location.descriptor)
    return (location.setting or location.part,)


def _short_field_keys(data: Json, path: FieldPath) -> KeyPath:
    if not path:
        return ("title",)
    if data["kind"] == "schema":
        return ("required",) if "required" in data else ("title",)
    if data["kind"] not in NAMESPACED_KINDS:
        return _nested_keys(path)
    under_fields = len(path) > 1 and path[1] in (data.get("fields") or ())
    if path[0] == TENANT and (under_fields or "root_fields" not in data):
        return _nested_keys(path[1:]) or ("fields",)
    return ("root_fields", path[0], *_nested_keys(path[1:]))


def _nested_keys(path: FieldPath) -> KeyPath:
    keys: list[str] = []
    for name in path:
        keys += [short_fields.CHILD_KEYS[name]] if name in CONTAINED else ["fields", name]
    return tuple(keys)


def _short_include_keys(data: Json, included: Ref) -> KeyPath:
    section = "fieldgroups" if "fieldgroups" in data else "include"
    for index, entry in enumerate(listed(data.get(section))):
        written = entry.get("ref") if isinstance(entry, dict) else entry
        if written in (included.name, included.qualified):
            return (section, index)
    return (section,)


def _short_descriptor_keys(data: Json, key: DescriptorKey) -> KeyPath:
    type_name, paths, _ = key
    path = dotted(paths[0]) if paths else WHOLE
    section = type_named(type_name).section
    if type_name == REFERENCE_IDENTITY and path not in (data.get(section) or ()):
        # It comes with a relationship.
        section = TYPES[ONE_TO_ONE].section
    entries = data.get(section)
    if isinstance(entries, list) and path in entries:
        return (section, entries.index(path))
    return (section, path)


def _native_keys(data: Json, location: Location, dialect: Dialect) -> KeyPath:
    if location.part == "field" and location.path:
        candidates: list[KeyPath] = []
        for keys, node in local_parts(data, (), data):
            candidates += _towards(node, keys, location.path, dialect)
        return max(candidates, key=lambda keys: (keys.count("properties") + keys.count("items"), len(keys)))
    if location.included:
        spellings = (dialect.write_ref(location.included), location.included.name, location.included.qualified)
        for index, entry in enumerate(listed(data.get("allOf"))):
            if entry.get("$ref") in spellings:
                return ("allOf", index)
    return (NATIVE_KEYS.get(location.part, "title"),)


def _towards(node: Any, keys: KeyPath, path: FieldPath, dialect: Dialect) -> Iterator[KeyPath]:
    """Yield the keys of each object on the way to a field, as far as this node has them."""
    yield keys
    if not path or not isinstance(node, dict):
        return
    if path[0] in CONTAINED:
        key = native_fields.CHILD_KEYS[path[0]]
        yield from _towards(node.get(key), (*keys, key), path[1:], dialect)
    elif isinstance(node.get("properties"), dict):
        for name, child in node["properties"].items():
            if dialect.read_name(name) == path[:1]:
                yield from _towards(child, (*keys, "properties", name), path[1:], dialect)
