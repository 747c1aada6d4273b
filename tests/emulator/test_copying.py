import pytest

from schemasync.emulator import Emulator, SandboxCopy
from schemasync.errors import ConfigError
from tests.emulator.api import CATALOG, NS, REGISTRY, STRING, Api, an_object, code, field_types, ok, schema_body

NAMESPACES = "/data/core/idnamespace/identities"
DEMOGRAPHICS = {
    "$id": f"{NS}/xdm/context/profile-person-details",
    "meta:resourceType": "mixins",
    "title": "Newer Demographics",
    **an_object(pronoun=STRING),
}
SCHEMA = {"$id": f"{NS}/globex/schemas/1", "meta:resourceType": "schemas", **schema_body("Members", DEMOGRAPHICS)}
COPY = SandboxCopy(
    tenant_id="globex",
    org="globex@AdobeOrg",
    sandbox_type="production",
    documents=[SCHEMA],
    standard=[DEMOGRAPHICS],
    namespaces=[
        {"id": 10000001, "code": "crm", "name": "CRM", "idType": "NON_PEOPLE"},
        {"id": 6, "code": "Email", "name": "E-mail", "custom": False},
    ],
    datasets={"d1": {"name": "Daily", "schemaRef": {"id": SCHEMA["$id"]}}},
    batches={"d1": {"b1": {"status": "success"}}},
    mappers=[{"id": "m1", "name": "Feed", "jsonSchema": {"type": "object"}}],
)


@pytest.fixture
def emulator(tmp_path):
    """A copy, in a database that was closed and opened again."""
    with Emulator(tmp_path / "copy.db") as first:
        Api(first).schema("Replaced")
        first.load_copy(COPY)
    with Emulator(tmp_path / "copy.db", lock_trigger="data") as second:
        yield second


def tenant_and_org(api):
    stats = ok(api.get(f"{REGISTRY}/stats"))
    return stats["tenantId"], stats["imsOrg"]


def test_a_copy_answers_as_its_original(api):
    assert tenant_and_org(api) == ("globex", "globex@AdobeOrg")
    assert ok(api.get("/data/foundation/sandbox-management/sandboxes/local"))["type"] == "production"
    assert api.titles("schemas") == ["Members"]
    assert api.schema("New")["$id"].startswith(f"{NS}/globex/")
    assert ok(api.get("/data/foundation/conversion/schemas?start=0&limit=1&name=Feed"))["data"][0]["id"] == "m1"


def test_copied_standard_resources_win_in_that_sandbox_only(api):
    fields = field_types(ok(api.read(SCHEMA, "xed-full")))
    assert "pronoun" in fields and "person" not in fields
    titles = api.titles("fieldgroups", container="global")
    assert "Newer Demographics" in titles and "Demographic Details" not in titles
    api.headers["x-sandbox-name"] = "other"
    assert ok(api.read(DEMOGRAPHICS))["title"] == "Demographic Details"
    assert tenant_and_org(api) == ("acme", "org@AdobeOrg")


def test_namespaces_keep_their_id_name_and_type(api):
    ok(api.post(NAMESPACES, json={"code": "new", "name": "New", "idType": "COOKIE"}))
    listed = [(item["id"], item["name"], item["idType"]) for item in ok(api.get(NAMESPACES)) if item["custom"]]
    assert listed == [(10000001, "CRM", "NON_PEOPLE"), (10000002, "New", "COOKIE")]
    assert [item["name"] for item in ok(api.get(NAMESPACES)) if item["code"] == "Email"] == ["E-mail"]


def test_copied_batches_lock_the_schema(api):
    assert list(ok(api.get(f"{CATALOG}/batches?dataSet=d1&status=success"))) == ["b1"]
    assert code(api.change(SCHEMA, {"op": "remove", "path": "/allOf/1"})) == "1536-400"


@pytest.mark.parametrize(
    "broken", [{"tenant_id": "_x"}, {"standard": [{"$id": "x"}]}, {"namespaces": [{}]}, {"documents": [{"title": "x"}]}]
)
def test_a_failed_copy_changes_nothing(emulator, api, broken):
    with pytest.raises(ConfigError):
        emulator.load_copy(SandboxCopy(**broken))
    assert (api.titles("schemas"), tenant_and_org(api)[0]) == (["Members"], "globex")


def test_reset_forgets_the_original(emulator, api):
    emulator.reset()
    assert tenant_and_org(api) == ("acme", "org@AdobeOrg")
    assert ok(api.read(DEMOGRAPHICS))["title"] == "Demographic Details"
