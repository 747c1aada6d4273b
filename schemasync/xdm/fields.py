"""Native field trees, to and from the model."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from schemasync.model.fields import INTEGER_RANGES, Field, Json, drop_implied_bounds, storage_type
from schemasync.model.merging import Clash, merge_own
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, dotted
from schemasync.xdm.layout import KeyPath, MalformedError, definition, listed, local_parts
from schemasync.xdm.names import Dialect

#: Keys that the registry derives, or that its editor leaves behind.
RESIDUE = frozenset({"meta:xdmField", "meta:xedConverted", "meta:referencedFrom", "meta:ui", "isRequired"})
#: Those, and the keys that the model holds in another shape.
NOT_ATTRIBUTES = RESIDUE | {"type", "properties", "items", "required", "allOf", "definitions", "$ref", "meta:xdmType"}
CHILD_KEYS = {ITEMS: "items", VALUES: "additionalProperties"}

_KEYS_BESIDE_REF = ("title", "description", "note", "meta:status")
_EMPTY: tuple[Any, ...] = ("", [], {}, None)
MAX_DEPTH = 100
MAX_FIELDS = 500_000


class _Size(NamedTuple):
    fields: int
    depth: int
    #: Holding the field keeps Python from giving its id to another.
    of: Field


def excess_of(fields: int, depth: int) -> str:
    """Say which limit a tree of this size passes, if any."""
    if fields > MAX_FIELDS:
        return f"more than {MAX_FIELDS:,} fields"
    if depth > MAX_DEPTH:
        return f"more than {MAX_DEPTH} levels"
    return ""


def authored(node: Json, ignored: frozenset[str] = NOT_ATTRIBUTES) -> Json:
    """Return a node's attributes. Empty ones are the editor's residue, but an empty default is a value."""
    return {
        key: value
        for key, value in node.items()
        if key not in ignored and (value not in _EMPTY or (key in ("default", "const") and value is not None))
    }


class FieldReader:
    """Reads the fields of one document. `inline` gives the fields behind an outside `$ref`, where they are known."""

    def __init__(self, document: Json, dialect: Dialect, inline: Callable[[str], Field] | None = None) -> None:
        self._document = document
        self._dialect = dialect
        self._inline = inline
        self._definitions: dict[KeyPath, Field | None] = {}
        self._sizes: dict[int, _Size] = {}

    def read(self, node: Any, keys: KeyPath, depth: int = 0) -> Field:
        if not isinstance(node, dict):
            raise MalformedError('a field must be an object such as {"type": "string"}', keys)
        if depth > MAX_DEPTH:
            raise MalformedError(f"fields nest more than {MAX_DEPTH} levels deep", keys)
        attributes = authored(node)
        if "$ref" in node:
            return self._reference(node["$ref"], attributes, keys, depth)
        if self._dialect.resolved and "meta:referencedFrom" in node:
            own = {key: value for key, value in attributes.items() if key in _KEYS_BESIDE_REF}
            return self._reference(node["meta:referencedFrom"], own, keys, depth)
        stated = node.get("type")
        if not stated and ("properties" in node or "allOf" in node):
            stated = "object"
        if stated == "string":
            if attributes.get("format") in ("date", "date-time"):
                return Field(attributes.pop("format"), attributes)
            return Field("string", attributes)
        if stated == "integer":
            type_name = str(node.get("meta:xdmType"))
            if type_name not in INTEGER_RANGES:
                type_name = storage_type(node.get("minimum"), node.get("maximum"))
            drop_implied_bounds(type_name, attributes)
            return Field(type_name, attributes)
        if stated == "array":
            return self._container("array", ITEMS, node, attributes, keys, depth)
        if node.get("meta:xdmType") == "map":
            attributes.pop("additionalProperties", None)
            return self._container("map", VALUES, node, attributes, keys, depth)
        if stated == "object":
            return self.read_object(node, keys, attributes, depth=depth)
        if stated in ("number", "boolean"):
            return Field(str(stated), attributes)
        if stated:
            attributes["type"] = stated
        return Field("any", attributes)

    def read_object(
        self,
        node: Json,
        keys: KeyPath,
        attributes: Json,
        outside: Callable[[KeyPath, Json], None] | None = None,
        depth: int = 0,
    ) -> Field:
        """Read an object with the properties of all that its `allOf` pulls in. Other documents go to `outside`."""
        groups: dict[str, list[Field]] = {}
        required: list[str] = []
        foreign: list[Json] = []
        outside = outside or (lambda _, entry: foreign.append(entry))
        for part_keys, part in local_parts(self._document, keys, node, outside):
            required += [name for name in listed(part.get("required")) if isinstance(name, str)]
            for name, child in self._properties(part, part_keys, depth):
                groups.setdefault(name, []).append(child)
        if self._inline:
            for entry in foreign:
                for name, child in self._inline(entry["$ref"]).children.items():
                    groups.setdefault(name, []).append(child)
        elif foreign:
            attributes["allOf"] = [{"$ref": entry["$ref"]} for entry in foreign]
        children = {name: self._merged(name, group, keys) for name, group in groups.items()}
        if children.get(TENANT) == Field("object"):
            del children[TENANT]
        result = Field("object", attributes, children)
        self._mark_required(result, required)
        if self._definitions and not self._inline:
            self._measure(result, keys)
        return result

    def _properties(self, node: Json, keys: KeyPath, depth: int) -> Iterator[tuple[str, Field]]:
        properties = node.get("properties") or {}
        if not isinstance(properties, dict):
            raise MalformedError("properties must be an object", (*keys, "properties"))
        for key, value in properties.items():
            if self._inline and not isinstance(value, dict):
                continue  # Adobe's library has a few stray keywords among its properties.
            child = self.read(value, (*keys, "properties", key), depth + 1)
            first, *rest = self._dialect.read_name(key)
            if first == TENANT and key != TENANT and child.attributes.get("title") in (key, key[1:]):
                # aepp titles the tenant object after the tenant, whose name files must not hold.
                child = replace(child, attributes=dict(child.attributes))
                del child.attributes["title"]
            for name in reversed(rest):
                child = Field("object", children={name: child})
            yield first, child

    def _measure(self, field: Field, keys: KeyPath) -> _Size:
        """Refuse a tree that is too large. Definitions that use each other twice double its size at each level."""
        if id(field) not in self._sizes:
            below = [self._measure(child, keys) for child in field.children.values()]
            fields = sum(size.fields + 1 for size in below)
            depth = max((size.depth + 1 for size in below), default=0)
            excess = excess_of(fields, depth)
            if excess:
                raise MalformedError(f"with its $refs expanded, this has {excess}", keys)
            self._sizes[id(field)] = _Size(fields, depth, field)
        return self._sizes[id(field)]

    def _merged(self, name: str, group: list[Field], keys: KeyPath) -> Field:
        if len(group) == 1:
            return group[0]
        clashes: list[Clash] = []
        merged = merge_own(group, clashes, (name,))
        if clashes and not self._inline:
            claims = " and ".join(clashes[0].claims)
            raise MalformedError(f"{dotted(clashes[0].path)} is defined twice, as {claims}", keys)
        return merged

    def _mark_required(self, parent: Field, names: list[str]) -> None:
        defined_elsewhere = set()
        for name in names:
            first = self._dialect.read_name(name)[0]
            child = parent.children.get(first)
            if child:
                parent.children[first] = Field(child.type, child.attributes, child.children, True, child.ref)
            else:
                defined_elsewhere.add(TENANT if first == TENANT else name)
        if defined_elsewhere:
            parent.attributes["required"] = sorted(defined_elsewhere)

    def _container(self, name: str, slot: str, node: Json, attributes: Json, keys: KeyPath, depth: int) -> Field:
        key = CHILD_KEYS[slot]
        if isinstance(node.get(key), dict):
            return Field(name, attributes, {slot: self.read(node[key], (*keys, key), depth + 1)})
        if node.get(key):
            attributes[key] = node[key]
        return Field(name, attributes)

    def _reference(self, ref: Any, attributes: Json, keys: KeyPath, depth: int) -> Field:
        if not isinstance(ref, str) or not ref:
            raise MalformedError("$ref must be text", (*keys, "$ref"))
        if ref.startswith("#"):
            target = self._definition(ref, keys, depth)
        elif self._inline:
            target = self._inline(ref)
        else:
            return Field("ref", attributes, ref=self._dialect.read_ref(ref, "datatype"))
        return Field(target.type, target.attributes | attributes, target.children, ref=target.ref)

    def _definition(self, ref: str, origin: KeyPath, depth: int) -> Field:
        at, node = definition(self._document, ref, origin)
        if at not in self._definitions:
            self._definitions[at] = None
            self._definitions[at] = self.read(node, at, depth + 1)
        known = self._definitions[at]
        if known is None:
            if self._inline:
                return Field("object")
            raise MalformedError(f"$ref {ref} is part of a cycle", (*origin, "$ref"))
        return known


def write_own_keys(field: Field, dialect: Dialect) -> Json:
    """Write a field's native keys, without its children or which of them are required."""
    node: Json
    if field.ref:
        node = {"$ref": dialect.write_ref(field.ref)}
    elif field.type in ("date", "date-time"):
        node = {"type": "string", "format": field.type}
    elif field.type == "int":
        node = {"type": "integer"}
    elif field.type in INTEGER_RANGES:
        node = {"type": "integer", "minimum": field.bounds[0], "maximum": field.bounds[1]}
    elif field.type == "map":
        node = {"type": "object", "meta:xdmType": "map"}
    else:
        node = {} if field.type == "any" else {"type": field.type}
    return node | {key: value for key, value in field.attributes.items() if value is not None and key != "required"}


def required_names(field: Field, dialect: Dialect) -> list[str]:
    names = [name for name, child in field.children.items() if child.required]
    return [dialect.write_name(name) for name in dict.fromkeys([*names, *(field.attributes.get("required") or ())])]


def write_field(field: Field, dialect: Dialect) -> Json:
    node = write_own_keys(field, dialect)
    if field.type == "object":
        node["properties"] = {}
    for name, child in field.children.items():
        if name in CONTAINED and field.type != "object":
            node[CHILD_KEYS[name]] = write_field(child, dialect)
        else:
            node["properties"][dialect.write_name(name)] = write_field(child, dialect)
    required = required_names(field, dialect)
    if required:
        node["required"] = required
    return node
