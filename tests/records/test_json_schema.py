import json

import pytest
from jsonschema import Draft202012Validator

from schemasync.records.json_schema import json_schema
from tests.records.shop import MEMBER, member


@pytest.mark.parametrize("title", ["Members", "Visits", "stock"])
def test_it_is_a_standalone_schema_of_draft_2020_12(shop_schemas, title):
    document = json_schema(shop_schemas[title], "acme")

    Draft202012Validator.check_schema(document)
    assert (document["$schema"], document["title"]) == (Draft202012Validator.META_SCHEMA["$id"], title)
    assert [word for word in ('"$ref"', '"meta:', '"xdm:', '"default"') if word in json.dumps(document)] == []


@pytest.mark.parametrize(("tenant", "key"), [("acme", "_acme"), ("_acme", "_acme"), (None, "_tenant")])
def test_the_tenants_key(shop_schemas, tenant, key):
    assert json_schema(shop_schemas["Members"], tenant)["required"] == [key]


def test_each_type_becomes_what_ingestion_checks(shop_schemas):
    fields = json_schema(shop_schemas["Members"], "acme")["properties"]["_acme"]["properties"]
    rules = {name: {key: rule for key, rule in field.items() if key != "title"} for name, field in fields.items()}

    assert rules["points"] == {"type": "integer", "minimum": -(2**31), "maximum": 2**31 - 1}
    assert rules["level"] == {"type": "integer", "minimum": 1, "maximum": 5}
    assert rules["joinedOn"] == {"type": "string", "format": "date"}
    assert rules["tier"] == {"type": "string", "enum": ["gold", "silver"]}
    assert rules["channel"] == {"type": "string"}
    assert rules["scores"]["additionalProperties"]["type"] == "integer"
    assert (rules["address"]["required"], rules["address"]["additionalProperties"]) == (["city"], False)


def test_another_validator_gives_the_verdicts_of_streaming(shop_schemas):
    validator = Draft202012Validator(json_schema(shop_schemas["Members"], "acme"))
    refused = [member(points="1"), member(note=None), member(extra=1), MEMBER | {"extra": 1}, {}]

    assert validator.is_valid(MEMBER)
    assert [record for record in refused if validator.is_valid(record)] == []
