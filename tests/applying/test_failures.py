"""What apply does and says when a call fails."""

import re

import pytest
from werkzeug.wrappers import Response

import schemasync
from schemasync.emulator import Fault
from tests.applying.models import SMALL
from tests.applying.rig import ONE_AT_A_TIME, is_patch

APPLY = ("apply", "--yes", *ONE_AT_A_TIME)


def test_the_summary_says_what_was_done_what_failed_and_what_was_not_tried(rig):
    rig.write(SMALL)
    rig.fail_at_write(1, Fault("403"))
    result = rig.run(*APPLY)
    summary = re.sub("Request id: .*", "Request id", result.stdout[result.stdout.index("Done:") :]).splitlines()
    assert summary[:5] == [
        "Done:",
        '  create datatype "Card"',
        "Failed:",
        '  create fieldgroup "Loyalty"',
        "    POST /data/foundation/schemaregistry/tenant/fieldgroups failed: HTTP 403 XDM-2010-403",
    ]
    assert "      Request id" in summary
    assert summary[-4:] == [
        "Not tried:",
        '  create schema "Members"',
        '  create identity (Email) on _tenant.email of "Members"',
        "Apply stopped: 1 step done, 1 failed, 2 not tried.",
    ]
    assert result.exit_code == 1 and "Run the same command again" in result.stderr


def test_a_bug_in_a_step_still_gives_the_summary(rig, monkeypatch):
    rig.write(SMALL)
    monkeypatch.setattr("schemasync.applying.writers.DescriptorWriter.send", lambda _: {}["private"])
    result = rig.run(*APPLY)
    assert "This is a bug in schemasync: KeyError" in result.stdout and "3 steps done, 1 failed" in result.stdout
    assert result.exit_code == 1 and "private" not in result.output


@pytest.mark.parametrize(
    ("kind", "sends", "announcement"),
    [("504", 3, "sending it again"), ("drop", 3, "sending it again"), ("429", 8, "retrying in")],
)
def test_resends_are_bounded_and_announced(rig, kind, sends, announcement):
    rig.write(SMALL)
    rig.emulator.inject(Fault(kind, method="POST", path="/datatypes", times=1000))
    result = rig.run(*APPLY)
    assert (result.exit_code, len(rig.writes())) == (1, sends)
    assert result.stderr.count(announcement) == sends - 1
    assert result.stderr.count("reading again in") + result.stderr.count("retrying in") == len(rig.slept)


@pytest.mark.parametrize("kind", ["504", "html", "drop", "timeout"])
def test_a_write_that_succeeded_behind_an_error_is_not_sent_again(small, kind):
    small.edit("points: int", "points: {type: int, required: true}")
    small.emulator.inject(Fault(kind, "after", "PATCH", seconds=0))
    result = small.run(*APPLY)
    assert "Applied and verified: 1 step done." in result.stdout and len(small.writes()) == 1


def test_a_write_that_cannot_be_read_back_is_reported_as_unconfirmed(rig):
    rig.write(SMALL)
    rig.fail_at_write(0, Fault("504", "after", times=1000))
    result = rig.run(*APPLY)
    assert "The write may have happened" in result.stdout and "Reading it back failed too" in result.stdout
    assert len(rig.writes()) == 1


def test_a_token_that_expires_again_and_again_is_renewed(rig):
    rig.write(SMALL)
    for collection in ("datatypes", "fieldgroups", "schemas", "descriptors"):
        rig.emulator.inject(Fault("expire-token", method="POST", path=f"/{collection}"))
    result = rig.run(*APPLY)
    assert result.exit_code == 0 and result.stderr.count("retrying with a new token") == 4


def test_a_given_token_that_expires_stops_the_run_with_advice(rig):
    rig.write(SMALL)
    rig.environ |= {"AEP_CLIENT_SECRET": None, "AEP_ACCESS_TOKEN": "first"}
    rig.fail_at_write(1, Fault("expire-token"))
    result = rig.run(*APPLY)
    assert result.exit_code == 1 and "get a new one" in result.stdout
    rig.environ["AEP_ACCESS_TOKEN"] = "second"
    assert "3 steps done" in rig.run(*APPLY).stdout


@pytest.mark.parametrize("mode", ["yes", "saved"])
@pytest.mark.parametrize("path", ["/tenant/fieldgroups", "/tenant/descriptors"])
@pytest.mark.parametrize("kind", ["403", "500", "repeat-cursor"])
def test_a_listing_that_fails_is_never_taken_for_an_empty_one(small, mode, path, kind):
    small.edit("points: int", "points: int\n  level: int")
    command = small.command(mode)
    small.emulator.inject(Fault(kind, path=path, times=1000))
    result = small.run(*command)
    assert result.exit_code == 1 and path in result.stderr and not small.writes()


def test_a_failed_second_page_is_an_error(small, monkeypatch):
    monkeypatch.setattr("schemasync.platform.cursors.PAGE_SIZE", 1)
    small.write("kind: datatype\ntitle: Address\nfields: {city: string}", "address.yaml")
    small.apply()
    small.edit("brand: string", "brand: string, last: string")
    command = small.command("saved")
    small.emulator.requests.clear()
    small.emulator.inject(Fault("503", path="/tenant/datatypes", skip=1, times=1000))
    result = small.run(*command)
    assert result.exit_code == 1 and "deleted" not in result.output and not small.writes()
    assert any("start=" in request.query for request in small.emulator.requests)


def test_a_403_on_the_lookup_before_a_delete_does_not_count_as_deleted(small):
    small.write("kind: datatype\ntitle: Spare\nfields: {a: string}", "spare.yaml")
    small.apply()
    small.write("kind: datatype\ntitle: Spare\nabsent: true", "spare.yaml")
    small.emulator.inject(Fault("403", method="GET", path="/tenant/datatypes/"))
    result = small.run(*APPLY, "--allow", "delete-resource")
    assert result.exit_code == 1 and "0 steps done, 1 failed" in result.stdout


def test_a_404_from_a_patch_points_at_the_reference(small):
    small.write("kind: fieldgroup\ntitle: Consent\nfields: {optIn: boolean}", "consent.yaml")
    small.apply()
    small.edit("[Loyalty]", "[Loyalty, Consent]")

    def delete_group():
        with small.sandbox() as sandbox:
            sandbox.registry.delete("fieldgroups", small.live("fieldgroups", "Consent")["$id"])

    small.before(is_patch, delete_group)
    result = small.run(*APPLY)
    assert result.exit_code == 1 and "HTTP 404" in result.stdout and "a $ref in the request" in result.stdout
    assert small.live("schemas", "Members")


@pytest.mark.parametrize(
    ("old", "new", "step"),
    [
        ("points: int", "points: int\n  level: int", 'patch fieldgroup "Loyalty"'),
        ("---", "---\nkind: datatype\ntitle: New\nfields: {a: int}\n---", 'create datatype "New"'),
        ("Email}", "Email}\n  _tenant.card.brand: {namespace: Phone}", "create identity (Phone)"),
    ],
)
def test_verification_catches_a_write_that_was_accepted_but_did_not_stick(small, old, new, step):
    small.edit(old, new)
    pretence = Response('{"$id": "https://ns.adobe.com/acme/datatypes/0", "@id": "0"}', content_type="application/json")
    small.emulator.hook = lambda request, answer: request.reply(pretence) if request.writes else answer()
    with pytest.raises(schemasync.ApplyError) as caught:
        small.apply()
    assert caught.value.outcome.unverified.startswith(step)
    assert not isinstance(caught.value, schemasync.StalePlanError)
    small.calm()
    assert len(small.apply().done) == 1
