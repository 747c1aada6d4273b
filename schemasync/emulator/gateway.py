"""The token service, and the checks that Adobe's gateway makes before a service sees a request."""

import hashlib

from werkzeug.wrappers import Request, Response

from schemasync.emulator.json_values import new_hex
from schemasync.emulator.replies import Refusal, bad_request, gateway_error, reply
from schemasync.emulator.sandbox import DEFAULT_SANDBOX, SANDBOX_NAME

TOKEN_PATHS = ("/ims/token/v2", "/ims/token/v3")
TOKEN_SECONDS = 86399
_ISSUED = "emulated."


class Gateway:
    def __init__(self) -> None:
        self._expired: set[str] = set()

    def issue_token(self, request: Request) -> Response:
        if request.method != "POST":
            raise _token_error("invalid_request", "Ask for a token with POST.", 405)
        fields = request.values
        if fields.get("grant_type") != "client_credentials":
            raise _token_error("unsupported_grant_type", "grant_type must be client_credentials.")
        if not fields.get("client_id") or not fields.get("client_secret"):
            raise _token_error("invalid_client", "client_id and client_secret are required.")
        if not fields.get("scope"):
            raise _token_error("invalid_scope", "scope is required.")
        token = _prefix(fields["client_id"]) + new_hex(32)
        return reply({"access_token": token, "token_type": "bearer", "expires_in": TOKEN_SECONDS})

    def expire(self, request: Request) -> None:
        self._expired.add(_token(request))

    def admit(self, request: Request) -> str:
        """Check the headers, and return the name of the sandbox that the request goes to."""
        headers, token = request.headers, _token(request)
        if not headers.get("Authorization"):
            raise gateway_error("403010", "The OAuth token is missing.")
        if not token or token in self._expired:
            raise gateway_error("401013", "The OAuth token is not valid.")
        if not headers.get("x-api-key"):
            raise gateway_error("403000", "The API key is missing.")
        if token.startswith(_ISSUED) and not token.startswith(_prefix(headers["x-api-key"])):
            raise gateway_error("403003", "The API key is not the one that the token was issued for.")
        if not headers.get("x-gw-ims-org-id"):
            raise gateway_error("400003", "The x-gw-ims-org-id header is missing.")
        if not headers["x-gw-ims-org-id"].endswith("@AdobeOrg"):
            raise gateway_error("403027", "The organization id must end in @AdobeOrg.")
        # Adobe does not refuse a call that names no sandbox: it lands in the default one.
        sandbox = headers.get("x-sandbox-name") or DEFAULT_SANDBOX
        if not SANDBOX_NAME.fullmatch(sandbox):
            raise bad_request("A sandbox name has lower-case letters, digits, '-' and '_'.")
        return sandbox


def _token(request: Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":
        return ""
    return token.strip()


def _prefix(client_id: str) -> str:
    # The token names its client, so that another process, or a restarted one, can check the API key.
    return f"{_ISSUED}{hashlib.sha256(client_id.encode()).hexdigest()[:12]}."


def _token_error(error: str, description: str, status: int = 400) -> Refusal:
    return Refusal(status, {"error": error, "error_description": description})
