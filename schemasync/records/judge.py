"""Judging one record, by running jsonschema-rs on it."""

from collections.abc import Callable
from functools import cache, cached_property, partial
from typing import Any

from jsonschema_rs import Draft202012Validator, ValidationError

from schemasync.model.fields import Field, Json
from schemasync.model.paths import TENANT
from schemasync.records.conversions import BatchConverter, converter_for
from schemasync.records.faults import JSON_TYPES, NO_VALUE, Fault, Occurrence
from schemasync.records.identities import CAUSES, IDENTITY_MAP, crowding, identity_rules
from schemasync.records.json_schema import field_rules, json_schema
from schemasync.records.lookup import values_at
from schemasync.records.oddities import TOO_DEEP
from schemasync.records.report import Mode
from schemasync.records.rules import Rule, rule_at, validator_of
from schemasync.records.schema import RecordSchema

#: Adds what one of the validator's errors means to a record's faults.
Explainer = Callable[[Any, list[Occurrence]], None]

# The limits on identities stand under this keyword, so that one pass finds both refusals and warnings.
_IDENTITY_LIMITS = "allOf"


class Judge:
    """Judges records of one schema, in one mode, with one key for the tenant's fields."""

    def __init__(self, schema: RecordSchema, mode: Mode, tenant: str) -> None:
        self._schema = schema
        self._tenant = tenant
        self._converter = BatchConverter(schema.root, tenant) if mode == "batch" else None
        self._identity_fields = len(schema.identities)
        self._has_identity_map = IDENTITY_MAP in schema.root.children
        # A long file breaks the same few rules again and again, so each is looked into once.
        self._explainer_at = cache(self._explainer)

        rules = json_schema(schema, tenant) | {_IDENTITY_LIMITS: [identity_rules(schema, tenant)]}
        self._validator, skipped = validator_of(rules, schema)
        #: The rules that the validator cannot run, such as a pattern in Java's own syntax.
        self.skipped_rules = [rule_at(schema.root, pointer, tenant) for pointer in skipped]

    def is_faultless(self, record: Any) -> bool:
        """Tell quickly whether `faults` would find nothing. It may say no of a record that has none."""
        try:
            if type(record) is not dict or not self._validator.is_valid(record):
                return False
        except ValueError:
            return False
        return IDENTITY_MAP not in record or not crowding(record[IDENTITY_MAP], self._identity_fields)

    def faults(self, record: Any, *, first_only: bool = False) -> list[Occurrence]:
        """Find all that would refuse a record, and all that warns. In batch mode, this converts the record in place.

        With `first_only`, the validator stops at the first rule that refuses the record.
        """
        if type(record) is not dict:
            return [(Fault((), "not-an-object", detail=JSON_TYPES[type(record)]), record, False)]
        found: list[Occurrence] = []
        if self._converter:
            self._converter.convert_members(record, found)
        try:
            errors = self._first_refusal(record) if first_only else self._validator.iter_errors(record)
        except ValueError:
            # The validator raises this for a value that nests too deeply.
            return [TOO_DEEP]
        for error in errors:
            self._explainer_at(*error.schema_path)(error, found)
        if self._has_identity_map and crowding(record.get(IDENTITY_MAP), self._identity_fields):
            found += crowding(record[IDENTITY_MAP], self._identities_in_fields(record))
        return found

    def _first_refusal(self, record: Json) -> list[ValidationError]:
        try:
            self._refusals_only.validate(record)
        except ValidationError as error:
            return [error]
        return []

    @cached_property
    def _refusals_only(self) -> Draft202012Validator:
        validator, _ = validator_of(json_schema(self._schema, self._tenant), self._schema)
        return validator

    def _identities_in_fields(self, record: Json) -> int:
        return sum(len(values_at(record, identity.path, self._tenant)) for identity in self._schema.identities)

    def _explainer(self, *pointer: str | int) -> Explainer:
        if pointer[0] == _IDENTITY_LIMITS:
            return _identity_explainer(rule_at(self._schema.root, pointer[2:], self._tenant))
        rule = rule_at(self._schema.root, pointer, self._tenant)
        if rule.keyword == "required":
            return partial(self._add_missing, rule)
        if rule.keyword == "additionalProperties":
            return partial(_add_unknown_keys, rule)
        return partial(_add_wrong_value, cache(partial(self._verdict, rule)))

    def _add_missing(self, rule: Rule, error: Any, found: list[Occurrence]) -> None:
        name = error.kind.property
        if name == self._tenant:
            name = TENANT
        found.append((Fault((*rule.path, name), "required"), NO_VALUE, False))

    def _verdict(self, rule: Rule, value_type: type) -> tuple[Fault | None, Callable[[Any], bool]]:
        """Name the fault of a value of this type that breaks a rule, with the test of whether a batch would take it."""
        json_type = JSON_TYPES[value_type]
        if rule.keyword == "type" and json_type == "null":
            is_optional = rule.field is not None and not rule.field.required
            return Fault(rule.path, "null"), lambda _: is_optional
        if rule.keyword == "type":
            fault = Fault(rule.path, "type", detail=json_type)
        elif self._is_mistyped(rule.field, json_type):
            # A value of the wrong type fails its enum too, which adds nothing.
            return None, _never
        else:
            fault = Fault(rule.path, rule.keyword)
        if self._converter or rule.field is None:
            return fault, _never
        return fault, self._batch_test(rule.field, value_type)

    def _is_mistyped(self, field: Field | None, json_type: str) -> bool:
        if field is None:
            return False
        allowed = field_rules(field, self._tenant)["type"]
        if isinstance(allowed, str):
            allowed = [allowed]
        return json_type not in allowed and not (json_type == "number" and "integer" in allowed)

    def _batch_test(self, field: Field, value_type: type) -> Callable[[Any], bool]:
        convert = converter_for(field, value_type)
        if convert is None:
            return _never
        # A converter returns None for what it cannot take, and no field allows that.
        validator, _ = validator_of(field_rules(field, self._tenant), self._schema)
        is_valid = validator.is_valid
        return lambda value: is_valid(convert(value))


def _never(_: Any) -> bool:
    return False


def _add_wrong_value(verdict_for: Callable[[type], Any], error: Any, found: list[Occurrence]) -> None:
    value = error.instance
    fault, batch_accepts = verdict_for(type(value))
    if fault:
        found.append((fault, value, batch_accepts(value)))


def _add_unknown_keys(rule: Rule, error: Any, found: list[Occurrence]) -> None:
    parent = error.instance
    for key in error.kind.unexpected:
        found.append((Fault(rule.path, "unknown-field", "error", "", key), parent[key], False))


def _identity_explainer(rule: Rule) -> Explainer:
    if rule.keyword == "required":
        missing = Fault((*rule.path, "id"), CAUSES[rule.keyword], "warning")
        return lambda _, found: found.append((missing, NO_VALUE, False))
    fault = Fault(rule.path, CAUSES[rule.keyword], "warning")
    return lambda error, found: found.append((fault, error.instance, False))
