"""Minimal RFC 6902 patches against a document's own layout."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import jsonpatch
import jsonpointer

from schemasync.errors import SchemasyncError
from schemasync.model.alignment import align
from schemasync.model.fields import INTEGER_RANGES, Field, Json
from schemasync.model.paths import CONTAINED
from schemasync.model.refs import Ref, included_kind
from schemasync.model.resources import Resource
from schemasync.xdm.fields import CHILD_KEYS, required_names, write_field, write_own_keys
from schemasync.xdm.layout import KeyPath, MalformedError, dig, listed, local_parts
from schemasync.xdm.names import Dialect, escape
from schemasync.xdm.resources import read_resource, write_include

#: What these hold is data, even where it looks like a field.
_VALUE_KEYS = ("default", "const", "examples")


class _Node(NamedTuple):
    """An object in the document, and the keys that lead to it. One field may be spread over several."""

    keys: KeyPath
    data: Json


class UnpatchableError(SchemasyncError):
    """No patch that we can build turns this document into the wanted one."""

    def __init__(self, resource: Ref) -> None:
        super().__init__(f'"{resource}" is stored in a layout that this change cannot be patched into')
        self.resource = resource


def apply_patch(document: Json, operations: list[Json]) -> Json | None:
    """Return the patched copy, or None if the patch does not fit."""
    try:
        patched: Json = jsonpatch.apply_patch(document, operations)
    except (jsonpatch.JsonPatchException, jsonpointer.JsonPointerException, TypeError):
        return None
    return patched


def build_patch(document: Json, before: Resource, after: Resource, dialect: Dialect) -> tuple[list[Json], Json]:
    """Build the patch that takes `document` from `before` to `after`, and return it with the patched copy.

    The copy is read back, and UnpatchableError is raised unless it equals `after`. The title is patched only if the
    two resources' titles differ.
    """
    builder = _PatchBuilder(document, dialect)
    builder.resource(before, after)
    patched = apply_patch(document, builder.operations)
    if patched is None:
        raise UnpatchableError(after.ref)
    # A stored `"meta:enum": {}` can make the registry refuse every update that does not remove it.
    cleanup = [{"op": "remove", "path": _pointer(keys)} for keys in _empty_labels(patched, ())]
    if builder.operations and cleanup:
        builder.operations += cleanup
        patched = jsonpatch.apply_patch(patched, cleanup)
    try:
        result = read_resource(patched, after.kind, dialect, after.title)
    except MalformedError:
        raise UnpatchableError(after.ref) from None
    if align(replace(after, descriptors={}), result) != result:
        raise UnpatchableError(after.ref)
    return builder.operations, patched


class _PatchBuilder:
    def __init__(self, document: Json, dialect: Dialect) -> None:
        self.operations: list[Json] = []
        self._document = document
        self._root = _Node((), document)
        self._dialect = dialect

    def resource(self, before: Resource, after: Resource) -> None:
        root = self._root
        if before.title != after.title:
            self._set(root, "title", after.title)
        if before.root.type != after.root.type:
            return
        self._composition(before, after)
        self._attributes([root], before.root, after.root)
        if after.root.type == "object":
            self._root_fields(before.root, after.root)
        else:
            self._children([root], before.root, after.root)
        if before.classes != after.classes:
            self._members(root, "meta:intendedToExtend", [self._dialect.write_ref(ref) for ref in after.classes])
        if after.kind == "relational" and before.behavior != after.behavior:
            self._set(root, "meta:behaviorType", after.behavior)
        if after.profile and not before.profile:
            self._members(root, "meta:immutableTags", [*listed(self._document.get("meta:immutableTags")), "union"])

    def _add(self, keys: KeyPath, value: Any) -> None:
        self.operations.append({"op": "add", "path": _pointer(keys), "value": value})

    def _replace(self, keys: KeyPath, value: Any) -> None:
        self.operations.append({"op": "replace", "path": _pointer(keys), "value": value})

    def _remove(self, keys: KeyPath) -> None:
        self.operations.append({"op": "remove", "path": _pointer(keys)})

    def _set(self, node: _Node, key: str, value: Any) -> None:
        if key in node.data:
            self._replace((*node.keys, key), value)
        else:
            self._add((*node.keys, key), value)

    def _members(self, node: _Node, key: str, wanted: list[Any]) -> None:
        """Make an array hold `wanted`, in any order.

        Additions are appended, so that another writer's survive. A removal replaces the whole array: sent twice, a
        removal by index would remove the next entry too.
        """
        present = node.data.get(key)
        if not isinstance(present, list):
            if wanted:
                self._set(node, key, wanted)
            return
        wanted_ids, present_ids = set(map(repr, wanted)), set(map(repr, present))
        fresh = [value for value in wanted if repr(value) not in present_ids]
        if present_ids <= wanted_ids:
            for value in fresh:
                self._add((*node.keys, key, "-"), value)
        elif wanted or key != "required":
            self._set(node, key, [value for value in present if repr(value) in wanted_ids] + fresh)
        else:
            self._remove((*node.keys, key))

    def _composition(self, before: Resource, after: Resource) -> None:
        """Patch the class, behavior and inclusions, which are all entries of the root's `allOf`."""
        old, new = before.inclusions(), after.inclusions()
        if old == new:
            return
        fresh = {ref: write_include(ref, only, self._dialect) for ref, only in new.items() if old.get(ref) != only}
        wanted, present = [], listed(self._document.get("allOf"))
        for entry in present:
            ref = self._dialect.read_ref(entry.get("$ref", ""), included_kind(before.kind))
            if ref not in old or old[ref] == new.get(ref):
                wanted.append(entry)
            elif ref in fresh:
                # It keeps its place, which may decide between two groups that define one field.
                wanted.append(fresh.pop(ref))
        if wanted == present:
            self._members(self._root, "allOf", [*wanted, *fresh.values()])
        else:
            self._set(self._root, "allOf", [*wanted, *fresh.values()])

    def _root_fields(self, before: Field, after: Field) -> None:
        nodes = [_Node(*part) for part in local_parts(self._document, (), self._document)]
        if len(nodes) > 1 and "properties" not in self._document:
            # New fields go into the first node, which should then be a definition.
            nodes.append(nodes.pop(0))
        if len(nodes) > 1 or "properties" in self._document or not after.children:
            self._children(nodes, before, after)
        else:
            self._first_definition(after)

    def _first_definition(self, root: Field) -> None:
        """Give fields to a document that was created without any place for them, as a class may be."""
        definitions = self._document.get("definitions")
        name = "customFields"
        while isinstance(definitions, dict) and name in definitions:
            name += "_"
        own = write_field(Field("object", children=root.children), self._dialect)
        if isinstance(definitions, dict):
            self._add(("definitions", name), own)
        else:
            self._add(("definitions",), {name: own})
        entry = {"$ref": f"#/definitions/{name}"}
        if "allOf" in self._document:
            self._add(("allOf", "-"), entry)
        else:
            self._add(("allOf",), [entry])

    def _field(self, nodes: list[_Node], before: Field, after: Field) -> None:
        if before.type == after.type and before.ref == after.ref and all(_is_plain(node.data) for node in nodes):
            self._attributes(nodes, before, after)
            self._children(nodes, before, after)
            return
        self._replace(nodes[0].keys, write_field(after, self._dialect))
        for node in nodes[1:]:
            self._remove(node.keys)

    def _attributes(self, nodes: list[_Node], before: Field, after: Field) -> None:
        old, new = write_own_keys(before, self._dialect), write_own_keys(after, self._dialect)
        for key in {**old, **new}:
            with_key = [node for node in nodes if key in node.data]
            if key not in new:
                for node in with_key:
                    if key == "description" and node is self._root:
                        self._replace((key,), "")
                    else:
                        self._remove((*node.keys, key))
            elif key not in old or old[key] != new[key]:
                for node in with_key or nodes[:1]:
                    self._attribute(node, key, new[key])
        if after.type in INTEGER_RANGES and after.type != "int" and before.bounds != after.bounds:
            # The registry derives the type from both bounds, so an implied one must be there too.
            for key in ("minimum", "maximum"):
                if key not in nodes[0].data and old[key] == new[key]:
                    self._set(nodes[0], key, new[key])

    def _attribute(self, node: _Node, key: str, value: Any) -> None:
        present = node.data.get(key)
        if key == "enum" and isinstance(value, list):
            self._members(node, key, value)
        elif key == "meta:enum" and isinstance(value, dict) and isinstance(present, dict):
            labels = _Node((*node.keys, key), present)
            for name in {**present, **value}:
                if name not in value:
                    self._remove((*labels.keys, name))
                elif present.get(name) != value[name]:
                    self._set(labels, name, value[name])
        else:
            self._set(node, key, value)

    def _children(self, nodes: list[_Node], before: Field, after: Field) -> None:
        first_properties: Json = {}
        for name in {**before.children, **after.children}:
            old, new = before.children.get(name), after.children.get(name)
            if old == new:
                continue
            slot = (CHILD_KEYS[name],) if name in CONTAINED else ("properties", self._dialect.write_name(name))
            found, parents = _objects_at(nodes, slot), _objects_at(nodes, slot[:-1])
            if new is None:
                for node in found:
                    self._remove(node.keys)
            elif found:
                # An empty tenant object is in the document but not in the model.
                self._field(found, old or Field("object"), new)
            elif parents:
                self._add((*parents[0].keys, slot[-1]), write_field(new, self._dialect))
            else:
                first_properties[slot[-1]] = write_field(new, self._dialect)
        if first_properties:
            self._set(nodes[0], "properties", first_properties)
        self._required(nodes, before, after)

    def _required(self, nodes: list[_Node], before: Field, after: Field) -> None:
        """Drop names from whichever `required` has them, and add each new one beside its field."""
        old, new = required_names(before, self._dialect), required_names(after, self._dialect)
        dropped = set(map(self._served, old)) - set(map(self._served, new))
        additions: dict[KeyPath, list[str]] = {}
        for name in new:
            if name not in old:
                home = next((node for node in nodes if dig(node.data, ("properties", name))), nodes[0])
                additions.setdefault(home.keys, []).append(name)
        for node in nodes:
            present = [name for name in listed(node.data.get("required")) if isinstance(name, str)]
            wanted = [name for name in present if self._served(name) not in dropped]
            wanted += additions.get(node.keys, [])
            if wanted != present:
                self._members(node, "required", wanted)

    def _served(self, name: str) -> str:
        """Spell a required name as the model does. A schema's root may have `xdm:person` for `person`."""
        return self._dialect.read_name(name)[0]


def _empty_labels(node: Any, keys: KeyPath) -> Iterator[KeyPath]:
    """Yield the keys of each `"meta:enum": {}`."""
    if isinstance(node, list):
        for index, item in enumerate(node):
            yield from _empty_labels(item, (*keys, index))
    elif isinstance(node, dict):
        if node.get("meta:enum") == {}:
            yield (*keys, "meta:enum")
        for key, value in node.items():
            is_name = keys[-1:] in (("properties",), ("definitions",))
            if is_name or key not in _VALUE_KEYS:
                yield from _empty_labels(value, (*keys, key))


def _objects_at(nodes: list[_Node], keys: tuple[str, ...]) -> list[_Node]:
    found = []
    for node in nodes:
        data = dig(node.data, keys)
        if isinstance(data, dict):
            found.append(_Node((*node.keys, *keys), data))
    return found


def _pointer(keys: KeyPath) -> str:
    return "".join("/" + escape(str(key)) for key in keys)


def _is_plain(node: Json) -> bool:
    """Tell whether a field is all in one place, and not assembled from the document's definitions."""
    return "allOf" not in node and not str(node.get("$ref", "")).startswith("#")
