import pytest

from tests.emulator.api import (
    FIELDS,
    REGISTRY,
    STRING,
    code,
    group_body,
    ok,
)

MAP = {"type": "object", "meta:xdmType": "map", "additionalProperties": STRING}


@pytest.mark.parametrize(
    "fields",
    [
        {"x": {}},
        {"x": 5},
        {"x": {"type": "double"}},
        {"x": {"type": "array"}},
        {"x": {**MAP, "additionalProperties": MAP}},
        {"x": {"$ref": "#/definitions/absent"}},
        {"x": {"$ref": "#/definitions/customFields"}},
        {"a b": STRING},
        {"name": STRING, "Name": STRING},
    ],
)
def test_an_invalid_field_is_refused_with_a_nested_reason(api, fields):
    response = api.create("fieldgroups", group_body("Loyalty", **fields))
    assert code(response) == "4000-400"
    assert response.json()["report"]["sub-errors"][0]["message"]
    assert api.titles("fieldgroups") == []


@pytest.mark.parametrize(
    "fields",
    [
        {"x": {"type": "integer", "enum": [1]}},
        {"x": {**STRING, "enum": ["a"], "meta:enum": {"b": "B"}}},
        {"_x": STRING},
    ],
)
@pytest.mark.parametrize(("refuse", "answer"), [(False, "ok"), (True, "4000-400")])
def test_what_only_adobes_pages_rule_out_is_only_doubtful(emulator, api, fields, refuse, answer):
    emulator.refuse_doubtful = refuse
    assert code(api.create("fieldgroups", group_body("Loyalty", **fields))) == answer


@pytest.mark.parametrize("content", [b"", b"{", b"[]", b"null", b"\xff", b'{"a": NaN}', b"[" * 5000, b'{"allOf": 1}'])
@pytest.mark.parametrize("path", ["tenant/schemas", "tenant/descriptors"])
def test_a_malformed_body_is_a_400(api, path, content):
    assert (
        api.post(f"{REGISTRY}/{path}", content=content, headers={"Content-Type": "application/json"}).status_code == 400
    )


def test_names_with_a_first_digit_or_a_dash_pass(api):
    assert code(api.create("fieldgroups", group_body("Loyalty", **{"3dModel": STRING, "opt-in": STRING}))) == "ok"


def test_an_empty_meta_enum_is_stored_and_then_blocks_updates_until_it_is_removed(api):
    group = api.group("Loyalty", tier={**STRING, "meta:enum": {}})
    retitle = {"op": "replace", "path": "/title", "value": "New"}
    assert code(api.change(group, retitle)) == "4000-400"
    assert ok(api.change(group, retitle, {"op": "remove", "path": f"{FIELDS}/tier/meta:enum"}))["title"] == "New"
