import pytest

from schemasync.errors import PlatformError
from tests.platform.fakes import Adobe, reply

PROD, DEV, TEST = ({"name": name} for name in ("prod", "dev", "test"))


def page(*sandboxes):
    return {"sandboxes": list(sandboxes), "_page": {"limit": 2, "count": len(sandboxes)}}


def test_a_full_page_is_followed_by_offset():
    adobe = Adobe(page(PROD, DEV), page(TEST))
    assert adobe.sandbox.management.list() == [PROD, DEV, TEST]
    assert adobe.sent("offset") == [None, "2"]
    assert adobe.requests[0].url.path == "/data/foundation/sandbox-management/"


@pytest.mark.parametrize("answer", [page(PROD, DEV), {"sandboxes": [PROD, DEV]}])
def test_a_service_that_does_not_page_is_read_whole(answer):
    assert Adobe(answer).sandbox.management.list() == [PROD, DEV]


@pytest.mark.parametrize("answer", [reply(403), {}, {"sandboxes": [{}]}])
def test_an_unreadable_list_is_an_error(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).sandbox.management.list()
