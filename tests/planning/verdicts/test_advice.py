"""Advice that once did harm or led nowhere."""

import json
import shutil
import subprocess

import pytest

from schemasync.planning.verdicts.remedies import BY_HAND
from tests.acceptance.definitions import absent, datatype, deploy, group, mapper, members, primary, table, write
from tests.planning.verdicts.following import apply_diff, commands, printed_diff, text_of_files
from tests.support import EVENT, PROFILE


def locked(rig, *definitions):
    deploy(rig, *definitions)
    rig.ingest("Members")


def follow_plan(rig):
    """Apply the diff that plan prints, and then the files. Returns what plan printed."""
    output = rig.run("plan").stdout
    apply_diff(rig, printed_diff(output))
    plan = rig.plan()
    assert not plan.blocked and not [note for note in plan.notes if note.warning]
    rig.apply(plan)
    assert rig.plan().changes == []
    return output


def fields(rig, title="Loyalty"):
    return rig.resources()[title].root.children["_tenant"].children


def drift(rig):
    return json.loads(rig.run("drift", "--format", "json").stdout)["environments"][0]["differences"]


def run_all(rig, arguments):
    for command in arguments:
        result = rig.run(*command, *(["--yes"] if command[0] == "apply" else []))
        assert result.exit_code == 0, result.output


@pytest.mark.parametrize("shape", ["{}: string", "home: {{fields: {{{}: date}}}}"])
def test_drift_guesses_no_rename_and_its_commands_keep_both_fields(rig, shape):
    locked(rig, group("Loyalty", shape.format("theirs")), members())
    write(rig, group("Loyalty", shape.format("ours")), members())
    advice = {difference["side"]: difference["remedy"] for difference in drift(rig)}
    assert advice.keys() == {"sandbox", "files"} and "--overwrite" not in str(advice)

    run_all(rig, [commands(advice["sandbox"])[0], commands(advice["files"])[0]])
    assert "ours" in text_of_files(rig) and "theirs" in text_of_files(rig)
    assert drift(rig) == []


THREE = "a: string, b: int, c: date"
RETITLES = {
    "a field group": ([group("Loyalty", THREE), members()], [group("Rewards", THREE), members("Rewards")]),
    "a data type": (
        [datatype("Loyalty", THREE), group("G", "x: {ref: Loyalty}"), members("G")],
        [datatype("Rewards", THREE), group("G", "x: {ref: Rewards}"), members("G")],
    ),
    "a field group that also loses a field": (
        [group("Loyalty", THREE), members()],
        [group("Rewards", "a: string, b: int"), members("Rewards")],
    ),
}


@pytest.mark.parametrize("name", RETITLES)
def test_a_retitle_gets_one_remedy_which_makes_no_twin(rig, name):
    before, after = RETITLES[name]
    locked(rig, *before)
    count = len(rig.documents())
    write(rig, *after)
    assert all("previous_titles" in change.remedy for change in rig.plan().changes if change.stops)
    assert "deprecated_fields" not in follow_plan(rig)
    assert len(rig.documents()) == count


def test_naming_both_titles_of_a_retitled_field_group_is_no_error(rig):
    locked(rig, *RETITLES["a field group"][0])
    write(rig, group("Rewards", THREE, previous_titles=["Loyalty"]), members("Rewards", "Loyalty"))
    rig.apply()
    assert [document["title"] for document in rig.listing("fieldgroups")] == ["Rewards"]
    assert rig.plan().changes == []


@pytest.mark.parametrize("edited", ["faxNo: {type: string, required: true}", "fax: {type: int, required: true}", ""])
def test_a_field_that_is_deprecated_becomes_optional(rig, edited):
    locked(rig, group("Loyalty", "z: date, fax: {type: string, required: true}"), members())
    write(rig, group("Loyalty", f"z: date, {edited}"), members())
    follow_plan(rig)
    assert fields(rig)["fax"].deprecated and not fields(rig)["fax"].required


@pytest.mark.parametrize("identities", [primary("ids.crm"), {"_tenant.ids.crm": "Email"}])
@pytest.mark.parametrize("edited", ["ids: {ref: Ids}", "ids: {fields: {crm: {type: string, maxLength: 9}}}", ""])
def test_an_identity_and_its_parent_are_never_deprecated(rig, identities, edited):
    others = [datatype("Ids", "crm: string"), members(identities=identities)]
    locked(rig, group("Loyalty", "z: date, ids: {fields: {crm: string}}"), *others)
    write(rig, group("Loyalty", f"z: date, {edited}"), *others)
    assert "do not deprecate" in follow_plan(rig)
    assert "deprecated" not in text_of_files(rig)


def test_a_tables_key_is_never_deprecated(rig):
    keyed = "id: {{type: {}, required: true}}, at: {{type: long, required: true}}"
    locked(rig, table("Members", keyed.format("string"), primary_key=["id"], version_field="at"))
    write(rig, table("Members", keyed.format("long"), primary_key=["id"], version_field="at"))
    follow_plan(rig)
    assert "deprecated" not in text_of_files(rig) and "idV2" in text_of_files(rig)


def test_an_identity_that_went_with_its_field_comes_back_with_it(rig):
    locked(rig, group("Loyalty", "z: date, phone: string"), members(identities={"_tenant.phone": "Phone"}))
    write(rig, group("Loyalty", "z: date"), members())
    follow_plan(rig)
    assert len(rig.descriptors()) == 1


def test_pull_advises_what_drift_does_for_a_blocked_edit(rig):
    locked(rig, group("Loyalty", "a: int"), members())
    write(rig, group("Loyalty", "a: string"), members())
    (difference,) = drift(rig)
    output = rig.run("pull").stdout
    assert difference["remedy"] in output and "schemasync apply" not in output
    run_all(rig, commands(output))
    assert drift(rig) == []


@pytest.mark.parametrize(
    "edited",
    [
        [group("Loyalty", "a: string, mine: date"), members()],
        [group("Loyalty", "a: {type: string, description: mine}"), members()],
        [group("Loyalty", "a: {fields: {mine: date}}"), members()],
        [group("Loyalty", "a: string"), members(identities={"_tenant.a": "Email"})],
        [group("Loyalty", "a: int, mine: date", absent=True), members()],
    ],
    ids=["another edit", "a description", "fields", "an identity that needs the new type", "beside absent"],
)
def test_no_overwrite_is_advised_that_would_cost_more_than_the_blocked_edit(rig, edited):
    locked(rig, group("Loyalty", "a: int"), members())
    write(rig, *edited)
    assert "--overwrite" not in str(drift(rig))
    follow_plan(rig)
    assert "mine" in text_of_files(rig) or len(rig.descriptors()) == 1


def test_drift_advises_no_plain_apply_of_a_field_that_clashes(rig):
    locked(rig, group("Loyalty", "a: int"), group("B", "b: int"), members("Loyalty", "B"))
    write(rig, group("Loyalty", "a: int"), group("B", "b: int, a: date"), members("Loyalty", "B"))
    (difference,) = drift(rig)
    assert [command[0] for command in commands(difference["remedy"])] == ["apply", "plan"]
    output = follow_plan(rig)
    assert 'Give the new field of "B" another name' in output and "deprecated" not in output


def test_a_definition_of_nothing_but_absent_gets_the_sandboxs_content(rig):
    locked(rig, group("Loyalty", "a: int"), members())
    write(rig, absent("fieldgroup", "Loyalty"), members())
    follow_plan(rig)
    assert list(fields(rig)) == ["a"]


def test_a_change_without_a_fix_costs_the_others_nothing(rig):
    source = {"title": "Out", "type": "object"}
    locked(rig, group("Loyalty", "a: int, b: int"), members(), mapper("out", json_schema=json.dumps(source)))
    edited = mapper("out", json_schema=json.dumps(source | {"description": "New"}))
    write(rig, group("Loyalty", "a: int"), members(), edited)
    plan = rig.plan()
    assert [change.rule for change in plan.changes if BY_HAND in change.remedy] == ["change-mapper"]
    apply_diff(rig, plan.remedy_diff)
    assert [change.rule for change in rig.plan().changes if change.stops] == ["change-mapper"]


@pytest.mark.parametrize(
    ("edited", "rule"),
    [
        (members("Loyalty", "Clashing"), "type-conflict"),
        (members(base=EVENT, identities={"eventType": "Email"}), "change-class"),
    ],
    ids=["two fields that exist clash", "an identity needs the new class"],
)
def test_a_schema_whose_fix_would_not_pass_is_left_to_the_user(rig, edited, rule):
    others = [group("Clashing", "a: date")]
    locked(rig, group("Loyalty", "a: int, b: int", classes=[PROFILE, EVENT]), members(), *others)
    write(rig, group("Loyalty", "a: int", classes=[PROFILE, EVENT]), edited, *others)
    plan = rig.plan()
    by_hand = [change.rule for change in plan.changes if BY_HAND in change.remedy]
    assert rule in by_hand and "remove-field" not in by_hand
    assert not [change for change in plan.changes if BY_HAND in change.remedy and "deprecated" in change.remedy]
    apply_diff(rig, plan.remedy_diff)
    assert [change.rule for change in rig.plan().changes if change.stops] == by_hand


GROUP = f"kind: fieldgroup\ntitle: Loyalty\nclasses: [{PROFILE}]\n\nfields:\n  a: string  # Größe\n\n  z: date"


@pytest.mark.parametrize("tool", [("git", "apply"), ("patch", "-p1", "--binary", "--batch")], ids=["git", "patch"])
@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("no_final_newline.yaml", GROUP),
        ("crlf.yaml", GROUP.replace("\n", "\r\n") + "\r\n"),
        ("with space.yaml", GROUP + "\n"),
        ("größe.yaml", GROUP + "\n"),
        ("bom.yaml", "\ufefffields:\n  a: string\n  z: date\nkind: fieldgroup\ntitle: Loyalty\n"),
    ],
    ids=lambda value: value[:16],
)
def test_the_diff_applies_to_the_users_own_file(rig, tool, name, text):
    if not shutil.which(tool[0]):
        pytest.skip(f"{tool[0]} is not installed")
    locked(rig, group("Loyalty", "a: int, z: date"), members())
    write(rig, members())
    (rig.root / "schemas" / name).write_bytes(text.encode())
    diff = rig.plan().remedy_diff
    done = subprocess.run(tool, cwd=rig.root, input=diff.encode(), capture_output=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    assert not rig.plan().blocked
