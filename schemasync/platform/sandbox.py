"""A connection to one sandbox, over the network or to a registry in this process."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Self
from wsgiref.types import WSGIApplication

import httpx

from schemasync.errors import ConfigError
from schemasync.platform.backoff import Gate
from schemasync.platform.catalog import Catalog
from schemasync.platform.credentials import Credentials
from schemasync.platform.gateway import Gateway
from schemasync.platform.management import Management
from schemasync.platform.mappers import Mappers
from schemasync.platform.namespaces import Namespaces
from schemasync.platform.redaction import Redactor
from schemasync.platform.registry import Registry
from schemasync.platform.tokens import Tokens
from schemasync.platform.transports import EmbeddedTransport, NetworkTransport
from schemasync.platform.waiting import Waiter
from schemasync.platform.wire import Wire, log

TIMEOUT = 60.0
CONNECT_TIMEOUT = 10.0
#: How many requests are in flight, unless the user gives one number for both.
PARALLEL_WRITES = 4
PARALLEL_READS = 16

_EMBEDDED = Credentials(
    client_id="schemasync", client_secret="made-up-for-embedding", org_id="local@AdobeOrg", base_url="http://localhost"
)


@dataclass(frozen=True, eq=False)
class Sandbox:
    """The services of one sandbox. Threads may share it."""

    name: str
    #: How many writes, and how many reads, may be in flight.
    parallelism: int
    read_parallelism: int
    waiter: Waiter = field(repr=False)
    registry: Registry = field(repr=False)
    catalog: Catalog = field(repr=False)
    namespaces: Namespaces = field(repr=False)
    mappers: Mappers = field(repr=False)
    management: Management = field(repr=False)
    tokens: Tokens = field(repr=False)
    close: Callable[[], None] = field(repr=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def connect(
    credentials: Credentials,
    sandbox: str,
    *,
    parallelism: int | None = None,
    notify: Callable[[str], None] = log.info,
    timeout: float = TIMEOUT,
    sleep: Callable[[float], None] | None = None,
    transport: httpx.BaseTransport | None = None,
) -> Sandbox:
    """Set up a client, sending nothing yet. `notify` gets one line for each retry, from whichever thread retries."""
    _check_name(sandbox)
    if parallelism is not None and parallelism < 1:
        raise ConfigError(f"--parallelism must be 1 or more, not {parallelism}.")
    writes, reads = parallelism or PARALLEL_WRITES, parallelism or PARALLEL_READS
    redactor = Redactor(credentials.client_secret, credentials.access_token)
    urls = [credentials.base_url, credentials.identity_url]
    if credentials.client_secret:
        urls.append(credentials.token_url)
    client = httpx.Client(
        transport=transport or NetworkTransport(urls, reads, redactor),
        timeout=httpx.Timeout(timeout, connect=min(timeout, CONNECT_TIMEOUT)),
        headers={"User-Agent": "schemasync"},
        trust_env=False,
    )
    waiter = Waiter(sleep)
    wire = Wire(client, redactor, gate=Gate(writes, reads), notify=notify, waiter=waiter)
    tokens = Tokens(credentials, wire, redactor)
    gateway = Gateway(credentials, sandbox, wire, tokens, notify)
    return Sandbox(
        name=sandbox,
        parallelism=writes,
        read_parallelism=reads,
        waiter=waiter,
        registry=Registry(gateway, credentials.org_id),
        catalog=Catalog(gateway),
        namespaces=Namespaces(gateway, credentials.identity_url),
        mappers=Mappers(gateway),
        management=Management(gateway),
        tokens=tokens,
        close=wire.close,
    )


def connect_embedded(
    app: WSGIApplication,
    sandbox: str,
    *,
    parallelism: int | None = None,
    notify: Callable[[str], None] = log.info,
    sleep: Callable[[float], None] | None = None,
) -> Sandbox:
    """Set up a client that calls a WSGI application instead of a socket."""
    transport = EmbeddedTransport(app)
    return connect(_EMBEDDED, sandbox, parallelism=parallelism, notify=notify, sleep=sleep, transport=transport)


def _check_name(sandbox: str) -> None:
    # Adobe does not refuse a call without a name: it goes to the default sandbox, which is production.
    if not sandbox:
        raise ConfigError("The sandbox name is missing: set `sandbox` for this environment in schemasync.yaml.")
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,255}", sandbox):
        raise ConfigError(
            f"{sandbox[:80]!r} is not a sandbox name. Use the name, not the title: "
            "lower-case letters, digits, hyphens and underscores, such as prod."
        )
