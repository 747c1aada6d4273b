"""Building one record from a tree of fields."""

from collections.abc import Collection
from typing import Any

import jsonschema_rs

from schemasync.model.fields import Field, Json
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath, is_within
from schemasync.records.identities import IDENTITY_MAP
from schemasync.records.json_schema import json_schema, tenant_key
from schemasync.records.sampling import addresses, meanings
from schemasync.records.sampling.scene import Scene
from schemasync.records.sampling.values import Accepts, NoValueError, Values, limit_of
from schemasync.records.schema import RecordSchema

#: Ingestion refuses a record with more fields.
MAX_FIELDS = 10_000

#: With these, an object can be refused although each of its fields is right.
_OBJECT_RULES = frozenset({"oneOf", "anyOf", "not", "maxProperties", "patternProperties", "additionalProperties"})
_OBJECT_ATTEMPTS = 100
#: After this many repeats, values are spread out in place of fitting their field's name.
NATURAL_ATTEMPTS = 10
_STRING = Field("string")
_TOO_LARGE = f"keeps the record under {MAX_FIELDS:,} fields"


class Builder:
    """Builds records with the required fields and the chosen ones. An optional one that has no value is left out."""

    def __init__(self, schema: RecordSchema, chosen: Collection[FieldPath], tenant: str | None) -> None:
        self._schema = schema
        self._chosen = set(chosen)
        self._tenant = tenant
        self._namespaces = {identity.path: identity.namespace for identity in schema.identities}
        self._values: dict[FieldPath, Values] = {}
        self._validators: dict[FieldPath, Accepts] = {}
        self._given: dict[FieldPath, Any] = {}
        self._size = 0

    def record(self, scene: Scene, given: dict[FieldPath, Any]) -> Json:
        """Build a record in which some fields have the given values. Raises NoValueError."""
        self._given, self._size = dict(given), 0
        return self._object(self._schema.root, (), scene)

    def values(self, field: Field, path: FieldPath) -> Values:
        if path not in self._values:
            accepts = self._validator(field, path)
            self._values[path] = Values(self._schema.title, path, field, accepts, self._namespaces.get(path))
        return self._values[path]

    def _validator(self, field: Field, path: FieldPath) -> Accepts:
        """Compile a field's rules as the check does."""
        if path not in self._validators:
            if path:
                alone = RecordSchema("", Field("object", children={"value": field}))
                rules = json_schema(alone, self._tenant)["properties"]["value"]
            else:
                rules = json_schema(self._schema, self._tenant)
            try:
                self._validators[path] = jsonschema_rs.Draft202012Validator(rules, validate_formats=True).is_valid
            except (jsonschema_rs.ValidationError, ValueError):
                raise NoValueError(
                    path, "meets its constraints, because one of them is not valid JSON Schema"
                ) from None
        return self._validators[path]

    def _value(self, field: Field, path: FieldPath, scene: Scene) -> Any:
        self._size += 1
        if self._size >= MAX_FIELDS:
            raise NoValueError(path, _TOO_LARGE)
        if path in self._given:
            return self._given.pop(path)
        if field.type not in ("object", "map", "array") or field.attributes.keys() & {"enum", "const"}:
            return self.values(field, path).make(scene)
        if field.type == "object":
            return self._object(field, path, scene)
        value: Any
        if field.type == "array":
            value = self._array(field, path, scene)
        elif path[-1] == IDENTITY_MAP:
            value = self._identity_map(path, scene)
        else:
            value = self._map(field, path, scene)
        if not self._validator(field, path)(value):
            raise NoValueError(path)
        return value

    def _object(self, field: Field, path: FieldPath, scene: Scene) -> Json:
        values: Json = {}
        optional = []
        for name, child in field.children.items():
            if child.required:
                values[name] = self._value(child, (*path, name), scene)
            else:
                optional.append(name)
        fewest = limit_of(field, "minProperties", 0)
        most = limit_of(field, "maxProperties", MAX_FIELDS)
        for name in optional:
            if (*path, name) in self._chosen and len(values) < most:
                self._add_if_possible(values, field, (*path, name), scene)
        for name in optional:
            if name not in values and len(values) < fewest:
                self._add_if_possible(values, field, (*path, name), scene)
        if not field.children:
            return self._map(field, path, scene)
        if fewest or not _OBJECT_RULES.isdisjoint(field.attributes):
            return self._accepted_object(values, field, path, scene)
        return self._written(values, field)

    def _add_if_possible(self, values: Json, parent: Field, path: FieldPath, scene: Scene) -> None:
        size = self._size
        try:
            value = self._value(parent.children[path[-1]], path, scene)
        except NoValueError:
            self._size = size
            self._chosen.discard(path)
            return
        # Half of the room is kept for the required fields that are still to come.
        if self._size > MAX_FIELDS // 2:
            self._size = size
        else:
            values[path[-1]] = value

    def _accepted_object(self, values: Json, field: Field, path: FieldPath, scene: Scene) -> Json:
        """Try other sets of optional fields until the object as a whole is accepted."""
        accepts = self._validator(field, path)
        for _ in range(_OBJECT_ATTEMPTS):
            written = self._written(values, field)
            if accepts(written):
                return written
            for name, child in field.children.items():
                if child.required or scene.dice.flip():
                    continue
                if values.pop(name, None) is None:
                    self._add_if_possible(values, field, (*path, name), scene)
        raise NoValueError(path)

    def _written(self, values: Json, field: Field) -> Json:
        """Put an object's values in the schema's order, under the names that records use."""
        written = {}
        for name in field.children:
            if name in values:
                written[tenant_key(self._tenant) if name == TENANT else name] = values[name]
        return written

    def _array(self, field: Field, path: FieldPath, scene: Scene) -> list[Any]:
        fewest = limit_of(field, "minItems", 0)
        if fewest >= MAX_FIELDS:
            raise NoValueError(path, _TOO_LARGE)
        wanted = min(max(fewest, self._usual_length(path, scene)), limit_of(field, "maxItems", MAX_FIELDS))
        must_differ = field.attributes.get("uniqueItems") is True
        items: dict[str, Any] = {}
        repeats: list[Any] = []
        for attempt in range(50 * wanted + 200):
            if len(items) + len(repeats) == wanted:
                break
            size = self._size
            varied = scene.varied(attempt, spread=attempt - len(items) - len(repeats) > NATURAL_ATTEMPTS)
            item = self._value(field.children.get(ITEMS, _STRING), (*path, ITEMS), varied)
            if repr(item) not in items:
                items[repr(item)] = item
            elif len(items) >= fewest:
                break
            elif must_differ:
                self._size = size
            else:
                repeats.append(item)
        return [*items.values(), *repeats]

    def _usual_length(self, path: FieldPath, scene: Scene) -> int:
        holds_identity = any(is_within(identity, path) for identity in self._namespaces)
        if holds_identity or ITEMS in path:
            return 1
        return scene.dice.between(1, 2)

    def _map(self, field: Field, path: FieldPath, scene: Scene) -> Json:
        """Build a map, or an object that names no fields."""
        count = limit_of(field, "minProperties", 0)
        if field.type == "map":
            count = max(count, min(1, limit_of(field, "maxProperties", 1)))
        entries = {}
        for index in range(count):
            key = scene.product.category.lower() + str(index or "")
            if path == ("segmentMembership",) and not index:
                key = "ups"
            entries[key] = self._value(field.children.get(VALUES, _STRING), (*path, VALUES), scene.varied(index))
        if field.type == "object" and not self._validator(field, path)(entries):
            raise NoValueError(path)
        return entries

    def _identity_map(self, path: FieldPath, scene: Scene) -> Json:
        """Give the person an ECID and an e-mail address. One is primary, unless a field of the schema is."""
        ids = {"ECID": next(meanings.ecids(scene)), "Email": next(addresses.emails(scene))}
        primary = "ECID" if self._schema.behavior == "time-series" else "Email"
        if len(path) > 1 or any(identity.primary for identity in self._schema.identities):
            primary = ""
        for identity in self._schema.identities:
            # A second value in the same namespace would be another device or another person.
            ids = {code: value for code, value in ids.items() if code.lower() != identity.namespace.lower()}
        item = self._schema.root.find((*path, VALUES, ITEMS)) or Field("object")
        identity_map = {}
        for code, value in ids.items():
            state = "authenticated" if code == "Email" else "ambiguous"
            entry = {"id": value, "authenticatedState": state, "primary": code == primary}
            identity_map[code] = [{key: part for key, part in entry.items() if key in item.children}]
        return identity_map
