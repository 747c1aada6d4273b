"""The shape of the values that a JSON Schema accepts."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from schemasync.errors import InvalidFilesError
from schemasync.importing.json_schema.keywords import BY_TYPE, JSON_TYPES, is_dropped
from schemasync.importing.json_schema.parts import Part, RecursiveError, Source, is_standard_reference
from schemasync.importing.json_schema.scalars import (
    add_sizes,
    allowed_values,
    dropped,
    integer_shape,
    number_shape,
    stated,
    text_shape,
)
from schemasync.importing.remarks import Caveat, Remark
from schemasync.importing.shapes.shape import MAX_DEPTH, MAX_FIELDS, OMITTED, UNKNOWN, Definition, Shape, either
from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, VALUES
from schemasync.model.refs import by_id
from schemasync.planning.checks.defaults import default_misfit
from schemasync.xdm.layout import listed

_TYPE_OF = {str: "string", int: "integer", float: "number", bool: "boolean", list: "array", dict: "object"}

_RECURSIVE = Caveat(
    "is left out: it holds its own kind",
    Remark("left out, since XDM cannot hold a value inside another of its kind", "Hold an id there instead."),
)
_IMPOSSIBLE = Caveat("is left out: it allows no value but null", Remark("left out, since they allow no value but null"))
_NO_TYPE = Caveat(
    "guess: the source allows any value",
    Remark("guessed as string, since the source gives no type", "Check each before the schema holds data."),
)
_NULLABLE = Caveat(
    "", Remark("optional, since they may be null, which XDM lacks", "Leave out a field that has no value.")
)
_ALTERNATIVES = Caveat(
    "guess: one field for all of the source's alternatives",
    Remark("XDM has no alternatives, so one field accepts what any of them does, for"),
)
_TUPLE = dropped("the type of each position")


class ShapeReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._read = 0

    def read(self, parts: Sequence[Part], depth: int = 0) -> Shape:
        """Read the value that all of these parts describe."""
        self._check_size(parts[0], depth)
        try:
            expanded = [found for part in parts for found in self._source.expand(part)]
        except RecursiveError:
            return Shape(OMITTED, caveats=[_RECURSIVE])
        return self._read_expanded(expanded, depth)

    def _check_size(self, part: Part, depth: int) -> None:
        self._read += 1
        if depth > MAX_DEPTH:
            self._source.report(part.keys, f"values are nested more than {MAX_DEPTH} levels deep", "Flatten them.")
        elif self._read > MAX_FIELDS:
            message = f"with its references followed, this schema has more than {MAX_FIELDS:,} fields and alternatives"
            self._source.report((), message, "Replace the references to other kinds of record with ids.")
        else:
            return
        raise InvalidFilesError(self._source.problems)

    def _read_expanded(self, parts: list[Part], depth: int) -> Shape:
        for index, part in enumerate(parts):
            for keyword in ("anyOf", "oneOf"):
                if part.data.get(keyword):
                    rest = replace(part, data={key: value for key, value in part.data.items() if key != keyword})
                    others = [*parts[:index], rest, *parts[index + 1 :]]
                    return self._union(others, self._source.children(part, keyword), depth)
        return self._single(parts, depth)

    def _union(self, others: list[Part], branches: list[Part], depth: int) -> Shape:
        """Read each alternative together with what holds for all of them, and join the results."""
        shapes = []
        for branch in branches:
            self._check_size(branch, depth)
            try:
                parts = self._source.expand(_labelled(branch))
            except RecursiveError:
                shapes.append(Shape(OMITTED, caveats=[_RECURSIVE]))
                continue
            shapes.append(self._read_expanded([*others, *parts], depth + 1))
        usable = [shape for shape in shapes if shape.type != OMITTED]
        is_recursive = any(_RECURSIVE in shape.caveats for shape in shapes)
        if not usable:
            return Shape(OMITTED, caveats=[_RECURSIVE if is_recursive else _IMPOSSIBLE])

        shape = either(usable)
        caveats = [caveat for caveat in shape.caveats if caveat != _NULLABLE]
        has_one_type = all(other.type == shape.type for other in usable)
        if len(usable) > 1 and "enum" not in shape.attributes and (has_one_type or not caveats):
            caveats.append(_ALTERNATIVES)
        if is_recursive:
            caveats.append(dropped("an alternative that holds its own kind"))
        is_nullable = any(_NULLABLE in other.caveats for other in shapes)
        if is_nullable:
            caveats.append(_NULLABLE)
        return replace(shape, caveats=caveats)

    def _single(self, parts: list[Part], depth: int) -> Shape:
        types = _types(parts)
        if types is None:
            shape = Shape(UNKNOWN, caveats=[_NO_TYPE])
        elif set(types) <= {"null"}:
            shape = Shape(OMITTED, caveats=[_IMPOSSIBLE])
        else:
            shape = either([self._typed(name, parts, depth) for name in types if name != "null"])
        if shape.type != OMITTED:
            _add_texts(shape, parts)
            _add_default(shape, parts)
            _mark_dropped(shape, parts)
        if "null" in (types or ()) or any(stated(parts, "nullable") + stated(parts, "x-nullable")):
            shape.caveats.append(_NULLABLE)
        return shape

    def _typed(self, name: str, parts: list[Part], depth: int) -> Shape:
        if name == "object":
            return self._object(parts, depth)
        if name == "array":
            return self._array(parts, depth)
        if name == "string":
            return text_shape(parts)
        if name == "integer":
            return integer_shape(parts)
        if name == "number":
            return number_shape(parts)
        return Shape(name)

    def _object(self, parts: list[Part], depth: int) -> Shape:
        properties = self._properties(parts)
        conditional = self._conditional_properties(parts)
        standard = list(filter(is_standard_reference, stated(parts, "$ref")))
        if standard and not properties:
            return Shape("object", ref=by_id(standard[0]))
        extras = self._extras(parts)
        is_closed = any(value is False for value in stated(parts, "additionalProperties"))
        if not properties and not conditional and (extras or not is_closed):
            return self._map(parts, extras, depth)

        shape = Shape("object", definition=_definition(parts))
        required = {name for names in stated(parts, "required") if isinstance(names, list) for name in names}
        for name, own in properties.items():
            child = shape.children[name] = self.read(own, depth + 1)
            is_demanded = name in required or any(value is True for value in stated(own, "required"))
            child.required = is_demanded and _NULLABLE not in child.caveats
        for name, versions in conditional.items():
            if name not in properties:
                shape.children[name] = either([self.read([version], depth + 1) for version in versions])
        if extras:
            shape.caveats.append(dropped("keys other than its fields"))
        shape.caveats += [dropped(f"the fields of {address}") for address in standard]
        shape.caveats += [
            dropped(f"required {name}, which has no type") for name in sorted(required - {*shape.children})
        ]
        return shape

    def _properties(self, parts: Sequence[Part]) -> dict[str, list[Part]]:
        properties: dict[str, list[Part]] = {}
        for part in parts:
            for child in self._source.children(part, "properties"):
                properties.setdefault(str(child.keys[-1]), []).append(child)
        return properties

    def _conditional_properties(self, parts: list[Part]) -> dict[str, list[Part]]:
        """List the properties that an object has only in some cases."""
        branches = []
        for part in parts:
            branches += [self._source.child(part, keyword) for keyword in ("then", "else") if keyword in part.data]
            branches += self._source.children(part, "dependentSchemas")
            dependencies = part.data.get("dependencies")
            for name, value in dependencies.items() if isinstance(dependencies, dict) else ():
                if isinstance(value, dict):
                    branches.append(self._source.child(part, "dependencies", name))
        expanded = []
        for branch in branches:
            # A branch that leads back to the object adds no property to it.
            with suppress(RecursiveError):
                expanded += self._source.expand(branch)
        return self._properties(expanded)

    def _extras(self, parts: list[Part]) -> list[Part]:
        """List what is said about the values under keys that are not named."""
        extras = []
        for part in parts:
            extras += self._source.children(part, "patternProperties")
            for keyword in ("additionalProperties", "unevaluatedProperties"):
                if part.data.get(keyword, True) not in (True, False, {}):
                    extras.append(self._source.child(part, keyword))
        return extras

    def _map(self, parts: list[Part], extras: list[Part], depth: int) -> Shape:
        shape = self._holding("map", VALUES, [[extra] for extra in extras], depth)
        if shape.type == "map" and any(stated(parts, "patternProperties")):
            shape.caveats.append(dropped("the pattern of its keys"))
        return shape

    def _array(self, parts: list[Part], depth: int) -> Shape:
        positions, items = [], []
        for part in parts:
            positions += self._source.children(part, "prefixItems")
            for keyword in ("items", "additionalItems", "unevaluatedItems"):
                if keyword == "items" and isinstance(part.data.get(keyword), list):
                    positions += self._source.children(part, keyword)
                elif isinstance(part.data.get(keyword), dict):
                    items.append(self._source.child(part, keyword))
        alternatives = [[position] for position in positions]
        if items:
            alternatives.append(items)
        shape = self._holding("array", ITEMS, alternatives, depth)
        if shape.type == "array":
            add_sizes(shape, parts, "minItems", "maxItems")
            if positions:
                shape.caveats.append(_TUPLE)
        return shape

    def _holding(self, type_name: str, slot: str, alternatives: list[list[Part]], depth: int) -> Shape:
        """Make an array or a map. If what it holds is left out, so is it."""
        shapes = [self.read(parts, depth + 1) for parts in alternatives]
        inner = either(shapes or [Shape(UNKNOWN, caveats=[_NO_TYPE])])
        if inner.type == OMITTED:
            return inner
        return Shape(type_name, children={slot: inner})


def _labelled(branch: Part) -> Part:
    """Turn the title of an alternative that is one value into that value's label."""
    values, title = allowed_values([branch]), branch.data.get("title")
    if not values or len(values) > 1 or not isinstance(values[0], str):
        return branch
    data = {key: value for key, value in branch.data.items() if key not in ("title", "description")}
    if title:
        data["meta:enum"] = {values[0]: title}
    return replace(branch, data=data)


def _types(parts: list[Part]) -> list[str] | None:
    """List the JSON types that all parts allow, or else the one that their keywords suggest. None means any."""
    if {} in stated(parts, "not"):
        return []
    limits = [{name or "null" for name in listed(value)} for value in stated(parts, "type")]
    values = allowed_values(parts)
    if not limits and values is None:
        return _suggested_types(parts)
    if values is not None:
        kinds = set(map(_type_of, values))
        if "integer" in kinds and limits:
            # A whole number among the values also suits a stated `number`.
            kinds.add("number")
        limits.append(kinds)
    allowed = set(JSON_TYPES)
    for names in limits:
        if "number" in names:
            names.add("integer")
        allowed &= names
    if "number" in allowed:
        allowed.remove("integer")
    return [name for name in JSON_TYPES if name in allowed]


def _type_of(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return "integer"
    return _TYPE_OF.get(type(value), "null")


def _suggested_types(parts: list[Part]) -> list[str] | None:
    if any(map(is_standard_reference, stated(parts, "$ref"))):
        return ["object"]
    for name, keywords in BY_TYPE.items():
        for keyword in keywords:
            if any(not isinstance(value, bool) for value in stated(parts, keyword)):
                return [name]
    return None


def _definition(parts: list[Part]) -> Definition | None:
    """Name an object whose fields all come through one reference."""
    for part in parts:
        if part.is_referred_to and part.keys:
            title = " ".join(str(part.data.get("title") or part.keys[-1]).split())
            return Definition(title, part.data.get("description", "").strip()) if title else None
        if "properties" in part.data:
            break
    return None


def _add_texts(shape: Shape, parts: list[Part]) -> None:
    """Add the outermost texts. A definition's title names a type, and not the fields that have it."""
    own = [part for part in parts if part.trail == parts[0].trail]
    for keyword, texts in (("title", stated(own, "title")), ("description", stated(parts, "description"))):
        if texts and texts[0].strip():
            shape.attributes[keyword] = texts[0].strip()
    if any(value is True for value in stated(parts, "deprecated")):
        shape.attributes["meta:status"] = "deprecated"


def _add_default(shape: Shape, parts: list[Part]) -> None:
    for default in stated(parts, "default")[:1]:
        if default in ([], {}):
            continue
        field = Field(shape.type, shape.attributes | {"default": default})
        if shape.type in (UNKNOWN, "object", "map", "array") or default_misfit(field):
            shape.caveats.append(dropped("default"))
        else:
            shape.attributes["default"] = default


def _mark_dropped(shape: Shape, parts: list[Part]) -> None:
    keywords = [keyword for part in parts for keyword, value in part.data.items() if is_dropped(keyword, value)]
    if allowed_values(parts) is not None and "enum" not in shape.attributes:
        keywords.append("enum, which XDM has for strings only")
    if keywords:
        shape.caveats.append(dropped(", ".join(dict.fromkeys(keywords))))
