"""Failures on demand, for rehearsing what a client does about them."""

import re
import threading
from dataclasses import dataclass
from typing import Any

from werkzeug.wrappers import Request, Response

from schemasync.emulator.replies import gateway_error, plain_error, registry_error
from schemasync.errors import ConfigError

KINDS = (
    "429", "429-retry-after", "500", "502", "503", "504", "403", "html",
    "timeout", "drop", "expire-token", "repeat-cursor",
)  # fmt: skip
#: These fail no request. They leave something out of replies until the faults are cleared.
LASTING_KINDS = ("unlisted", "unlisted-descriptor", "page-gap", "unlisted-dataset", "hidden-field")
STALL_SECONDS = 120
RETRY_AFTER_SECONDS = 1

_LISTING = re.compile(r"/schemaregistry/(tenant|global)/[a-z]+/?$")
_OPTIONS = {
    "when": str, "method": str, "path": str, "skip": int, "times": int, "seconds": float,
    "target": str, "field": str, "page_size": int,
}  # fmt: skip
_FAILURE_OPTIONS = ("when", "method", "path", "skip", "times", "seconds")
_LASTING_OPTIONS = {
    "unlisted": ("target",),
    "unlisted-descriptor": ("target",),
    "page-gap": ("page_size",),
    "unlisted-dataset": ("target",),
    "hidden-field": ("target", "field"),
}
_ERROR_PAGE = "<html><head><title>502 Bad Gateway</title></head><body><h1>502 Bad Gateway</h1></body></html>"


@dataclass(frozen=True)
class Fault:
    """Fails `times` matching requests, once `skip` of them have passed.

    With `when="after"` the request takes effect first. `path` is a substring of the decoded path.
    `seconds` is the length of a "timeout", or the header's value for "429-retry-after".

    A lasting kind takes none of those. Its `target` is the id, title, name or type of what it leaves out,
    `field` is the name that "hidden-field" hides, and `page_size` shortens the pages of "page-gap".
    """

    kind: str
    when: str = "before"
    method: str | None = None
    path: str | None = None
    skip: int = 0
    times: int = 1
    seconds: float | None = None
    target: str | None = None
    field: str | None = None
    page_size: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS + LASTING_KINDS:
            raise ConfigError(f"Unknown fault {self.kind!r}. Choose one of: {', '.join(KINDS + LASTING_KINDS)}.")
        allowed = _LASTING_OPTIONS.get(self.kind, _FAILURE_OPTIONS)
        for name in _OPTIONS:
            if name not in allowed and getattr(self, name) != getattr(Fault, name):
                raise ConfigError(f"The fault {self.kind} does not take {name}. It takes: {', '.join(allowed)}.")
        if self.kind == "hidden-field" and not self.field:
            raise ConfigError("The fault hidden-field needs the name of a field, such as field=salary.")
        if self.page_size is not None and self.page_size < 1:
            raise ConfigError("The fault page-gap needs a page_size of 1 or more.")
        if self.when not in ("before", "after"):
            raise ConfigError(f"A fault comes 'before' or 'after' its request, not {self.when!r}.")
        if self.skip < 0 or self.times < 1 or not 0 <= (self.seconds or 0) <= 86400:
            raise ConfigError("A fault needs skip of 0 or more, times of 1 or more, and seconds from 0 to 86400.")

    @classmethod
    def parse(cls, spec: str) -> "Fault":
        """Read the command line's form, such as `504,when=after,method=POST,path=/schemas`."""
        kind, *settings = (part.strip() for part in spec.split(","))
        options: dict[str, Any] = {}
        for setting in settings:
            name, _, value = setting.partition("=")
            try:
                options[name] = _OPTIONS[name](value)
            except (KeyError, ValueError):
                raise ConfigError(
                    f"Cannot read {setting!r} in the fault {spec!r}. "
                    f"Write KIND[,NAME=VALUE]... with these names: {', '.join(_OPTIONS)}."
                ) from None
        return cls(kind, **options)

    def matches(self, request: Request) -> bool:
        if self.kind == "repeat-cursor" and not (request.method == "GET" and _LISTING.search(request.path)):
            return False
        if self.kind == "expire-token" and "Authorization" not in request.headers:
            return False
        if self.method and self.method.upper() != request.method:
            return False
        return not self.path or self.path in request.path


class Faults:
    """The faults that are still to come, and the lasting ones."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: list[tuple[Fault, int, int]] = []
        self._lasting: list[Fault] = []
        self._stalls = threading.Condition()

    def add(self, fault: Fault) -> None:
        with self._lock:
            if fault.kind in LASTING_KINDS:
                self._lasting.append(fault)
            else:
                self._waiting.append((fault, fault.skip, fault.times))

    def lasting(self) -> list[Fault]:
        with self._lock:
            return list(self._lasting)

    def pending(self) -> list[Fault]:
        with self._lock:
            return [fault for fault, _, _ in self._waiting]

    def clear(self) -> None:
        with self._lock:
            self._waiting.clear()
            self._lasting.clear()

    def take(self, request: Request) -> Fault | None:
        """Count the request against every fault that it matches. Return the oldest one that is due."""
        due = None
        with self._lock:
            for index, (fault, skip, times) in enumerate(self._waiting):
                if not fault.matches(request):
                    continue
                if skip:
                    self._waiting[index] = (fault, skip - 1, times)
                elif due is None:
                    due = fault
                    self._waiting[index] = (fault, 0, times - 1)
            self._waiting = [(fault, skip, times) for fault, skip, times in self._waiting if times]
        return due

    def end_stalls(self) -> None:
        with self._stalls:
            self._stalls.notify_all()

    def failure(self, fault: Fault) -> Response:
        """Return what the caller gets in place of the real reply."""
        match fault.kind:
            case "drop":
                raise ConnectionResetError("The emulator dropped the connection.")
            case "timeout":
                with self._stalls:
                    self._stalls.wait(_seconds(fault, STALL_SECONDS))
                return plain_error(504, "GatewayTimeout", "The service did not answer in time.").response()
            case "html":
                return Response(_ERROR_PAGE, 502, content_type="text/html")
            case "403":
                return registry_error(2010, 403, "Forbidden", "Access control denied the request.").response()
            case "429" | "429-retry-after":
                response = gateway_error("429050", "Too many requests").response()
                if fault.kind == "429-retry-after":
                    seconds = _seconds(fault, RETRY_AFTER_SECONDS)
                    response.headers["Retry-After"] = str(round(seconds))
                return response
        return plain_error(int(fault.kind), "ServerError", "The service could not complete the request.").response()


def _seconds(fault: Fault, default: float) -> float:
    if fault.seconds is None:
        return default
    return fault.seconds
