import pytest

from schemasync.errors import PlatformError
from tests.platform.fakes import ID, Adobe, registry_error, reply


def failure(response):
    with pytest.raises(PlatformError) as caught:
        Adobe(response).registry.create("schemas", {})
    return caught.value


def test_a_registry_error_names_the_call_the_reason_once_and_the_request():
    error = failure(registry_error("XDM-1521-400", "The title is taken."))
    assert (error.status, error.code, error.request_id) == (400, "XDM-1521-400", "request-1")
    assert str(error).splitlines() == [
        "POST /data/foundation/schemaregistry/tenant/schemas failed: HTTP 400 XDM-1521-400",
        "  Error",
        "  The title is taken.",
        "  Request id: request-1",
    ]


@pytest.mark.parametrize(
    ("report", "reason"),
    [
        ({"sub-errors": [{"path": "$", "type": "required", "message": "x is missing"}]}, "$: x is missing"),
        ({"sub-errors": [{"path": "$.a", "type": "required", "arguments": ["x"]}]}, "$.a: required ['x']"),
        ({"sub-errors": [{"sub-errors": ["deep down"]}]}, "deep down"),
        ({"additionalDetails": [{"errorReason": "It exists as 4f2."}]}, "It exists as 4f2."),
    ],
)
def test_nested_reasons_are_shown(report, reason):
    assert f"\n  {reason}\n" in str(failure(registry_error("XDM-4000-400", **report)))


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ({"type": "/placeholder/type/uri", "title": "BadRequestError", "detail": "No good"}, "No good"),
        ({"errors": {"400": [{"code": "x", "message": "No good"}]}}, "No good"),
        ({"why": "No good"}, "No good"),
        (["No good"], "No good"),
        ("No good", "No good"),
        ("<html><title>No\n good &amp; gone</title><body>long</body></html>", "An HTML page: No good & gone"),
        ("<html><body><p>long</p></body></html>", "An HTML page without a title"),
        ({"type": 1, "report": [], "error": {}, "detail": None}, "HTTP 400 Bad Request"),
        (None, "HTTP 400 Bad Request"),
    ],
)
def test_other_shapes_are_read(body, reason):
    error = failure(reply(400, body, x_request_id="request-2"))
    assert reason in str(error)
    assert "<" not in str(error)
    assert (error.status, error.code, error.request_id) == (400, None, "request-2")


@pytest.mark.parametrize(
    ("code", "step"),
    [
        ("400003", "AEP_ORG_ID"),
        ("401013", "AEP_ACCESS_TOKEN"),
        ("403000", "AEP_CLIENT_ID"),
        ("403003", "AEP_CLIENT_ID"),
        ("403010", "Authorization header"),
        ("403025", "Experience Platform API"),
        ("403027", "product profile"),
        ("429050", "--parallelism"),
    ],
)
def test_gateway_codes_come_with_a_next_step(code, step):
    error = failure(reply(int(code[:3]), {"error_code": code, "message": "From the gateway"}))
    assert error.code == code
    assert "From the gateway" in str(error)
    assert step in str(error).splitlines()[-1]


def test_a_missing_permission_names_the_ones_needed():
    assert "Manage Schemas" in str(failure(registry_error("XDM-2010-403")))


def test_a_404_from_a_patch_may_be_a_bad_ref():
    with pytest.raises(PlatformError, match=r"\$ref") as caught:
        Adobe(registry_error("XDM-1010-404")).registry.patch("schemas", ID, [])
    assert type(caught.value) is PlatformError


def test_a_message_is_bounded_and_free_of_control_codes():
    reasons = [f"{number} \x1b[2J\x07\x9b\u202e\r\n::error::" + "long " * 2000 for number in range(50)]
    message = str(failure(registry_error("XDM-4000-400", **{"sub-errors": reasons})))
    assert len(message) < 6000
    assert message.replace("\n", "").isprintable()
    assert not any(line.strip().startswith("::") for line in message.splitlines())


def test_a_body_nested_too_deep_to_decode_is_still_an_error_of_ours():
    assert failure(reply(400, "[" * 100_000)).status == 400
