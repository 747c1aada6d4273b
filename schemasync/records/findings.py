"""Putting a fault into words: what is wrong, and the next step."""

import json
from typing import Any

from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import TENANT, dotted, is_within
from schemasync.records import identities
from schemasync.records.faults import Fault
from schemasync.records.json_schema import field_rules
from schemasync.records.oddities import MAX_FIELDS
from schemasync.records.reading.items import MAX_RECORD_LENGTH
from schemasync.records.report import RecordFinding
from schemasync.records.schema import EVENT_FIELDS, RecordSchema
from schemasync.records.tally import MAX_UNKNOWN_KEYS, Group
from schemasync.records.tenants import TENANT_KEY
from schemasync.records.unknown_keys import FieldNames

#: What follows the path, and the next step.
Words = tuple[str, str]

_SAVE_AS_UTF8 = "Write the file as UTF-8. It may be in a legacy code page such as Windows-1252."
_FIX_VALUE = "Fix the value where it is made, or relax the field."
_MOST_CHOICES = 10

DAMAGE: dict[str, Words] = {
    "syntax": ("is not valid JSON", "Fix the text there. A file holds JSON lines, one array or one object."),
    "encoding": ("has bytes that are not valid text", _SAVE_AS_UTF8),
    "depth": ("is nested too deeply to read", "Flatten it. No schema has that many levels."),
    "size": (f"does not end within {MAX_RECORD_LENGTH:,} characters", "Close its brackets, or make it smaller."),
    "unclosed": ("is missing: the file ends before its array does", "Write or copy the file again."),
    "gzip": ("cannot be read, nor any after it: the gzip data is cut short or damaged", "Copy the file again."),
}
_FIXED: dict[str, Words] = {
    "encoding": ("has bytes or escapes that are not valid text", _SAVE_AS_UTF8),
    "not-finite": ("is NaN, infinite or too large for any number type", "Leave the field out when it has no value."),
    "repeated-key": ("is given more than once, and only the last value was checked", "Write each key once."),
    "too-many-fields": (f"has more than {MAX_FIELDS:,} fields", "Split it, or send fewer fields."),
    "boolean-as-text": ("is a boolean in quotes, which Adobe does not promise to convert", "Send true or false."),
    "fraction": ("has a fraction, which its integer field cannot keep", "Round it, or use a field of type number."),
    "date-form": (
        "is a date for a date-time or the reverse, so a batch has to add or drop the time",
        "Send YYYY-MM-DD for a date, and YYYY-MM-DDThh:mm:ssZ for a date-time.",
    ),
    "uniqueItems": ("has the same item twice", "Remove the repeats."),
    "ecid": (
        f"is an ECID that is not {identities.ECID_DIGITS} digits, so Identity Service skips the record",
        "Send the whole ECID as text, or use another namespace.",
    ),
    "identity-length": (
        f"is an identity of more than {identities.MAX_LENGTH:,} characters, so Identity Service skips the record",
        "Send a shorter one.",
    ),
    "identity-dropped": (
        "is an identity that is missing, blank or a placeholder word, so Identity Service drops it",
        "Leave the identity out when it is not known.",
    ),
    "too-many-identities": (
        f"brings the record to more than {identities.MAX_IDENTITIES} identities, so Identity Service skips it",
        "Send fewer.",
    ),
    "several-primaries": (
        "has more than one primary identity, and Adobe does not say which counts",
        "Mark only one as primary.",
    ),
}
_LIMITS = {
    "minimum": "is below its minimum of {}",
    "maximum": "is above its maximum of {}",
    "exclusiveMinimum": "is not above {}",
    "exclusiveMaximum": "is not below {}",
    "multipleOf": "is not a multiple of {}",
    "minLength": "is shorter than its minimum length of {}",
    "maxLength": "is longer than its maximum length of {}",
    "minItems": "has fewer items than its minimum of {}",
    "maxItems": "has more items than its maximum of {}",
    "minProperties": "has fewer keys than its minimum of {}",
    "maxProperties": "has more keys than its maximum of {}",
    "pattern": "does not match the pattern {}",
    "const": "is not its one allowed value, {}",
}
_FORMATS = {
    "date": "Write it as YYYY-MM-DD.",
    "date-time": "Write it as YYYY-MM-DDThh:mm:ssZ, or with an offset such as +01:00 in place of the Z.",
    "uri": "Start it with a scheme such as https:, and percent-encode spaces and letters outside ASCII.",
    "uri-reference": "Percent-encode spaces and letters outside ASCII.",
}
_TYPE_NOUNS = {
    "string": "text",
    "number": "a number",
    "boolean": "a boolean",
    "object": "an object",
    "map": "an object",
    "array": "an array",
    "null": "null",
    "date": "a date as text",
    "date-time": "a date-time as text",
} | dict.fromkeys(INTEGER_RANGES, "an integer")


class Describer:
    """Describes the faults in one schema's records."""

    def __init__(self, schema: RecordSchema, names: FieldNames, tenant: str | None) -> None:
        self._schema = schema
        self._names = names
        self._tenant = tenant

    def finding(self, fault: Fault, group: Group) -> RecordFinding:
        path, suggestion = fault.path, None
        if fault.key is None:
            predicate, hint = self._words(fault, self._schema.root.find(path))
        else:
            path = (*path, fault.key)
            if not fault.detail:
                suggestion = self._names.meant(fault.path, fault.key)
            predicate, hint = "is not in the schema", self._unknown_key_hint(fault, suggestion)

        accepted = group.count - group.refused_in_batch if fault.level == "error" else 0
        if accepted == group.count:
            hint += " Batch mode would accept this."
        elif accepted:
            hint += f" Batch mode would accept this in {accepted:,} of the records."
        return RecordFinding(
            path=dotted(path),
            level=fault.level,
            count=group.count,
            cause=fault.cause,
            message=f"{dotted(path) or 'the record'} {predicate}",
            suggestion=suggestion,
            hint=hint,
            batch_accepts=accepted == group.count,
            places=group.places,
        )

    def _words(self, fault: Fault, field: Field | None) -> Words:
        if fault.cause == "damaged":
            return DAMAGE[fault.detail]
        if fault.cause in _FIXED:
            return _FIXED[fault.cause]
        if fault.cause == "not-an-object":
            return f"is {_TYPE_NOUNS[fault.detail]}, not an object", "Write each record as one JSON object."
        if fault.cause == "required":
            return "is required but missing", self._required_hint(fault)
        if fault.cause == "null":
            if field and field.required:
                return "is required but null", self._required_hint(fault)
            if fault.level == "warning":
                return "is null, which Adobe does not promise to accept", "Leave it out when it has no value."
            return "is null", "Leave it out when it has no value."
        if fault.cause == "type":
            return _wrong_type(fault.detail, field)
        return _broken_rule(fault.cause, field)

    def _required_hint(self, fault: Fault) -> str:
        for identity in self._schema.identities:
            if identity.primary and is_within(identity.path, fault.path):
                return f"Send {dotted(identity.path)} in every record: it is the primary identity."
        for key in self._schema.keys:
            if is_within(key, fault.path):
                return f"Send {dotted(key)} in every record: it is the schema's key, version or timestamp."
        if self._schema.behavior == "time-series" and dotted(fault.path) in EVENT_FIELDS:
            return "Send it in every event."
        return "Send a value, or make the field optional."

    def _unknown_key_hint(self, fault: Fault, suggestion: str | None) -> str:
        if fault.detail == "personal":
            return "Such keys may be personal data, so only --show-values prints them. Remove them, or use a map."
        if fault.detail == "many":
            return f"These are the keys after the first {MAX_UNKNOWN_KEYS}. If keys are data here, use a map."
        if suggestion:
            return "Fix the key, or add the field to the schema."
        parent = self._schema.root.find(fault.path)
        if self._tenant and parent and TENANT in parent.children and TENANT_KEY.fullmatch(fault.key or ""):
            return f"The tenant's fields were looked for under {self._tenant}. Use that key, or pass --tenant."
        return "Remove it, or add the field to the schema."


def _wrong_type(found: str, field: Field | None) -> Words:
    if field is None or field.type not in _TYPE_NOUNS:
        return f"is {_TYPE_NOUNS[found]}, which its field does not take", _FIX_VALUE
    expected = _TYPE_NOUNS[field.type]
    if found == "number" and field.type in INTEGER_RANGES:
        return "has a fraction, but must be an integer", "Round it, or use a field of type number."
    return f"is {_TYPE_NOUNS[found]}, but must be {expected}", _FORMATS.get(field.type, f"Send {expected}.")


def _broken_rule(keyword: str, field: Field | None) -> Words:
    rules = field_rules(field, TENANT) if field else {}
    if field is None or keyword not in rules:
        return f"breaks its `{keyword}` rule", _FIX_VALUE
    rule = rules[keyword]
    if keyword == "format":
        return f"is not a valid {rule}", _FORMATS.get(rule, _FIX_VALUE)
    if keyword == "enum":
        return "is not one of its enum values", f"Send one of {_choices(rule)}, or add the value to the field."
    if keyword in ("minimum", "maximum") and keyword not in field.attributes:
        low, high = INTEGER_RANGES[field.type]
        return f"does not fit the type {field.type}, which holds {low} to {high}", "Use a field of a larger type."
    if keyword in _LIMITS:
        return _LIMITS[keyword].format(rule), _FIX_VALUE
    return f"breaks its `{keyword}` rule", _FIX_VALUE


def _choices(values: list[Any]) -> str:
    text = ", ".join(json.dumps(value, ensure_ascii=False) for value in values[:_MOST_CHOICES])
    if len(values) > _MOST_CHOICES:
        text += f" and {len(values) - _MOST_CHOICES} more"
    return text
