"""The command line on an emulator in this process, with a clock that only waiting moves, and hooks on requests."""

import json
import re
import shutil
import threading
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from schemasync.emulator import Emulator
from schemasync.platform import connect
from schemasync.platform.transports import EmbeddedTransport
from tests.support import SANDBOX, Workspace, credentials_for

COLLECTIONS = ("datatypes", "classes", "fieldgroups", "schemas")
MODES = ("yes", "saved", "digest")
ONE_AT_A_TIME = ("--parallelism", "1")


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    #: Answers with a WSGI application of the hook's own.
    reply: Callable

    @property
    def writes(self):
        return self.method != "GET" and not self.path.startswith("/ims/")


class HookedEmulator(Emulator):
    """`hook(request, answer)` stands between client and emulator. What a hook itself sends passes unhooked."""

    hook = None

    def __init__(self, **options):
        super().__init__(**options)
        self._inside = threading.local()

    def __call__(self, environ, start_response):
        hook = self.hook
        if hook is None or getattr(self._inside, "hook", False):
            return super().__call__(environ, start_response)
        self._inside.hook = True
        try:
            request = Request(environ["REQUEST_METHOD"], environ["PATH_INFO"], lambda app: app(environ, start_response))
            return hook(request, lambda: Emulator.__call__(self, environ, start_response))
        finally:
            self._inside.hook = False


class Rig(Workspace):
    """`monkeypatch` lets `run` reach the emulator without a socket, and without really waiting."""

    def __init__(self, root, monkeypatch, emulator=None):
        super().__init__(root, emulator or HookedEmulator(refuse_doubtful=True, clock=lambda: sum(self.slept)))
        self.environ = credentials_for("http://127.0.0.1:1")
        self._monkeypatch = monkeypatch

    def run(self, *arguments, **options):
        def embedded(credentials, sandbox, **settings):
            transport = EmbeddedTransport(self.emulator)
            return connect(credentials, sandbox, transport=transport, sleep=self.slept.append, **settings)

        with self._monkeypatch.context() as patch:
            patch.setattr("schemasync.platform.connect", embedded)
            return super().run(*arguments, **options)

    def command(self, mode, *options):
        """The arguments of an apply in one of the three ways to approve it, planned now."""
        if mode == "yes":
            return ["apply", "--yes", *options]
        path = self.root / "plan.json"
        planned = self.run("plan", "--out", path, *options)
        assert planned.exit_code == 0, planned.output
        digest = json.loads(path.read_text(encoding="utf-8"))["digest"]
        return ["apply", str(path)] if mode == "saved" else ["apply", "--digest", digest, *options]

    def before(self, matches, action):
        """Calls `action` once, just before the first request that `matches` is answered."""

        def hook(request, answer):
            if matches(request):
                self.emulator.hook = None
                action()
            return answer()

        self.emulator.hook = hook

    def fail_at_write(self, position, fault):
        """Injects `fault` just before the write at `position`, counted from 0."""
        seen = count()
        self.before(lambda request: request.writes and next(seen) == position, lambda: self.emulator.inject(fault))

    def colleague(self, name="colleague"):
        """Another checkout of the same files, on the same sandbox."""
        other = Workspace(self.root.with_name(name), self.emulator)
        shutil.copytree(self.root, other.root, dirs_exist_ok=True)
        return other

    def calm(self):
        self.emulator.hook = None
        self.emulator.faults.clear()
        self.emulator.lag = 0

    def documents(self):
        """All that the registry holds, in a form that `restore` takes."""
        with self.sandbox() as sandbox:
            registry = sandbox.registry
            return [item for name in COLLECTIONS for item in registry.list(name)] + registry.descriptors()

    def restore(self, documents):
        self.calm()
        self.emulator.reset(SANDBOX)
        self.emulator.load(documents, SANDBOX)
        self.emulator.requests.clear()
        shutil.rmtree(self.root / ".schemasync", ignore_errors=True)

    def mappers(self):
        with self.sandbox() as sandbox:
            return sandbox.mappers.list()

    def state(self):
        """The sandbox with titles for ids. It is read without the model, which would hide a repeated array entry."""
        documents = self.documents()
        titles = {item["$id"].rpartition("/")[2]: item["title"] for item in documents if "$id" in item}
        mappers = [{"mapper": item.get("schemaRef") or item["jsonSchema"]} for item in self.mappers()]
        noise = ("@id", "version", "meta:registryMetadata")
        texts = (json.dumps({k: v for k, v in item.items() if k not in noise}) for item in documents + mappers)
        named = (re.sub("[0-9a-f]{48}", lambda match: titles.get(match[0], match[0]), text) for text in texts)
        return sorted(json.dumps(_unordered(json.loads(text)), sort_keys=True) for text in named)


def _unordered(value):
    if isinstance(value, dict):
        return {key: _unordered(item) for key, item in value.items()}
    return sorted(map(_unordered, value), key=repr) if isinstance(value, list) else value


def is_patch(request):
    return request.method == "PATCH"


def is_write(request):
    return request.writes


def tenant_object(document):
    return document["definitions"]["customFields"]["properties"]["_acme"]
