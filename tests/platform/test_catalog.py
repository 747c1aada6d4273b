import json

import pytest

from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.platform import Dataset
from tests.platform.fakes import ID, Adobe, reply

FAILED = {"b": {"status": "failed"}}


def serving(entries):
    def serve(request):
        query = request.url.params
        chosen = [(id, entry) for id, entry in entries.items() if query.get("status") in (None, entry.get("status"))]
        keys = query.get("properties", "status").split(",")
        window = chosen[int(query.get("start", 0)) :][: int(query["limit"])]
        return {id: {key: entry[key] for key in keys if key in entry} for id, entry in window}

    return Adobe(serve)


def dataset(entry):
    (found,) = serving({"1": entry}).catalog.datasets()
    return found


def test_recorded_datasets(shared_data):
    recorded = json.loads((shared_data / "recorded/list-datasets-2020.json").read_bytes())
    found = serving(recorded).catalog.datasets()
    assert [(item.id, item.name, item.schema_id) for item in found] == [
        (id, entry["name"], entry["schemaRef"]["id"]) for id, entry in recorded.items()
    ]
    assert sum(item.profile for item in found) == 3
    assert [recorded[item.id]["lastBatchStatus"] for item in found if item.has_data] == ["success", "success"]


def test_every_page_is_read_by_offset_and_overlaps_the_one_before():
    adobe = serving({str(number): {"schemaRef": {"id": ID}} for number in range(250)})
    assert [item.id for item in adobe.catalog.datasets()] == [str(number) for number in range(250)]
    assert sorted(map(int, adobe.sent("start"))) == [0, 90, 180, 270, 360]
    assert {request.url.path for request in adobe.requests} == {"/data/foundation/catalog/dataSets"}


def test_keys_without_a_value_may_be_empty_objects():
    keys = ["name", "schemaRef", "tags", "lastBatchId", "lastBatchStatus", "lastSuccessfulBatch", "extensions"]
    assert dataset({key: {} for key in keys}) == dataset({}) == Dataset("1", "1", None, profile=False, has_data=False)


@pytest.mark.parametrize(
    ("tag", "enabled"),
    [(["isUpsert:true", "enabled:true"], True), (["enabled: true"], True), (["enabled:false"], False)],
)
def test_profile_tag(tag, enabled):
    assert dataset({"tags": {"unifiedProfile": tag}}).profile is enabled


@pytest.mark.parametrize(
    ("entry", "has_data"),
    [
        ({"lastSuccessfulBatch": "b", "lastBatchStatus": "failed"}, True),
        ({"lastBatchId": "b", "lastBatchStatus": "processing"}, True),
        ({"lastBatchId": "b", "lastBatchStatus": "some-new-status"}, True),
        ({"lastBatchId": "b"}, True),
        ({"extensions": {"adobe_lakeHouse": {"metrics": {"rowCount": 3}}}}, True),
        ({"extensions": {"adobe_unifiedProfile": {"metrics": {"rowCount": 3}}}}, True),
        ({"extensions": {"adobe_lakeHouse": {"metrics": {"rowCount": 0}}}}, False),
        ({"lastBatchId": "b", "lastBatchStatus": "failure"}, False),
    ],
)
def test_signs_of_data(entry, has_data):
    assert dataset(entry).has_data is has_data


@pytest.mark.parametrize("answer", [reply(404, {}), reply(403), reply(500), [], {"message": "down"}, {"1": {}}])
def test_an_unreadable_or_repeating_catalog_is_never_empty(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).catalog.datasets()


def test_a_404_ends_the_list_only_after_a_short_page():
    assert len(Adobe({"1": {}}, reply(404)).catalog.datasets()) == 1
    with pytest.raises(PlatformError):
        Adobe({str(number): {} for number in range(100)}, reply(404)).catalog.datasets()


@pytest.mark.parametrize(("statuses", "requests"), [([], 1), (["success"], 1), (["failed"] * 150 + ["success"], 2)])
def test_no_batch_or_a_successful_one_takes_only_small_requests(statuses, requests):
    adobe = serving({str(number): {"status": status} for number, status in enumerate(statuses)})
    assert adobe.catalog.has_batches("1") is bool(statuses)
    assert adobe.sent("limit") == ["1"] * requests
    assert {request.url.path for request in adobe.requests} == {"/data/foundation/catalog/batches"}


@pytest.mark.parametrize(
    ("statuses", "expected"),
    [
        ([], False),
        (["failed", "failure", "aborted", "abandoned", "deleted"], False),
        (["inactive"], True),
        (["staging", "failed"], True),
        (["failed"] * 150 + ["loading"], True),
    ],
)
def test_unfinished_batches_count_wherever_they_are(statuses, expected):
    adobe = serving({str(number): {"status": status} for number, status in enumerate(statuses)})
    assert adobe.catalog.has_batches("1") is expected
    assert set(adobe.sent("dataSet")) == {"1"}


@pytest.mark.parametrize("script", [[reply(404)], [reply(504)], [FAILED, reply(403)], [FAILED, {}, reply(404)]])
def test_unreadable_batches_are_an_error(script):
    with pytest.raises(PlatformError):
        Adobe(*script).catalog.has_batches("1")


def test_documents_keep_catalogs_keys_and_gain_their_id():
    entry = {"name": "A", "description": "B", "tags": {"x": ["y"]}, "schemaRef": {"id": ID}, "created": 5}
    catalog = serving({"1": entry, "2": {"description": {}}}).catalog
    assert catalog.documents() == [entry | {"id": "1"}, {"id": "2"}]


def test_a_dataset_is_absent_only_if_catalog_says_so():
    assert Adobe({"1": {"name": "A"}}).catalog.dataset("1") == {"id": "1", "name": "A"}
    assert Adobe(reply(404, {"title": "NotFoundError"})).catalog.dataset("1") is None
    for answer in (reply(404, "<h1>Proxy</h1>"), reply(404, {"error_code": "404000"}), reply(403), {"2": {}}):
        with pytest.raises(PlatformError):
            Adobe(answer).catalog.dataset("1")


def test_a_dataset_is_created_as_json_and_patched_as_json_patch():
    adobe = Adobe(reply(201, ["@/dataSets/5c8c"]), ["@/dataSets/5c8c"])
    operations = [{"op": "add", "path": "/tags/unifiedProfile", "value": ["enabled:true"]}]
    assert adobe.catalog.create_dataset({"name": "A"}) == "5c8c"
    adobe.catalog.patch_dataset("5c8c", operations)
    assert [(r.method, r.url.path, r.headers["Content-Type"], json.loads(r.content)) for r in adobe.requests] == [
        ("POST", "/data/foundation/catalog/dataSets", "application/json", {"name": "A"}),
        ("PATCH", "/data/foundation/catalog/dataSets/5c8c", "application/json-patch+json", operations),
    ]


@pytest.mark.parametrize("answer", [reply(500), TimeoutError(), [], ["@/dataSets/"], {"id": "1"}])
def test_a_dataset_write_is_not_sent_again_after_an_unclear_reply(answer):
    adobe = Adobe(answer)
    with pytest.raises(UncertainWriteError):
        adobe.catalog.create_dataset({})
    with pytest.raises(UncertainWriteError):
        adobe.catalog.patch_dataset("1", [])
    assert [request.method for request in adobe.requests] == ["POST", "PATCH"]
