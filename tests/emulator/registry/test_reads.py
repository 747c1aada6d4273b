import pytest

from tests.emulator.api import (
    REGISTRY,
    STRING,
    accept,
    an_object,
    code,
    field_types,
    ok,
)


def test_a_listing_has_whole_documents_summaries_or_chosen_keys(api):
    group = api.group("Loyalty", tier=STRING)
    assert ok(api.listing("mixins"))["results"] == [ok(api.read(group))]
    assert list(ok(api.listing("mixins", "xed-id"))["results"][0]) == ["$id", "meta:altId", "version", "title"]
    assert ok(api.listing("mixins", properties="title,type"))["results"] == [{"title": "Loyalty", "type": "object"}]


@pytest.mark.parametrize(
    ("path", "headers", "expected"),
    [
        ("tenant/schemas", {}, "1006-400"),
        ("tenant/schemas", accept("xed", 1), "1006-400"),
        ("tenant/schemas/", accept("xed"), "ok"),
        ("global/classes/_xdm.context.profile", accept("xed"), "1007-400"),
        ("global/classes/_xdm.context.profile", accept("xed-id", 1), "1007-406"),
        ("tenant/classes/_xdm.context.profile", accept("xed", "1.0"), "ok"),
        ("global/datatypes/_xdm.context.profile", accept("xed", 1), "1013-404"),
        ("global/behaviors/_xdm.data.adhoc-v2", accept("xed", 1), "1014-404"),
        ("tenant/descriptors", accept("xed"), "1008-400"),
        ("tenant/descriptors", accept("xdm", 1), "1008-400"),
        ("tenant/descriptors/1", accept("xed"), "1009-400"),
    ],
)
def test_accept_rules(api, path, headers, expected):
    assert code(api.get(f"{REGISTRY}/{path}", headers=headers)) == expected


def test_lookup_forms(api):
    money = api.datatype("Money", amount={"type": "number", "title": "Amount"})
    group = api.group("Loyalty", spent={"$ref": money["$id"]}, title=STRING)
    schema = api.schema("Members", group)
    descriptor = ok(api.describe("descriptorDeprecated", schema, ["/personID"]))

    full = ok(api.read(schema, "xed-full"))
    assert "allOf" not in full
    assert full["properties"]["_acme"]["properties"]["spent"]["meta:referencedFrom"] == money["$id"]
    bare = ok(api.read(schema, "xed-full-notext"))
    assert field_types(bare) == field_types(full)
    assert "Amount" not in str(bare)
    assert "title" not in ok(api.read(schema, "xed-notext"))
    assert ok(api.read(schema, "xed-full-desc"))["meta:descriptors"][0]["@id"] == descriptor["@id"]
    assert ok(api.read(schema, "xed-deprecatefield"))["properties"]["personID"]["meta:status"] == "deprecated"
    assert ok(api.read(schema, "xed-full")) == full


def test_ref_property_selects_fields(api):
    group = api.group("Loyalty", a=STRING, b=STRING, deep=an_object(c=STRING, d=STRING))
    entries = [{"$ref": group["$id"], "meta:refProperty": paths} for paths in ("/_acme/a", ["/_acme/deep/c"])]
    paths = field_types(ok(api.read(api.schema("Members", *entries), "xed-full")))
    assert [path for path in paths if path.startswith("_acme.")] == ["_acme.a", "_acme.deep", "_acme.deep.c"]


def test_an_etag_can_change_without_an_edit(emulator, api):
    group = api.group("Loyalty", tier=STRING)
    before = ok(api.read(group))
    emulator.refresh_etags()
    after = ok(api.read(group))
    assert before["meta:registryMetadata"].pop("eTag") != after["meta:registryMetadata"].pop("eTag")
    assert before == after
