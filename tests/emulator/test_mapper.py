import json

from tests.emulator.api import STRING, ok

MAPPER = "/data/foundation/conversion/schemas"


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
