"""A plan depends on the files and the sandbox alone, and costs requests by the page."""

import json
import os
import shutil
import subprocess
import sys
from collections import Counter

from tests.acceptance.definitions import PERSON, absent, datatype, deploy, group, members, primary, schema, write
from tests.planning.live_documents import STRING, defined, id_of, live_group, live_schema, load, tenant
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


def requests_to_plan(workspace, count):
    """Every field group loses a field, and every schema gains an identity and a standard field group."""
    numbers = range(1, count + 1)
    load(workspace, *(live_group(f"G{n}", n, **defined(own=tenant(id=STRING, old=STRING))) for n in numbers))
    load(workspace, *(live_schema({"$ref": id_of("mixins", n)}, title=f"S{n}", number=n) for n in numbers))
    groups = [group(f"G{n}", "id: string") for n in numbers]
    write(workspace, *groups, *(schema(f"S{n}", f"G{n}", PERSON, identities=primary("id")) for n in numbers))
    workspace.emulator.requests.clear()
    assert Counter(step.stage for step in workspace.plan().steps) == {1: count, 2: count, 3: count}
    return Counter(
        request.path.partition("/schemaregistry/")[2] or request.path for request in workspace.emulator.requests
    )


def test_requests_grow_with_pages_and_not_with_resources(workspace):
    few, many = requests_to_plan(workspace, 2), requests_to_plan(workspace, 301)

    assert set(few.values()) == {1}
    assert sum(path.startswith("global/") for path in few) == 2
    assert many - few == {"tenant/fieldgroups": 1, "tenant/schemas": 1}


def test_a_plan_without_changes_reads_only_the_listings(workspace):
    deploy(workspace, group("Loyalty", "id: string"), members("Loyalty", PERSON, identities=primary("id")))

    workspace.plan()

    paths = {request.path.rpartition("/")[2] for request in workspace.emulator.requests if request.method == "GET"}
    assert paths == {"stats", "classes", "datatypes", "fieldgroups", "schemas", "descriptors"}
