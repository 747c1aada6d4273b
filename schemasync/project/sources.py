"""Where each resource was read from, down to the line of any part of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from schemasync.errors import Position
from schemasync.model.descriptors import LINKS, REFERENCE_IDENTITY, DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.paths import CONTAINED, TENANT, FieldPath, dotted
from schemasync.model.spots import Spot
from schemasync.project import short_fields
from schemasync.project.short_descriptors import SECTIONS, WHOLE
from schemasync.syntax import Document
from schemasync.xdm import fields as native_fields
from schemasync.xdm.layout import Location, holders, listed
from schemasync.xdm.names import Dialect

_NATIVE_KEYS = {
    "class": "allOf",
    "include": "allOf",
    "behavior": "allOf",
    "classes": "meta:intendedToExtend",
    "profile": "meta:immutableTags",
}


@dataclass
class Place:
    """An object in a file: the whole of a document, or the item of it at `prefix`."""

    path: Path
    document: Document
    prefix: Location
    data: Json

    def position(self, *keys: str | int) -> Position:
        return self.document.position(*self.prefix, *keys)


@dataclass
class Source:
    place: Place
    #: Set for native XDM, whose descriptors are documents of their own.
    dialect: Dialect | None = None
    descriptors: dict[DescriptorKey, Place] = field(default_factory=dict)

    def position(self, spot: Spot) -> Position:
        if spot.key in self.descriptors:
            return self.descriptors[spot.key].position()
        if self.dialect:
            return self.place.position(*_native_keys(self.place.data, spot, self.dialect))
        return self.place.position(*_short_keys(self.place.data, spot))


def _short_keys(data: Json, spot: Spot) -> Location:
    if spot.part == "field":
        return _short_field_keys(data, spot.path) if spot.path else ("title",)
    if spot.part == "include":
        section = "fieldgroups" if "fieldgroups" in data else "include"
        refs = [entry.get("ref") if isinstance(entry, dict) else entry for entry in listed(data.get(section))]
        return (section, refs.index(spot.ref)) if spot.ref in refs else (section,)
    if spot.key:
        type_name, paths, _ = spot.key
        path = dotted(paths[0]) if paths else WHOLE
        section = SECTIONS.get(type_name, "descriptors")
        if type_name == REFERENCE_IDENTITY and path not in data.get(section, ()):
            section = SECTIONS[LINKS[0]]
        entries = data.get(section)
        return (section, entries.index(path) if isinstance(entries, list) and path in entries else path)
    return ("schema",) if spot.part == "mapper" else (spot.part,)


def _short_field_keys(data: Json, path: FieldPath) -> Location:
    keys: list[str] = []
    if data["kind"] in ("class", "fieldgroup"):
        if path[0] == TENANT and (
            (len(path) > 1 and path[1] in (data.get("fields") or ())) or "root_fields" not in data
        ):
            return ("fields", *_short_field_keys({"kind": ""}, path[1:])[1:])
        keys, path = ["root_fields", path[0]], path[1:]
    for name in path:
        keys += [short_fields.CHILD_KEYS[name]] if name in CONTAINED else ["fields", name]
    return tuple(keys)


def _native_keys(data: Json, spot: Spot, dialect: Dialect) -> Location:
    if spot.part == "field" and spot.path:
        candidates = (keys for at, node in holders(data, (), data) for keys in _towards(node, at, spot.path, dialect))
        return max(candidates, key=lambda keys: (keys.count("properties") + keys.count("items"), len(keys)))
    if spot.part == "include":
        for index, entry in enumerate(listed(data.get("allOf"))):
            if dialect.title_of(entry.get("$ref", "")) == spot.ref:
                return ("allOf", index)
    return (_NATIVE_KEYS.get(spot.part, "title"),)


def _towards(node: Any, at: Location, path: FieldPath, dialect: Dialect) -> Iterator[Location]:
    """The locations on the way to a field, as far as this node has them."""
    yield at
    if not path or not isinstance(node, dict):
        return
    if path[0] in CONTAINED:
        key = native_fields.CHILD_KEYS[path[0]]
        yield from _towards(node.get(key), (*at, key), path[1:], dialect)
    elif isinstance(node.get("properties"), dict):
        for name, child in node["properties"].items():
            if dialect.read_name(name) == path[:1]:
                yield from _towards(child, (*at, "properties", name), path[1:], dialect)
