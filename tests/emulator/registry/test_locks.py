import pytest

from schemasync.emulator import Emulator
from tests.emulator.api import (
    CATALOG,
    EVENT,
    FIELDS,
    STRING,
    Api,
    an_object,
    code,
    ok,
    relational_body,
)

ENUM = {**STRING, "enum": ["a", "b"]}
NUMBER = {"type": "number"}
REMOVE = {"op": "remove", "path": f"{FIELDS}/x"}


def upto(maximum):
    return {"type": "integer", "minimum": 0, "maximum": maximum}


def array(items):
    return {"type": "array", "items": items}


def mapping(values):
    return {"type": "object", "meta:xdmType": "map", "additionalProperties": values}


BREAKING = [
    (STRING, NUMBER),
    (STRING, {**STRING, "format": "email"}),
    (STRING, {**STRING, "pattern": "^a"}),
    (STRING, {**STRING, "minLength": 1}),
    ({**STRING, "maxLength": 9}, {**STRING, "maxLength": 8}),
    ({**STRING, "format": "date"}, STRING),
    ({**STRING, "meta:enum": {"a": "A"}}, ENUM),
    (ENUM, {**STRING, "enum": ["a"]}),
    (upto(100), upto(99)),
    (upto(100), upto(1000)),
    (array(STRING), array(NUMBER)),
    (array(an_object(a=STRING, b=STRING)), array(an_object(a=STRING))),
    (mapping(STRING), mapping({"type": "integer"})),
    (an_object(name=STRING), an_object(Name=STRING)),
]
ALLOWED = [
    (STRING, {**STRING, "title": "X", "default": "a", "meta:status": "deprecated"}),
    (STRING, {**STRING, "minLength": 0}),
    ({**STRING, "pattern": "^a", "format": "email", "maxLength": 9}, STRING),
    ({**STRING, "meta:enum": {"a": "A"}}, STRING),
    (ENUM, {**STRING, "enum": ["a", "b", "c"]}),
    (ENUM, STRING),
    (upto(100), upto(120)),
    ({"type": "integer", "minimum": 0}, {"type": "integer"}),
    (an_object(a=STRING), {**an_object(a=STRING, b=STRING), "required": ["a", "b"]}),
    ({**an_object(a=STRING), "required": ["a"]}, an_object(a=STRING)),
]


@pytest.mark.parametrize("locked", [False, True])
@pytest.mark.parametrize(("before", "after"), BREAKING + ALLOWED)
def test_a_change_behind_a_data_type_is_judged_on_the_schema(emulator, api, before, after, locked):
    inner = api.datatype("Inner", x=before)
    included = api.group("Included", things=array({"$ref": inner["$id"]}))
    outer = api.group("Outer")
    ok(api.change(outer, {"op": "add", "path": "/allOf/-", "value": {"$ref": included["$id"]}}))
    api.schema("Members", outer)
    if locked:
        emulator.ingest("Members")
    response = api.change(inner, {"op": "replace", "path": "/properties/x", "value": after})
    assert code(response) == ("1536-400" if locked and (before, after) in BREAKING else "ok")


@pytest.mark.parametrize(
    ("trigger", "dataset", "expected"),
    [
        ("dataset", {"data": False}, "1536-400"),
        ("data", {"data": False}, "ok"),
        ("data", {"data": True}, "1536-400"),
        ("data", {"data": False, "profile": True}, "1536-400"),
    ],
)
def test_the_lock_trigger(trigger, dataset, expected):
    emulator = Emulator(lock_trigger=trigger)
    api = Api(emulator)
    group = api.group("Loyalty", x=STRING)
    api.schema("Members", group)
    emulator.ingest("Members", **dataset)
    assert code(api.change(group, REMOVE)) == expected


def test_deleting_the_last_dataset_unlocks(emulator, api):
    group = api.group("Loyalty", x=STRING)
    api.schema("Members", group)
    ok(api.delete(f"{CATALOG}/dataSets/{emulator.ingest('Members')}"))
    assert code(api.change(group, REMOVE)) == "ok"


def test_a_field_can_move_between_groups_if_it_never_leaves_the_schema(emulator, api):
    old, new = api.group("Old", x=STRING), api.group("New")
    schema = api.schema("Members", old, new)
    emulator.ingest("Members")
    assert code(api.change(old, REMOVE)) == "1536-400"
    ok(api.change(new, {"op": "add", "path": f"{FIELDS}/x", "value": STRING}))
    assert code(api.change(old, REMOVE)) == "ok"
    assert code(api.change(schema, {"op": "remove", "path": "/allOf/2"})) == "1536-400"


def test_only_the_chosen_fields_are_locked(emulator, api):
    group = api.group("Loyalty", x=STRING, y=STRING, z=STRING)
    schema = api.schema("Members", {"$ref": group["$id"], "meta:refProperty": ["/_acme/y", "/_acme/z"]})
    emulator.ingest("Members")
    assert code(api.change(group, REMOVE)) == "ok"
    assert code(api.change(schema, {"op": "remove", "path": "/allOf/1/meta:refProperty/0"})) == "1536-400"


def test_class_and_behavior_are_locked(emulator, api):
    schema, table = api.schema("Members"), ok(api.create("schemas", relational_body("orders", id=STRING)))
    emulator.ingest("Members")
    emulator.ingest(table["$id"])
    assert code(api.change(schema, {"op": "replace", "path": "/allOf/0/$ref", "value": EVENT})) == "1536-400"
    assert (
        code(api.change(table, {"op": "replace", "path": "/meta:behaviorType", "value": "time-series"})) == "1536-400"
    )


def test_a_relational_behavior_is_fixed_even_without_a_dataset(api):
    table = ok(api.create("schemas", relational_body("orders", id=STRING)))
    assert code(api.change(table, {"op": "add", "path": "/meta:behaviorType", "value": "time-series"})) == "4000-400"


def test_a_setting_locks_the_fields_that_a_schema_leaves_out(emulator, api):
    emulator.lock_hidden_fields = True
    group = api.group("Loyalty", x=STRING, y=STRING, z=STRING)
    api.schema("Members", {"$ref": group["$id"], "meta:refProperty": ["/_acme/y"]})
    ok(api.change(group, {"op": "remove", "path": f"{FIELDS}/z"}))
    emulator.ingest("Members")
    assert code(api.change(group, REMOVE)) == "1536-400"
    assert code(api.change(group, {"op": "add", "path": f"{FIELDS}/z", "value": STRING})) == "ok"
