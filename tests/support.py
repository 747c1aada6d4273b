"""A project in a temporary folder, joined to an emulator of its own."""

import shutil
from contextlib import contextmanager
from pathlib import Path
from textwrap import dedent
from urllib.parse import quote

from click.testing import CliRunner
from werkzeug.test import Client

import schemasync
from schemasync.cli import cli
from schemasync.emulator import Emulator, serve
from schemasync.platform import connect_embedded

REPOSITORY = Path(__file__).resolve().parents[1]
EXAMPLE = REPOSITORY / "schemas.example"

NS = "https://ns.adobe.com"
PROFILE = f"{NS}/xdm/context/profile"
EVENT = f"{NS}/xdm/context/experienceevent"
SANDBOX = "dev"
PROJECT_FILE = f"environments:\n  dev: {{sandbox: {SANDBOX}}}\n"


def credentials_for(url):
    return {
        "AEP_BASE_URL": url,
        "AEP_TOKEN_URL": f"{url}/ims/token/v3",
        "AEP_CLIENT_ID": "client",
        "AEP_CLIENT_SECRET": "a-secret-that-must-never-show",
        "AEP_ORG_ID": "local@AdobeOrg",
    }


class Workspace:
    """`plan` and `apply` call the Python API in process, and never really sleep. `run` is the command line."""

    def __init__(self, root, emulator=None):
        self.root = root
        self.emulator = emulator or Emulator(refuse_doubtful=True)
        self.slept = []
        self.environ = {}
        (root / "schemas").mkdir(parents=True, exist_ok=True)
        self.configure(PROJECT_FILE)

    def configure(self, text):
        (self.root / "schemasync.yaml").write_text(dedent(text), encoding="utf-8")

    def write(self, text, name="model.yaml"):
        path = self.root / "schemas" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def edit(self, old, new, name="model.yaml"):
        path = self.root / "schemas" / name
        text = path.read_text(encoding="utf-8")
        assert old in text
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def copy_example(self):
        shutil.copytree(EXAMPLE, self.root, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".schemasync"))
        self.configure(f"environments:\n  dev: {{sandbox: {SANDBOX}, allow: [enable-profile]}}\n")

    def sandbox(self, parallelism=4):
        """Our client on the emulator, for looking at it and for edits behind schemasync's back."""
        return connect_embedded(self.emulator, SANDBOX, parallelism=parallelism, sleep=self.slept.append)

    @contextmanager
    def connection(self, parallelism=4):
        with self.sandbox(parallelism) as sandbox:
            yield schemasync.Connection(schemasync.load(self.root), "dev", sandbox)

    def plan(self, **options):
        with self.connection() as connection:
            return schemasync.plan(connection, **options)

    def apply(self, plan=None, parallelism=4, **options):
        with self.connection(parallelism) as connection:
            return schemasync.apply(connection, plan or schemasync.plan(connection, **options))

    def ingest(self, title, **options):
        return self.emulator.ingest(title, SANDBOX, **options)

    def live(self, collection, title):
        with self.sandbox() as sandbox:
            (found,) = sandbox.registry.find(collection, title)
            return sandbox.registry.get(collection, found["$id"])

    def listing(self, collection):
        with self.sandbox() as sandbox:
            return list(sandbox.registry.list(collection))

    def descriptors(self, schema_id=None):
        with self.sandbox() as sandbox:
            return sandbox.registry.descriptors(schema_id)

    def resolved(self, schema_id):
        """The emulator's own view of a schema's resulting fields."""
        headers = {"Authorization": "Bearer any", "x-api-key": "client", "x-gw-ims-org-id": "local@AdobeOrg"}
        headers |= {"x-sandbox-name": SANDBOX, "Accept": "application/vnd.adobe.xed-full+json; version=1"}
        path = f"/data/foundation/schemaregistry/tenant/schemas/{quote(schema_id, safe='')}"
        return Client(self.emulator).get(path, headers=headers).json

    def resources(self):
        return schemasync.load(self.root).definitions.resources

    def patch_live(self, collection, title, *operations):
        with self.sandbox() as sandbox:
            return sandbox.registry.patch(collection, self.live(collection, title)["$id"], operations)

    def writes(self):
        """The writes since the emulator's record was last cleared."""
        return [r for r in self.emulator.requests if r.method != "GET" and not r.path.startswith("/ims/")]

    @contextmanager
    def served(self):
        """While open, `run` and `environ` reach the emulator over HTTP."""
        with serve(self.emulator) as server:
            self.environ = credentials_for(server.url)
            yield server

    def run(self, *arguments, **options):
        return CliRunner().invoke(cli, ["-C", str(self.root), *map(str, arguments)], env=self.environ, **options)
