"""Identity namespaces as code."""

import json
import subprocess

import pytest

from schemasync.emulator import Fault
from tests.support import PROFILE, Workspace

NAMESPACE = "kind: namespace\ntitle: Club ID\ncode: clubId\ntype: cross-device\n"
MEMBERS = f"""
---
kind: fieldgroup
title: Club
fields: {{number: string}}
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Club]
identities: {{_tenant.number: {{namespace: CLUBID, primary: true}}}}
"""


def custom(workspace):
    with workspace.sandbox() as sandbox:
        return [(n["name"], n["code"], n["idType"]) for n in sandbox.namespaces.documents() if n["custom"]]


def create(workspace, code, id_type="CROSS_DEVICE", name=None):
    with workspace.sandbox() as sandbox:
        sandbox.namespaces.create({"name": name or code, "code": code, "idType": id_type})


def verdicts(plan):
    return [(change.rule, change.verdict) for change in plan.changes]


def test_it_is_created_first_and_identities_get_its_spelling(rig):
    rig.write(NAMESPACE + MEMBERS)
    plan = rig.plan()

    assert verdicts(plan)[0] == ("create-namespace", "warn")
    assert (plan.steps[0].kind, plan.steps[1].stage, plan.summary.add, plan.format) == ("namespace", 2, 3, 2)
    rig.apply(plan)
    assert custom(rig) == [("Club ID", "clubId", "CROSS_DEVICE")]
    assert [descriptor["xdm:namespace"] for descriptor in rig.descriptors()] == ["clubId"]
    assert rig.plan().changes == []


def test_a_target_brings_the_namespaces_that_it_uses(rig):
    rig.write(NAMESPACE + MEMBERS + "---\nkind: namespace\ntitle: Other\ncode: other\ntype: device\n")
    assert [step.resource for step in rig.plan(targets=["Members"]).steps if step.kind == "namespace"] == ["Club ID"]


@pytest.mark.parametrize(("code", "id_type"), [("CLUBID", "Cross_device"), ("clubid", "cross_device")])
def test_its_code_is_its_identity_in_any_letter_case(rig, code, id_type):
    create(rig, code, id_type, name="Another name")
    rig.write(NAMESPACE)
    assert rig.plan().changes == []


@pytest.mark.parametrize(
    ("old", "new"), [("cross-device", "cookie"), ("clubId", "club2"), ("type:", "absent: true\ntype:")]
)
def test_it_is_never_changed_or_deleted(rig, old, new):
    rig.write(NAMESPACE)
    rig.apply()
    rig.edit(old, new)

    assert verdicts(rig.plan()) == [("change-namespace", "blocked")]
    assert rig.run("drift").exit_code == 2
    assert rig.run("apply", "--yes").exit_code == 3
    subprocess.run(["git", "apply"], input=rig.plan().remedy_diff, text=True, cwd=rig.root, check=True)
    assert rig.plan().changes == []


def test_adobes_own_word_for_a_type_is_sent_as_written(rig):
    rig.write(NAMESPACE.replace("cross-device", "B2B_ACCOUNT"))
    rig.apply()
    assert custom(rig) == [("Club ID", "clubId", "B2B_ACCOUNT")]
    assert rig.plan().changes == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMESPACE.replace("cross-device", "cross-devise"), "Did you mean cross-device?"),
        (NAMESPACE.replace("clubId", "club id"), "cannot be the code"),
        (NAMESPACE.replace("clubId", "123"), "cannot be the code"),
        (NAMESPACE + "---\n" + NAMESPACE.replace("Club ID", "Two").replace("clubId", "CLUBID"), "same code"),
    ],
)
def test_a_mistake_that_would_be_permanent_is_an_error(workspace, text, message):
    workspace.write(text)
    result = workspace.run("validate")
    assert result.exit_code == 1
    assert message in result.output


def test_a_missing_one_says_how_to_define_it(rig):
    rig.write(MEMBERS)
    assert "`kind: namespace`" in rig.run("plan").stderr


@pytest.mark.parametrize("when", ["before", "after"])
def test_an_unclear_answer_creates_it_once(rig, when):
    rig.write(NAMESPACE)
    rig.emulator.faults.add(Fault("504", when=when, method="POST", path="idnamespace"))
    rig.apply()
    assert len(custom(rig)) == 1


@pytest.mark.parametrize(("id_type", "code"), [("CROSS_DEVICE", 0), ("COOKIE", 4)])
def test_one_that_someone_creates_meanwhile_is_taken_only_with_the_planned_type(rig, id_type, code):
    rig.write(NAMESPACE)
    rig.before(lambda request: request.writes, lambda: create(rig, "clubid", id_type))
    assert rig.run("apply", "--yes").exit_code == code
    assert len(custom(rig)) == 1


def test_a_list_that_cannot_be_read_is_not_taken_as_empty(rig):
    rig.write(NAMESPACE)
    rig.emulator.faults.add(Fault("503", path="idnamespace", times=99))
    assert rig.run("apply", "--yes").exit_code == 1
    assert rig.writes() == []


def test_pull_takes_the_custom_ones_that_pulled_identities_use(rig, tmp_path):
    rig.write(NAMESPACE + MEMBERS)
    rig.apply()
    create(rig, "unused")
    (rig.root / "schemas" / "model.yaml").unlink()

    assert rig.run("pull", "Club").exit_code == 0
    assert not (rig.root / "schemas" / "namespaces").exists()
    assert rig.run("pull").exit_code == 0
    (written,) = (rig.root / "schemas" / "namespaces").iterdir()
    assert written.read_text() == NAMESPACE
    assert rig.plan().changes == []


def test_check_knows_it_by_its_code(workspace, tmp_path):
    earlier = Workspace(tmp_path / "earlier", workspace.emulator)
    earlier.write(NAMESPACE)
    workspace.write(NAMESPACE.replace("Club ID", "Club number"))
    assert json.loads(workspace.run("check", "--against", earlier.root, "--format", "json").stdout)["changes"] == []
    workspace.edit("cross-device", "device")
    assert workspace.run("check", "--against", earlier.root).exit_code == 3


def test_list_describe_and_graph_show_it(rig):
    rig.write(NAMESPACE + MEMBERS)
    rig.apply()
    listed = json.loads(rig.run("list", "namespaces", "--format", "json").stdout)["resources"]
    assert ("Club ID", "clubId") in [(entry["title"], entry["id"]) for entry in listed]
    assert json.loads(rig.run("describe", "Club ID", "--format", "json").stdout)["namespace"]["code"] == "clubId"
    drawn = rig.run("graph", "Members").stdout
    assert "Club ID" in drawn
    assert "-.->" in drawn


def test_an_identity_that_gives_its_title_is_told_its_code(rig):
    rig.write(NAMESPACE + MEMBERS.replace("CLUBID", "Club ID"))
    assert "Write its code, clubId." in rig.run("plan").stderr
