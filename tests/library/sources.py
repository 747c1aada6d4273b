"""Standard resources of our own, and repositories to fetch them from."""

import json
import os
import subprocess

from tests.support import NS

LOCAL = "environments:\n  local: {emulator: .schemasync/local.db}\n"
RECORD = f"{NS}/xdm/data/record"
BOAT, SAIL, RIGGING, HORN, OLD_HORN = (f"{NS}/xdm/boats/{name}" for name in ("boat", "sail", "rigging", "horn", "old"))
TEXT = {"type": "string"}


def document(resource_id, title, properties, **keys):
    return {"$id": resource_id, "title": title, "type": "object", "properties": properties, **keys}


def group(resource_id, title, properties, fits, **keys):
    return document(resource_id, title, properties, **{"meta:intendedToExtend": [fits]}, **keys)


DOCUMENTS = {
    "components/record": document(RECORD, "Record", {"@id": TEXT}),
    "components/boat": document(BOAT, "Boat", {"xdm:hull": TEXT}, allOf=[{"$ref": RECORD}]),
    "schemas/sail": document(SAIL, "Sail", {"xdm:clothWeight": TEXT}),
    "components/rigging": group(RIGGING, "Rigging", {"xdm:mainsail": {"$ref": SAIL}}, BOAT),
    "extensions/horn": group(HORN, "Horn", {"xdm:pitch": TEXT}, RECORD),
    "extensions/old": group(
        OLD_HORN, "Horn", {"xdm:tone": TEXT}, f"{NS}/xdm/cars/car", **{"meta:status": "deprecated"}
    ),
}
FLEET = f"kind: schema\ntitle: Fleet\nclass: {BOAT}\nfieldgroups: [{RIGGING}]\n"


def repository_of(folder, target):
    """Commit a folder's files to a new bare repository, without writing to the folder."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    subprocess.run(["git", "init", "-q", "--bare", target], env=environment, check=True)
    git = ["git", f"--git-dir={target}", f"--work-tree={folder}", "-c", "commit.gpgsign=false"]
    git += ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["add", "."], ["commit", "-q", "--no-verify", "-m", "Start"]):
        subprocess.run([*git, *arguments], cwd=folder, env=environment, check=True)
    return target


def read(workspace, *arguments):
    result = workspace.run(*arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)
