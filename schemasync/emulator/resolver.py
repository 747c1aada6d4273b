"""Follows `$ref` and `allOf` to the one tree of fields that a resource amounts to."""

from collections.abc import Iterator
from typing import NamedTuple

from schemasync.emulator.notation import served_path
from schemasync.emulator.sandbox import Sandbox
from schemasync.emulator.storage_types import storage_type
from schemasync.emulator.vocabulary import JSON_LD_CONTEXT, Json, as_list, as_object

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
    """Trees share their branches, so nothing that it returns may be changed.

    `instead` stands in for the stored resource with the same id, which shows the sandbox as it was before a write.
    """

    def __init__(self, sandbox: Sandbox, instead: Json | None = None) -> None:
        self.clashes: set[Clash] = set()
        self.cycles: set[str] = set()
        self._sandbox = sandbox
        self._instead = instead
        self._trees: dict[str, Json] = {}
        self._open: set[str] = set()

    def tree(self, resource_id: str) -> Json:
        return self._follow(resource_id) or {}

    def expand(self, node: Json, document: Json) -> Json:
        """Resolve one node of a document, which need not be a stored one."""
        result = {key: value for key, value in node.items() if key not in _LAYOUT}
        if "properties" in node:
            fields = as_object(node["properties"])
            result["properties"] = {name: self.expand(as_object(field), document) for name, field in fields.items()}
        for keyword in _INNER:
            if isinstance(node.get(keyword), dict):
                result[keyword] = self.expand(node[keyword], document)
        if isinstance(ref := node.get("$ref"), str):
            result = self._inline(result, ref, document)
        for entry in as_list(node.get("allOf")):
            part = self.expand(as_object(entry), document)
            if chosen := as_list(as_object(entry).get("meta:refProperty")):
                part = _select(part, [split_path(str(path)) for path in chosen])
            result = self._merge_fields(result, part, document["$id"], "")
        return result

    def _inline(self, field: Json, ref: str, document: Json) -> Json:
        target = self._follow(document["$id"] + ref if ref.startswith("#") else ref)
        if target is None:
            return field
        if "#" not in ref:
            target = {**{key: target[key] for key in _SHAPE if key in target}, "meta:referencedFrom": ref}
        # The "type: object" beside a $ref is there even when the target is an array.
        own = {key: value for key, value in field.items() if key not in ("type", "meta:xdmType")}
        return self._merge_fields({**own, **target, **_labels(own)}, own, document["$id"], "")

    def _follow(self, ref: str) -> Json | None:
        resource_id, _, fragment = ref.partition("#")
        standard = resource_id in self._sandbox.library
        trees = self._sandbox.library.resolved if standard else self._trees
        if ref in trees:
            return trees[ref]
        if ref in self._open:
            if not standard:
                self.cycles.add(ref)
            return None
        replaced = self._instead and self._instead["$id"] == resource_id
        document = self._instead if replaced else self._sandbox.resource(resource_id)
        if document is None or ref == JSON_LD_CONTEXT or (node := at_pointer(document, fragment)) is None:
            return None
        self._open.add(ref)
        trees[ref] = self.expand(node, document)
        self._open.remove(ref)
        return trees[ref]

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
                twin = spellings.get(name.lower())
                if twin and not ("meta:xdmField" in field and "meta:xdmField" in fields[twin]):
                    self._note(Clash(owner, f"{path}/{name}", "name", twin, name))
                fields[name] = field
        for keyword in _INNER:
            if isinstance(inner := second.get(keyword), dict):
                known = first.get(keyword)
                result[keyword] = self._merge(known, inner, owner, f"{path}[*]") if isinstance(known, dict) else inner
        if required := as_list(second.get("required")):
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
    return node if isinstance(node, dict) else None


def split_path(path: str) -> list[str]:
    """The steps of `/a[*]/xdm:b`: a, [*], b."""
    steps = filter(None, path.replace("[*]", "/[*]").split("/"))
    return [name for step in steps for name in served_path(step)]


def field_at(tree: Json, path: str) -> Json | None:
    node = tree
    for step in split_path(path):
        inner = node.get("items")
        found = inner if step == "[*]" else as_object(as_object(inner or node).get("properties")).get(step)
        if not isinstance(found, dict):
            return None
        node = found
    return node


def children(node: Json) -> Iterator[tuple[str, Json]]:
    """What a resolved node holds, each with the text that it adds to the path."""
    for name, field in node.get("properties", {}).items():
        yield f"/{name}", field
    for keyword in _INNER:
        if isinstance(node.get(keyword), dict):
            yield "[*]", node[keyword]


def field_types(node: Json, path: str = "") -> Iterator[tuple[str, str]]:
    for step, child in children(node):
        yield path + step, storage_type(child)
        yield from field_types(child, path + step)


def _labels(field: Json) -> Json:
    return {key: value for key, value in field.items() if key not in ("properties", "required", *_INNER)}


def _select(node: Json, paths: list[list[str]]) -> Json:
    if [] in paths:
        return node
    if isinstance(node.get("items"), dict):
        return {**node, "items": _select(node["items"], [path[1:] if path[0] == "[*]" else path for path in paths])}
    fields = {
        name: _select(field, rest)
        for name, field in node.get("properties", {}).items()
        if (rest := [path[1:] for path in paths if path[0] == name])
    }
    result = {**node, "properties": fields}
    if "required" in node:
        result["required"] = [name for name in map(str, as_list(node["required"])) if name in fields]
    return result
