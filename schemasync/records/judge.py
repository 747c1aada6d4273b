"""Judging one record, by running jsonschema-rs on it."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import jsonschema_rs

from schemasync.errors import ConfigError
from schemasync.model.fields import Field, Json
from schemasync.model.paths import FieldPath
from schemasync.records.conversions import BatchConverter, converted
from schemasync.records.faults import JSON_TYPES, NO_VALUE, Fault, Occurrence, locate
from schemasync.records.identities import CAUSES, IDENTITY_MAP, crowding, identity_rules
from schemasync.records.json_schema import field_rules, json_schema
from schemasync.records.lookup import values_at
from schemasync.records.oddities import TOO_DEEP
from schemasync.records.report import Mode
from schemasync.records.schema import RecordSchema

_REMEMBERED_PLACES = 4096
_KEYWORDS = {"constant": "const", "oneOfNotValid": "oneOf", "oneOfMultipleValid": "oneOf"}


class Judge:
    """Judges records of one schema, in one mode, with one key for the tenant's fields."""

    def __init__(self, schema: RecordSchema, mode: Mode, tenant: str) -> None:
        self._schema = schema
        self._tenant = tenant
        self._converter = BatchConverter(schema.root, tenant) if mode == "batch" else None
        self._has_identity_map = IDENTITY_MAP in schema.root.children
        self._locate = lru_cache(_REMEMBERED_PLACES)(lambda keys: locate(schema.root, keys, tenant))
        self._field_checks: dict[FieldPath, Callable[[Any], bool]] = {}
        #: The rules that the validator cannot run, such as a pattern in Java's own syntax, with their paths.
        self.skipped_rules: list[tuple[FieldPath, str]] = []

        rules, limits = json_schema(schema, tenant), identity_rules(schema, tenant)
        self._rules = self._compile(rules, self.skipped_rules)
        self._identity_limits = self._compile(limits, [])
        self._has_no_fault = self._compile(rules | {"allOf": [limits]}, []).is_valid

    def is_faultless(self, record: Json) -> bool:
        """Tell quickly whether `faults` would find nothing. It may say no of a record that has none."""
        try:
            if not self._has_no_fault(record):
                return False
        except ValueError:
            return False
        return IDENTITY_MAP not in record or not crowding(record[IDENTITY_MAP], len(self._schema.identities))

    def faults(self, record: Any) -> list[Occurrence]:
        """Find all that would refuse a record, and all that warns. In batch mode, this converts the record in place."""
        if type(record) is not dict:
            return [(Fault((), "not-an-object", detail=JSON_TYPES[type(record)]), record, False)]
        found: list[Occurrence] = []
        try:
            if self._converter:
                self._converter.convert_members(record, found)
            if not self._rules.is_valid(record):
                self._add_refusals(record, found)
            if not self._identity_limits.is_valid(record):
                self._add_identity_warnings(record, found)
        except ValueError:
            # The validator raises this for a value that nests too deeply.
            return [TOO_DEEP]
        if self._has_identity_map and crowding(record.get(IDENTITY_MAP), len(self._schema.identities)):
            found += crowding(record[IDENTITY_MAP], self._identities_in_fields(record))
        return found

    def _add_refusals(self, record: Json, found: list[Occurrence]) -> None:
        mistyped = set()
        others = []
        for error in self._rules.iter_errors(record):
            keys = tuple(error.instance_path)
            kind = error.kind
            if kind.name == "type":
                mistyped.add(keys)
                found.append(self._wrong_type(keys, error.instance))
            else:
                others.append((keys, kind, error))
        for keys, kind, error in others:
            # A value of the wrong type fails its enum too, which adds nothing.
            if keys not in mistyped:
                found += self._broken_rule(keys, kind, error)

    def _wrong_type(self, keys: tuple[str | int, ...], value: Any) -> Occurrence:
        path, field = self._locate(keys)
        if value is None:
            return Fault(path, "null"), None, field is not None and not field.required
        batch_accepts = False
        if field and not self._converter:
            result = converted(field, value)
            batch_accepts = result is not None and self._field_check(path, field)(result)
        return Fault(path, "type", "error", JSON_TYPES.get(type(value), "number")), value, batch_accepts

    def _broken_rule(self, keys: tuple[str | int, ...], kind: Any, error: Any) -> list[Occurrence]:
        keyword = kind.name
        if keyword == "required":
            return [(Fault(self._locate((*keys, kind.property))[0], "required"), NO_VALUE, False)]
        path = self._locate(keys)[0]
        if keyword == "additionalProperties":
            parent = error.instance
            return [(Fault(path, "unknown-field", "error", "", key), parent[key], False) for key in kind.unexpected]
        return [(Fault(path, _KEYWORDS.get(keyword, keyword)), error.instance, False)]

    def _add_identity_warnings(self, record: Json, found: list[Occurrence]) -> None:
        for error in self._identity_limits.iter_errors(record):
            keys = tuple(error.instance_path)
            value: object = error.instance
            if error.kind.name == "required":
                keys, value = (*keys, "id"), NO_VALUE
            found.append((Fault(self._locate(keys)[0], CAUSES[error.kind.name], "warning"), value, False))

    def _identities_in_fields(self, record: Json) -> int:
        return sum(len(values_at(record, identity.path, self._tenant)) for identity in self._schema.identities)

    def _field_check(self, path: FieldPath, field: Field) -> Callable[[Any], bool]:
        if path not in self._field_checks:
            self._field_checks[path] = self._compile(field_rules(field, self._tenant), []).is_valid
        return self._field_checks[path]

    def _compile(self, rules: Json, skipped: list[tuple[FieldPath, str]]) -> jsonschema_rs.Draft202012Validator:
        """Build a validator. A rule that it cannot run is removed from `rules` and added to `skipped`."""
        while True:
            try:
                return jsonschema_rs.Draft202012Validator(rules, validate_formats=True, offline=True)
            except jsonschema_rs.ValidationError as error:
                keys, keyword = _remove_rule(rules, error.instance_path)
                if keyword is None:
                    message = f'"{self._schema.title}" cannot be written as JSON Schema: {error.message}'
                    raise ConfigError(f"{message}. Fix that in its definition.") from None
                skipped.append((self._locate(keys)[0], keyword))


def _remove_rule(rules: Json, pointer: list[str | int]) -> tuple[tuple[str | int, ...], str | None]:
    """Remove the keyword that a place in a JSON Schema is under. Returns the keys of a value there, and the keyword."""
    keys: list[str | int] = []
    steps = [str(step) for step in pointer]
    while len(steps) > 1 and steps[0] in ("properties", "items", "additionalProperties"):
        step = steps.pop(0)
        rules = rules[step]
        if step == "properties":
            keys.append(steps.pop(0))
            rules = rules[str(keys[-1])]
        else:
            keys.append(0 if step == "items" else "")
    if not steps or not isinstance(rules, dict) or steps[0] not in rules:
        return (), None
    del rules[steps[0]]
    return tuple(keys), steps[0]
