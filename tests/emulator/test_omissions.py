import pytest

from schemasync.emulator import Fault
from tests.emulator.api import CATALOG, FIELDS, NS, STRING, address, code, ok, relational_body


@pytest.mark.parametrize("form", ["xed", "xed-id"])
def test_an_unlisted_resource_is_found_by_lookup(emulator, api, form):
    schema = api.schema("Members")
    api.schema("Stores")
    emulator.inject(Fault.parse("unlisted,target=Members"))
    assert api.titles("schemas", form=form) == ["Stores"]
    assert ok(api.read(schema))["title"] == "Members"
    emulator.faults.clear()
    assert sorted(api.titles("schemas", form=form)) == ["Members", "Stores"]


@pytest.mark.parametrize("spec", ["unlisted-descriptor", "unlisted-descriptor,target=descriptorVersion"])
def test_an_unlisted_descriptor_is_found_by_id_and_is_still_a_duplicate(emulator, api, spec):
    body = relational_body("orders", required=["id", "revision"], id=STRING, revision={"type": "integer"})
    table = ok(api.create("schemas", body))
    key = ok(api.describe("descriptorPrimaryKey", table, ["/id"]))
    version = ok(api.describe("descriptorVersion", table, "/revision"))
    emulator.inject(Fault.parse(spec))
    for form in ("xdm", "xdm-id", "xdm-link", "xdm-v2", "xdm-v2-id", "xdm-v2-link"):
        listing = api.listing("descriptors", form).text
        assert key["@id"] in listing and version["@id"] not in listing
    assert code(api.get(address(version))) == "ok"
    repeat = api.describe("descriptorVersion", table, "/revision")
    assert code(repeat) == "1811-400" and version["@id"] in repeat.text


def test_a_page_gap_loses_descriptors_that_the_grouped_listing_has(emulator, api):
    label = {"@type": "xdm:descriptorLabel", "xdm:sourceSchema": f"{NS}/acme/mixins/1"}
    emulator.load([label | {"@id": name} for name in "abcdefg"])
    emulator.inject(Fault.parse("page-gap,page_size=2"))
    ids, start = [], ""
    while start is not None:
        page = ok(api.listing("descriptors", "xdm-v2-id", start=start))
        ids, start = ids + page["results"], page["_page"]["next"]
    assert ids == list("abdeg")
    assert ok(api.listing("descriptors", "xdm-id")) == {"xdm:descriptorLabel": list("abcdefg")}


def test_an_unlisted_dataset_still_locks_its_schema(emulator, api):
    group = api.group("Loyalty", tier=STRING)
    schema = api.schema("Members", group)
    api.schema("Stores")
    emulator.ingest("Members", name="Secret")
    visible = emulator.ingest("Stores")
    emulator.inject(Fault.parse("unlisted-dataset,target=Secret"))
    assert list(ok(api.get(f"{CATALOG}/dataSets"))) == [visible]
    assert code(api.change(group, {"op": "remove", "path": f"{FIELDS}/tier"})) == "1536-400"
    assert code(api.delete(address(schema))) == "1547-400"


def test_a_hidden_field_is_missing_from_every_reply_but_stays_stored(emulator, api):
    group = api.group("Pay", grade=STRING, salary=STRING)
    other = api.group("Other", salary=STRING)
    emulator.inject(Fault.parse("hidden-field,target=Pay,field=salary"))
    listed = ok(api.listing("fieldgroups", property="title==Pay"))["results"][0]
    for served in (listed, ok(api.read(group)), ok(api.read(group, "xed-full")), ok(api.change(group))):
        assert served["meta:allFieldAccess"] is False
        assert "grade" in str(served) and "salary" not in str(served)
    assert ok(api.read(other))["meta:allFieldAccess"] is True
    emulator.faults.clear()
    assert "salary" in api.read(group).text
