import json
import logging
import traceback
from urllib.parse import quote

import httpx
import pytest

from schemasync.errors import PlatformError
from tests.platform.fakes import DOCUMENT, ID, SECRET, Adobe, reply, token

ECHOES = {
    "json": lambda text: reply(500, {"message": f"saw {text}"}),
    "nested": lambda text: reply(400, {"report": {"sub-errors": [{"path": text, "message": text}]}}),
    "unknown shape": lambda text: reply(400, json.dumps({"saw": text}).replace("/", r"\/")),
    "code and request id": lambda text: reply(503, {"error_code": text}, x_request_id=text),
    "html": lambda text: reply(502, f"<title>{text}</title>"),
    "html behind a 200": lambda text: reply(200, f"<title>{text}</title>"),
    "percent-encoded": lambda text: reply(400, quote(text, safe="")),
    "cut by the server": lambda text: reply(400, f"bad {text[:20]}..."),
    "across our own cut": lambda text: reply(400, "x" * 582 + text),
    "control code inside": lambda text: reply(400, f"{text[:5]}\x00{text[5:]}"),
    "library error": lambda text: httpx.LocalProtocolError(f"Illegal header value {text!r}"),
}


def everything_shown(adobe, caplog):
    with caplog.at_level(logging.DEBUG), pytest.raises(PlatformError) as caught:
        adobe.registry.get("schemas", ID)
    error = caught.value
    assert error.__cause__ is None
    assert error.__context__ is None
    return "".join([*traceback.format_exception(error), repr(vars(error)), *adobe.notices, caplog.text])


@pytest.mark.parametrize("echo", ECHOES.values(), ids=ECHOES)
def test_an_echoed_token_is_hidden(echo, caplog):
    shown = everything_shown(Adobe(echo(token(1))), caplog)
    assert "[hidden]" in shown
    assert token(1)[5:13] not in shown


@pytest.mark.parametrize("echo", ECHOES.values(), ids=ECHOES)
def test_an_echoed_secret_is_hidden(echo, caplog):
    shown = everything_shown(Adobe(DOCUMENT, tokens=[echo(SECRET)]), caplog)
    assert "[hidden]" in shown
    assert "p8e-Zq3" not in shown


@pytest.mark.parametrize(
    "answer",
    [
        {"access_token": "unseen-token\nX-Other: 1"},
        {"access_token": "unseen-tokené"},
        {"token": "unseen-token"},
        reply(200, '{"access_token": "unseen-token'),
    ],
)
def test_an_unusable_token_reply_is_not_quoted(answer, caplog):
    adobe = Adobe(DOCUMENT, tokens=[answer])
    assert "unseen-token" not in everything_shown(adobe, caplog)
    assert adobe.requests == []


def test_the_debug_log_has_one_line_for_each_request(caplog):
    with caplog.at_level(logging.DEBUG, logger="schemasync"):
        Adobe({"tenantId": "acme"}).registry.tenant()
    assert [message.partition(" in ")[0] for message in caplog.messages] == [
        "POST /ims/token/v3 -> 200",
        "GET /data/foundation/schemaregistry/stats -> 200",
    ]
    assert all(message.endswith(" ms") for message in caplog.messages)


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_redirects_are_not_followed(status):
    moved = reply(status, Location="http://127.0.0.1:2/elsewhere")
    for adobe, calls in ((Adobe(moved), 2), (Adobe(DOCUMENT, tokens=[moved]), 1)):
        with pytest.raises(PlatformError, match="Redirects are never followed"):
            adobe.registry.get("schemas", ID)
        assert len(adobe.requests + adobe.token_requests) == calls


def test_links_are_not_fetched():
    first = {"results": [DOCUMENT], "_page": {"next": "M"}, "_links": {"next": {"href": "http://127.0.0.1:2/more"}}}
    adobe = Adobe(first, {"results": []})
    assert list(adobe.registry.list("schemas")) == [DOCUMENT]
    assert [request.url.port for request in adobe.requests] == [1, 1]
