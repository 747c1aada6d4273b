"""One call to a service, described as data, and the checks on the shape of its reply."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote

from schemasync.errors import ConfigError

Json = dict[str, Any]
Check = Callable[[Any], bool]


@dataclass(frozen=True)
class Call:
    """What to send, and what a usable reply looks like.

    `expect` judges the decoded reply; without it the reply may be empty. `uncoded_404` is for a service that has no
    error code for a missing resource: there, any JSON 404 that is not the gateway's counts.
    """

    method: str
    path: str
    query: Mapping[str, str | int] = field(default_factory=dict)
    accept: str = "application/json"
    body: Any = None
    content_type: str = "application/json"
    upload: tuple[str, bytes] | None = None
    form: Mapping[str, str] | None = field(default=None, repr=False)
    expect: Check | None = None
    uncoded_404: bool = False
    if_match: str | None = None

    @property
    def writes(self) -> bool:
        # The only form is the token request, and a second token does no harm.
        return self.method != "GET" and self.form is None

    @property
    def target(self) -> str:
        # Not urlencode: it writes a space as "+", which not every server reads back as one.
        query = "&".join(f"{name}={_escape(str(value))}" for name, value in self.query.items())
        return f"{self.path}?{query}" if query else self.path


def segment(id: str) -> str:
    """Write an id as one path segment."""
    if id in ("", ".", ".."):
        raise ConfigError(f"{id!r} is not the id of a resource.")
    return _escape(id)


def has_text(key: str) -> Check:
    """Make a check that accepts an object with some text under `key`."""
    return lambda value: isinstance(value, dict) and isinstance(value.get(key), str) and bool(value[key])


def list_of(check: Check) -> Check:
    """Make a check that accepts an array whose items all pass `check`."""
    return lambda value: isinstance(value, list) and all(map(check, value))


def is_object(value: Any) -> bool:
    return isinstance(value, dict)


def dig(value: Any, *keys: str) -> Any:
    """Return the value at a path of keys, or None where the path leaves objects."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _escape(text: str) -> str:
    return quote(text, safe="", errors="surrogatepass")
