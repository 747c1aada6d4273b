from tests.emulator.api import CATALOG, ok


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
