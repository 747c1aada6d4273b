import pytest

from tests.emulator.api import REGISTRY, ok

CREDENTIALS = {"grant_type": "client_credentials", "client_id": "client", "client_secret": "x", "scope": "openid"}


def test_a_token_works_with_its_own_api_key(api):
    api.headers["Authorization"] = "Bearer " + ok(api.post("/ims/token/v3", data=CREDENTIALS))["access_token"]
    stats = ok(api.get(f"{REGISTRY}/stats"))
    assert (stats["tenantId"], stats["imsOrg"]) == ("acme", "org@AdobeOrg")
    assert api.get(f"{REGISTRY}/stats", headers={"x-api-key": "another"}).json()["error_code"] == "403003"
    assert api.post("/ims/token/v3", data=CREDENTIALS | {"client_secret": ""}).json()["error"] == "invalid_client"


@pytest.mark.parametrize(
    ("header", "value", "expected"),
    [
        ("Authorization", "", "403010"),
        ("Authorization", "Basic x", "401013"),
        ("x-api-key", "", "403000"),
        ("x-gw-ims-org-id", "", "400003"),
        ("x-gw-ims-org-id", "org", "403027"),
    ],
)
def test_gateway_errors(api, header, value, expected):
    response = api.get(f"{REGISTRY}/stats", headers={header: value})
    assert (response.status_code, response.json()["error_code"]) == (int(expected[:3]), expected)
