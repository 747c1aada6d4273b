import json
from dataclasses import replace

import pytest

from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.platform import ConflictError, Namespace
from tests.platform.fakes import CREDENTIALS, Adobe, reply


def test_namespaces_keep_their_listed_spelling():
    adobe = Adobe([{"id": 6, "code": "Email", "custom": False}, {"id": "1042", "code": "loyaltyId"}])
    assert adobe.sandbox.namespaces.list() == [Namespace(6, "Email"), Namespace(1042, "loyaltyId")]
    assert adobe.requests[0].url.path == "/data/core/idnamespace/identities"


@pytest.mark.parametrize("answer", [reply(403), {}, [{"id": 6}], [{"code": "Email"}], ["Email"]])
def test_an_unreadable_list_is_an_error(answer):
    with pytest.raises(PlatformError):
        Adobe(answer).sandbox.namespaces.list()


BODY = {"name": "Loyalty ID", "code": "loyaltyId", "idType": "CROSS_DEVICE"}


def test_a_namespace_is_created_and_listed_on_the_identity_host():
    created = BODY | {"id": 1042, "custom": True}
    adobe = Adobe(reply(201, created), [created], credentials=replace(CREDENTIALS, identity_url="http://127.0.0.1:2"))
    assert adobe.sandbox.namespaces.create(BODY) == created
    assert adobe.sandbox.namespaces.documents() == [created]
    assert json.loads(adobe.requests[0].content) == BODY
    assert [(request.method, request.url.port) for request in adobe.requests] == [("POST", 2), ("GET", 2)]


@pytest.mark.parametrize("kind", [{}, {"type": "http://ns.adobe.com/aep/errors/IDNS-1-409"}])
def test_a_taken_code_is_a_conflict(kind):
    refusal = kind | {"status": 409, "description": "It is taken.", "report": {"code": "INTEGRATION_CODE_EXISTS"}}
    with pytest.raises(ConflictError, match="It is taken") as raised:
        Adobe(reply(409, refusal)).sandbox.namespaces.create(BODY)
    assert raised.value.code == "INTEGRATION_CODE_EXISTS"


@pytest.mark.parametrize("answer", [reply(504), reply(200, "<html>"), {}])
def test_a_create_is_not_sent_again_after_an_unclear_reply(answer):
    adobe = Adobe(answer)
    with pytest.raises(UncertainWriteError):
        adobe.sandbox.namespaces.create(BODY)
    assert len(adobe.requests) == 1
