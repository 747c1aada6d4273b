"""The emulator against what Adobe's service was seen to do, and against Adobe's library."""

import json

import pytest

from schemasync.emulator import Emulator
from tests.emulator.api import CATALOG, NS, REGISTRY, Api, accept, code, field_types, ok

VOLATILE = ("$id", "meta:altId", "imsOrg", "meta:containerId", "meta:sandboxId", "meta:registryMetadata")


def read(folder, name):
    return json.loads((folder / name).read_text("utf-8"))


def stable(document):
    return {key: None if key in VOLATILE else value for key, value in document.items()}


def standard(api, kind, name, form="xed-full"):
    return ok(api.get(f"{REGISTRY}/global/{kind}/{name}", headers=accept(form, 1)))


@pytest.fixture
def full(shared_data):
    api = Api(Emulator(xdm=shared_data / "xdm", tenant_id="acxpevangelist"))
    api.headers["x-sandbox-name"] = "prod"
    return api


def test_a_new_field_group_is_answered_and_later_read_as_recorded(shared_data, full):
    recorded = read(shared_data, "recorded/create-fieldgroup.json")
    response = full.create("fieldgroups", recorded["request"])
    created = response.json()
    later = ok(full.read(created))

    assert response.status_code == 201
    assert stable(created) == stable(recorded["response"])
    assert stable(later) == stable(recorded["later_read"])
    assert list(created["meta:registryMetadata"]) == list(recorded["response"]["meta:registryMetadata"])
    assert later["meta:registryMetadata"]["eTag"] != created["meta:registryMetadata"]["eTag"]
    assert created["meta:containerId"] == created["meta:sandboxId"]


def test_the_summary_metrics_schema_and_descriptor_come_back_as_recorded(shared_data, full):
    folder = shared_data / "tenants/summary-metrics"
    group = read(folder, "fieldgroup.json")
    group_id = ok(full.create("fieldgroups", group))["$id"]
    recorded = json.loads(json.dumps(read(folder, "schema.json")).replace(group["$id"], group_id))
    schema = ok(full.create("schemas", {key: recorded[key] for key in ("title", "type", "description", "allOf")}))
    descriptor = read(folder, "descriptor.json") | {"xdm:sourceSchema": schema["$id"]}

    for key in ("refs", "meta:extends"):
        assert sorted(schema.pop(key)) == sorted(recorded.pop(key))
    assert stable(schema) == stable(recorded)
    assert ok(full.create("descriptors", descriptor)).keys() == descriptor.keys()


def test_luma_can_be_created_by_post(shared_data, full):
    text = (shared_data / "tenants/luma-2019.json").read_text("utf-8")
    text = text.replace("<XDM_TENANTID_PLACEHOLDER>", "acxpevangelist")
    for index in range(15):
        body = json.loads(text)[index]
        created = ok(full.create(body["meta:resourceType"], body))
        text = text.replace(body["$id"], created["$id"])
        assert ok(full.read(created, "xed-full"))["properties"]
    assert len(full.titles("schemas")) == 10


def test_demographic_details_resolves_as_recorded(shared_data, full, api):
    def without_text(node):
        fields = {name: without_text(field) for name, field in node.get("properties", {}).items()}
        return {key: value for key, value in node.items() if key != "description"} | {"properties": fields}

    recorded = read(shared_data, "recorded/global-demographic-details.json")
    served = standard(full, "fieldgroups", recorded["meta:altId"])

    assert without_text(served)["properties"] == without_text(recorded)["properties"]
    assert field_types(standard(api, "fieldgroups", recorded["meta:altId"])) == field_types(recorded)


@pytest.mark.parametrize("kind", ["behaviors", "classes", "fieldgroups", "datatypes"])
def test_built_in_resources_agree_with_the_library(kind, full, api):
    for item in ok(api.listing(kind, "xed-id", "global"))["results"]:
        ours, theirs = (standard(client, kind, item["meta:altId"]) for client in (api, full))
        assert ours["title"] == theirs["title"]
        assert field_types(ours).items() <= field_types(theirs).items()


def test_the_whole_library_is_listed_and_resolves(full):
    count = 0
    for kind in ("behaviors", "classes", "fieldgroups", "datatypes", "schemas"):
        start = ""
        while start is not None:
            page = ok(full.listing(kind, "xed-id", "global", start=start))
            count += sum("title" in standard(full, kind, item["meta:altId"]) for item in page["results"])
            start = page["_page"]["next"]
    assert count == 819


def test_namespaced_names_become_nested_objects(full):
    served = standard(full, "classes", "_xdm.context.profile")["properties"]
    assert served["_repo"]["meta:xedConverted"] is True
    assert served["_repo"]["properties"]["createDate"]["meta:xdmField"] == "repo:createDate"
    assert {"@id", "repo:createDate"} <= standard(full, "classes", "_xdm.context.profile", "xdm-full")[
        "properties"
    ].keys()


def test_an_untidy_sandbox_is_served_verbatim(shared_data, emulator, api):
    listing = read(shared_data, "recorded/list-schemas-2020.json")
    datasets = read(shared_data, "recorded/list-datasets-2020.json")
    emulator.load([listing, datasets])

    served = ok(api.listing("schemas", orderby="title"))["results"]
    assert {item["$id"]: item for item in served} == {item["$id"]: item for item in listing["results"]}
    for item in served:
        assert ok(api.read(item)) == item
        assert ok(api.read(item, "xed-full"))["title"] == item["title"]
        assert code(api.change(item, {"op": "replace", "path": "/description", "value": "x"})) == "ok"
    assert len(api.titles("schemas", property=f"meta:extends!={NS}/xdm/data/adhoc")) == 85
    assert api.titles("unions")
    assert ok(api.get(f"{CATALOG}/dataSets", params={"limit": 100})) == datasets


def test_the_lab_deployment_can_be_posted_in_order(shared_data):
    folder = shared_data / "tenants/dep"
    with Emulator(xdm=shared_data / "xdm") as emulator, Api(emulator) as api:
        requests = json.loads((folder / "requests.json").read_bytes())
        for namespace in requests["namespaces"]:
            ok(api.post("/data/core/idnamespace/identities", json=namespace))
        ids = {}

        def with_real_ids(body):
            text = json.dumps(body)
            for given, real in ids.items():
                text = text.replace(given, real)
            return json.loads(text.replace("<XDM_TENANTID_PLACEHOLDER>", "acme"))

        for item in json.loads((folder / "model.json").read_bytes()):
            if "@type" in item:
                ok(api.create("descriptors", with_real_ids(item)))
            else:
                given = item.pop("$id")
                ids[given] = ok(api.create(given.split("/")[-2], with_real_ids(item)))["$id"]
        for dataset in requests["datasets"]:
            ok(api.post(f"{CATALOG}/dataSets", json=with_real_ids(dataset)))
        assert len(ids) == 24
        assert len(ok(api.listing("descriptors", "xdm-v2-id"))["results"]) == 27
        assert len(ok(api.get(f"{CATALOG}/dataSets"))) == 10


def test_the_lab_deployment_loads_verbatim(shared_data, emulator, api):
    assert emulator.load(json.loads((shared_data / "tenants/dep/model.json").read_bytes())) == 51
    assert "dep: Billing" in set(api.titles("schemas")) & set(api.titles("fieldgroups"))
