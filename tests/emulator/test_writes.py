import pytest

from tests.emulator.api import (
    EVENT,
    FIELDS,
    NS,
    PROFILE,
    REGISTRY,
    STRING,
    UNION_TAG,
    address,
    an_object,
    code,
    field_types,
    group_body,
    ok,
    relational_body,
    schema_body,
)

MAP = {"type": "object", "meta:xdmType": "map", "additionalProperties": STRING}


def integer(minimum, maximum):
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


@pytest.mark.parametrize(
    ("field", "expected"),
    [
        ({"type": "integer"}, "int"),
        ({"type": "integer", "minimum": 0}, "int"),
        (integer(1, 31), "byte"),
        (integer(-128, 128), "short"),
        (integer(0, 32768), "int"),
        (integer(0, 2**31), "long"),
        ({"type": "integer", "meta:xdmType": "long"}, "int"),
        ({"type": "string", "format": "date"}, "date"),
        ({"type": "string", "format": "string"}, "string"),
        ({"properties": {}}, "object"),
        (MAP, "map"),
    ],
)
def test_the_storage_type_is_derived(api, field, expected):
    assert api.datatype("Thing", x=field)["properties"]["x"]["meta:xdmType"] == expected


@pytest.mark.parametrize(
    "fields",
    [
        {"x": {}},
        {"x": 5},
        {"x": {"type": "double"}},
        {"x": {"type": "array"}},
        {"x": {"type": "integer", "enum": [1]}},
        {"x": {**STRING, "enum": ["a"], "meta:enum": {"b": "B"}}},
        {"x": {**MAP, "additionalProperties": MAP}},
        {"x": {"$ref": "#/definitions/absent"}},
        {"x": {"$ref": "#/definitions/customFields"}},
        {"x": integer(2, 1)},
        {"_x": STRING},
        {"a b": STRING},
        {"name": STRING, "Name": STRING},
    ],
)
def test_an_invalid_field_is_refused_with_a_nested_reason(api, fields):
    response = api.create("fieldgroups", group_body("Loyalty", **fields))
    assert code(response) == "4000-400"
    assert response.json()["report"]["sub-errors"][0]["message"]
    assert api.titles("fieldgroups") == []


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b"null", b"\xff", b'{"a": NaN}', b"[" * 5000, b'{"allOf": 1}'])
@pytest.mark.parametrize("path", ["tenant/schemas", "tenant/descriptors"])
def test_a_malformed_body_is_a_400(api, path, content):
    assert (
        api.post(f"{REGISTRY}/{path}", content=content, headers={"Content-Type": "application/json"}).status_code == 400
    )


def test_custom_fields_belong_under_the_tenant_key(api):
    def with_root(title, **fields):
        return api.create("fieldgroups", group_body(title) | {"definitions": {"customFields": an_object(**fields)}})

    assert code(with_root("Loose", tier=STRING)) == "1021-400"
    assert code(with_root("Foreign", _other=an_object(tier=STRING))) == "1021-400"
    assert code(with_root("Nested", person=an_object(name=an_object(_acme=an_object(nick=STRING))))) == "ok"
    assert code(api.create("schemas", schema_body("Own") | an_object(_acme=an_object(tier=STRING)))) == "1519-400"


def test_titles_are_unique_across_kinds_within_a_sandbox(api):
    group = api.group("Loyalty")
    response = api.create("schemas", schema_body("Loyalty"))
    assert code(response) == "1521-400"
    assert group["$id"] in response.json()["detail"]
    assert code(api.change(api.schema("Other"), {"op": "replace", "path": "/title", "value": "Loyalty"})) == "1521-400"
    api.headers["x-sandbox-name"] = "other"
    assert code(api.create("schemas", schema_body("Loyalty"))) == "ok"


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


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        ({"op": "add", "path": f"{FIELDS}/x", "value": {"$ref": f"{NS}/acme/datatypes/absent"}}, "1011-404"),
        ({"op": "add", "path": "/properties/_acme/properties/x", "value": STRING}, "4000-400"),
        ({"op": "remove", "path": f"{FIELDS}/absent"}, "4000-400"),
        ({"op": "replace", "path": "description", "value": ""}, "4000-400"),
        ({"op": "replace", "path": "", "value": 1}, "4000-400"),
        ({"op": "replace", "path": "/version", "value": "2.0"}, "1500-400"),
        ({"path": "/title"}, "4000-400"),
    ],
)
def test_a_patch_fails_as_a_whole(api, operation, expected):
    group = api.group("Loyalty")
    before = ok(api.read(group))
    assert code(api.change(group, {"op": "replace", "path": "/title", "value": "New"}, operation)) == expected
    assert ok(api.read(group)) == before


def test_the_json_patch_media_type_is_refused_and_if_match_ignored(api):
    url = address(api.group("Loyalty"))
    assert api.patch(url, content=b"[]", headers={"Content-Type": "application/json-patch+json"}).status_code == 415
    assert ok(api.patch(url, json=[], headers={"If-Match": "wrong"}))["version"] == "1.1"


def test_put_replaces_but_keeps_the_layout_and_the_tag(api):
    schema = api.schema("Members", base=EVENT)
    assert "required" not in ok(api.put(address(schema), json=schema | schema_body("Members")))
    events = api.schema("Events", base=EVENT)
    assert code(api.put(address(events), json=events | {"meta:immutableTags": ["union"]})) == "1500-400"
    ok(api.change(events, UNION_TAG))
    assert code(api.put(address(events), json=schema_body("Events", base=EVENT))) == "1536-400"
    assert code(api.put(address(api.datatype("Money", x=STRING)), json=group_body("Money"))) == "1406-422"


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


def test_deleting_goes_from_dependants_down(api):
    group = api.group("Loyalty", email=STRING)
    schema = api.schema("Members", group)
    descriptor = ok(api.identity(schema, "/_acme/email"))
    assert [code(api.delete(address(item))) for item in (group, schema)] == ["1547-400"] * 2
    assert [api.delete(address(item)).status_code for item in (descriptor, schema, group)] == [204] * 3
    assert code(api.read(schema)) == code(api.delete(address(schema))) == "1012-404"


def test_a_dataset_or_the_union_tag_prevents_deletion(emulator, api):
    bound, tagged = api.schema("Bound"), api.schema("Tagged", base=EVENT)
    dataset = emulator.ingest("Bound", data=False)
    ok(api.change(tagged, UNION_TAG))
    assert dataset in api.delete(address(bound)).json()["detail"]
    assert code(api.delete(address(tagged))) == "1547-400"
