import pytest

from tests.emulator.api import EVENT, NS, PROFILE, STRING, UNION_TAG, address, code, ok, relational_body

MOMENT = {"type": "string", "format": "date-time"}


@pytest.fixture
def group(api):
    return api.group("Loyalty", email=STRING, other=STRING, points={"type": "integer"})


@pytest.fixture
def schema(api, group):
    return api.schema("Members", group)


@pytest.fixture
def table(api):
    fields = {"id": STRING, "at": MOMENT, "revision": {"type": "integer"}, "note": STRING}
    return ok(api.create("schemas", relational_body("orders", "time-series", ["id", "at", "revision"], **fields)))


def test_every_listing_form(api, schema, table):
    identity = ok(api.identity(schema, "/_acme/email"))
    key = ok(api.describe("descriptorPrimaryKey", table, "/id"))
    name, identifier = "xdm:descriptorIdentity", identity["@id"]

    assert ok(api.listing("descriptors", "xdm")) == {name: [identity], "xdm:descriptorPrimaryKey": [key]}
    assert ok(api.listing("descriptors", "xdm-id"))[name] == [identifier]
    assert ok(api.listing("descriptors", "xdm-link"))[name] == [f"/tenant/descriptors/{identifier}"]
    assert ok(api.listing("descriptors", "xdm-v2"))["results"] == [identity, key]
    both = f"@type=={name},xdm:sourceSchema=={schema['$id']}"
    assert ok(api.listing("descriptors", "xdm-v2-id", property=both))["results"] == [identifier]
    assert "meta:registryMetadata" in ok(api.get(address(identity)))


def test_4000_descriptors_page_fully_and_leave_no_room(emulator, api, schema):
    emulator.load([{"@type": "xdm:descriptorLabel", "xdm:sourceSchema": f"{NS}/acme/mixins/1"}] * 4000)
    ids, start = set(), ""
    while start is not None:
        page = ok(api.listing("descriptors", "xdm-v2-id", start=start))
        ids, start = ids | set(page["results"]), page["_page"]["next"]
    assert len(ids) == 4000
    assert "4000 descriptors" in api.identity(schema, "/_acme/email").text


@pytest.mark.parametrize(
    ("path", "namespace", "expected"),
    [
        ("/_acme/email", "email", "ok"),
        ("/xdm:personID", "ECID", "ok"),
        ("/_acme/email", "Unknown", "1810-400"),
        ("/_acme/email", {"code": "Email"}, "4000-400"),
        ("/_acme/points", "Email", "1816-400"),
        ("/_acme/absent", "Email", "4000-400"),
        ("_acme/email", "Email", "4000-400"),
        (["/_acme/email"], "Email", "ok"),
    ],
)
def test_identities(api, schema, path, namespace, expected):
    assert code(api.identity(schema, path, namespace)) == expected


def test_an_event_s_identity_may_be_in_an_array_but_not_its_id(api):
    events = api.schema("Events", {"$ref": f"{NS}/xdm/context/experienceevent-commerce"}, base=EVENT)
    assert code(api.identity(events, "/_id")) == "4000-400"
    assert code(api.identity(events, "/identityMap")) == "1816-400"
    assert code(api.identity(events, "/productListItems[*]/SKU")) == "ok"
    assert code(api.identity({"$id": PROFILE}, "/personID")) == "4000-400"


def test_a_duplicate_names_the_existing_descriptor(api, schema):
    first = ok(api.identity(schema, "/_acme/email"))
    response = api.identity(schema, "/_acme/email", primary=False)
    assert code(response) == "1811-400"
    assert first["@id"] in response.json()["report"]["additionalDetails"][0]["errorReason"]


@pytest.mark.parametrize(("refuse", "answer"), [(False, "ok"), (True, "1811-400")])
def test_a_second_namespace_on_one_field_is_only_doubtful(emulator, api, schema, refuse, answer):
    emulator.refuse_doubtful = refuse
    ok(api.identity(schema, "/_acme/email"))
    assert code(api.identity(schema, "/_acme/email", "Phone", primary=False)) == answer


def test_the_primary_identity_moves_once_released(api, schema):
    first = ok(api.identity(schema, "/_acme/email"))
    assert code(api.identity(schema, "/_acme/other")) == "4000-400"
    response = api.put(address(first), json=first | {"xdm:isPrimary": False})
    assert (response.status_code, response.json()) == (201, {"@id": first["@id"]})
    second = ok(api.identity(schema, "/_acme/other"))
    assert api.patch(address(second), json=[]).status_code == 405


def test_a_one_to_one_link_may_start_at_the_primary_identity(api, group, schema):
    ok(api.identity(schema, "/_acme/email"))
    link = {"destinationSchema": api.schema("Stores", group)["$id"], "destinationVersion": 1}
    assert code(api.describe("descriptorOneToOne", schema, "/_acme/email", **link)) == "ok"


def test_between_union_members_the_link_may_come_before_its_reference_identity(api, group, schema):
    stores = api.schema("Stores", group)
    for member in (schema, stores):
        ok(api.identity(member, "/_acme/email"))
        ok(api.change(member, UNION_TAG))
    ok(
        api.describe(
            "descriptorOneToOne", schema, "/_acme/other", destinationSchema=stores["$id"], destinationVersion=1
        )
    )
    for namespace, expected in (("Phone", "1527-400"), ("Email", "ok")):
        response = api.describe("descriptorReferenceIdentity", schema, "/_acme/other", identityNamespace=namespace)
        assert code(response) == expected


def test_a_relationship_needs_no_reference_identity_and_no_tag(api, group, schema):
    link = {"destinationSchema": api.schema("Stores", group)["$id"], "destinationProperty": "/_acme/other"}
    ok(api.describe("descriptorRelationship", schema, "/_acme/other", cardinality="M:1", **link))
    assert code(api.change(schema, UNION_TAG)) == "ok"


def test_a_one_to_one_link_under_profile_needs_the_right_reference_identity(api, group, schema):
    stores = api.schema("Stores", group)
    for member in (schema, stores):
        ok(api.identity(member, "/_acme/email"))
    link = {"destinationSchema": stores["$id"], "destinationVersion": 1}
    assert code(api.describe("descriptorOneToOne", schema, "/_acme/points", **link)) == "4000-400"
    ok(api.describe("descriptorOneToOne", schema, "/_acme/other", **link))
    assert code(api.change(schema, UNION_TAG)) == "1526-400"
    reference = ok(api.describe("descriptorReferenceIdentity", schema, "/_acme/other", identityNamespace="Phone"))
    ok(api.change(schema, UNION_TAG))
    assert code(api.change(stores, UNION_TAG)) == "1527-400"
    ok(api.put(address(reference), json=reference | {"xdm:identityNamespace": "EMAIL"}))
    assert code(api.change(stores, UNION_TAG)) == "ok"


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([("PrimaryKey", ["/id", "/at"]), ("Version", "/revision"), ("Timestamp", "/at")], "ok"),
        ([("PrimaryKey", "/note")], "4000-400"),
        ([("PrimaryKey", "/id"), ("PrimaryKey", "/at")], "1811-400"),
        ([("PrimaryKey", "/id"), ("Timestamp", "/at")], "4000-400"),
        ([("Timestamp", "/at"), ("PrimaryKey", "/id")], "4000-400"),
        ([("PrimaryKey", ["/id", "/at"]), ("Version", "/at")], "1855-400"),
        ([("Version", "/id")], "4000-400"),
        ([("Timestamp", "/revision")], "4000-400"),
    ],
)
def test_keys_versions_and_timestamps(api, table, steps, expected):
    codes = [code(api.describe(f"descriptor{kind}", table, path)) for kind, path in steps]
    assert codes == ["ok"] * (len(steps) - 1) + [expected]


@pytest.mark.parametrize(
    ("path", "keys", "expected"),
    [
        ("/note", {}, "ok"),
        (["/note"], {"destinationProperty": ["/id"]}, "ok"),
        (["/note", "/revision"], {"destinationProperty": ["/id", "/revision"]}, "ok"),
        (["/note", "/revision"], {"destinationProperty": ["/revision", "/id"]}, "4000-400"),
        ("/note", {"destinationProperty": [5]}, "4000-400"),
        ("/revision", {}, "4000-400"),
        ("/note", {"cardinality": "M:M"}, "4000-400"),
        ("/note", {"destinationProperty": "/absent"}, "4000-400"),
        ("/note", {"sourceToDestinationName": "x" * 36}, "4000-400"),
        ("/note", {"destinationSchema": f"{NS}/acme/schemas/absent"}, "1012-404"),
    ],
)
def test_relationships(api, table, path, keys, expected):
    ok(api.describe("descriptorPrimaryKey", table, "/id"))
    keys = {"destinationSchema": table["$id"], "cardinality": "M:1", **keys}
    assert code(api.describe("descriptorRelationship", table, path, **keys)) == expected


def test_labels_display_names_and_granularity(api, group, schema):
    standard = {"$id": f"{NS}/xdm/context/profile-person-details"}
    assert code(api.describe("descriptorLabel", group, "/_acme/email", labels=["core/I1"])) == "ok"
    assert code(api.describe("descriptorLabel", standard, "/person/name", labels=["core/I1"])) == "ok"
    assert code(api.describe("descriptorLabel", group, "/_acme", labels=["core/I1"])) == "4000-400"
    assert code(api.describe("alternateDisplayInfo", schema, "/personID")) == "4000-400"
    assert code(api.describe("alternateDisplayInfo", schema, "/personID", title={"en_us": "Member"})) == "ok"
    assert code(api.describe("descriptorTimeSeriesGranularity", schema, granularity="minute")) == "4000-400"
    assert code(api.describe("descriptorInvented", schema, "/personID")) == "4000-400"
