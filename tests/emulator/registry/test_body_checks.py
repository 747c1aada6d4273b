import pytest

from tests.emulator.api import (
    REGISTRY,
    STRING,
    an_object,
    code,
    group_body,
    schema_body,
)

MAP = {"type": "object", "meta:xdmType": "map", "additionalProperties": STRING}


def integer(minimum, maximum):
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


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
