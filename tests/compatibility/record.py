"""Records the fixtures with the installed schemasync, which must be the release that they stand for: commit e3b7b89.

Usage, with that release's interpreter: python -I tests/compatibility/record.py

The project and the two model.yaml files are written by hand. Never record again to make a test pass.
"""

import json
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import schemasync

REPOSITORY = Path(__file__).resolve().parents[2]
# Last on the path, so that only the tests come from this checkout.
sys.path.append(str(REPOSITORY))

from tests.compatibility.released import FIXTURES, Copy  # noqa: E402
from tests.compatibility.surface import PARTS  # noqa: E402


def dump(database, name):
    with closing(sqlite3.connect(database)) as connection:
        lines = []
        for pragma in ("application_id", "user_version", "journal_mode"):
            (value,) = connection.execute(f"PRAGMA {pragma}").fetchone()
            lines.append(f"PRAGMA {pragma} = {value};")
        lines += connection.iterdump()
    (FIXTURES / f"{name}.sql").write_text("\n".join(lines) + "\n", encoding="utf-8")


def record_plans(folder):
    project = Copy(folder / "planned")
    project.run("apply", "--yes")
    project.run("emulator", "ingest", "Readers")
    dump(project.database, "project")
    project.use_files_of("additive")
    project.run("plan", "--out", FIXTURES / "additive/plan.json")
    project.use_files_of("approved")
    project.run("plan", "--allow=remove-field", "--allow=enable-profile", "--out", FIXTURES / "approved/plan.json")


def record_pull(folder):
    """Pull a sandbox in which a field group and a schema share a title."""
    profile, group = "https://ns.adobe.com/xdm/context/profile", "https://ns.adobe.com/acme/mixins/" + "1a2b3c" * 8
    fields = {"_acme": {"type": "object", "properties": {"since": {"type": "string", "format": "date"}}}}
    documents = [
        {
            "$id": group,
            "title": "Patrons",
            "type": "object",
            "meta:intendedToExtend": [profile],
            "definitions": {"customFields": {"type": "object", "properties": fields}},
            "allOf": [{"$ref": "#/definitions/customFields"}],
        },
        {
            "$id": "https://ns.adobe.com/acme/schemas/" + "4d5e6f" * 8,
            "title": "Patrons",
            "type": "object",
            "meta:class": profile,
            "allOf": [{"$ref": profile}, {"$ref": group}],
        },
    ]
    (folder / "live.json").write_text(json.dumps(documents))
    project = Copy(folder / "pulled")
    shutil.rmtree(project.root)
    project.root.mkdir()
    project.run("init", "--empty")
    project.run("emulator", "load", folder / "live.json")
    project.run("pull")
    dump(project.database, "pulled")
    shutil.rmtree(FIXTURES / "pulled", ignore_errors=True)
    shutil.copytree(project.root, FIXTURES / "pulled", ignore=shutil.ignore_patterns(".*"))


def record_surface(folder):
    surface = {name: sorted(part(folder / name)) for name, part in PARTS.items()}
    table = Copy(folder / "rules").run("explain").partition("\n\n")[0]
    surface["rules"] = [row.split()[0] for row in table.splitlines()[1:]]
    (FIXTURES / "surface.json").write_text(json.dumps(surface, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    if Path(schemasync.__file__).is_relative_to(REPOSITORY):
        sys.exit("This interpreter imports schemasync from the checkout. Use one in which the release is installed.")
    with TemporaryDirectory() as temporary:
        record_plans(Path(temporary))
        record_pull(Path(temporary))
        record_surface(Path(temporary))
