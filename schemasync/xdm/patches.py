"""Minimal RFC 6902 patches against a document's own layout."""

from dataclasses import replace
from typing import Any

import jsonpatch
import jsonpointer

from schemasync.errors import SchemasyncError
from schemasync.model.alignment import align
from schemasync.model.fields import INTEGER_RANGES, Field, Json
from schemasync.model.paths import CONTAINED
from schemasync.model.resources import Resource
from schemasync.xdm.fields import CHILD_KEYS, required_names, write_field, write_own_keys
from schemasync.xdm.layout import Location, MalformedError, dig, holders, listed
from schemasync.xdm.names import Dialect, escape
from schemasync.xdm.resources import read_resource, write_include

Place = tuple[Location, Json]


class UnpatchableError(SchemasyncError):
    """No patch that we can build turns this document into the wanted one."""

    def __init__(self, title: str) -> None:
        super().__init__(f'"{title}" is stored in a layout that this change cannot be patched into')
        self.title = title


def apply_patch(document: Json, operations: list[Json]) -> Json | None:
    """The patched copy, or None if the patch does not fit."""
    try:
        patched: Json = jsonpatch.apply_patch(document, operations)
    except (jsonpatch.JsonPatchException, jsonpointer.JsonPointerException, TypeError):
        return None
    return patched


def build_patch(document: Json, before: Resource, after: Resource, dialect: Dialect) -> tuple[list[Json], Json]:
    """The operations that take `document` from `before` to `after`, and the copy on which they were rehearsed.

    The title is patched only if the two resources' titles differ.
    """
    patch = _Patch(document, dialect)
    patch.resource(before, after)
    patched = apply_patch(document, patch.operations)
    try:
        result = patched and read_resource(patched, after.kind, dialect, after.title)
    except MalformedError:
        result = None
    if not patched or not result or align(replace(after, descriptors={}), result) != result:
        raise UnpatchableError(after.title)
    return patch.operations, patched


class _Patch:
    def __init__(self, document: Json, dialect: Dialect) -> None:
        self.operations: list[Json] = []
        self._document = document
        self._dialect = dialect

    def resource(self, before: Resource, after: Resource) -> None:
        root: Place = ((), self._document)
        if before.title != after.title:
            self._set(root, "title", after.title)
        if before.root.type != after.root.type:
            return
        self._composition(before, after)
        self._keys([root], before.root, after.root)
        if after.root.type == "object":
            self._root_fields(before.root, after.root)
        else:
            self._children([root], before.root, after.root)
        if before.classes != after.classes:
            self._members(root, "meta:intendedToExtend", [self._dialect.id_of(ref) for ref in after.classes])
        if after.kind == "relational" and before.behavior != after.behavior:
            self._set(root, "meta:behaviorType", after.behavior)
        if after.profile and not before.profile:
            self._members(root, "meta:immutableTags", [*listed(self._document.get("meta:immutableTags")), "union"])

    def _emit(self, op: str, location: Location, *value: Any) -> None:
        operation: Json = {"op": op, "path": "".join("/" + escape(str(key)) for key in location)}
        self.operations.append(operation | {"value": value[0]} if value else operation)

    def _set(self, place: Place, key: str, value: Any) -> None:
        self._emit("replace" if key in place[1] else "add", (*place[0], key), value)

    def _members(self, place: Place, key: str, wanted: list[Any]) -> None:
        """Make an array hold `wanted`, in any order.

        Additions are appended, so that another writer's survive. A removal replaces the whole array: sent twice, a
        removal by index would take an innocent neighbour.
        """
        location, node = place
        present = node.get(key)
        if not isinstance(present, list):
            if wanted:
                self._set(place, key, wanted)
            return
        wanted_ids, present_ids = set(map(repr, wanted)), set(map(repr, present))
        fresh = [value for value in wanted if repr(value) not in present_ids]
        if present_ids <= wanted_ids:
            for value in fresh:
                self._emit("add", (*location, key, "-"), value)
        elif wanted or key != "required":
            self._set(place, key, [value for value in present if repr(value) in wanted_ids] + fresh)
        else:
            self._emit("remove", (*location, key))

    def _composition(self, before: Resource, after: Resource) -> None:
        """Class, behavior and inclusions: all of them entries of the root's `allOf`."""
        old, new = before.inclusions(), after.inclusions()
        if old == new:
            return
        fresh = {ref: write_include(ref, only, self._dialect) for ref, only in new.items() if old.get(ref) != only}
        wanted, present = [], listed(self._document.get("allOf"))
        for entry in present:
            ref = self._dialect.title_of(entry.get("$ref", ""))
            if ref not in old or old[ref] == new.get(ref):
                wanted.append(entry)
            elif ref in fresh:
                # It keeps its place, which may decide between two groups that define one field.
                wanted.append(fresh.pop(ref))
        write = self._members if wanted == present else self._set
        write(((), self._document), "allOf", [*wanted, *fresh.values()])

    def _root_fields(self, before: Field, after: Field) -> None:
        places = list(holders(self._document, (), self._document))
        if len(places) > 1 and "properties" not in self._document:
            places.append(places.pop(0))
        if len(places) > 1 or "properties" in self._document or not after.children:
            self._children(places, before, after)
            return
        # A class may have been created without any place for fields.
        definitions = self._document.get("definitions")
        name = "customFields"
        while isinstance(definitions, dict) and name in definitions:
            name += "_"
        own = write_field(Field("object", children=after.children), self._dialect)
        if isinstance(definitions, dict):
            self._emit("add", ("definitions", name), own)
        else:
            self._emit("add", ("definitions",), {name: own})
        entry = {"$ref": f"#/definitions/{name}"}
        if "allOf" in self._document:
            self._emit("add", ("allOf", "-"), entry)
        else:
            self._emit("add", ("allOf",), [entry])

    def _field(self, places: list[Place], before: Field, after: Field) -> None:
        if before.type == after.type and before.ref == after.ref and all(_is_plain(node) for _, node in places):
            self._keys(places, before, after)
            self._children(places, before, after)
            return
        self._emit("replace", places[0][0], write_field(after, self._dialect))
        for location, _ in places[1:]:
            self._emit("remove", location)

    def _keys(self, places: list[Place], before: Field, after: Field) -> None:
        old, new = write_own_keys(before, self._dialect), write_own_keys(after, self._dialect)
        for key in {**old, **new}:
            holding = [place for place in places if key in place[1]]
            if key not in new:
                for location, _ in holding:
                    if key == "description" and not location:
                        self._emit("replace", (key,), "")
                    else:
                        self._emit("remove", (*location, key))
            elif key not in old or old[key] != new[key]:
                for place in holding or places[:1]:
                    self._value(place, key, new[key])
        if after.type in INTEGER_RANGES and after.type != "int" and before.bounds != after.bounds:
            # The registry derives the type from both bounds, so an implied one must be there too.
            for key in ("minimum", "maximum"):
                if key not in places[0][1] and old[key] == new[key]:
                    self._set(places[0], key, new[key])

    def _value(self, place: Place, key: str, value: Any) -> None:
        present = place[1].get(key)
        if key == "enum" and isinstance(value, list):
            self._members(place, key, value)
        elif key == "meta:enum" and isinstance(value, dict) and isinstance(present, dict):
            labels: Place = ((*place[0], key), present)
            for name in {**present, **value}:
                if name not in value:
                    self._emit("remove", (*labels[0], name))
                elif present.get(name) != value[name]:
                    self._set(labels, name, value[name])
        else:
            self._set(place, key, value)

    def _children(self, places: list[Place], before: Field, after: Field) -> None:
        homeless: Json = {}
        for name in {**before.children, **after.children}:
            old, new = before.children.get(name), after.children.get(name)
            if old == new:
                continue
            slot = (CHILD_KEYS[name],) if name in CONTAINED else ("properties", self._dialect.write_name(name))
            found = [((*at, *slot), child) for at, node in places if isinstance(child := dig(node, slot), dict)]
            if new is None:
                for location, _ in found:
                    self._emit("remove", location)
            elif found:
                # An empty tenant object is in the document but not in the model.
                self._field(found, old or Field("object"), new)
            elif homes := [at for at, node in places if isinstance(dig(node, slot[:-1]), dict)]:
                self._emit("add", (*homes[0], *slot), write_field(new, self._dialect))
            else:
                homeless[slot[-1]] = write_field(new, self._dialect)
        if homeless:
            self._set(places[0], "properties", homeless)
        self._required(places, before, after)

    def _required(self, places: list[Place], before: Field, after: Field) -> None:
        old, new = required_names(before, self._dialect), required_names(after, self._dialect)
        homes = {
            name: next((at for at, node in places if dig(node, ("properties", name))), places[0][0])
            for name in new
            if name not in old
        }
        for place in places:
            present = [name for name in listed(place[1].get("required")) if isinstance(name, str)]
            wanted = [name for name in present if name in new or name not in old]
            wanted += [name for name, home in homes.items() if home == place[0]]
            if wanted != present:
                self._members(place, "required", wanted)


def _is_plain(node: Json) -> bool:
    """Whether a field is all in one place, and not assembled from the document's definitions."""
    return "allOf" not in node and not str(node.get("$ref", "")).startswith("#")
