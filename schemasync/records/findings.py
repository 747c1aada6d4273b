"""Putting a fault into words: what is wrong, and the next step."""

import json
from typing import Any, NamedTuple

from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import TENANT, FieldPath, dotted, is_within
from schemasync.records import identities
from schemasync.records.faults import Fault
from schemasync.records.json_schema import field_rules, tenant_key
from schemasync.records.oddities import MAX_FIELDS
from schemasync.records.reading.items import MAX_RECORD_LENGTH
from schemasync.records.report import RecordFinding
from schemasync.records.schema import EVENT_FIELDS, RecordSchema
from schemasync.records.tally import MAX_UNKNOWN_KEYS, Group
from schemasync.records.tenants import TENANT_KEY
from schemasync.records.unknown_keys import FieldNames


class Words(NamedTuple):
    #: What follows the path.
    predicate: str
    #: The next step.
    step: str
    #: Another way out, for a field that is the user's to edit.
    edit: str = ""


_SAVE_AS_UTF8 = "Write the file as UTF-8. It may be in a legacy code page such as Windows-1252."
_FIX_VALUE = "Fix the value where it is made."
_RELAX = "relax the field"
_USE_NUMBER = "use a field of type number"
_MOST_CHOICES = 20

DAMAGE = {
    "syntax": Words("is not valid JSON", "Fix the text there. A file holds JSON lines, one array or one object."),
    "encoding": Words("has bytes that are not valid text", _SAVE_AS_UTF8),
    "depth": Words("is nested too deeply to read", "Flatten it. No schema has that many levels."),
    "size": Words(f"does not end within {MAX_RECORD_LENGTH:,} characters", "Close its brackets, or make it smaller."),
    "unclosed": Words("is missing: the file ends before its array does", "Write or copy the file again."),
    "gzip": Words("cannot be read, nor any after it: the gzip data is cut short or damaged", "Copy the file again."),
}
_FIXED = {
    "encoding": Words("has bytes or escapes that are not valid text", _SAVE_AS_UTF8),
    "not-finite": Words(
        "is NaN, infinite or too large for any number type", "Leave the field out when it has no value."
    ),
    "repeated-key": Words("is given more than once, and only the last value was checked", "Write each key once."),
    "too-many-fields": Words(f"has more than {MAX_FIELDS:,} fields", "Split it, or send fewer fields."),
    "boolean-as-text": Words("is a boolean in quotes, which Adobe does not promise to convert", "Send true or false."),
    "fraction": Words("has a fraction, which its integer field cannot keep", "Round it.", _USE_NUMBER),
    "date-form": Words(
        "is a date for a date-time or the reverse, so a batch has to add or drop the time",
        "Send YYYY-MM-DD for a date, and YYYY-MM-DDThh:mm:ssZ for a date-time.",
    ),
    "uniqueItems": Words("has the same item twice", "Remove the repeats."),
    "ecid": Words(
        f"is an ECID that is not {identities.ECID_DIGITS} digits, so Identity Service skips the record",
        "Send the whole ECID as text, or use another namespace.",
    ),
    "identity-length": Words(
        f"is an identity of more than {identities.MAX_LENGTH:,} characters, so Identity Service skips the record",
        "Send a shorter one.",
    ),
    "identity-dropped": Words(
        "is an identity that is missing, blank or a placeholder word, so Identity Service drops it",
        "Leave the identity out when it is not known.",
    ),
    "too-many-identities": Words(
        f"brings the record to more than {identities.MAX_IDENTITIES} identities, so Identity Service skips it",
        "Send fewer.",
    ),
    "several-primaries": Words(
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
    "format": "is not a valid {}",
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
            predicate, hint, edit = self._words(fault, self._schema.root.find(path))
            if edit and self._is_own(path):
                hint = f"{hint.removesuffix('.')}, or {edit}."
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
        if fault.cause == "identity-dropped" and field and field.required:
            return _FIXED[fault.cause]._replace(step="Send a real one, or hold the record back until it is known.")
        if fault.cause in _FIXED:
            return _FIXED[fault.cause]
        if fault.cause == "not-an-object":
            return Words(f"is {_TYPE_NOUNS[fault.detail]}, not an object", "Write each record as one JSON object.")
        if fault.cause == "required":
            return self._required("is required but missing", fault.path)
        if fault.cause == "null":
            if field and field.required:
                return self._required("is required but null", fault.path)
            if fault.level == "warning":
                return Words("is null, which Adobe does not promise to accept", "Leave it out when it has no value.")
            return Words("is null", "Leave it out when it has no value.")
        if fault.cause == "type":
            return _wrong_type(fault.detail, field)
        return _broken_rule(fault.cause, field)

    def _required(self, predicate: str, path: FieldPath) -> Words:
        for identity in self._schema.identities:
            if identity.primary and is_within(identity.path, path):
                return Words(predicate, f"Send {dotted(identity.path)} in every record: it is the primary identity.")
        for key in self._schema.keys:
            if is_within(key, path):
                step = f"Send {dotted(key)} in every record: it is the schema's key, version or timestamp."
                return Words(predicate, step)
        if self._schema.behavior == "time-series" and dotted(path) in EVENT_FIELDS:
            return Words(predicate, "Send it in every event.")
        return Words(predicate, "Send a value.", "make the field optional")

    def _unknown_key_hint(self, fault: Fault, suggestion: str | None) -> str:
        if fault.detail == "personal":
            return "Such keys may be personal data, so only --show-values prints them. Remove them, or use a map."
        if fault.detail == "many":
            return f"These are the keys after the first {MAX_UNKNOWN_KEYS}. If keys are data here, use a map."
        if suggestion and "." in (fault.key or ""):
            return "A dot in a key does not nest it. Send each part of the path as an object inside the one before."
        if suggestion:
            return "Fix the key, or add the field to the schema."
        parent = self._schema.root.find(fault.path)
        key = fault.key or ""
        if parent and TENANT in parent.children:
            if self._tenant and (TENANT_KEY.fullmatch(key) or tenant_key(key) == self._tenant):
                return f"The tenant's fields were looked for under {self._tenant}. Use that key, or pass --tenant."
            if TENANT_KEY.fullmatch(key):
                return (
                    "If this is your tenant's key, it must hold an object of your custom fields. Otherwise remove it."
                )
        if self._is_own(fault.path):
            return "Remove it, or add the field to the schema."
        return "Remove it, or add a field group that has it. If the schema has that group, add the path to its `only`."

    def _is_own(self, path: FieldPath) -> bool:
        """Tell whether a field is the user's to edit, and not Adobe's."""
        return TENANT in path or self._schema.relational


def _wrong_type(found: str, field: Field | None) -> Words:
    if field is None or field.type not in _TYPE_NOUNS:
        return Words(f"is {_TYPE_NOUNS[found]}, which its field does not take", _FIX_VALUE, _RELAX)
    expected = _TYPE_NOUNS[field.type]
    if found == "number" and field.type in INTEGER_RANGES:
        return Words("has a fraction, but must be an integer", "Round it.", _USE_NUMBER)
    return Words(f"is {_TYPE_NOUNS[found]}, but must be {expected}", _FORMATS.get(field.type, f"Send {expected}."))


def _broken_rule(keyword: str, field: Field | None) -> Words:
    if field and keyword in ("minimum", "maximum") and keyword not in field.attributes and field.type in INTEGER_RANGES:
        low, high = INTEGER_RANGES[field.type]
        edit = "use a field of type string" if field.type == "long" else "use a field of a larger type"
        return Words(f"does not fit the type {field.type}, which holds {low} to {high}", _FIX_VALUE, edit)
    rule = field_rules(field, TENANT).get(keyword) if field else None
    if rule is None or keyword not in ("enum", *_LIMITS):
        return Words(f"breaks its `{keyword}` rule", _FIX_VALUE, _RELAX)
    if keyword == "enum":
        return Words("is not one of its enum values", f"Send one of {_choices(rule)}.", "add the value to the field")
    if keyword == "format" and rule in _FORMATS:
        return Words(_LIMITS[keyword].format(rule), _FORMATS[rule])
    return Words(_LIMITS[keyword].format(rule), _FIX_VALUE, _RELAX)


def _choices(values: list[Any]) -> str:
    shown = values if len(values) <= _MOST_CHOICES else values[: _MOST_CHOICES // 2]
    text = ", ".join(json.dumps(value, ensure_ascii=False) for value in shown)
    if len(shown) < len(values):
        text += f" and {len(values) - len(shown)} more, which `schemasync export` lists"
    return text
