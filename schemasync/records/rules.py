"""Building jsonschema-rs validators, and telling which field a place in their JSON Schema is about."""

from collections.abc import Sequence
from typing import NamedTuple

import jsonschema_rs

from schemasync.errors import ConfigError
from schemasync.model.fields import Field, Json
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath, dotted
from schemasync.records.schema import RecordSchema

#: The steps from the top of a JSON Schema to one of its keywords. The validator gives digits as a number.
Pointer = Sequence[str | int]

_CONTAINERS = {"items": ITEMS, "additionalProperties": VALUES, "patternProperties": VALUES}
# These are followed by a name or a pattern.
_KEYED = ("properties", "patternProperties")


class Rule(NamedTuple):
    """One keyword for one field. It holds nothing from a record, not even the keys of a map."""

    path: FieldPath
    #: None inside a part of the schema that has no named fields.
    field: Field | None
    keyword: str

    def __str__(self) -> str:
        return f"`{self.keyword}` of {dotted(self.path)}"


def rule_at(root: Field, pointer: Pointer, tenant: str) -> Rule:
    steps = [str(step) for step in pointer]
    path: FieldPath = ()
    field: Field | None = root
    while field and len(steps) > 1 and (steps[0] == "properties" or steps[0] in _CONTAINERS):
        step = steps.pop(0)
        key = steps.pop(0) if step in _KEYED else ""
        name = _CONTAINERS.get(step, key)
        if name == tenant and TENANT in field.children:
            name = TENANT
        path, field = (*path, name), field.children.get(name)
    return Rule(path, field, steps[-1] if steps else "")


def validator_of(rules: Json, schema: RecordSchema) -> tuple[jsonschema_rs.Draft202012Validator, list[Pointer]]:
    """Build a validator. Each keyword that it cannot run is removed from `rules`, and its pointer is returned."""
    skipped: list[Pointer] = []
    while True:
        try:
            return jsonschema_rs.Draft202012Validator(rules, validate_formats=True, offline=True), skipped
        except jsonschema_rs.ValidationError as error:
            removed = _remove_keyword(rules, error.instance_path)
            if not removed:
                message = f'"{schema.title}" cannot be written as JSON Schema: {error.message}'
                raise ConfigError(f"{message}. Fix that in its definition.") from None
            skipped.append(removed)


def _remove_keyword(rules: Json, pointer: Pointer) -> Pointer:
    """Remove the field's keyword that a place is under. Returns the keyword's pointer, or an empty one."""
    steps = [str(step) for step in pointer]
    taken = 0
    while len(steps) > taken + 1 and steps[taken] in ("properties", "items", "additionalProperties"):
        length = 2 if steps[taken] == "properties" else 1
        for step in steps[taken : taken + length]:
            rules = rules.get(step, {})
        taken += length
    if taken == len(steps) or not isinstance(rules, dict) or steps[taken] not in rules:
        return ()
    del rules[steps[taken]]
    return steps[: taken + 1]
