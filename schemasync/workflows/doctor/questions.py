"""The open questions of docs/assumptions.md that throwaway resources can answer.

Each function sets its case up, and returns the one step whose outcome is the answer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from schemasync.errors import PlatformError
from schemasync.model import descriptors as types
from schemasync.model.fields import Json
from schemasync.model.refs import EVENT_CLASS, PROFILE_CLASS
from schemasync.workflows.doctor.scratch import MARK, Scratch
from schemasync.xdm.layout import RELATIONAL_MARKER

#: A write that is accepted or refused, or a read that returns True or False.
Trial = Callable[[], object]

_TEXT = {"type": "string"}
_INT = {"type": "integer", "minimum": -(2**31), "maximum": 2**31 - 1}
_LONG = {"type": "integer", "minimum": -(2**53) + 1, "maximum": 2**53 - 1}
_FIELDS = {"probeKey": _TEXT, "probeText": {"type": "string", "maxLength": 10, "default": "a"}}


@dataclass(frozen=True)
class Question:
    name: str
    text: str
    expected: str
    prepare: Callable[[Scratch], Trial]
    #: The question that must have been answered "refused" for this one to mean anything.
    needs_refusal_of: str = ""


def _with_fields(properties: Json) -> Json:
    definitions = {"customFields": {"type": "object", "properties": properties}}
    return {"definitions": definitions, "allOf": [{"$ref": "#/definitions/customFields"}]}


def group(scratch: Scratch, fields: Json = _FIELDS, fits: str = PROFILE_CLASS, **keys: str) -> Json:
    body = _with_fields({scratch.tenant_key: {"type": "object", "properties": fields}})
    return scratch.create("fieldgroups", body | {"meta:intendedToExtend": [fits]} | keys)


def _schema(scratch: Scratch, *groups: Json, base: str = PROFILE_CLASS) -> Json:
    return scratch.create("schemas", {"allOf": [{"$ref": base}, *({"$ref": part["$id"]} for part in groups)]})


def _bound(scratch: Scratch, *groups: Json) -> Json:
    schema = _schema(scratch, *groups)
    scratch.create_dataset(schema)
    return schema


def _operation(scratch: Scratch, op: str, path: str, value: object = None) -> Json:
    operation: Json = {"op": op, "path": f"/definitions/customFields/properties/{scratch.tenant_key}/{path}"}
    if op != "remove":
        operation["value"] = value
    return operation


def _describe(scratch: Scratch, schema: Json, type_name: str, values: Json, field: str = "probeKey") -> Json:
    source = {"xdm:sourceSchema": schema["$id"], "xdm:sourceProperty": f"/{scratch.tenant_key}/{field}"}
    return scratch.registry.create_descriptor({"@type": type_name, "xdm:sourceVersion": 1} | source | values)


def _identity(scratch: Scratch, schema: Json, namespace: str = "Email", primary: bool = True) -> Json:
    values = {"xdm:namespace": namespace, "xdm:property": "xdm:code", "xdm:isPrimary": primary}
    return _describe(scratch, schema, types.IDENTITY, values)


def _edit_bound(op: str, path: str, value: object, scratch: Scratch) -> Trial:
    fields = group(scratch)
    _bound(scratch, fields)
    return partial(scratch.patch, fields, _operation(scratch, op, path, value))


def _remove_hidden_field(scratch: Scratch) -> Trial:
    fields = group(scratch)
    narrowed = {"$ref": fields["$id"], "meta:refProperty": [f"/{scratch.tenant_key}/probeKey"]}
    scratch.create_dataset(scratch.create("schemas", {"allOf": [{"$ref": PROFILE_CLASS}, narrowed]}))
    return partial(scratch.patch, fields, _operation(scratch, "remove", "properties/probeText"))


def _move_field(scratch: Scratch) -> Trial:
    source, target = group(scratch), group(scratch, {"probeOther": _TEXT})
    _bound(scratch, source, target)

    def move() -> None:
        scratch.patch(target, _operation(scratch, "add", "properties/probeKey", _TEXT))
        scratch.patch(source, _operation(scratch, "remove", "properties/probeKey"))

    return move


def _swap_for_data_type(scratch: Scratch) -> Trial:
    data_type = scratch.create("datatypes", _with_fields(_FIELDS))
    fields = group(scratch, {"probeObject": {"type": "object", "properties": _FIELDS}})
    _bound(scratch, fields)
    swap = _operation(scratch, "replace", "properties/probeObject", {"$ref": data_type["$id"]})
    return partial(scratch.patch, fields, swap)


def _detach(make_schema: Callable[[Scratch, Json], Json], scratch: Scratch) -> Trial:
    schema = make_schema(scratch, group(scratch))
    return partial(scratch.patch, schema, {"op": "replace", "path": "/allOf", "value": [{"$ref": PROFILE_CLASS}]})


def _put_class(make_schema: Callable[[Scratch], Json], scratch: Scratch) -> Trial:
    schema = make_schema(scratch)
    body = {"title": schema["title"], "description": MARK, "type": "object", "allOf": [{"$ref": EVENT_CLASS}]}
    return partial(scratch.registry.replace, "schemas", schema["$id"], body)


def _patch_class(scratch: Scratch) -> Trial:
    return partial(
        scratch.patch, _schema(scratch), {"op": "replace", "path": "/allOf", "value": [{"$ref": EVENT_CLASS}]}
    )


def _int_and_long(scratch: Scratch) -> Trial:
    return partial(_schema, scratch, group(scratch, {"probeCount": _INT}), group(scratch, {"probeCount": _LONG}))


def _conflict_across_classes(scratch: Scratch) -> Trial:
    _schema(scratch, group(scratch, {"probeClash": _TEXT}))
    return lambda: _schema(scratch, group(scratch, {"probeClash": _INT}, EVENT_CLASS), base=EVENT_CLASS)


def _title_in_other_case(scratch: Scratch) -> Trial:
    return partial(group, scratch, title=group(scratch)["title"].upper())


def _title_of_other_kind(scratch: Scratch) -> Trial:
    return partial(scratch.create, "datatypes", _with_fields(_FIELDS) | {"title": group(scratch)["title"]})


def _new_fields(fields: Json, scratch: Scratch) -> Trial:
    return partial(group, scratch, fields)


def _unfit_group(scratch: Scratch) -> Trial:
    return partial(_schema, scratch, group(scratch, fits=EVENT_CLASS))


def _failing_test_operation(scratch: Scratch) -> Trial:
    return partial(scratch.patch, group(scratch), {"op": "test", "path": "/title", "value": "another title"})


def _wrong_if_match(scratch: Scratch) -> Trial:
    addition = _operation(scratch, "add", "properties/probeOther", _TEXT)
    return partial(scratch.registry.patch_if_match, "fieldgroups", group(scratch)["$id"], [addition], '"0"')


def _keeps_definition_name(scratch: Scratch) -> Trial:
    created = group(scratch)
    return lambda: "customFields" in created.get("definitions", {})


def _keeps_integer_types(scratch: Scratch) -> Trial:
    bounds = {"byte": 2**7, "short": 2**15, "int": 2**31, "long": 2**53}
    fields = {name: {"type": "integer", "minimum": 1 - bound, "maximum": bound - 1} for name, bound in bounds.items()}
    created = scratch.create("datatypes", _with_fields(fields))
    stored = created.get("definitions", {}).get("customFields", {}).get("properties", {})
    return lambda: all(stored.get(name, {}).get("meta:xdmType") == name for name in bounds)


def _delete_used_group(scratch: Scratch) -> Trial:
    fields = group(scratch)
    _schema(scratch, fields)
    return partial(scratch.delete, fields)


def _delete_described_schema(scratch: Scratch) -> Trial:
    schema = _schema(scratch, group(scratch))
    _identity(scratch, schema)
    return partial(scratch.delete, schema)


def _remove_described_field(scratch: Scratch) -> Trial:
    fields = group(scratch)
    _identity(scratch, _schema(scratch, fields))
    return partial(scratch.patch, fields, _operation(scratch, "remove", "properties/probeKey"))


def _second_descriptor(scratch: Scratch) -> Trial:
    schema = _schema(scratch, group(scratch))
    _identity(scratch, schema, primary=False)
    return partial(_identity, scratch, schema, "Phone", primary=False)


def _link_from_primary_identity(scratch: Scratch) -> Trial:
    fields = group(scratch)
    source, target = _schema(scratch, fields), _schema(scratch, fields)
    _identity(scratch, source)
    _identity(scratch, target)
    _describe(scratch, target, types.REFERENCE_IDENTITY, {"xdm:identityNamespace": "Email"})
    link = {"xdm:destinationSchema": target["$id"], "xdm:destinationVersion": 1}
    return partial(_describe, scratch, source, types.ONE_TO_ONE, link)


class UnavailableError(Exception):
    """The sandbox lacks a feature that a question is about."""


def _relational_array(scratch: Scratch) -> Trial:
    marker = {"meta:extends": [RELATIONAL_MARKER], "meta:behaviorType": "record"}
    try:
        scratch.create("schemas", _with_fields({"probeKey": _TEXT}) | marker)
    except PlatformError as error:
        if error.status in (400, 403):
            raise UnavailableError("This sandbox does not take relational schemas.") from error
        raise
    fields = {"probeKey": _TEXT, "probeList": {"type": "array", "items": _TEXT}}
    return partial(scratch.create, "schemas", _with_fields(fields) | marker)


def _on_locked(name: str, change: str, expected: str, prepare: Callable[[Scratch], Trial]) -> Question:
    return Question(name, f"In a locked schema, {change}", expected, prepare, needs_refusal_of="empty-dataset")


QUESTIONS = (
    Question(
        "empty-dataset",
        "Remove a field of a schema with an empty dataset",
        "refused",
        partial(_edit_bound, "remove", "properties/probeText", None),
    ),
    _on_locked("hidden-field", "remove a field that `only` leaves out", "accepted", _remove_hidden_field),
    _on_locked("move-field", "move a field to another field group", "refused", _move_field),
    _on_locked("detach-locked", "detach a field group", "refused", partial(_detach, _bound)),
    _on_locked("class-locked", "change the class", "refused", partial(_put_class, _bound)),
    _on_locked("equal-data-type", "swap fields for an equal data type", "refused", _swap_for_data_type),
    _on_locked(
        "add-required", "make a field required", "accepted", partial(_edit_bound, "add", "required", ["probeKey"])
    ),
    _on_locked(
        "loosen", "raise a maxLength", "accepted", partial(_edit_bound, "replace", "properties/probeText/maxLength", 20)
    ),
    _on_locked(
        "default", "change a default", "accepted", partial(_edit_bound, "replace", "properties/probeText/default", "b")
    ),
    Question("int-and-long", "Give one path of a schema both int and long", "refused", _int_and_long),
    Question("conflict-across-classes", "Give one path two types in two classes", "accepted", _conflict_across_classes),
    Question("title-case", "Repeat a title in another letter case", "refused", _title_in_other_case),
    Question("title-of-other-kind", "Use a title that another kind has", "accepted", _title_of_other_kind),
    Question("name-with-dash", "Put a dash in a field's name", "accepted", partial(_new_fields, {"probe-a": _TEXT})),
    Question("name-with-digit", "Start a field's name with a digit", "accepted", partial(_new_fields, {"1a": _TEXT})),
    Question(
        "empty-meta-enum",
        "Send an empty meta:enum",
        "accepted",
        partial(_new_fields, {"probeKey": {"type": "string", "meta:enum": {}}}),
    ),
    Question("unfit-field-group", "Use a field group that does not fit the class", "accepted", _unfit_group),
    Question("relational-array", "Put an array in a relational schema", "accepted", _relational_array),
    Question("second-descriptor", "Put a second identity on one path", "accepted", _second_descriptor),
    Question("link-from-primary", "Put a one-to-one on the primary identity", "accepted", _link_from_primary_identity),
    Question("if-match", "Patch with an If-Match that does not match", "accepted", _wrong_if_match),
    Question("test-operation", "Patch with a `test` operation that fails", "refused", _failing_test_operation),
    Question("definition-name", "The registry keeps the name customFields", "yes", _keeps_definition_name),
    Question("integer-bounds", "Bounds give byte, short, int and long", "yes", _keeps_integer_types),
    Question("detach", "Detach a field group by replacing allOf", "accepted", partial(_detach, _schema)),
    Question("put-class", "Change a free schema's class with PUT", "accepted", partial(_put_class, _schema)),
    Question("patch-class", "Change a free schema's class with PATCH", "refused", _patch_class),
    Question("delete-used", "Delete a field group that a schema uses", "refused", _delete_used_group),
    Question("delete-described", "Delete a schema that has a descriptor", "refused", _delete_described_schema),
    Question("remove-described", "Remove a field that a descriptor names", "refused", _remove_described_field),
)
