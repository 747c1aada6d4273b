"""Native field trees, to and from the model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, Field, Json, drop_implied_bounds, storage_type
from schemasync.model.merging import Clash, merge
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES, dotted
from schemasync.xdm.layout import Location, MalformedError, definition, holders, listed
from schemasync.xdm.names import Dialect

#: Keys that the registry derives, or that its editor leaves behind.
RESIDUE = frozenset({"meta:xdmField", "meta:xedConverted", "meta:referencedFrom", "meta:ui", "isRequired"})
#: Those, and the keys that the model holds in another shape.
NOT_ATTRIBUTES = RESIDUE | {"type", "properties", "items", "required", "allOf", "definitions", "$ref", "meta:xdmType"}
CHILD_KEYS = {ITEMS: "items", VALUES: "additionalProperties"}

_EMPTY: tuple[Any, ...] = ("", [], {}, None)
MAX_DEPTH = 100
MAX_FIELDS = 500_000


def authored(node: Json, ignored: frozenset[str] = NOT_ATTRIBUTES) -> Json:
    """A node's attributes. Empty ones are the editor's residue, but an empty default is a value."""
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
        self._definitions: dict[Location, Field | None] = {}
        self._sizes: dict[int, tuple[int, int, Field]] = {}

    def read(self, node: Any, location: Location, depth: int = 0) -> Field:
        if not isinstance(node, dict):
            raise MalformedError('a field must be an object such as {"type": "string"}', location)
        if depth > MAX_DEPTH:
            raise MalformedError(f"fields nest more than {MAX_DEPTH} levels deep", location)
        attributes = authored(node)
        if "$ref" in node:
            return self._reference(node["$ref"], attributes, location, depth)
        stated = node.get("type") or ("object" if "properties" in node or "allOf" in node else None)
        if stated == "string":
            if attributes.get("format") in ("date", "date-time"):
                return Field(attributes.pop("format"), attributes)
            return Field("string", attributes)
        if stated == "integer":
            reported = node.get("meta:xdmType")
            known = isinstance(reported, str) and reported in INTEGER_RANGES
            type_name = str(reported) if known else storage_type(node.get("minimum"), node.get("maximum"))
            drop_implied_bounds(type_name, attributes)
            return Field(type_name, attributes)
        if stated == "array":
            return self._container("array", ITEMS, node, attributes, location, depth)
        if node.get("meta:xdmType") == "map":
            attributes.pop("additionalProperties", None)
            return self._container("map", VALUES, node, attributes, location, depth)
        if stated == "object":
            return self.read_object(node, location, attributes, depth=depth)
        if stated in ("number", "boolean"):
            return Field(str(stated), attributes)
        return Field("any", attributes | ({"type": stated} if stated else {}))

    def read_object(
        self,
        node: Json,
        location: Location,
        attributes: Json,
        outside: Callable[[Location, Json], None] | None = None,
        depth: int = 0,
    ) -> Field:
        """An object, with the properties of all that its `allOf` pulls in."""
        groups: dict[str, list[Field]] = {}
        required: list[str] = []
        foreign: list[Json] = []
        for at, holder in holders(self._document, location, node, outside or (lambda _, entry: foreign.append(entry))):
            properties = holder.get("properties") or {}
            if not isinstance(properties, dict):
                raise MalformedError("properties must be an object", (*at, "properties"))
            required += [name for name in listed(holder.get("required")) if isinstance(name, str)]
            for key, value in properties.items():
                if self._inline and not isinstance(value, dict):
                    continue  # Adobe's library has a few stray keywords among its properties.
                child = self.read(value, (*at, "properties", key), depth + 1)
                first, *rest = self._dialect.read_name(key)
                if first == TENANT and key != TENANT and child.attributes.get("title") in (key, key[1:]):
                    # aepp titles the tenant object after the tenant, whose name files must not hold.
                    child = replace(child, attributes={k: v for k, v in child.attributes.items() if k != "title"})
                for name in reversed(rest):
                    child = Field("object", children={name: child})
                groups.setdefault(first, []).append(child)
        if self._inline:
            for entry in foreign:
                for name, child in self._inline(entry["$ref"]).children.items():
                    groups.setdefault(name, []).append(child)
        elif foreign:
            attributes["allOf"] = [{"$ref": entry["$ref"]} for entry in foreign]
        children = {
            name: group[0] if len(group) == 1 else self._merged(name, group, location) for name, group in groups.items()
        }
        if children.get(TENANT) == Field("object"):
            del children[TENANT]
        result = Field("object", attributes, children)
        self._mark_required(result, required)
        if self._definitions and not self._inline:
            self._measure(result, location)
        return result

    def _measure(self, field: Field, location: Location) -> tuple[int, int, Field]:
        """Definitions that use each other twice double at each level. Holding the field keeps its id from reuse."""
        if id(field) not in self._sizes:
            below = [self._measure(child, location) for child in field.children.values()]
            count, depth = sum(size[0] + 1 for size in below), max((size[1] + 1 for size in below), default=0)
            if count > MAX_FIELDS or depth > MAX_DEPTH:
                excess = f"{MAX_FIELDS:,} fields" if count > MAX_FIELDS else f"{MAX_DEPTH} levels"
                raise MalformedError(f"with its $refs expanded, this has more than {excess}", location)
            self._sizes[id(field)] = count, depth, field
        return self._sizes[id(field)]

    def _merged(self, name: str, group: list[Field], location: Location) -> Field:
        clashes: list[Clash] = []
        merged = merge([("", child) for child in group], clashes, (name,))
        if clashes and not self._inline:
            claims = " and ".join(clashes[0].claims)
            raise MalformedError(f"{dotted(clashes[0].path)} is defined twice, as {claims}", location)
        return merged

    def _mark_required(self, parent: Field, names: list[str]) -> None:
        strangers = set()
        for name in names:
            first = self._dialect.read_name(name)[0]
            if child := parent.children.get(first):
                parent.children[first] = Field(child.type, child.attributes, child.children, True, child.ref)
            else:
                strangers.add(TENANT if first == TENANT else name)
        if strangers:
            parent.attributes["required"] = sorted(strangers)

    def _container(self, name: str, slot: str, node: Json, attributes: Json, location: Location, depth: int) -> Field:
        key = CHILD_KEYS[slot]
        if isinstance(node.get(key), dict):
            return Field(name, attributes, {slot: self.read(node[key], (*location, key), depth + 1)})
        return Field(name, attributes | ({key: node[key]} if node.get(key) else {}))

    def _reference(self, ref: Any, attributes: Json, location: Location, depth: int) -> Field:
        if not isinstance(ref, str) or not ref:
            raise MalformedError("$ref must be text", (*location, "$ref"))
        if ref.startswith("#"):
            target = self._definition(ref, location, depth)
        elif self._inline:
            target = self._inline(ref)
        else:
            return Field("ref", attributes, ref=self._dialect.title_of(ref))
        return Field(target.type, target.attributes | attributes, target.children, ref=target.ref)

    def _definition(self, ref: str, origin: Location, depth: int) -> Field:
        at, node = definition(self._document, ref, origin)
        if at not in self._definitions:
            self._definitions[at] = None
            self._definitions[at] = self.read(node, at, depth + 1)
        if (known := self._definitions[at]) is None:
            if self._inline:
                return Field("object")
            raise MalformedError(f"$ref {ref} is part of a cycle", (*origin, "$ref"))
        return known


def write_own_keys(field: Field, dialect: Dialect) -> Json:
    """A field's native keys, without its children or which of them are required."""
    node: Json
    if field.ref:
        node = {"$ref": dialect.id_of(field.ref)}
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
    if required := required_names(field, dialect):
        node["required"] = required
    return node
