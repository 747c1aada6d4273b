import pytest

from tests.emulator.api import (
    EVENT,
    FIELDS,
    NS,
    PROFILE,
    REGISTRY,
    STRING,
    UNION_TAG,
    an_object,
    code,
    field_types,
    group_body,
    ok,
    relational_body,
    schema_body,
)


def integer(minimum, maximum):
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


def test_composition_rules(api):
    assert code(api.create("schemas", schema_body("Two", {"$ref": EVENT}))) == "4000-400"
    assert code(api.create("schemas", schema_body("None", base=api.group("Only")["$id"]))) == "4000-400"
    assert code(api.create("fieldgroups", group_body("Classy") | {"allOf": [{"$ref": PROFILE}]})) == "1507-400"
    assert code(api.create("classes", {"title": "Bare", "type": "object", "allOf": []})) == "4000-400"
    assert api.post(f"{REGISTRY}/global/schemas", json=schema_body("Global")).status_code == 405


def test_the_groups_of_a_schema_must_merge(api):
    first = api.group("First", tier=STRING)
    assert code(api.create("schemas", schema_body("A", first, api.group("Typed", tier=integer(0, 9))))) == "1413-400"
    assert code(api.create("schemas", schema_body("B", first, api.group("Cased", Tier=STRING)))) == "4000-400"
    second = api.group("Second")
    api.schema("C", first, second)
    assert code(api.change(second, {"op": "add", "path": f"{FIELDS}/tier", "value": integer(0, 9)})) == "1413-400"


def test_data_types_cannot_form_a_cycle(api):
    inner = api.datatype("Inner", x=STRING)
    outer = api.datatype("Outer", inner={"$ref": inner["$id"]})
    assert (
        code(api.change(inner, {"op": "add", "path": "/properties/y", "value": {"$ref": outer["$id"]}})) == "4000-400"
    )


def test_a_data_type_may_be_an_array(api):
    tags = ok(api.create("datatypes", {"title": "Tags", "type": "array", "items": STRING}))
    assert (
        field_types(ok(api.read(api.group("Loyalty", tags={"$ref": tags["$id"]}), "xed-full")))["_acme.tags"] == "array"
    )


@pytest.mark.parametrize("also_extends", [False, True])
def test_attaching_a_group_recomputes_extends(api, also_extends):
    group, schema = api.group("Loyalty"), api.schema("Members")
    extends = [{"op": "add", "path": "/meta:extends/-", "value": group["$id"]}] * also_extends
    patched = ok(api.change(schema, *extends, {"op": "add", "path": "/allOf/-", "value": {"$ref": group["$id"]}}))
    assert (patched["version"], patched["meta:extends"].count(group["$id"])) == ("1.1", 1)
    assert group["$id"] not in ok(api.change(schema, {"op": "remove", "path": "/allOf/1"}))["meta:extends"]


def test_a_relational_schema_has_no_class_and_can_be_tagged(api):
    table = ok(api.create("schemas", relational_body("orders", id=STRING)))
    assert "meta:class" not in table
    assert field_types(ok(api.read(table, "xed-full"))) == {"id": "string"}
    assert code(api.change(table, UNION_TAG)) == "ok"


def test_the_ad_hoc_namespace_is_renamed(api):
    parts = [{"$ref": f"{NS}/xdm/data/adhoc"}, {"properties": {"_adhoc": an_object(x=STRING)}}]
    created = ok(api.create("classes", {"title": "Upload", "type": "object", "allOf": parts}))
    schema = api.schema("Upload schema", base=created["$id"])
    name = "_" + created["$id"].rpartition("/")[2]
    assert created["meta:datasetNamespace"] == schema["meta:datasetNamespace"] == name
    assert f"{name}.x" in field_types(ok(api.read(schema, "xed-full")))
