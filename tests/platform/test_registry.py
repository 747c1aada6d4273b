import json

import pytest

from schemasync.errors import ConfigError, PlatformError, UncertainWriteError
from schemasync.platform import NotFoundError, Tenant
from tests.platform.fakes import DOCUMENT, ID, Adobe, page, registry_error, reply

ROOT = "/data/foundation/schemaregistry"
ENCODED = "https%3A%2F%2Fns.adobe.com%2Facme%2Fschemas%2Fabc"
XED = "application/vnd.adobe.xed"
MISSING = registry_error("XDM-1010-404")


def titled(*titles):
    return [{"$id": f"{ID}/{title}", "title": title} for title in titles]


@pytest.mark.parametrize(
    ("call", "answer", "line", "accept"),
    [
        (lambda r: r.tenant(), {"tenantId": "acme"}, "GET /stats", "*/*"),
        (lambda r: [*r.list("schemas")], page([]), "GET /tenant/schemas?orderby=title&limit=300", f"{XED}+json"),
        (
            lambda r: [*r.list("classes", container="global", summary=True)],
            page([]),
            "GET /global/classes?orderby=title&limit=300",
            f"{XED}-id+json",
        ),
        (lambda r: r.get("schemas", ID), DOCUMENT, f"GET /tenant/schemas/{ENCODED}", f"{XED}+json; version=1"),
        (
            lambda r: r.standard(ID, ["behaviors"]),
            DOCUMENT,
            f"GET /global/behaviors/{ENCODED}",
            f"{XED}-full+json; version=1",
        ),
        (lambda r: r.descriptors(), page([]), "GET /tenant/descriptors?limit=300", "application/vnd.adobe.xdm-v2+json"),
        (lambda r: r.audit_log(ID), [], f"GET /rpc/auditlog/{ENCODED}", f"{XED}+json; version=1"),
        (lambda r: r.create("fieldgroups", {}), reply(201, DOCUMENT), "POST /tenant/fieldgroups", "*/*"),
        (lambda r: r.patch("schemas", ID, []), DOCUMENT, f"PATCH /tenant/schemas/{ENCODED}", "*/*"),
        (lambda r: r.replace("schemas", ID, {}), DOCUMENT, f"PUT /tenant/schemas/{ENCODED}", "*/*"),
        (lambda r: r.delete("schemas", ID), reply(204), f"DELETE /tenant/schemas/{ENCODED}", "*/*"),
        (lambda r: r.create_descriptor({}), reply(201, {"@id": "1"}), "POST /tenant/descriptors", "*/*"),
        (lambda r: r.replace_descriptor("1", {}), reply(201, {"@id": "1"}), "PUT /tenant/descriptors/1", "*/*"),
        (lambda r: r.replace_descriptor("1", {}), reply(200), "PUT /tenant/descriptors/1", "*/*"),
        (lambda r: r.delete_descriptor("1"), reply(204), "DELETE /tenant/descriptors/1", "*/*"),
    ],
)
def test_each_call_has_its_own_path_and_accept(call, answer, line, accept):
    adobe = Adobe(answer)
    call(adobe.registry)
    (request,) = adobe.requests
    assert f"{request.method} {request.url.raw_path.decode().removeprefix(ROOT)}" == line
    assert request.headers["Accept"] == accept


def test_a_replacement_sends_the_whole_body_and_returns_the_stored_document():
    adobe = Adobe(DOCUMENT)
    assert adobe.registry.replace("schemas", ID, {"title": "会員"}) == DOCUMENT
    assert json.loads(adobe.requests[0].content) == {"title": "会員"}


@pytest.mark.parametrize("answer", [reply(504), reply(200), reply(200, {"title": "no id"})])
def test_a_replacement_without_a_clear_answer_is_not_sent_again(answer):
    adobe = Adobe(answer)
    with pytest.raises(UncertainWriteError):
        adobe.registry.replace("schemas", ID, {})
    assert len(adobe.requests) == 1


def test_a_404_from_a_replacement_does_not_mean_absent():
    with pytest.raises(PlatformError) as caught:
        Adobe(MISSING).registry.replace("schemas", ID, {})
    assert caught.value.status == 404 and not isinstance(caught.value, NotFoundError)


def test_a_patch_goes_as_plain_json():
    operations = [{"op": "replace", "path": "/title", "value": "会員 é"}]
    adobe = Adobe(DOCUMENT)
    assert adobe.registry.patch("schemas", ID, operations) == DOCUMENT
    assert adobe.requests[0].headers["Content-Type"] == "application/json"
    assert json.loads(adobe.requests[0].content) == operations


def test_the_tenant_is_asked_for_once():
    adobe = Adobe({"tenantId": "acme", "imsOrg": "LIVE@AdobeOrg", "classUsage": None})
    assert adobe.registry.tenant() == adobe.registry.tenant() == Tenant("acme", "LIVE@AdobeOrg")
    assert len(adobe.requests) == 1


def test_stats_without_a_tenant_id_are_an_error():
    with pytest.raises(PlatformError, match="not of the expected shape"):
        Adobe({"imsOrg": "LIVE@AdobeOrg"}).registry.tenant()


def test_a_listing_pages_past_300_on_demand():
    documents = titled(*(f"A+B & C/é #{number:03}" for number in range(750)))

    def serve(request):
        rest = [item for item in documents if item["title"] > request.url.params.get("start", "")]
        return page(rest[:300], rest[299]["title"] if len(rest) > 300 else None)

    adobe = Adobe(serve)
    listing = adobe.registry.list("schemas")
    first = next(listing)
    assert len(adobe.requests) == 1
    assert [first, *listing] == documents
    assert adobe.sent("start") == [None, documents[299]["title"], documents[599]["title"]]
    assert b"start=A%2BB%20%26%20C" in adobe.requests[1].url.query


def test_short_empty_and_overlapping_pages_do_not_end_a_listing():
    adobe = Adobe(page(titled("a"), "a"), page([], "b"), page(titled("a", "c")))
    assert list(adobe.registry.list("schemas")) == titled("a", "c")


def test_an_empty_cursor_is_not_the_end():
    adobe = Adobe(page(titled(""), ""), page(titled("a")))
    assert list(adobe.registry.list("schemas")) == titled("", "a")
    assert adobe.sent("start") == [None, ""]


@pytest.mark.parametrize("cursors", [["a"], [""], ["a", "b", "a"]])
def test_a_repeated_cursor_is_an_error(cursors):
    adobe = Adobe(*(page(titled("a"), cursor) for cursor in cursors))
    with pytest.raises(PlatformError, match="repeated a page cursor"):
        list(adobe.registry.list("schemas"))


def test_a_short_listing_may_lack_the_envelope():
    assert list(Adobe({"results": [DOCUMENT]}).registry.list("schemas")) == [DOCUMENT]


@pytest.mark.parametrize(
    "answer",
    [
        {},
        [],
        {"results": None},
        page([{"title": "no id"}]),
        page(["text"]),
        page([], {"href": "x"}),
        {"results": [], "_links": {"next": {"href": "/more"}}},
        {"results": titled(*map(str, range(300)))},
        MISSING,
        reply(403),
        reply(500),
    ],
)
def test_a_bad_page_is_an_error_not_the_end(answer):
    with pytest.raises(PlatformError):
        list(Adobe(page(titled("a"), "a"), answer).registry.list("schemas"))


def test_find_matches_whole_titles_locally():
    adobe = Adobe(page(titled("A, b ", "a, b"), "a, b"), page(titled("A, b", "A, bc")))
    assert adobe.registry.find("schemas", "A, b") == titled("A, b")
    assert adobe.sent("property") == [None, None]


def test_only_the_registrys_own_404_means_absent():
    assert Adobe(MISSING).registry.get("schemas", ID) is None


@pytest.mark.parametrize(
    "answer",
    [
        reply(404),
        reply(404, "<title>Not Found</title>"),
        reply(404, {"error_code": "404000", "message": "No route"}),
        reply(404, {"title": "Sandbox not found", "status": 404}),
        registry_error("XDM-2010-403"),
        reply(500),
        {},
    ],
)
def test_any_other_failed_lookup_is_an_error(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).registry.get("schemas", ID)
    with pytest.raises(PlatformError):
        Adobe(answer).registry.standard(ID, ["fieldgroups", "datatypes"])


def test_a_standard_id_is_tried_in_each_collection():
    adobe = Adobe(MISSING, DOCUMENT)
    assert adobe.registry.standard(ID, ["fieldgroups", "datatypes", "classes"]) == DOCUMENT
    assert [request.url.path.split("/")[5] for request in adobe.requests] == ["fieldgroups", "datatypes"]
    assert Adobe(MISSING).registry.standard(ID, ["fieldgroups", "datatypes"]) is None


def test_deleting_what_is_absent_has_its_own_error():
    with pytest.raises(NotFoundError):
        Adobe(MISSING).registry.delete("schemas", ID)


@pytest.mark.parametrize("id", ["", ".", ".."])
def test_an_id_cannot_address_the_collection(id):
    adobe = Adobe(reply(204))
    with pytest.raises(ConfigError):
        adobe.registry.delete("schemas", id)
    assert adobe.requests == []


def test_descriptors_are_paged_deduplicated_and_filtered_again():
    one, two, other = ({"@id": id, "xdm:sourceSchema": schema} for id, schema in [("1", ID), ("2", ID), ("3", "x")])
    adobe = Adobe(page([one, other], "3"), page([one, two]), {"xdm:descriptorIdentity": ["1", "2", "3"]})
    assert adobe.registry.descriptors(ID) == [one, two]
    assert adobe.sent("property") == [f"xdm:sourceSchema=={ID}"] * 3


def test_descriptors_may_come_grouped_by_type():
    grouped = {"xdm:descriptorIdentity": [{"@id": "1"}], "xdm:descriptorLabel": [{"@id": "2"}]}
    assert Adobe(grouped).registry.descriptors() == [{"@id": "1"}, {"@id": "2"}]
    assert Adobe({}).registry.descriptors() == []
    with pytest.raises(PlatformError):
        Adobe({"message": "maintenance"}).registry.descriptors()


def test_a_recorded_listing_is_read_whole(shared_data):
    recorded = json.loads((shared_data / "recorded/list-schemas-2020.json").read_bytes())
    assert list(Adobe(recorded).registry.list("schemas")) == recorded["results"]


def test_a_union_is_looked_up_resolved():
    adobe = Adobe(DOCUMENT, MISSING)
    assert adobe.registry.resolved("unions", f"{ID}__union") == DOCUMENT
    assert adobe.registry.resolved("schemas", ID) is None
    assert adobe.requests[0].url.raw_path.decode() == f"{ROOT}/tenant/unions/{ENCODED}__union"
    assert adobe.requests[0].headers["Accept"] == f"{XED}-full+json; version=1"
