"""Follows `$ref` and `allOf` to the one tree of fields that a resource amounts to."""

from collections.abc import Iterator
from typing import NamedTuple

from schemasync.emulator.json_values import Json, as_list, as_object, only_keys, without_keys
from schemasync.emulator.registry.documents import JSON_LD_CONTEXT
from schemasync.emulator.registry.notation import served_path
from schemasync.emulator.registry.storage_types import storage_type
from schemasync.emulator.sandbox import Sandbox

_LAYOUT = ("$ref", "allOf", "definitions", "meta:refProperty")
_SHAPE = ("title", "description", "type", "properties", "items", "additionalProperties", "required", "meta:xdmType")
_INNER = ("items", "additionalProperties")


class Clash(NamedTuple):
    """Two parts of a resource give one path two types, or two spellings."""

    resource: str
    path: str
    what: str
    first: str
    second: str


class Resolver:
    """Resolves resources to trees of fields. The trees share branches, so callers must not change them.

    `instead` stands in for the stored resource with the same id, which shows the sandbox as it was before a write.
    `whole_groups` ignores `meta:refProperty`, which shows the fields that a schema leaves out.
    """

    def __init__(self, sandbox: Sandbox, instead: Json | None = None, *, whole_groups: bool = False) -> None:
        self.clashes: set[Clash] = set()
        self.cycles: set[str] = set()
        self._sandbox = sandbox
        self._instead = instead
        self._whole_groups = whole_groups
        self._trees: dict[str, Json] = {}
        self._open: set[str] = set()

    def tree(self, resource_id: str) -> Json:
        return self._follow(resource_id) or {}

    def expand(self, node: Json, document: Json) -> Json:
        """Resolve one node of a document, which need not be a stored one."""
        result = without_keys(node, *_LAYOUT)
        if "properties" in node:
            fields = as_object(node["properties"])
            result["properties"] = {name: self.expand(as_object(field), document) for name, field in fields.items()}
        for keyword in _INNER:
            if isinstance(node.get(keyword), dict):
                result[keyword] = self.expand(node[keyword], document)
        if isinstance(node.get("$ref"), str):
            result = self._inline(result, node["$ref"], document)
        for entry in as_list(node.get("allOf")):
            part = self.expand(as_object(entry), document)
            chosen = as_list(as_object(entry).get("meta:refProperty"))
            if chosen and not (self._whole_groups and document["$id"] not in self._sandbox.library):
                part = _select(part, [split_path(str(path)) for path in chosen])
            result = self._merge_fields(result, part, document["$id"], "")
        return result

    def _inline(self, field: Json, ref: str, document: Json) -> Json:
        if ref.startswith("#"):
            ref = document["$id"] + ref
        target = self._follow(ref)
        if target is None:
            return field
        if "#" not in ref:
            target = {**only_keys(target, _SHAPE), "meta:referencedFrom": ref}
        # The "type: object" beside a $ref is there even when the target is an array.
        own = without_keys(field, "type", "meta:xdmType")
        labels = without_keys(own, "properties", "required", *_INNER)
        return self._merge_fields({**own, **target, **labels}, own, document["$id"], "")

    def _follow(self, ref: str) -> Json | None:
        resource_id, _, fragment = ref.partition("#")
        standard = resource_id in self._sandbox.library
        trees = self._trees
        if standard:
            trees = self._sandbox.library.resolved
        if ref in trees:
            return trees[ref]
        if ref in self._open:
            if not standard:
                self.cycles.add(ref)
            return None
        document = self._document(resource_id)
        if document is None or ref == JSON_LD_CONTEXT:
            return None
        node = at_pointer(document, fragment)
        if node is None:
            return None
        self._open.add(ref)
        trees[ref] = self.expand(node, document)
        self._open.remove(ref)
        return trees[ref]

    def _document(self, resource_id: str) -> Json | None:
        if self._instead and self._instead["$id"] == resource_id:
            return self._instead
        return self._sandbox.resource(resource_id)

    def _merge_fields(self, first: Json, second: Json, owner: str, path: str) -> Json:
        if first is second:
            return first
        result = dict(first)
        if "properties" in second:
            fields = result["properties"] = dict(first.get("properties", {}))
            spellings = {name.lower(): name for name in fields}
            for name, field in second["properties"].items():
                if name in fields:
                    fields[name] = self._merge(fields[name], field, owner, f"{path}/{name}")
                    continue
                other_spelling = spellings.get(name.lower())
                if other_spelling and not ("meta:xdmField" in field and "meta:xdmField" in fields[other_spelling]):
                    self._note(Clash(owner, f"{path}/{name}", "name", other_spelling, name))
                fields[name] = field
        for keyword in _INNER:
            known, inner = first.get(keyword), second.get(keyword)
            if isinstance(known, dict) and isinstance(inner, dict):
                result[keyword] = self._merge(known, inner, owner, f"{path}[*]")
            elif isinstance(inner, dict):
                result[keyword] = inner
        required = as_list(second.get("required"))
        if required:
            result["required"] = list(dict.fromkeys(map(str, as_list(first.get("required")) + required)))
        return result

    def _merge(self, first: Json, second: Json, owner: str, path: str) -> Json:
        if storage_type(first) != storage_type(second):
            self._note(Clash(owner, path, "type", storage_type(first), storage_type(second)))
            return first
        merged = self._merge_fields(first, second, owner, path)
        if "enum" in first and "enum" in second:
            known = as_list(first["enum"])
            merged = {**merged, "enum": known + [value for value in as_list(second["enum"]) if value not in known]}
        if "meta:enum" in second:
            merged = {**merged, "meta:enum": {**as_object(second["meta:enum"]), **as_object(first.get("meta:enum"))}}
        return merged

    def _note(self, clash: Clash) -> None:
        if clash.resource not in self._sandbox.library:
            self.clashes.add(clash)


def at_pointer(document: Json, pointer: str) -> Json | None:
    node: object = document
    for step in pointer.split("/")[1:]:
        node = as_object(node).get(step.replace("~1", "/").replace("~0", "~"))
    if isinstance(node, dict):
        return node
    return None


def split_path(path: str) -> list[str]:
    """Split a path into steps in the served notation: `/a[*]/xdm:b` gives a, [*], b."""
    steps = []
    for step in path.replace("[*]", "/[*]").split("/"):
        if step:
            steps.extend(served_path(step))
    return steps


def field_at(tree: Json, path: str) -> Json | None:
    node = tree
    for step in split_path(path):
        found = node.get("items")
        if step != "[*]":
            # A path may pass through an array without saying [*].
            parent = as_object(found or node)
            found = as_object(parent.get("properties")).get(step)
        if not isinstance(found, dict):
            return None
        node = found
    return node


def children(node: Json) -> Iterator[tuple[str, Json]]:
    """Yield the children of a resolved node, each with the text that it adds to the path."""
    for name, field in node.get("properties", {}).items():
        yield f"/{name}", field
    for keyword in _INNER:
        if isinstance(node.get(keyword), dict):
            yield "[*]", node[keyword]


def field_types(node: Json, path: str = "") -> Iterator[tuple[str, str]]:
    for step, child in children(node):
        yield path + step, storage_type(child)
        yield from field_types(child, path + step)


def _select(node: Json, paths: list[list[str]]) -> Json:
    """Keep only the fields that are on one of the paths."""
    if [] in paths:
        return node
    if isinstance(node.get("items"), dict):
        return {**node, "items": _select(node["items"], [_inside_array(path) for path in paths])}
    fields = {}
    for name, field in node.get("properties", {}).items():
        rest = [path[1:] for path in paths if path[0] == name]
        if rest:
            fields[name] = _select(field, rest)
    result = {**node, "properties": fields}
    if "required" in node:
        result["required"] = [name for name in map(str, as_list(node["required"])) if name in fields]
    return result


def _inside_array(path: list[str]) -> list[str]:
    if path[0] == "[*]":
        return path[1:]
    return path
