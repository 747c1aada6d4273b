import json

import pytest

from schemasync.emulator import Emulator, Fault, SandboxCopy
from tests.support import NS, PROFILE, SANDBOX, Workspace

STANDARD = {"$id": f"{NS}/xdm/mixins/pets", "meta:resourceType": "mixins", "title": "Pets", "type": "object"}
STANDARD |= {"properties": {"pet": {"type": "string"}}}
STATES = ("Free", "Bound", "Locked", "Unified")
MODEL = """
---
kind: fieldgroup
title: {0} Fields
fields: {{key: string, old{0}: string}}
---
kind: schema
title: {0}
class: {1}
fieldgroups: [{0} Fields, "{2}"]
"""


@pytest.fixture
def space(tmp_path):
    space = Workspace(tmp_path, Emulator(tenant_id="globex"))
    space.emulator.load_copy(SandboxCopy(standard=[STANDARD]), SANDBOX)
    space.configure("environments:\n  dev: {sandbox: dev}\n  local: {emulator: local.db}\n")
    space.write("".join(MODEL.format(state, PROFILE, STANDARD["$id"]) for state in STATES))
    space.apply()
    space.ingest("Bound", data=False)
    space.ingest("Locked")
    space.patch_live("schemas", "Unified", {"op": "add", "path": "/meta:immutableTags", "value": ["union"]})
    with space.served():
        yield space


def differences(space, *environments):
    result = space.run("diff", *environments, "--format", "json")
    return result.exit_code, [(found["side"], found["path"]) for found in json.loads(result.stdout)["differences"]]


def test_a_plan_against_the_copy_equals_the_plan_against_the_original(space):
    ad_hoc = {"$id": f"{NS}/globex/schemas/9", "title": "Flow", "meta:extends": [f"{NS}/xdm/data/adhoc"]}
    space.emulator.load([ad_hoc | {"createdUser": "planted-user"}], SANDBOX)
    result = space.run("emulator", "clone", "--from", "dev", "--env", "local")
    assert result.exit_code == 0, result.output
    assert b"planted-user" not in (space.root / "local.db").read_bytes()
    assert differences(space, "dev", "local") == (0, [])
    for state in STATES:
        space.edit(f", old{state}: string", "")
    original, copy = (
        json.loads(space.run("plan", "--env", env, "--format", "json").stdout) for env in ("dev", "local")
    )
    assert len({change["verdict"] for change in original["changes"]}) > 1
    assert (copy["changes"], copy["steps"]) == (original["changes"], original["steps"])


def test_diff_pairs_kinds_outside_the_registry_and_never_takes_unread_for_absent(space):
    space.run("emulator", "clone", "--from", "dev", "--env", "local")
    with space.sandbox() as sandbox:
        sandbox.namespaces.create({"name": "Feed", "code": "feed", "idType": "DEVICE"})
    assert differences(space, "dev", "local") == (2, [("left", "")])
    space.run("emulator", "clone", "--from", "dev", "--env", "local")
    assert differences(space, "dev", "local") == (0, [])
    space.emulator.inject(Fault("403", path="/dataSets"))
    assert differences(space, "dev", "local") == (1, [])


def test_no_copy_is_made_without_catalog(space):
    space.emulator.inject(Fault("403", path="/dataSets"))
    result = space.run("emulator", "clone", "--from", "dev", "--env", "local")
    assert result.exit_code == 1
    assert "would look free" in result.output
    assert not (space.root / "local.db").exists()


@pytest.mark.parametrize(("target", "message"), [("dev", "not embedded"), ("local", "would be copied")])
def test_the_target_is_another_embedded_sandbox(space, target, message):
    assert message in space.run("emulator", "clone", "--from", "local", "--env", target).output


def test_diff_is_symmetric_across_tenants_and_ignores_the_files(tmp_path):
    space = Workspace(tmp_path, Emulator(tenant_id="globex"))
    space.configure("environments:\n  dev: {sandbox: dev}\n  local: {emulator: local.db}\n")
    space.write("kind: fieldgroup\ntitle: Notes\nfields: {same: string, first: string}\n")
    space.apply()
    space.edit("first", "second")
    assert space.run("apply", "--env", "local", "--yes").exit_code == 0
    space.write("kind: [")
    with space.served():
        code, found = differences(space, "dev", "local")
        assert (code, [side for side, _ in found]) == (2, ["left", "right"])
        assert differences(space, "local", "dev") == (2, [("right", found[0][1]), ("left", found[1][1])])
        assert "only in local" in space.run("diff", "dev", "local", "--format", "markdown").output
        space.emulator.inject(Fault("403", path="/fieldgroups"))
        assert differences(space, "dev", "local") == (1, [])
