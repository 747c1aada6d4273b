"""Access tokens by OAuth server-to-server: fetched once for all threads and renewed before they expire."""

import math
import re
import threading
from time import monotonic
from typing import Any
from urllib.parse import urlsplit

from schemasync.errors import PlatformError
from schemasync.platform.calls import Call, dig
from schemasync.platform.credentials import Credentials
from schemasync.platform.redaction import Redactor
from schemasync.platform.wire import Wire

RENEW_EARLY = 600.0


class Tokens:
    """Holds the current token, in memory only."""

    def __init__(self, credentials: Credentials, wire: Wire, redactor: Redactor) -> None:
        self._credentials = credentials
        self._wire = wire
        self._redactor = redactor
        self._lock = threading.Lock()
        self._token = credentials.access_token
        self._renew_at = math.inf
        self._failure: PlatformError | None = None
        # Counts fetches, because two of them may return the same token.
        self._generation = 0

    @property
    def renewable(self) -> bool:
        return bool(self._credentials.client_secret)

    def current(self, *, refused: int | None = None) -> tuple[str, int]:
        """Return a token and its generation. Pass the generation that met a 401 to get a later one."""
        known_failure = self._failure
        with self._lock:
            if self._failure is not None and self._failure is not known_failure:
                # The fetch that this thread queued behind has just used up its retries.
                raise self._failure
            if not self._token or refused == self._generation or monotonic() >= self._renew_at:
                try:
                    self._fetch()
                except PlatformError as error:
                    self._failure = error
                    raise
            return self._token, self._generation

    def _fetch(self) -> None:
        url = urlsplit(self._credentials.token_url)
        call = Call(
            "POST",
            url.path or "/",
            form={
                "grant_type": "client_credentials",
                "client_id": self._credentials.client_id,
                "client_secret": self._credentials.client_secret,
                "scope": self._credentials.scopes,
            },
            expect=_holds_token,
        )
        reply = self._wire.send(call, f"{url.scheme}://{url.netloc}", {})
        self._redactor.add(reply["access_token"])
        lifetime = _lifetime(reply.get("expires_in"))
        self._token = reply["access_token"]
        self._renew_at = monotonic() + max(lifetime - RENEW_EARLY, lifetime / 2)
        self._generation += 1
        self._failure = None


def _holds_token(reply: Any) -> bool:
    token = dig(reply, "access_token")
    return isinstance(token, str) and re.fullmatch(r"[!-~]+", token) is not None


def _lifetime(expires_in: Any) -> float:
    """Read a token's lifetime in seconds. One of unknown lifetime is used until it meets a 401."""
    try:
        seconds = float(expires_in)
    except (TypeError, ValueError, OverflowError):
        return math.inf
    return seconds if seconds > 0 else math.inf
