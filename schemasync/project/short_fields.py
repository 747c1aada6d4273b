"""Short-form fields, to and from the model."""

from typing import Any

from schemasync.kinds.interface import Report
from schemasync.model.fields import INTEGER_RANGES, Field, Json, drop_implied_bounds, is_number, storage_type
from schemasync.model.paths import CONTAINED, ITEMS, TENANT, VALUES
from schemasync.model.refs import reference
from schemasync.project.specs import Choices, FieldSpec
from schemasync.syntax import typed
from schemasync.xdm.fields import RESIDUE, authored
from schemasync.xdm.layout import KeyPath

CHILD_KEYS = {ITEMS: "items", VALUES: "values"}

_TEXTS = ("title", "description", "note")
_STRINGS = ("string", "date", "date-time")
_NUMBERS = (*INTEGER_RANGES, "number")
#: Keys that are spelled as in XDM, with the types that they apply to.
_CONSTRAINTS = {
    "format": ("string",),
    "pattern": _STRINGS,
    "minLength": _STRINGS,
    "maxLength": _STRINGS,
    "minimum": _NUMBERS,
    "maximum": _NUMBERS,
    "minItems": ("array",),
    "maxItems": ("array",),
}
_AS_IN_XDM = (*_TEXTS, *_CONSTRAINTS)
_SHAPES = {
    "ref": "ref",
    "fields": "object",
    "items": "array",
    "values": "map",
    "enum": "string",
    "suggestions": "string",
}
_APPLIES_TO = _CONSTRAINTS | {key: (type_name,) for key, type_name in _SHAPES.items()}
_STRUCTURAL = frozenset({"type", "properties", "definitions", "$ref", "meta:xdmType"})


def read_fields(specs: dict[str, FieldSpec], keys: KeyPath, report: Report) -> dict[str, Field]:
    children = {name: read_field(spec, (*keys, name), report) for name, spec in specs.items()}
    for name in CONTAINED:
        if children.pop(name, None):
            report((*keys, name), f"{name} is not a field name", "Use `items` for an array and `values` for a map.")
    if children.get(TENANT) == Field("object"):
        del children[TENANT]
    return children


def read_field(spec: FieldSpec, keys: KeyPath, report: Report) -> Field:
    given = spec.model_fields_set
    type_name: str | None = spec.type or next((shape for key, shape in _SHAPES.items() if key in given), None)
    if spec.ref and type_name == "object":
        type_name = "ref"
    if type_name is None:
        report(keys, f"{keys[-1]} has no type", "Add `type:`, or `ref:` for a data type.")
        return Field("any")
    for key in given & _APPLIES_TO.keys():
        if type_name not in _APPLIES_TO[key]:
            report((*keys, key), f"`{key}` does not apply to {keys[-1]}, of type {type_name}", "Remove one of the two.")
    attributes = _read_attributes(spec, given, type_name, keys, report)
    if type_name == "string" and attributes.get("format") in ("date", "date-time"):
        type_name = attributes.pop("format")
    elif type_name in INTEGER_RANGES and ("minimum" in attributes or "maximum" in attributes):
        declared, type_name = type_name, settle_integer(type_name, attributes)
        if INTEGER_RANGES[type_name][1] > INTEGER_RANGES[declared][1]:
            article = "an" if declared == "int" else "a"
            message = f"the bounds of {keys[-1]} do not fit {article} {declared}"
            report(keys, message, f"Write `type: {type_name}`, or narrow them.")
    children = read_fields(spec.fields, (*keys, "fields"), report) if spec.fields else {}
    for slot, key in CHILD_KEYS.items():
        if key in given:
            children = {slot: read_contained(getattr(spec, key), (*keys, key), report)}
    ref = reference("datatype", spec.ref) if spec.ref else None
    # `int` is the word for any integer, but `long` and `short` ask for a storage type.
    is_narrower = spec.type in ("long", "short") and spec.type != type_name
    return Field(type_name, attributes, children, spec.required, ref, spec.type if is_narrower else None)


def _read_attributes(spec: FieldSpec, given: set[str], type_name: str, keys: KeyPath, report: Report) -> Json:
    values = vars(spec)
    attributes = {key: values[key] for key in _AS_IN_XDM if key in given and values[key] != ""}
    if "enum" in given and not spec.enum:
        report((*keys, "enum"), f"the enum of {keys[-1]} is empty", "List its values, or remove the key.")
    if spec.enum or spec.suggestions:
        attributes |= _read_choices(spec)
    if "default" in given:
        attributes["default"] = _read_default(spec.default, type_name, keys, report)
    if spec.deprecated:
        attributes["meta:status"] = "deprecated"
    if spec.extra:
        attributes |= read_extra(spec.extra, (*keys, "extra"), report, {"type"} if type_name == "any" else set())
    return attributes


def read_contained(spec: FieldSpec, keys: KeyPath, report: Report) -> Field:
    if spec.required:
        report((*keys, "required"), f"{keys[-1]} cannot be required", "Put `required` on the array or map itself.")
    return read_field(spec, keys, report)


def read_extra(extra: Json, keys: KeyPath, report: Report, allowed: set[str]) -> Json:
    for key in extra.keys() & (_STRUCTURAL - allowed):
        report((*keys, key), f"`{key}` cannot be set through extra", "Use the short form's own key, or native XDM.")
    values: Json = typed(extra)
    if "required" in values:
        names = values["required"] or []
        if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
            report((*keys, "required"), "extra.required must be a list of names", "Or use `required: true` on fields.")
            names = []
        values["required"] = sorted(set(names)) or None
    return authored(values, RESIDUE) | {key: None for key, value in values.items() if value is None}


def _read_choices(spec: FieldSpec) -> Json:
    labels = _labels(spec.enum or [])
    if spec.suggestions:
        labels |= {value: value for value in spec.suggestions} | _labels(spec.suggestions)
    attributes: Json = {}
    if spec.enum:
        attributes["enum"] = list(dict.fromkeys(spec.enum))
    if labels:
        attributes["meta:enum"] = labels
    return attributes


def _labels(choices: Choices) -> dict[str, str]:
    if not isinstance(choices, dict):
        return {}
    return {value: label for value, label in choices.items() if label is not None}


def _read_default(default: Any, type_name: str, keys: KeyPath, report: Report) -> Any:
    value = str(default) if type_name in _STRINGS and isinstance(default, str) else typed(default)
    if not _suits(value, type_name):
        report(
            (*keys, "default"),
            f"the default of {keys[-1]} is not a valid {type_name}",
            "Give a value of the field's type.",
        )
    return value


def _suits(value: Any, type_name: str) -> bool:
    if type_name in _NUMBERS:
        return is_number(value)
    if type_name in _STRINGS:
        return isinstance(value, str)
    return type_name != "boolean" or isinstance(value, bool)


def settle_integer(type_name: str, attributes: Json) -> str:
    """Return the type in which the registry will store an integer. It never sees the type's name, only the bounds."""
    if type_name != "int":
        low, high = INTEGER_RANGES[type_name]
        attributes.setdefault("minimum", low)
        attributes.setdefault("maximum", high)
    stored = storage_type(attributes.get("minimum"), attributes.get("maximum"))
    if type_name != "int" and attributes["maximum"] == INTEGER_RANGES[type_name][1] + 1:
        stored = type_name
    drop_implied_bounds(stored, attributes)
    return stored


def write_fields(children: dict[str, Field]) -> Json:
    return {name: write_field(child) for name, child in children.items()}


def write_field(field: Field) -> Json | str:
    rest = dict(field.attributes)
    spec: Json = {"ref": field.ref.name} if field.ref else {"type": field.type}
    for key in _TEXTS:
        if key in rest and isinstance(rest[key], str):
            spec[key] = rest.pop(key)
    if field.required:
        spec["required"] = True
    if rest:
        spec |= _write_attributes(rest, field.type)
    if field.type == "object" and field.children:
        spec["fields"] = write_fields(field.children)
    else:
        for slot, child in field.children.items():
            spec[CHILD_KEYS[slot]] = write_field(child)
    return field.type if spec.keys() == {"type"} else spec


def _write_attributes(rest: Json, type_name: str) -> Json:
    """Move each attribute to its key of the short form, and those that have none to `extra`."""
    spec: Json = {}
    for key, types in _CONSTRAINTS.items():
        if key in rest and type_name in types and _is_valid(key, rest[key]):
            spec[key] = rest.pop(key)
    if type_name == "string":
        spec |= _write_choices(rest)
    if rest.get("default") is not None and _suits(rest["default"], type_name):
        spec["default"] = rest.pop("default")
    if rest.get("meta:status") == "deprecated":
        spec["deprecated"] = True
        del rest["meta:status"]
    if rest:
        spec["extra"] = rest
    return spec


def _is_valid(key: str, value: Any) -> bool:
    if key in ("format", "pattern"):
        return isinstance(value, str)
    if key in ("minimum", "maximum"):
        return is_number(value)
    return is_number(value) and isinstance(value, int) and value >= 0


def _write_choices(rest: Json) -> Json:
    values, labels = rest.get("enum"), rest.get("meta:enum")
    spec: Json = {}
    if isinstance(labels, dict) and all(isinstance(label, str) for label in labels.values()):
        spec["suggestions"] = rest.pop("meta:enum")
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        return spec
    if len(set(values)) < len(values):
        return spec
    del rest["enum"]
    if spec and spec["suggestions"].keys() == set(values):
        return {"enum": {value: spec["suggestions"][value] for value in values}}
    return {"enum": values} | spec
