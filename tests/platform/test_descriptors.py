import pytest

from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.platform import DuplicateDescriptorError, LockedError
from tests.platform.fakes import ID, Adobe, page, registry_error, reply

PATH = "/data/foundation/schemaregistry/tenant/descriptors"
ONE, TWO, THREE = ({"@id": id} for id in "123")
HEX, SCHEMA_HEX = "ab12" * 10, "cd34" * 12


def test_a_descriptor_is_looked_up_by_its_id():
    adobe = Adobe(ONE, registry_error("XDM-1015-404"), reply(404, "<h1>Proxy</h1>"))
    assert [adobe.registry.descriptor("1"), adobe.registry.descriptor("1")] == [ONE, None]
    assert adobe.requests[0].url.path == f"{PATH}/1"
    assert adobe.requests[0].headers["Accept"] == "application/vnd.adobe.xdm+json"
    with pytest.raises(PlatformError):
        adobe.registry.descriptor("1")


def test_one_page_takes_one_request():
    adobe = Adobe(page([ONE]))
    assert adobe.registry.descriptors() == [ONE]
    assert len(adobe.requests) == 1


@pytest.mark.parametrize("second_page", [[TWO], []])
def test_what_paging_skipped_is_fetched_by_id(second_page):
    def look_up(request):
        id = request.url.path.removeprefix(f"{PATH}/")
        return registry_error("XDM-1015-404") if id == "deleted" else {"@id": id}

    ids = {"xdm:descriptorIdentity": ["1", "3"], "xdm:descriptorLabel": ["2", "deleted"]}
    adobe = Adobe(page([ONE], "1"), page(second_page), ids, look_up)
    assert adobe.registry.descriptors() == [ONE, TWO, THREE]
    assert adobe.requests[2].headers["Accept"] == "application/vnd.adobe.xdm-id+json"
    assert len(adobe.requests) == 6 - len(second_page)


@pytest.mark.parametrize("rest", [[reply(403)], [{"message": "down"}], [{"type": ["3"]}, reply(403)]])
def test_a_cross_check_that_fails_is_an_error(rest):
    with pytest.raises(PlatformError):
        Adobe(page([ONE], "1"), page([TWO]), *rest).registry.descriptors()


@pytest.mark.parametrize(
    ("reason", "existing_id"),
    [
        (f"It exists: {HEX}.", HEX),
        (f"See /tenant/descriptors/{HEX}12345678", f"{HEX}12345678"),
        (f"https://ns.adobe.com/acme/schemas/{SCHEMA_HEX} (_acme.schemas.{SCHEMA_HEX}) has [{HEX}]", HEX),
        (f"One of {HEX} and {SCHEMA_HEX}", None),
        ("It exists.", None),
    ],
)
def test_a_duplicate_names_the_existing_descriptor(reason, existing_id):
    adobe = Adobe(registry_error("XDM-1811-400", additionalDetails=[{"errorReason": reason}]))
    with pytest.raises(DuplicateDescriptorError) as raised:
        adobe.registry.create_descriptor({})
    assert (raised.value.existing_id, raised.value.code) == (existing_id, "XDM-1811-400")


@pytest.mark.parametrize(
    ("answer", "error"),
    [
        (registry_error("XDM-1536-400"), LockedError),
        (registry_error("XDM-1547-400"), LockedError),
        (reply(400, {"type": "http://ns.adobe.com/aep/errors/XDM-1547"}), LockedError),
        (registry_error("XDM-15360-400"), PlatformError),
        (registry_error("XDM-1536-500"), UncertainWriteError),
    ],
)
def test_only_a_definite_refusal_counts_as_a_lock(answer, error):
    adobe = Adobe(answer)
    with pytest.raises(PlatformError) as raised:
        adobe.registry.delete("schemas", ID)
    assert type(raised.value) is error
    assert len(adobe.requests) == 1
