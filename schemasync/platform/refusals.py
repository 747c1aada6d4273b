"""Reads an error reply, in any of the shapes that Adobe's services and the proxies before them use."""

import html
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import httpx

from schemasync.errors import PlatformError
from schemasync.platform.calls import Call, dig, has_text
from schemasync.platform.redaction import Redactor

NOT_JSON = object()
MAX_REASONS = 8

_REASON_KEYS = (
    "title",
    "message",
    "detail",
    "description",
    "detailed-message",
    "errorReason",
    "error_description",
    "errorMessage",
)
_NESTING_KEYS = ("report", "sub-errors", "additionalDetails", "errors", "error", "details", "detail")
# A schema's $id and meta:altId end in as many hex digits, but there they follow a slash or a dot.
_DESCRIPTOR_ID = re.compile(r"(?:(?<![\w/.-])|(?<=/descriptors/))[0-9a-f]{40,48}(?![\w-])")

_NEW_TOKEN = "Check the credential and AEP_SCOPES. If you set AEP_ACCESS_TOKEN, get a new one: a token lasts 24 hours."
_PERMISSIONS = (
    "In Adobe's Permissions, give the credential a role that has this sandbox, View Schemas, Manage Schemas, "
    "View Datasets and View Identity Namespaces. To create datasets or namespaces, it needs their Manage permissions."
)
_HINT_BY_CODE = {
    "400003": "The org id did not arrive. Check AEP_ORG_ID, and that no proxy removes headers.",
    "403000": "The client id did not arrive. Check AEP_CLIENT_ID, and that no proxy removes headers.",
    "403003": "Check that AEP_CLIENT_ID is the client id of the credential that the token was issued to.",
    "403010": "The token did not arrive. Check that no proxy removes the Authorization header.",
    "403025": "Check AEP_ORG_ID, and that the Developer Console project includes the Experience Platform API.",
    "403027": "Check AEP_ORG_ID (it ends in @AdobeOrg), and that the credential is in a Platform product profile.",
    "invalid_client": "Check AEP_CLIENT_ID and AEP_CLIENT_SECRET against Adobe's Developer Console.",
    "unauthorized_client": "Use an OAuth Server-to-Server credential from Adobe's Developer Console.",
    "invalid_scope": "Set AEP_SCOPES to the scopes that Adobe's Developer Console lists for the credential.",
}
_HINT_BY_STATUS = {
    401: _NEW_TOKEN,
    403: _PERMISSIONS,
    407: "Put the proxy's user name and password in HTTPS_PROXY.",
    429: "Try again later, or with a lower --parallelism.",
}


class NotFoundError(PlatformError):
    """The service itself, not a gateway or proxy, answered a lookup or a delete with "no such resource"."""


class LockedError(PlatformError):
    """The registry refused a breaking change (XDM-1536) or a deletion (XDM-1547). Trying again does not help."""


class ConflictError(PlatformError):
    """The service answered 409. For a namespace whose code is taken, `code` is INTEGRATION_CODE_EXISTS."""


class DuplicateDescriptorError(PlatformError):
    """The registry has such a descriptor already (XDM-1811). `existing_id` is its `@id`, if the refusal names it."""

    existing_id: str | None = None


@dataclass(frozen=True)
class Refusal:
    """Why a call failed. All of its text is safe to show."""

    summary: str
    status: int | None = None
    code: str | None = None
    request_id: str | None = None
    reasons: tuple[str, ...] = ()
    hint: str = ""
    not_found: bool = False
    #: The one descriptor that the reply names.
    descriptor_id: str | None = None

    def as_error(self, head: str) -> PlatformError:
        """Make the most specific error for a call that definitely had no effect."""
        error = self._error_type()(self.message(head), status=self.status, code=self.code, request_id=self.request_id)
        if isinstance(error, DuplicateDescriptorError):
            error.existing_id = self.descriptor_id
        return error

    def _error_type(self) -> type[PlatformError]:
        if self.not_found:
            return NotFoundError
        # A registry code may come with or without the status at its end.
        code = "-".join((self.code or "").split("-")[:2])
        if code in ("XDM-1536", "XDM-1547"):
            return LockedError
        if code == "XDM-1811":
            return DuplicateDescriptorError
        if self.status == 409:
            return ConflictError
        return PlatformError

    def message(self, head: str) -> str:
        lines = [f"{head}: {self.summary}", *self.reasons]
        if self.request_id:
            lines.append(f"Request id: {self.request_id}")
        if self.hint:
            lines.append(self.hint)
        return "\n  ".join(lines)


def decode(response: httpx.Response) -> Any:
    """Return the reply's JSON, or NOT_JSON."""
    try:
        return json.loads(response.content)
    except (ValueError, RecursionError):
        return NOT_JSON


def read_refusal(call: Call, response: httpx.Response, redactor: Redactor) -> Refusal:
    status, body = response.status_code, decode(response)
    code = redactor.clean(_code(body), 60) or None
    found = [_page_summary(response)] if body is NOT_JSON else list(_reasons(body))
    if not found and body and code is None:
        found = [response.text]
    reasons = list(dict.fromkeys(filter(None, map(redactor.clean, found[:200]))))
    if len(reasons) > MAX_REASONS:
        reasons[MAX_REASONS:] = ["... and more"]
    from_registry = bool(code and re.fullmatch(r"XDM-\d+-404", code))
    from_service = call.uncoded_404 and isinstance(body, dict) and "error_code" not in body
    not_found = status == 404 and (from_registry or from_service)
    return Refusal(
        summary=f"HTTP {status} {code or httpx.codes.get_reason_phrase(status)}".rstrip(),
        status=status,
        code=code,
        request_id=_request_id(response, body, redactor),
        reasons=tuple(reasons),
        hint=_hint(call, status, code, not_found),
        not_found=not_found and call.method in ("GET", "DELETE"),
        descriptor_id=_descriptor_id([*found, response.text]),
    )


def read_unusable(response: httpx.Response, body: Any, redactor: Redactor) -> Refusal:
    """Describe a 2xx reply that is not what the call should return."""
    fault = "is not JSON" if body is NOT_JSON else "is not of the expected shape"
    # Only a page is quoted: anything else may be a token reply that was cut short.
    is_page = body is NOT_JSON and response.text.lstrip().startswith("<")
    return Refusal(
        summary=f"HTTP {response.status_code}, but the reply {fault}",
        status=response.status_code,
        request_id=_request_id(response, body, redactor),
        reasons=(redactor.clean(_page_summary(response), 200),) if is_page else (),
        hint="Check AEP_BASE_URL, AEP_TOKEN_URL and any proxy in between.",
    )


def _hint(call: Call, status: int, code: str | None, not_found: bool) -> str:
    if code in _HINT_BY_CODE:
        return _HINT_BY_CODE[code]
    if 300 <= status < 400:
        return "Redirects are never followed. Check AEP_BASE_URL, AEP_TOKEN_URL and any proxy in between."
    if status >= 500:
        return "Try again later. Too many calls at once can cause this too: lower --parallelism."
    if call.form is not None and status not in (407, 429):
        return "Check AEP_CLIENT_ID, AEP_CLIENT_SECRET, AEP_SCOPES and AEP_TOKEN_URL."
    if status == 404 and not not_found:
        return "This does not show that the resource is absent. Check the sandbox name and AEP_BASE_URL."
    if status == 404 and call.method in ("POST", "PUT", "PATCH"):
        return "The registry answers this way too when a $ref in the request names something it cannot find."
    return _HINT_BY_STATUS.get(status, "")


def _code(body: Any) -> str:
    in_type = re.search(r"/([A-Z]+(?:-\d+)+)$", f"/{dig(body, 'type')}")
    if in_type and in_type[1].startswith("XDM-"):
        return in_type[1]
    # Identity Service gives its specific code in the report.
    candidates = (
        dig(body, "report", "code"),
        in_type and in_type[1],
        dig(body, "error_code"),
        dig(body, "error"),
        dig(body, "errorCode"),
    )
    for code in candidates:
        if code and isinstance(code, str | int):
            return str(code)
    return ""


def _descriptor_id(texts: list[str]) -> str | None:
    """Find the descriptor that a refusal names. Of several, none is chosen."""
    ids = set(_DESCRIPTOR_ID.findall(" ".join(texts)))
    return ids.pop() if len(ids) == 1 else None


def _request_id(response: httpx.Response, body: Any, redactor: Redactor) -> str | None:
    candidates = (
        dig(body, "report", "registryRequestId"),
        dig(body, "report", "requestId"),
        dig(body, "requestId"),
        response.headers.get("x-request-id"),
        response.headers.get("x-debug-id"),
    )
    return next((redactor.clean(id, 100) for id in candidates if isinstance(id, str) and id), None)


def _reasons(value: Any, depth: int = 0) -> Iterator[str]:
    if depth > 8:
        return
    if isinstance(value, str):
        yield value
    elif isinstance(value, list):
        for item in value:
            yield from _reasons(item, depth + 1)
    elif isinstance(value, dict):
        where = f"{value['path']}: " if has_text("path")(value) else ""
        texts = [value[key] for key in _REASON_KEYS if isinstance(value.get(key), str)]
        if where and not texts:
            texts = [f"{value.get('type', '')} {value.get('arguments', '')}"]
        yield from (where + text for text in texts)
        for key in _NESTING_KEYS:
            if isinstance(value.get(key), dict | list):
                yield from _reasons(value[key], depth + 1)
        # Catalog groups its errors by status: {"errors": {"404": [...]}}.
        for key, nested in value.items():
            if key.isdigit():
                yield from _reasons(nested, depth + 1)


def _page_summary(response: httpx.Response) -> str:
    text = response.text[:20_000].strip()
    if not text.startswith("<"):
        return text
    heading = re.search(r"(?i)<(?:title|h1)\b[^<>]*>([^<]+)<", text)
    return f"An HTML page: {html.unescape(heading[1])}" if heading else "An HTML page without a title"
