"""Working copies of the fixtures, and the command line on them."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from click.testing import CliRunner

from schemasync.cli import cli

FIXTURES = Path(__file__).with_name("fixtures")
DATABASE = ".schemasync/local.db"
REGISTRY = "/data/foundation/schemaregistry"
HEADERS = {
    "Authorization": "Bearer any",
    "x-api-key": "client",
    "x-gw-ims-org-id": "local@AdobeOrg",
    "x-sandbox-name": "local",
}


class Copy:
    """A fixture project in `root`. `restore` adds its emulator database."""

    def __init__(self, root, name="project"):
        self.root = root
        self.database = root / DATABASE
        self.model = root / "schemas/model.yaml"
        self._name = name
        shutil.copytree(FIXTURES / name, root)

    def restore(self):
        self.database.parent.mkdir()
        with closing(sqlite3.connect(self.database)) as connection:
            connection.executescript((FIXTURES / f"{self._name}.sql").read_text(encoding="utf-8"))
        return self

    def use_files_of(self, plan_name):
        shutil.copyfile(FIXTURES / plan_name / "model.yaml", self.model)

    def edit(self, old, new):
        text = self.model.read_text(encoding="utf-8")
        assert old in text
        self.model.write_text(text.replace(old, new, 1), encoding="utf-8")

    def run(self, *arguments, exit_code=0):
        result = CliRunner().invoke(cli, ["-C", str(self.root), *map(str, arguments)])
        assert result.exit_code == exit_code, result.output
        return result.stdout

    def report(self, *arguments, exit_code=0):
        return json.loads(self.run(*arguments, "--format", "json", exit_code=exit_code))
