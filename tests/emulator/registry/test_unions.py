from tests.emulator.api import (
    EVENT,
    FIELDS,
    NS,
    PROFILE,
    STRING,
    UNION_TAG,
    code,
    field_types,
    ok,
)


def test_a_union_appears_with_the_first_tag(api):
    schema = api.schema("Members", api.group("Loyalty", email=STRING))
    assert api.titles("unions") == []
    ok(api.identity(schema, "/_acme/email"))
    ok(api.change(schema, UNION_TAG))

    (union,) = ok(api.listing("unions"))["results"]
    assert union["$id"] == f"{PROFILE}__union"
    assert schema["$id"] in union["meta:extends"]
    as_schema = {**union, "meta:resourceType": "schemas"}
    assert {"_acme.email", "identityMap"} <= field_types(ok(api.read(as_schema, "xed-full"))).keys()


NUMBER = {"type": "number"}
REMOVE = {"op": "remove", "path": f"{FIELDS}/x"}


def test_the_union_tag_needs_an_identity_and_is_for_good(emulator, api):
    emulator.refuse_doubtful = True
    group = api.group("Loyalty", email=STRING, x=STRING)
    schema = api.schema("Members", group)
    assert code(api.change(schema, UNION_TAG)) == "1528-400"
    ok(api.identity(schema, "/_acme/email"))
    ok(api.change(schema, UNION_TAG))
    assert code(api.change(schema, {"op": "remove", "path": "/meta:immutableTags"})) == "1536-400"
    assert code(api.change(group, REMOVE)) == "1536-400"
    assert code(api.change(api.schema("Mapped", {"$ref": f"{NS}/xdm/context/identitymap"}), UNION_TAG)) == "ok"


def test_members_of_a_union_must_agree_on_types(api):
    first = api.schema("First", api.group("Text", x=STRING), base=EVENT)
    ok(api.change(first, UNION_TAG))
    response = api.change(api.schema("Second", api.group("Number", x=NUMBER), base=EVENT), UNION_TAG)
    assert code(response) == "1413-400"
    assert first["$id"] in response.json()["detail"]
    later = api.group("Later")
    ok(api.change(api.schema("Third", later, base=EVENT), UNION_TAG))
    assert code(api.change(later, {"op": "add", "path": f"{FIELDS}/x", "value": NUMBER})) == "1413-400"
