import json

from schemasync.emulator import Lag
from tests.emulator.api import CATALOG, EVENT, STRING, UNION_TAG, ok, relational_body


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


def test_ingest_finds_the_schema_when_a_field_group_has_its_title(emulator, api):
    schema = api.schema("Billing", api.group("Billing"))
    dataset_id = emulator.ingest("Billing")
    assert ok(api.get(f"{CATALOG}/dataSets/{dataset_id}"))[dataset_id]["schemaRef"]["id"] == schema["$id"]


ENABLED = {"unifiedProfile": ["enabled:true"], "unifiedIdentity": ["enabled:true"]}
ENABLE = [{"op": "add", "path": f"/tags/{name}", "value": value} for name, value in ENABLED.items()]


def create(api, schema, **keys):
    return api.post(f"{CATALOG}/dataSets", json={"name": "Daily", "schemaRef": {"id": schema["$id"]}, **keys})


def patch(api, created, operations, content_type="application/json-patch+json"):
    return api.patch(CATALOG + created[0][1:], content=json.dumps(operations), headers={"Content-Type": content_type})


def tags(api, created):
    (dataset,) = ok(api.get(CATALOG + created[0][1:])).values()
    return dataset["tags"]


def test_names_need_not_be_unique(api):
    schema = api.schema("Members")
    assert ok(create(api, schema)) != ok(create(api, schema))
    assert [dataset["name"] for dataset in ok(api.get(f"{CATALOG}/dataSets")).values()] == ["Daily", "Daily"]


def test_enabling_needs_the_union_tag_and_the_json_patch_media_type(api):
    schema = api.schema("Events", base=EVENT)
    created = ok(create(api, schema))
    for response in (create(api, schema, tags=ENABLED), patch(api, created, ENABLE)):
        assert response.json()["type"].endswith("UPDAEM-089029-400")
    ok(api.change(schema, UNION_TAG))
    assert patch(api, created, ENABLE, "application/json").status_code == 400
    assert patch(api, created, [*ENABLE, {"op": "remove", "path": "/absent"}]).status_code == 400
    assert "unifiedProfile" not in tags(api, created)
    assert ok(patch(api, created, ENABLE)) == created
    assert (
        tags(api, created)
        == tags(api, ok(create(api, schema, tags=ENABLED)))
        == {"adobe/pqs/table": ["daily"], **ENABLED}
    )
    assert (
        patch(api, created, [{"op": "add", "path": "/tags/unifiedProfile/-", "value": "isUpsert:true"}]).status_code
        == 400
    )


def test_the_union_lags_behind_the_tag(emulator, api):
    emulator.lag = Lag(union=2, unit="reads")
    schema = api.schema("Events", base=EVENT)
    ok(api.change(schema, UNION_TAG))
    created = ok(create(api, schema))
    assert patch(api, created, ENABLE).status_code == 422
    assert [create(api, schema, tags=ENABLED).status_code for _ in range(2)] == [422, 201]


def test_a_relational_dataset_needs_key_and_version_and_cannot_join_profile(api):
    body = relational_body("orders", required=["id", "revision"], id=STRING, revision={"type": "integer"})
    table = ok(api.create("schemas", body))
    for descriptor, path in (("descriptorPrimaryKey", "/id"), ("descriptorVersion", "/revision")):
        assert descriptor in create(api, table).json()["detail"]
        ok(api.describe(descriptor, table, path))
    ok(api.change(table, UNION_TAG))
    assert create(api, table, tags=ENABLED).status_code == 400
    assert create(api, table).status_code == 201
