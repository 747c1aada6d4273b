"""The emulator: a WSGI application, and the controls that Adobe's API does not offer."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from time import monotonic, sleep
from typing import Self
from wsgiref.types import StartResponse, WSGIEnvironment

from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Request, Response

from schemasync.emulator import copying, datasets, mapper, namespaces, seeding
from schemasync.emulator.database import Database
from schemasync.emulator.faults import Fault, Faults
from schemasync.emulator.gateway import TOKEN_PATHS, Gateway
from schemasync.emulator.json_values import Json, new_hex
from schemasync.emulator.lag import DelayedWrites, Lag
from schemasync.emulator.omissions import Omissions
from schemasync.emulator.registry.library_sources import open_library
from schemasync.emulator.replies import Refusal, bad_request, plain_error
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.routes import route
from schemasync.emulator.sandbox import SANDBOX_NAME, Sandbox
from schemasync.emulator.strictness import LOCK_TRIGGERS, Strictness
from schemasync.errors import ConfigError, SchemasyncError

MAX_BODY_BYTES = 64 * 2**20


@dataclass(frozen=True)
class RequestRecord:
    """A request that arrived, whether or not it succeeded. It unpacks as (method, path)."""

    method: str
    path: str
    query: str = ""
    sandbox: str | None = None

    def __iter__(self) -> Iterator[str]:
        return iter((self.method, self.path))


class Emulator:
    """A thread-safe WSGI application. Several processes may share one database file; None keeps it in memory.

    `xdm` is the standard library: a clone of adobe/xdm, or a mapping from `$id` to document that is read lazily.
    `latency` is in seconds per request. A number as `lag` sets every kind, in seconds of `clock`.
    `Strictness` explains `lock_trigger`, `lock_hidden_fields` and `refuse_doubtful`, which may be set at any time.
    """

    def __init__(
        self,
        database: Path | None = None,
        *,
        xdm: Path | Mapping[str, Json] | None = None,
        tenant_id: str | None = None,
        lock_trigger: str = "dataset",
        latency: float = 0.0,
        lag: Lag | float = 0.0,
        clock: Callable[[], float] = monotonic,
        record_requests: bool = True,
        lock_hidden_fields: bool = False,
        refuse_doubtful: bool = False,
    ) -> None:
        if lock_trigger not in LOCK_TRIGGERS:
            raise ConfigError(f"Unknown lock trigger {lock_trigger!r}. Choose {' or '.join(LOCK_TRIGGERS)}.")
        self.lock_trigger = lock_trigger
        self.lock_hidden_fields = lock_hidden_fields
        self.refuse_doubtful = refuse_doubtful
        self.latency = latency
        self.requests: list[RequestRecord] = []
        self.faults = Faults()
        self._record_requests = record_requests
        self._gateway = Gateway()
        self._delayed = DelayedWrites(clock)
        self.lag = lag
        self._library = open_library(xdm)
        self._database = Database(database, tenant_id)
        self.tenant_id = self._database.tenant_id

    @property
    def lag(self) -> Lag:
        """How far reads stay behind writes. Setting it makes every earlier write visible."""
        return self._delayed.lag

    @lag.setter
    def lag(self, lag: Lag | float) -> None:
        if not isinstance(lag, Lag):
            lag = Lag(lag, lag, lag, union=lag)
        self._delayed.lag = lag
        self._delayed.clear()

    def inject(self, fault: Fault) -> None:
        self.faults.add(fault)

    def load(self, documents: Iterable[Json], sandbox: str = "local") -> int:
        """Store resources, descriptors, listings and Catalog pages unchecked. Returns how many things they held."""
        with self._edit(sandbox) as target:
            return seeding.load(target, documents)

    def load_copy(self, copy: copying.SandboxCopy, sandbox: str = "local") -> None:
        """Replace everything in a sandbox with the copy of another. If that fails, the sandbox stays as it was."""
        with self._edit(sandbox) as target:
            copying.store_origin(target, copy)
            copying.store_contents(target.reopened(self.tenant_id, self._library), copy)

    def ingest(
        self, schema: str, sandbox: str = "local", *, data: bool = True, profile: bool = False, name: str | None = None
    ) -> str:
        """Give the schema with this title or id a dataset, and return the dataset's id."""
        with self._edit(sandbox) as target:
            return datasets.ingest(target, schema, data=data, profile=profile, name=name)

    def add_namespace(self, code: str, sandbox: str = "local") -> None:
        """Create a custom identity namespace, unless the code is taken."""
        with self._edit(sandbox) as target:
            if namespaces.find(target, code) is None:
                namespaces.add(target, {"code": code, "name": code, "idType": "CROSS_DEVICE"})

    def add_sample(self, sample: object, sandbox: str = "local", *, sample_id: str | None = None) -> str:
        """Store sample data for the mapper to infer a schema from, and return its `sampleId`."""
        with self._edit(sandbox) as target:
            return mapper.add_sample(target, sample, sample_id or new_hex(32))

    def refresh_etags(self, sandbox: str = "local") -> None:
        """Change every resource's eTag and nothing else, as Adobe's library releases do."""
        with self._edit(sandbox) as target:
            seeding.refresh_etags(target)

    def reset(self, sandbox: str | None = "local") -> None:
        """Empty one sandbox, or all of them with None."""
        if sandbox is not None:
            with self._edit(sandbox) as target:
                target.clear()
            return
        with self._edit("local") as target:
            names = target.sandbox_names()
        for name in names:
            self.reset(name)

    def close(self) -> None:
        self.faults.end_stalls()
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        request = Request(environ)
        request.max_content_length = MAX_BODY_BYTES
        if self._record_requests:
            query, sandbox = request.query_string.decode("latin-1"), request.headers.get("x-sandbox-name")
            self.requests.append(RequestRecord(request.method, request.path, query, sandbox))
        if self.latency:
            sleep(self.latency)
        return self._answer_or_fail(request, self.faults.take(request))(environ, start_response)

    def _answer_or_fail(self, request: Request, fault: Fault | None) -> Response:
        if fault is None or fault.kind == "repeat-cursor":
            return self._answer(request, repeat_cursor=fault is not None)
        response = None
        if fault.when == "after":
            response = self._answer(request)
        if fault.kind != "expire-token":
            return self.faults.failure(fault)
        # A gateway that answers 401 has passed nothing on, so after the request only the next one can fail.
        self._gateway.expire(request)
        return response or self._answer(request)

    def _answer(self, request: Request, *, repeat_cursor: bool = False) -> Response:
        try:
            if request.path.rstrip("/") in TOKEN_PATHS:
                return self._gateway.issue_token(request)
            name = self._gateway.admit(request)
            handler, arguments = route(request)
            with self._open(name, write=request.method not in ("GET", "HEAD")) as sandbox:
                strictness = Strictness(self.lock_trigger, self.lock_hidden_fields, self.refuse_doubtful)
                omissions = Omissions(self.faults.lasting())
                context = RequestContext(request, sandbox, self._delayed, strictness, omissions, repeat_cursor)
                return handler(context, **arguments)
        except Refusal as refusal:
            return refusal.response()
        except HTTPException as error:
            return plain_error(error.code or 400, error.name, f"{request.method} {request.path}").response()
        except RecursionError:
            return bad_request("The document is nested too deeply.").response()
        except UnicodeError:
            return bad_request("The request holds text that is not valid Unicode.").response()
        except SchemasyncError as error:
            return plain_error(500, "ServerError", str(error)).response()

    @contextmanager
    def _open(self, name: str, *, write: bool) -> Iterator[Sandbox]:
        with self._database.transaction(write=write) as connection:
            yield Sandbox(connection, name, self.tenant_id, self._library)

    @contextmanager
    def _edit(self, name: str) -> Iterator[Sandbox]:
        if not SANDBOX_NAME.fullmatch(name):
            raise ConfigError(f"{name!r} is not a sandbox name. Use lower-case letters, digits, '-' and '_'.")
        try:
            with self._open(name, write=True) as sandbox:
                yield sandbox
        except (Refusal, RecursionError, UnicodeError) as error:
            raise ConfigError(f"The emulator cannot store this: {error}") from error
