"""plan --out, show, apply PLAN, apply --digest and the prompt."""

import io
import json

import pytest

from schemasync.emulator import Fault
from tests.applying.models import SMALL
from tests.applying.rig import ONE_AT_A_TIME, tenant_object


class Terminal(io.BytesIO):
    def isatty(self):
        return True


@pytest.fixture
def edited(small):
    small.edit("points: int", "points: int\n  level: int")
    return small


def rewrite(path, change):
    data = json.loads(path.read_text(encoding="utf-8"))
    change(data)
    path.write_text(json.dumps(data), encoding="utf-8")


def fields(rig):
    return set(tenant_object(rig.live("fieldgroups", "Loyalty"))["properties"])


def unfinished(rig):
    return list(rig.root.glob(".schemasync/unfinished/*"))


def test_show_repeats_the_plan_without_a_request(edited):
    planned = edited.run("plan", "--out", "plan.json")
    edited.emulator.requests.clear()
    shown = edited.run("show", "plan.json")
    assert (shown.exit_code, shown.stdout) == (0, planned.stdout)
    assert not edited.emulator.requests


def test_a_saved_plan_is_applied_whatever_the_files_say_now(edited):
    command = edited.command("saved")
    edited.write("kind: [not even valid")
    result = edited.run(*command)
    assert "Applied and verified: 1 step done." in result.stdout
    assert fields(edited) == {"email", "points", "level", "card"}


@pytest.mark.parametrize("mode", ["saved", "digest"])
def test_a_finished_plan_sends_no_write_again(edited, mode):
    command = edited.command(mode)
    assert edited.run(*command).exit_code == 0
    edited.emulator.requests.clear()
    assert edited.run(*command).exit_code == 0
    assert not edited.writes() and not unfinished(edited)


@pytest.mark.parametrize(
    "tamper",
    [
        lambda plan: plan["steps"][0]["patch"][0]["value"].update(type="string"),
        lambda plan: plan["changes"].clear(),
        lambda plan: plan["assumptions"].pop(),
        lambda plan: plan["target"].update(sandbox="prod"),
        lambda plan: plan.update(digest="0" * 64),
    ],
)
def test_a_tampered_plan_is_refused_before_any_request(edited, tamper):
    command = edited.command("saved")
    rewrite(edited.root / "plan.json", tamper)
    edited.emulator.requests.clear()
    for result in (edited.run(*command), edited.run("show", "plan.json")):
        assert result.exit_code == 4 and "does not match its digest" in result.stderr
    assert not edited.emulator.requests


def test_a_plan_of_a_newer_format_asks_for_an_upgrade(edited):
    command = edited.command("saved")
    rewrite(edited.root / "plan.json", lambda plan: plan.update(format=3, novelty=[]))
    result = edited.run(*command)
    assert result.exit_code == 1 and "format 3 is newer" in result.stderr and "Upgrade" in result.stderr


@pytest.mark.parametrize("mode", ["saved", "digest"])
@pytest.mark.parametrize("other", ["org", "sandbox"])
def test_a_plan_is_bound_to_its_org_and_sandbox(rig, mode, other):
    rig.write(SMALL)
    command = rig.command(mode)
    if other == "org":
        rig.environ["AEP_ORG_ID"] = "other@AdobeOrg"
    else:
        rig.configure("environments: {dev: {sandbox: prod}}")
    result = rig.run(*command)
    assert result.exit_code == 4 and not rig.writes()
    assert ("The plan is for" if mode == "saved" else "digest is now") in result.stderr


def test_a_saved_plan_chooses_its_environment(rig):
    rig.write(SMALL)
    rig.configure("default_environment: prod\nenvironments: {dev: {sandbox: dev}, prod: {sandbox: prod}}")
    command = rig.command("saved", "--env", "dev")
    assert rig.run(*command, "--env", "prod").exit_code == 4
    assert rig.run(*command).exit_code == 0
    assert {request.sandbox for request in rig.writes()} == {"dev"}


def test_a_digest_pins_a_saved_plan_against_a_swap(edited):
    digest = edited.command("digest")[-1]
    assert edited.run("apply", "plan.json", "--digest", "f" * 64).exit_code == 4
    assert not edited.writes()
    assert edited.run("apply", "plan.json", "--digest", f" {digest.upper()}\n").exit_code == 0


@pytest.mark.parametrize("digest", ["", "abc123", "../" * 21 + "x"])
def test_a_digest_that_is_none_approves_nothing(edited, digest):
    result = edited.run("apply", "--yes", "--digest", digest)
    assert result.exit_code == 4 and "all 64 characters" in result.stderr and not edited.emulator.requests


def test_a_digest_does_not_cover_a_later_edit_of_the_files(edited):
    command = edited.command("digest")
    edited.edit("level: int", "level: int\n  sneaked: string")
    result = edited.run(*command)
    assert result.exit_code == 4 and "_tenant.sneaked" in result.stderr and not edited.writes()


def half_applied(rig):
    rig.write(SMALL)
    command = rig.command("digest")
    rig.fail_at_write(2, Fault("403"))
    assert rig.run(*command, *ONE_AT_A_TIME).exit_code == 1
    return command


def test_a_digest_run_keeps_its_plan_until_it_is_done(rig):
    command = half_applied(rig)
    assert len(unfinished(rig)) == 1
    assert "2 steps done, 2 already done" in rig.run(*command).stdout and not unfinished(rig)


MISHAPS = {
    "lost": lambda rig: unfinished(rig)[0].unlink(),
    "damaged": lambda rig: unfinished(rig)[0].write_text("{"),
    "files edited": lambda rig: rig.edit("points: int", "points: long"),
}


@pytest.mark.parametrize("mishap", MISHAPS)
def test_without_its_kept_plan_a_digest_run_cannot_go_on(rig, mishap):
    command = half_applied(rig)
    MISHAPS[mishap](rig)
    result = rig.run(*command)
    assert result.exit_code == 4 and ".schemasync/unfinished" in result.stderr


@pytest.mark.parametrize("given", ["never", "to plan", "to apply", "in the project file"])
def test_a_saved_plan_needs_its_approvals(small, given):
    allow = ("--allow", "remove-field")
    small.edit("  points: int\n", "")
    assert small.run("plan", "--out", "plan.json", *allow * (given == "to plan")).exit_code == 3 * (given != "to plan")
    if given == "in the project file":
        small.configure("environments: {dev: {sandbox: dev, allow: [{rule: remove-field, resource: Loyalty}]}}")
    result = small.run("apply", "plan.json", "--yes", *allow * (given == "to apply"))
    assert (result.exit_code, "points" in fields(small)) == ((3, True) if given == "never" else (0, False))


def test_a_digest_is_no_approval(small):
    small.edit("  points: int\n", "")
    command = small.command("digest", "--allow", "remove-field")
    assert small.run(*command[:3]).exit_code == 3
    assert not small.writes() and not unfinished(small)
    assert small.run(*command).exit_code == 0


def test_nothing_approves_a_blocked_plan(small):
    small.ingest("Members")
    small.edit("  points: int\n", "")
    assert small.run("plan", "--out", "plan.json").exit_code == 3
    rewrite(small.root / "plan.json", lambda plan: plan["changes"][0].update(approved=True))
    assert small.run("apply", "plan.json", "--allow", "remove-field").exit_code == 3
    assert not small.writes()


def test_a_saved_plan_is_applied_whole(edited):
    result = edited.run(*edited.command("saved"), "--target", "Card")
    assert result.exit_code == 1 and "--target" in result.stderr and not edited.writes()


def test_without_a_terminal_a_piped_yes_is_no_answer(edited):
    result = edited.run("apply", input="y\n")
    assert result.exit_code == 1 and "PLAN, --digest or --yes" in result.stderr and not edited.emulator.requests


@pytest.mark.parametrize(("answer", "applied"), [(b"y\n", True), (b"n\n", False), (b"\n", False), (b"", False)])
def test_the_prompt_follows_the_plan_and_defaults_to_no(edited, answer, applied):
    result = edited.run("apply", input=Terminal(answer))
    assert result.output.index("_tenant.level") < result.output.index('Apply this to the sandbox "dev"?')
    assert (result.exit_code, bool(edited.writes())) == ((0, True) if applied else (1, False))


def test_the_prompt_counts_what_cannot_be_undone(rig):
    rig.copy_example()
    irreversible = [change for change in rig.plan().changes if change.rule == "enable-profile"]
    result = rig.run("apply", input=Terminal(b"n\n"))
    assert f"{len(irreversible)} changes cannot be undone. Apply this" in result.stderr


def test_the_prompt_for_safe_changes_only_asks(edited):
    assert edited.run("apply", input=Terminal(b"n\n")).stderr.startswith("Apply this")


def test_there_is_no_prompt_when_there_is_nothing_to_do(small):
    result = small.run("apply", input=Terminal(b""))
    assert result.exit_code == 0 and "Apply this" not in result.output


def test_an_edit_while_the_prompt_waits_is_noticed(edited, monkeypatch):
    edit = {"op": "replace", "path": "/description", "value": "Edited"}
    monkeypatch.setattr("click.confirm", lambda *_, **__: edited.patch_live("fieldgroups", "Loyalty", edit))
    assert edited.run("apply", input=Terminal()).exit_code == 4
    assert "level" not in fields(edited)
