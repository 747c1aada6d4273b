import pytest

from tests.emulator.api import (
    EVENT,
    NS,
    PROFILE,
    REGISTRY,
    STRING,
    UNION_TAG,
    accept,
    address,
    an_object,
    code,
    field_types,
    ok,
)


def seed(emulator, titles):
    emulator.load([{"$id": f"{NS}/acme/mixins/{index}", "title": title} for index, title in enumerate(titles)])


def pages(api, kind="fieldgroups", **params):
    found, start = [], ""
    while start is not None:
        page = ok(api.listing(kind, "xed-id", start=start, **params))
        found.append([item["title"] for item in page["results"]])
        start = page["_page"]["next"]
    return found


@pytest.mark.parametrize("orderby", ["", "title", "-title", "$id", "title,version"])
def test_pages_hold_300_whatever_the_limit_and_miss_nothing(emulator, api, orderby):
    titles = [f"Group {index:03} & é" for index in range(650)]
    seed(emulator, titles)
    found = pages(api, limit=500, orderby=orderby)
    assert list(map(len, found)) == [300, 300, 50]
    assert sorted(title for page in found for title in page) == titles


def test_ties_stay_on_one_page_and_an_empty_title_is_no_cursor(emulator, api):
    seed(emulator, ["", "a", "b", "b", "b", "c"])
    assert pages(api, limit=1, orderby="title") == [["", "a"], ["b", "b", "b"], ["c"]]


def test_start_zero_looks_like_an_empty_registry(emulator, api):
    seed(emulator, ["a"])
    assert api.titles("fieldgroups", start=0) == []


@pytest.mark.parametrize(
    ("condition", "expected"),
    [
        ("title==People", ["People"]),
        ("title!=People", ["Events"]),
        ("title~^Ev", ["Events"]),
        ("title>F", ["People"]),
        ("required", ["Events"]),
        (f"meta:extends=={NS}/xdm/data/record", ["People"]),
        (["title==People", "required"], []),
        (f"title==Events,meta:class=={EVENT}", ["Events"]),
    ],
)
def test_filters(api, condition, expected):
    api.schema("People")
    api.schema("Events", base=EVENT)
    assert api.titles("schemas", property=condition) == expected


@pytest.mark.parametrize("params", [{"limit": 501}, {"limit": "x"}, {"property": "title~("}, {"property": "==x"}])
def test_a_bad_query_is_refused(api, params):
    assert api.listing("schemas", **params).status_code == 400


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


def test_an_export_imports_into_another_sandbox_once(api):
    money = api.datatype("Money", amount={"type": "number"})
    schema = api.schema("acme members", api.group("Loyalty", email=STRING, spent={"$ref": money["$id"]}))
    ok(api.identity(schema, "/_acme/email"))
    export = ok(api.get(f"{REGISTRY}/rpc/export/{schema['meta:altId']}"))

    assert [item.get("title") for item in export] == ["Money", "Loyalty", "acme members", None]
    assert str(export).count("acme") == 1
    assert "@id" not in export[-1]
    api.headers["x-sandbox-name"] = "other"
    assert ok(api.post(f"{REGISTRY}/rpc/import", json=export))[2]["$id"] == schema["$id"]
    assert code(api.post(f"{REGISTRY}/rpc/import", json=export)) == "3005-400"


def test_the_audit_log_tells_who_changed_a_dependency(api):
    group = api.group("Loyalty", tier=STRING)
    schema = api.schema("Members", group)
    ok(api.put(address(group), json=group | {"description": "New"}, headers={"x-api-key": "editor"}))

    log = ok(api.get(f"{REGISTRY}/rpc/auditlog/{schema['meta:altId']}"))
    assert (log[0]["id"], log[0]["clientId"]) == (group["$id"], "editor")
    assert [(update["action"], update["path"]) for update in log[0]["updates"]] == [("add", "/description")]
    assert "/meta:usageCount" in str(log)


def test_sample_data_fits_the_fields(api):
    group = api.group("Loyalty", tier={**STRING, "enum": ["gold"]}, age={"type": "integer", "minimum": 18})
    sample = ok(api.get(f"{REGISTRY}/rpc/sampledata/{api.schema('Members', group)['meta:altId']}"))
    assert sample["_acme"] == {"tier": "gold", "age": 18}


def test_an_etag_can_change_without_an_edit(emulator, api):
    group = api.group("Loyalty", tier=STRING)
    before = ok(api.read(group))
    emulator.refresh_etags()
    after = ok(api.read(group))
    assert before["meta:registryMetadata"].pop("eTag") != after["meta:registryMetadata"].pop("eTag")
    assert before == after
