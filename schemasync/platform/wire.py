"""Sends a call, tries again where that cannot do harm, and turns every failure into one of our errors."""

import json
import logging
import ssl
import time
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import unquote

import httpx

from schemasync.errors import PlatformError, UncertainWriteError
from schemasync.platform import backoff
from schemasync.platform.calls import Call
from schemasync.platform.redaction import Redactor
from schemasync.platform.refusals import NOT_JSON, Refusal, decode, read_refusal, read_unusable
from schemasync.platform.waiting import Waiter

log = logging.getLogger("schemasync")

_UNSENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError)
_CHECK_NETWORK = "Check the network, HTTPS_PROXY and NO_PROXY, and AEP_BASE_URL or AEP_TOKEN_URL if you set them."
_CHECK_CA = "If a proxy inspects TLS, point SSL_CERT_FILE at its CA certificate. Verification cannot be turned off."
_UNCERTAIN = "The write may have happened. Run the command again: it reads the sandbox before it sends anything."


@dataclass(frozen=True)
class _Failure:
    """A failed attempt. It is a value, not an exception, so that no traceback holds on to a request's headers."""

    refusal: Refusal
    transient: bool
    maybe_done: bool
    retry_after: str | None = None

    @property
    def throttled(self) -> bool:
        return self.refusal.status == 429

    @property
    def max_attempts(self) -> int:
        return backoff.THROTTLED_ATTEMPTS if self.throttled else backoff.ATTEMPTS

    def allows_retry(self, call: Call) -> bool:
        """Tell whether another attempt may help, and cannot repeat a write."""
        return self.transient and not (call.writes and self.maybe_done)


class Wire:
    """The one pooled HTTP client, shared by all threads."""

    def __init__(
        self,
        client: httpx.Client,
        redactor: Redactor,
        *,
        gate: backoff.Gate,
        notify: Callable[[str], None],
        waiter: Waiter,
    ) -> None:
        self._client = client
        self._redactor = redactor
        self._gate = gate
        self._notify = notify
        self._waiter = waiter

    @property
    def read_parallelism(self) -> int:
        return self._gate.reads

    def close(self) -> None:
        self._waiter.close()
        self._client.close()

    def send(self, call: Call, origin: str, headers: Mapping[str, str]) -> Any:
        """Send a call and return its decoded reply, or None for an empty one."""
        request = self._build(call, origin, headers)
        attempts = 0
        while True:
            attempts += 1
            outcome = self._attempt(call, request)
            if not isinstance(outcome, _Failure):
                return outcome
            if not outcome.allows_retry(call) or attempts >= outcome.max_attempts:
                raise self._error(call, outcome, attempts)
            self._pause(call, outcome, attempts)

    def name(self, call: Call) -> str:
        """Name the call as messages and the log show it."""
        return self._redactor.clean(f"{call.method} {unquote(call.path)}", 300)

    def _build(self, call: Call, origin: str, headers: Mapping[str, str]) -> httpx.Request:
        request = self._client.build_request(
            call.method,
            origin + call.target,
            headers=headers,
            content=None if call.body is None else json.dumps(call.body, separators=(",", ":")),
            data=call.form,
            files={"file": (*call.upload, "application/json")} if call.upload else None,
        )
        request.headers["Accept"] = call.accept
        if call.if_match:
            request.headers["If-Match"] = call.if_match
        if call.body is not None:
            request.headers["Content-Type"] = call.content_type
        request.read()
        return request

    def _attempt(self, call: Call, request: httpx.Request) -> Any:
        with self._gate.slot(call.writes):
            started = time.perf_counter()
            try:
                response = self._client.send(request, follow_redirects=False)
            except (httpx.RequestError, httpx.InvalidURL, OSError) as error:
                self._log(call, type(error).__name__, started)
                return self._without_reply(error, request.url.netloc.decode())
        self._log(call, str(response.status_code), started)
        if not response.is_success:
            broke = response.status_code == 408 or response.status_code >= 500
            return _Failure(
                read_refusal(call, response, self._redactor),
                transient=broke or response.status_code == 429,
                maybe_done=broke,
                retry_after=response.headers.get("Retry-After"),
            )
        if call.expect is None and not response.content.strip():
            return None
        body = decode(response)
        if body is NOT_JSON or (call.expect and not call.expect(body)):
            return _Failure(read_unusable(response, body, self._redactor), transient=body is NOT_JSON, maybe_done=True)
        return body

    def _without_reply(self, error: Exception, host: str) -> _Failure:
        detail = self._redactor.clean(str(error), 200) or type(error).__name__
        unsent = isinstance(error, _UNSENT)
        if _is_untrusted(error):
            refusal = Refusal(f"the TLS certificate of {host} could not be verified", reasons=(detail,), hint=_CHECK_CA)
            return _Failure(refusal, transient=False, maybe_done=not unsent)
        transient = True
        if isinstance(error, httpx.ProxyError):
            summary = f"the proxy did not connect to {host}"
            # The text starts with the proxy's status, and a 403 or 407 is its policy.
            transient = not detail.startswith("4")
        elif unsent:
            summary = f"could not connect to {host}"
        elif isinstance(error, httpx.TimeoutException | TimeoutError):
            summary = f"{host} did not answer in time"
        else:
            summary = f"the connection to {host} broke"
        return _Failure(Refusal(summary, reasons=(detail,), hint=_CHECK_NETWORK), transient, maybe_done=not unsent)

    def _pause(self, call: Call, failure: _Failure, attempts: int) -> None:
        seconds = backoff.delay(attempts, failure.retry_after)
        reason = f"{self.name(call)}: {failure.refusal.summary}"
        # Adobe answers too many calls at once with 429 or with 500.
        self._gate.narrow()
        with self._gate.closed() if failure.throttled else nullcontext():
            if not self._waiter.stopped:
                next_attempt = f"attempt {attempts + 1} of {failure.max_attempts}"
                self._notify(f"{reason}; retrying in {seconds:.1f} s ({next_attempt})")
            self._waiter.wait(seconds, reason)
        if call.writes:
            self._waiter.recheck()

    def _error(self, call: Call, failure: _Failure, attempts: int) -> PlatformError:
        refusal = failure.refusal
        if call.writes and failure.maybe_done:
            message = replace(refusal, hint=_UNCERTAIN).message(f"{self.name(call)} was not confirmed")
            return UncertainWriteError(message, status=refusal.status, code=refusal.code, request_id=refusal.request_id)
        head = f"{self.name(call)} failed"
        if attempts > 1:
            head += f" after {attempts} attempts"
        return refusal.as_error(head)

    def _log(self, call: Call, result: str, started: float) -> None:
        if log.isEnabledFor(logging.DEBUG):
            target = self._redactor.clean(unquote(call.target))
            log.debug("%s %s -> %s in %.0f ms", call.method, target, result, (time.perf_counter() - started) * 1000)


def _is_untrusted(error: BaseException | None) -> bool:
    while error is not None:
        if isinstance(error, ssl.SSLCertVerificationError) or "CERTIFICATE_VERIFY_FAILED" in str(error):
            return True
        error = error.__cause__
    return False
