"""The services around the registry: token, gateway, sandboxes, Catalog, namespaces and mapper."""

import json

import pytest

from tests.emulator.api import CATALOG, REGISTRY, STRING, code, ok

MAPPER = "/data/foundation/conversion/schemas"
NAMESPACES = "/data/core/idnamespace/identities"
CREDENTIALS = {"grant_type": "client_credentials", "client_id": "client", "client_secret": "x", "scope": "openid"}


def test_a_token_works_with_its_own_api_key(api):
    api.headers["Authorization"] = "Bearer " + ok(api.post("/ims/token/v3", data=CREDENTIALS))["access_token"]
    stats = ok(api.get(f"{REGISTRY}/stats"))
    assert (stats["tenantId"], stats["imsOrg"]) == ("acme", "org@AdobeOrg")
    assert api.get(f"{REGISTRY}/stats", headers={"x-api-key": "another"}).json()["error_code"] == "403003"
    assert api.post("/ims/token/v3", data=CREDENTIALS | {"client_secret": ""}).json()["error"] == "invalid_client"


@pytest.mark.parametrize(
    ("header", "value", "expected"),
    [
        ("Authorization", "", "403010"),
        ("Authorization", "Basic x", "401013"),
        ("x-api-key", "", "403000"),
        ("x-gw-ims-org-id", "", "400003"),
        ("x-gw-ims-org-id", "org", "403027"),
    ],
)
def test_gateway_errors(api, header, value, expected):
    response = api.get(f"{REGISTRY}/stats", headers={header: value})
    assert (response.status_code, response.json()["error_code"]) == (int(expected[:3]), expected)


def test_a_call_without_a_sandbox_lands_in_production(api):
    del api.headers["x-sandbox-name"]
    assert api.group("Loyalty")["meta:sandboxType"] == "production"
    api.headers["x-sandbox-name"] = "dev"
    assert api.titles("fieldgroups") == []
    assert [item["name"] for item in ok(api.get("/data/foundation/sandbox-management/"))["sandboxes"]] == [
        "dev",
        "prod",
    ]


def test_datasets_page_by_offset(emulator, api):
    api.schema("Members")
    ids = [emulator.ingest("Members") for _ in range(105)]

    def page(**params):
        return api.get(f"{CATALOG}/dataSets", params=params)

    assert list(ok(page())) == ids[:20]
    assert list(ok(page(limit=100, start=100))) == ids[100:]
    assert ok(page(start=200)) == {}
    assert ok(page(limit=1, properties="name")) == {ids[0]: {"name": "Members dataset"}}
    assert page(limit=0).status_code == page(limit=101).status_code == 400


def test_only_a_dataset_with_data_has_batches(emulator, api):
    api.schema("Members")
    full, empty = emulator.ingest("Members"), emulator.ingest("Members", data=False, profile=True)
    counts = [len(ok(api.get(f"{CATALOG}/batches?dataSet={name}&status=success&limit=1"))) for name in (full, empty)]
    assert counts == [1, 0]
    assert list(ok(api.get(f"{CATALOG}/lastBatches?dataSetId={full},{empty}"))) == [full]
    assert ok(api.get(f"{CATALOG}/dataSets/{empty}"))[empty]["tags"]["unifiedProfile"] == ["enabled:true"]


def test_a_custom_namespace_belongs_to_one_sandbox(api):
    schema = api.schema("Members")
    body = {"code": "CrmId", "name": "CRM", "idType": "CROSS_DEVICE"}
    ok(api.post(NAMESPACES, json=body))
    assert api.post(NAMESPACES, json=body).status_code == 409
    assert code(api.identity(schema, "/personID", "CrmId")) == "ok"
    assert "CrmId" not in api.get(NAMESPACES, headers={"x-sandbox-name": "other"}).text


def test_the_mapper_creates_from_each_source_and_reads_without_names(emulator, api):
    link = {"id": api.schema("Members")["$id"], "contentType": "application/vnd.adobe.xed-full+json;version=1"}
    sample_id = emulator.add_sample([{"email": "a@example.com"}])
    created = [
        ok(api.post(MAPPER, json={"jsonSchema": {"id": "string"}})),
        ok(api.post(MAPPER, json={"sampleId": sample_id})),
        ok(api.post(MAPPER, json={"name": "output", "schemaRef": link})),
        ok(api.post(f"{MAPPER}/upload", files={"file": ("a.json", b'{"type": "object"}')})),
    ]
    listed = ok(api.get(MAPPER, params={"start": 0, "limit": 10}))["data"]

    assert created[1]["jsonSchema"]["properties"] == {"email": {"title": "email", **STRING}}
    assert (created[2]["name"], json.loads(created[2]["jsonSchema"])["title"]) == ("output", "Members")
    assert [item["id"] for item in listed] == [item["id"] for item in created]
    assert not any("name" in item for item in listed)
    assert ok(api.get(MAPPER, params={"start": 0, "limit": 10, "name": "output"}))["data"] == [listed[2]]
    assert ok(api.get(MAPPER, params={"start": 1, "limit": 1, "orderBy": "-createdDate"}))["data"] == [listed[2]]
    assert ok(api.get(f"{MAPPER}/{listed[0]['id']}")) == listed[0]


def test_the_mapper_refuses_what_is_not_documented(api):
    assert api.get(MAPPER, params={"limit": 10}).status_code == 400
    assert api.post(MAPPER, json={"sampleId": "unknown"}).status_code == 404
    assert api.post(f"{MAPPER}/upload", files={"file": ("a.json", b"{")}).status_code == 400
    assert api.delete(f"{MAPPER}/1").status_code == 405
