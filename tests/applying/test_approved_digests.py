"""A digest vouches for the approvals of the plan that was reviewed, and for no others."""

import json

import pytest

from schemasync.emulator import Fault
from schemasync.planning.plan import Plan
from tests.acceptance.definitions import deploy, group, write

BOTH = ("--allow=remove-field", "--allow=drop-enum")


@pytest.fixture
def pending(rig):
    """Two changes that need approval."""
    deploy(rig, group("Extras", "a: int, b: {type: string, enum: [x]}"))
    write(rig, group("Extras", "b: string"))
    return rig


def saved(rig, *options):
    path = rig.root / "plan.json"
    rig.run("plan", "--out", path, *options)
    return path, json.loads(path.read_text(encoding="utf-8"))["digest"]


@pytest.mark.parametrize("reviewed_with", [(), BOTH[:1]])
@pytest.mark.parametrize("digest_in_file", ["kept", "recomputed"])
@pytest.mark.parametrize("plan_format", [1, 2])
def test_an_approval_that_is_edited_in_does_not_count(pending, reviewed_with, digest_in_file, plan_format):
    path, digest = saved(pending, *reviewed_with)
    data = json.loads(path.read_text(encoding="utf-8"))
    assert data["format"] == 2
    data["format"] = plan_format
    for change in data["changes"]:
        change["approved"] = True
    if digest_in_file == "recomputed":
        data["digest"] = Plan.model_validate(data).compute_digest()
    path.write_text(json.dumps(data), encoding="utf-8")

    assert pending.run("apply", path, "--digest", digest).exit_code in (3, 4)
    assert not pending.writes()


def test_the_kept_copy_of_a_plan_brings_no_approval_that_the_digest_lacks(pending):
    _, digest = saved(pending)
    pending.emulator.inject(Fault("403", method="PATCH"))
    assert pending.run("apply", "--digest", digest, *BOTH).exit_code == 1
    assert pending.run("apply", "--digest", digest).exit_code == 3
    assert pending.run("apply", "--digest", digest, *BOTH).exit_code == 0


@pytest.mark.parametrize(
    ("planned_with", "from_file", "applied_with"),
    [
        (BOTH, True, ()),
        (BOTH[:1], True, BOTH[1:]),
        ((), True, BOTH),
        ((), False, BOTH),
        (BOTH, False, BOTH),
    ],
)
def test_approvals_may_be_given_when_planning_or_when_applying(pending, planned_with, from_file, applied_with):
    path, digest = saved(pending, *planned_with)
    source = [path] if from_file else []
    result = pending.run("apply", *source, "--digest", digest, *applied_with)
    assert result.exit_code == 0, result.output
    assert pending.plan().changes == []


def test_a_digest_alone_approves_nothing(pending):
    _, digest = saved(pending, *BOTH)
    assert pending.run("apply", "--digest", digest).exit_code == 3
    assert not pending.writes()


def test_a_plan_without_approvals_keeps_the_oldest_format(rig):
    write(rig, group("Extras", "a: int"))
    assert rig.plan().format == 1
