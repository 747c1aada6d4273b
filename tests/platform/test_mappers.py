import json

import pytest

from schemasync.errors import PlatformError
from tests.platform.fakes import Adobe, reply

OFFSETS = {
    "items": lambda start, size: start,
    "pages": lambda start, size: start * size,
    "items rounded to a page": lambda start, size: start // size * size,
}
SCHEMA = {"type": "object"}


def serving(count, offset, size=100):
    stored = [{"id": str(number)} for number in range(count)]

    def serve(request):
        data = stored[offset(int(request.url.params["start"]), size) :][:size]
        return {"data": data, "_page": {"count": len(data), "limit": size}}

    return Adobe(serve), stored


@pytest.mark.parametrize("offset", OFFSETS.values(), ids=OFFSETS)
@pytest.mark.parametrize("size", [100, 20])
@pytest.mark.parametrize("count", [0, 1, 2, 100, 101, 200, 250])
def test_every_mapper_is_listed_whatever_start_counts(count, size, offset):
    adobe, stored = serving(count, offset, size)
    assert adobe.mappers.list() == stored
    assert len(adobe.requests) <= count // size + 3
    assert adobe.requests[0].url.query == b"start=0&limit=100&orderBy=%2BcreatedDate"


def test_a_server_that_ignores_start_is_an_error_once_a_page_is_full():
    adobe, _ = serving(150, lambda start, size: 0)
    with pytest.raises(PlatformError, match="repeated a page"):
        adobe.mappers.list()


@pytest.mark.parametrize("answer", [reply(404, {}), {}, {"data": [{"name": "no id"}]}])
def test_an_unreadable_listing_is_an_error(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).mappers.list()


def test_a_json_schema_in_a_string_is_decoded():
    encoded, decoded = {"id": "1", "jsonSchema": json.dumps(SCHEMA)}, {"id": "1", "jsonSchema": SCHEMA}
    assert Adobe({"data": [encoded]}).mappers.list() == [decoded]
    assert Adobe(encoded).mappers.get("1") == decoded
    assert Adobe(encoded).mappers.create({"name": "out"}) == decoded


def test_a_string_that_is_not_json_is_left_alone():
    assert Adobe({"id": "1", "jsonSchema": "{"}).mappers.get("1")["jsonSchema"] == "{"


def test_a_404_from_data_prep_means_absent():
    assert Adobe(reply(404, {"title": "Not found"})).mappers.get("1") is None


@pytest.mark.parametrize("answer", [reply(404, "<h1>Gone</h1>"), reply(404, {"error_code": "404000"}), reply(403, {})])
def test_a_gateways_refusal_does_not(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).mappers.get("1")


def test_an_upload_is_a_multipart_form():
    adobe = Adobe({"id": "1"})
    assert adobe.mappers.upload("out.json", b'{"a": 1}') == {"id": "1"}
    (request,) = adobe.requests
    assert request.url.path == "/data/foundation/conversion/schemas/upload"
    assert request.headers["Content-Type"].startswith("multipart/form-data; boundary=")
    assert b'name="file"; filename="out.json"\r\nContent-Type: application/json\r\n\r\n{"a": 1}' in request.content


def test_a_name_is_escaped_and_sent_with_every_page():
    adobe, stored = serving(150, OFFSETS["items"])
    assert adobe.mappers.list("a&b +é") == stored
    assert set(adobe.sent("name")) == {"a&b +é"} and len(adobe.requests) > 1


def test_a_name_finds_only_its_own_mappers_on_the_emulator(workspace):
    with workspace.sandbox() as sandbox:
        made = [sandbox.mappers.create({"name": name, "jsonSchema": SCHEMA})["id"] for name in ("a b", "c", "a b")]
        assert [mapper["id"] for mapper in sandbox.mappers.list("a b")] == made[::2]
        assert sandbox.mappers.list("a") == []
