import pytest

from schemasync.errors import PlatformError
from schemasync.platform import Namespace
from tests.platform.fakes import Adobe, reply


def test_namespaces_keep_their_listed_spelling():
    adobe = Adobe([{"id": 6, "code": "Email", "custom": False}, {"id": "1042", "code": "loyaltyId"}])
    assert adobe.sandbox.namespaces.list() == [Namespace(6, "Email"), Namespace(1042, "loyaltyId")]
    assert adobe.requests[0].url.path == "/data/core/idnamespace/identities"


@pytest.mark.parametrize("answer", [reply(403), {}, [{"id": 6}], [{"code": "Email"}], ["Email"]])
def test_an_unreadable_list_is_an_error(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).sandbox.namespaces.list()
