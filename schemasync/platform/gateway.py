"""Adobe's API gateway: every call carries the token, the client, the org and the sandbox."""

from collections.abc import Callable
from typing import Any

import httpx

from schemasync.errors import PlatformError
from schemasync.platform.calls import Call
from schemasync.platform.credentials import Credentials
from schemasync.platform.tokens import Tokens
from schemasync.platform.wire import Wire


class Gateway:
    """Sends calls to one sandbox, and only ever to a configured host."""

    def __init__(
        self, credentials: Credentials, sandbox: str, wire: Wire, tokens: Tokens, notify: Callable[[str], None]
    ) -> None:
        self._credentials = credentials
        self._sandbox = sandbox
        self._wire = wire
        self._tokens = tokens
        self._notify = notify

    @property
    def read_parallelism(self) -> int:
        return self._wire.read_parallelism

    def send(self, call: Call, base_url: str = "") -> Any:
        base_url = base_url or self._credentials.base_url
        headers, generation = self._headers()
        try:
            return self._wire.send(call, base_url, headers)
        except PlatformError as error:
            if error.status != 401 or not self._tokens.renewable:
                raise
        self._notify(f"{self._wire.name(call)}: HTTP 401; retrying with a new token")
        headers, _ = self._headers(refused=generation)
        return self._wire.send(call, base_url, headers)

    def incomplete(self, call: Call, reason: str) -> PlatformError:
        """Make the error for a listing whose pages do not add up."""
        return PlatformError(
            f"{self._wire.name(call)} failed: {reason}\n  The listing is incomplete, so it is not used. Try again."
        )

    def _headers(self, refused: int | None = None) -> tuple[httpx.Headers, int]:
        token, generation = self._tokens.current(refused=refused)
        # Unlike a dict, httpx.Headers hides the token from a traceback that prints local variables.
        headers = httpx.Headers(
            {
                "Authorization": f"Bearer {token}",
                "x-api-key": self._credentials.client_id,
                "x-gw-ims-org-id": self._credentials.org_id,
                "x-sandbox-name": self._sandbox,
            }
        )
        return headers, generation
