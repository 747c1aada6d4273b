"""A plan's digest depends on the files and the sandbox alone."""

import json
import os
import shutil
import subprocess
import sys

from tests.acceptance.definitions import absent, datatype, deploy, group, members, primary, schema, write
from tests.support import REPOSITORY

NAMES = "abcdef"


def test_the_digest_is_the_same_in_any_process_and_folder(served, tmp_path):
    def model(type_name, shift):
        groups = [
            group(n.upper(), f"{NAMES[(i + shift) % 6]}: string, n{n}: int, shared: {type_name}")
            for i, n in enumerate(NAMES)
        ]
        identities = primary("a") | {f"_tenant.{name}": "Phone" for name in NAMES[1:]}
        return groups + [schema(title, *NAMES.upper(), identities=identities) for title in ("Members", "Guests")]

    deploy(served, *model("int", 0), *(datatype(f"Old {name}", "x: int") for name in NAMES))
    fresh = [schema(f"New {name}", "A", relationships={"_tenant.b": "Members"}) for name in NAMES]
    write(served, *model("date", 1), *fresh, *(absent("datatype", f"Old {name}") for name in NAMES))
    copy = shutil.copytree(served.root, tmp_path / "elsewhere")
    definitions = (copy / "schemas" / "model.yaml").read_text().strip().split("\n---\n")
    (copy / "schemas" / "model.yaml").unlink()
    for number, text in enumerate(reversed(definitions)):
        (copy / "schemas" / f"{number:02}.yaml").write_text(text)

    def plan_in(root, seed):
        command = [sys.executable, "-m", "schemasync", "-C", root, "plan", "--format", "json"]
        environ = os.environ | served.environ | {"PYTHONHASHSEED": seed}
        return json.loads(subprocess.run(command, env=environ, cwd=REPOSITORY, capture_output=True, check=False).stdout)

    here, there = plan_in(served.root, "1"), plan_in(copy, "2")

    assert len(here["steps"]) > 50
    assert here["steps"] == there["steps"]
    assert here["digest"] == there["digest"]


def test_the_digest_follows_content_and_not_versions(workspace):
    deploy(workspace, group("Loyalty", "id: string"), members())
    write(workspace, group("Loyalty", "id: string, tier: int"), members())
    first = workspace.plan().digest

    workspace.patch_live("fieldgroups", "Loyalty", {"op": "replace", "path": "/title", "value": "Loyalty"})
    assert workspace.plan().digest == first

    write(workspace, group("Loyalty", "id: string, tier: long"), members())
    assert workspace.plan().digest != first
