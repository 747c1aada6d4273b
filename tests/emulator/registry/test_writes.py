import pytest

from tests.emulator.api import (
    EVENT,
    FIELDS,
    NS,
    STRING,
    UNION_TAG,
    address,
    code,
    group_body,
    ok,
    schema_body,
)


def test_titles_are_unique_within_a_kind_and_a_sandbox(api):
    group = api.group("Loyalty")
    response = api.create("fieldgroups", group_body("Loyalty"))
    assert code(response) == "1521-400"
    assert group["$id"] in response.json()["detail"]
    assert code(api.change(api.group("Other"), {"op": "replace", "path": "/title", "value": "Loyalty"})) == "1521-400"
    assert code(api.create("schemas", schema_body("Loyalty"))) == "ok"
    api.headers["x-sandbox-name"] = "other"
    assert code(api.create("fieldgroups", group_body("Loyalty"))) == "ok"


@pytest.mark.parametrize(
    ("operation", "expected"),
    [
        ({"op": "add", "path": f"{FIELDS}/x", "value": {"$ref": f"{NS}/acme/datatypes/absent"}}, "1011-404"),
        ({"op": "add", "path": "/properties/_acme/properties/x", "value": STRING}, "1600-400"),
        ({"op": "remove", "path": f"{FIELDS}/absent"}, "1600-400"),
        ({"op": "replace", "path": "description", "value": ""}, "1600-400"),
        ({"op": "replace", "path": "", "value": 1}, "4000-400"),
        ({"op": "replace", "path": "/version", "value": "2.0"}, "1500-400"),
        ({"path": "/title"}, "1600-400"),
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


def test_deleting_goes_from_dependants_down(api):
    group = api.group("Loyalty", email=STRING)
    schema = api.schema("Members", group)
    descriptor = ok(api.identity(schema, "/_acme/email"))
    assert code(api.delete(address(group))) == "1547-400"
    assert [api.delete(address(item)).status_code for item in (descriptor, schema, group)] == [204] * 3
    assert code(api.read(schema)) == code(api.delete(address(schema))) == "1012-404"


def test_a_dataset_or_the_union_tag_prevents_deletion(emulator, api):
    bound, tagged = api.schema("Bound"), api.schema("Tagged", base=EVENT)
    dataset = emulator.ingest("Bound", data=False)
    ok(api.change(tagged, UNION_TAG))
    assert dataset in api.delete(address(bound)).json()["detail"]
    assert code(api.delete(address(tagged))) == "1547-400"
