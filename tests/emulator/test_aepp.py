"""Adobe's own client against the emulator, over HTTP."""

import json
from contextlib import suppress

import aepp
import pytest
import requests
from aepp import fieldgroupmanager, schema, schemamanager, synchronizer

from schemasync.emulator import serve
from tests.emulator.aepp_harness import aepp_against
from tests.emulator.api import NS, PROFILE, STRING, UNION_TAG, Api, field_types, ok


@pytest.fixture
def harness(emulator):
    with serve(emulator) as server, aepp_against(server.url) as running:
        yield running


@pytest.fixture
def members(emulator, api):
    """A schema with a data type, a standard field group, a custom namespace and a relationship to a custom class."""
    emulator.add_namespace("StoreId")
    body = {"title": "Store", "type": "object", "description": "", "allOf": [{"$ref": f"{NS}/xdm/data/record"}]}
    store = ok(api.create("classes", body))
    store_group = api.group("Store Details", storeId=STRING)
    ok(api.change(store_group, {"op": "replace", "path": "/meta:intendedToExtend", "value": [store["$id"]]}))
    stores = api.schema("Stores", store_group, base=store["$id"])
    ok(api.identity(stores, "/_acme/storeId", "StoreId"))
    money = api.datatype("Money", amount={"type": "number"}, currency=STRING)
    fields = {"email": STRING, "store": STRING, "points": {"type": "integer"}, "spent": {"$ref": money["$id"]}}
    group = api.group("Loyalty", **fields, tags={"type": "array", "items": STRING})
    result = api.schema("Members", group, {"$ref": f"{NS}/xdm/context/profile-person-details"})
    ok(api.identity(result, "/_acme/email"))
    link = {"destinationSchema": stores["$id"], "destinationVersion": 1, "destinationProperty": "/_acme/storeId"}
    ok(api.describe("descriptorOneToOne", result, "/_acme/store", **link))
    return result


def test_the_schema_api_creates_reads_changes_and_deletes(harness):
    client = schema.Schema(config=harness.config("dev"))
    created = client.createProfileSchema(name="People", fieldGroupIds=[f"{NS}/xdm/context/profile-personal-details"])
    identity = client.createDescriptor(
        desc_type="xdm:descriptorIdentity",
        sourceSchema=created["$id"],
        sourceProperty="/personalEmail/address",
        namespace="Email",
        primary=True,
        # aepp leaves this out unless told, and Adobe refuses the descriptor without it.
        **{"xdm:property": "xdm:code"},
    )
    spare = client.createExperienceEventSchema(name="Spare", fieldGroupIds=[f"{NS}/xdm/context/experienceevent-web"])

    assert client.getTenantId() == "acme"
    assert [found["@id"] for found in client.getDescriptors()] == [identity["@id"]]
    assert client.patchSchema(created["$id"], [UNION_TAG])["version"] == "1.1"
    assert "personalEmail" in client.getSchema(created["$id"], schema_type="xed")["properties"]
    assert "address" in client.getSchemaSample(created["$id"])["personalEmail"]
    assert client.exportResource(created["$id"])[0]["title"] == "People"
    assert client.getAuditLogs(created["$id"])[0]["clientId"] == "aepp"
    assert client.getUnions()[0]["meta:class"] == PROFILE
    assert client.deleteSchema(spare["$id"]) == 204
    assert [found["title"] for found in client.getSchemas()] == ["People"]


def test_the_managers_build_a_schema_and_read_it_back(harness):
    config = harness.config("dev")
    group = fieldgroupmanager.FieldGroupManager(title="Garage", fg_class=["profile"], config=config)
    group.addField("_acme", "object")
    group.addField("_acme.plate", "string", title="Plate")
    group.addField("_acme.mileage", "long", title="Mileage")
    manager = schemamanager.SchemaManager(title="Drivers", schemaClass=PROFILE, config=config)
    manager.addFieldGroup(group.createFieldGroup()["$id"])
    created = manager.createSchema()

    table = schemamanager.SchemaManager(created["$id"], config=config).to_dataframe()
    types = dict(zip(table["path"], table["xdmType"], strict=True))
    assert (types["_acme.plate"], types["_acme.mileage"]) == ("string", "long")


def test_the_synchronizer_copies_a_schema_with_all_that_it_needs(harness, emulator, api, members):
    for _ in range(2):
        sync = synchronizer.Synchronizer(targets=["stage"], config=harness.config("local"), baseSandbox="local")
        sync.syncComponent("Members", componentType="schema")

    target = Api(emulator)
    target.headers["x-sandbox-name"] = "stage"
    copies = {item["title"]: item for item in ok(target.listing("schemas"))["results"]}
    assert copies.keys() == {"Members", "Stores"}
    assert field_types(ok(target.read(copies["Members"], "xed-full"))) == field_types(ok(api.read(members, "xed-full")))
    assert ok(target.listing("descriptors", "xdm")).keys() == ok(api.listing("descriptors", "xdm")).keys()


def test_a_sandbox_can_be_extracted_and_synchronized_from_the_folder(harness, emulator, members, tmp_path):
    emulator.ingest("Members")
    aepp.extractSandboxArtifacts(harness.config("local"), tmp_path)

    assert json.loads((tmp_path / "schema/members.json").read_text())["$id"] == members["$id"]
    counts = {name: len(list(tmp_path.glob(f"{name}/*.json"))) for name in ("fieldgroup", "datatype", "descriptor")}
    assert counts == {"fieldgroup": 2, "datatype": 1, "descriptor": 3}
    assert (tmp_path / "identity/StoreId.json").exists()
    assert list(tmp_path.glob("dataset/*.json"))

    sync = synchronizer.Synchronizer(targets=["stage"], config=harness.config("local"), localFolder=str(tmp_path))
    sync.syncAll()
    assert sync.syncIssues == []
    assert {found["title"] for found in schema.Schema(config=harness.config("stage")).getSchemas()} == {
        "Members",
        "Stores",
    }


def test_the_harness_fails_on_any_other_address_even_if_the_error_is_swallowed(emulator):
    with (
        serve(emulator) as server,
        serve(emulator) as other,
        pytest.raises(AssertionError, match="tried to reach"),
        aepp_against(server.url),
        suppress(AssertionError),
    ):
        requests.get(other.url)
    assert emulator.requests == []
