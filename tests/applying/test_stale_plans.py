"""What may happen to a sandbox between plan and apply, and between apply's checks and its write."""

import json

import pytest

from schemasync.emulator import Fault
from tests.applying.models import TENANT
from tests.applying.rig import is_patch, tenant_object
from tests.support import PROFILE

NEW_FIELD = {"op": "add", "path": f"{TENANT}/properties/fromUi", "value": {"type": "string"}}
DESCRIBED = {"op": "replace", "path": "/description", "value": "Edited"}
REMOVING = ("--allow", "remove-field")


def add_level(rig):
    rig.edit("points: int", "points: int\n  level: int")


def identity(rig):
    (found,) = rig.descriptors()
    return found


def in_registry(rig, action):
    with rig.sandbox() as sandbox:
        action(sandbox.registry)


def change_identity(rig):
    old = identity(rig)
    in_registry(rig, lambda registry: registry.replace_descriptor(old["@id"], old | {"xdm:namespace": "Phone"}))


def delete_identity(rig):
    in_registry(rig, lambda registry: registry.delete_descriptor(identity(rig)["@id"]))


def add_identity(rig):
    body = {key: value for key, value in identity(rig).items() if key.startswith(("xdm:", "@type"))}
    in_registry(rig, lambda registry: registry.create_descriptor(body | {"xdm:sourceProperty": "/_acme/card/brand"}))


def add_schema(rig, *titles):
    refs = [PROFILE, *(rig.live("fieldgroups", title)["$id"] for title in titles)]
    body = {"title": "Leads", "type": "object", "allOf": [{"$ref": ref} for ref in refs]}
    in_registry(rig, lambda registry: registry.create("schemas", body))


def delete_schema(rig):
    delete_identity(rig)
    in_registry(rig, lambda registry: registry.delete("schemas", rig.live("schemas", "Members")["$id"]))


def refused(rig, command):
    rig.emulator.requests.clear()
    result = rig.run(*command)
    assert result.exit_code == 4 and "Nothing was written" in result.stderr and not rig.writes(), result.output
    return result.stderr


MOVES = {
    "add _tenant.fromUi": lambda rig: rig.patch_live("fieldgroups", "Loyalty", NEW_FIELD),
    '"Loyalty" was edited': lambda rig: rig.patch_live("fieldgroups", "Loyalty", DESCRIBED | {"path": "/title"}),
    '"Card" was edited': lambda rig: rig.patch_live("datatypes", "Card", DESCRIBED),
    '"Members" was edited': lambda rig: rig.patch_live("schemas", "Members", DESCRIBED),
    '"Members" has an edited xdm:descriptorIdentity on /_acme/email': change_identity,
    '"Members" lost its xdm:descriptorIdentity': delete_identity,
    '"Members" has a new xdm:descriptorIdentity on /_acme/card/brand': add_identity,
    '"Leads" now uses "Loyalty"': lambda rig: add_schema(rig, "Loyalty"),
    '"Members" was deleted': delete_schema,
}


@pytest.mark.parametrize("message", MOVES)
def test_an_edit_to_what_the_plan_assumed_is_named(small, message):
    add_level(small)
    saved, by_digest = small.command("saved"), small.command("digest")
    MOVES[message](small)
    assert message in refused(small, saved)
    assert "digest is now" in refused(small, by_digest)


def test_a_title_that_was_taken_meanwhile_is_not_adopted(small):
    small.write(f"kind: schema\ntitle: Leads\nclass: {PROFILE}\nfieldgroups: [Loyalty]", "leads.yaml")
    command = small.command("saved", "--allow", "possible-retitle")
    add_schema(small)
    assert '"Leads" was created with other content' in refused(small, command)


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        ({}, '"CRM" holds data. remove-field in "Loyalty" would now be blocked'),
        ({"data": False, "profile": True}, '"CRM" is enabled for Profile'),
        ({"data": False}, "would now need `empty-dataset` approved"),
    ],
)
def test_a_dataset_that_changes_a_verdict_is_named(small, dataset, message):
    small.edit("  points: int\n", "")
    saved, by_digest = small.command("saved", *REMOVING), small.command("digest", *REMOVING)
    small.ingest("Members", name="CRM", **dataset)
    assert message in refused(small, saved)
    assert refused(small, by_digest)


def test_data_in_a_dataset_that_was_approved_as_empty_is_noticed(small):
    small.ingest("Members", data=False)
    small.edit("  points: int\n", "")
    command = small.command("saved", *REMOVING, "--allow", "empty-dataset")
    small.ingest("Members")
    assert "would now be blocked" in refused(small, command)


def test_a_lock_that_was_configured_meanwhile_counts(small):
    small.edit("  points: int\n", "")
    command = small.command("saved", *REMOVING)
    small.configure("environments: {dev: {sandbox: dev, lock: always}}")
    assert "lock: always" in refused(small, command)


def test_an_unreadable_catalog_stops_a_removal_without_making_the_plan_stale(small):
    small.edit("  points: int\n", "")
    command = small.command("saved", *REMOVING)
    small.emulator.inject(Fault("403", path="/catalog/"))
    result = small.run(*command)
    assert result.exit_code == 1 and "Catalog could not be read" in result.stderr and not small.writes()
    assert small.run(*command).exit_code == 0


HARMLESS = {
    "data": lambda rig: rig.ingest("Members"),
    "eTag": lambda rig: rig.emulator.refresh_etags("dev"),
    "version": lambda rig: rig.patch_live("fieldgroups", "Loyalty"),
    "unrelated schema": add_schema,
}


@pytest.mark.parametrize("mode", ["saved", "digest"])
@pytest.mark.parametrize("event", HARMLESS)
def test_what_changes_no_content_and_no_verdict_leaves_a_plan_valid(small, mode, event):
    add_level(small)
    command = small.command(mode)
    HARMLESS[event](small)
    assert small.run(*command).exit_code == 0
    assert not small.plan().changes


def test_an_edit_after_the_checks_is_seen_just_before_the_patch(small):
    add_level(small)
    command = small.command("saved")
    small.before(lambda request: "/mixins/" in request.path, lambda: MOVES["add _tenant.fromUi"](small))
    result = small.run(*command)
    assert result.exit_code == 4 and "add _tenant.fromUi" in result.stdout and "Plan again" in result.stderr
    assert "level" not in tenant_object(small.live("fieldgroups", "Loyalty"))["properties"]


def test_an_edit_during_the_wait_after_a_429_is_seen_too(small):
    add_level(small)

    def edit_and_throttle():
        small.patch_live("fieldgroups", "Loyalty", NEW_FIELD)
        small.emulator.inject(Fault("429-retry-after", seconds=100))

    small.before(is_patch, edit_and_throttle)
    assert small.run("apply", "--yes").exit_code == 4
    assert "level" not in tenant_object(small.live("fieldgroups", "Loyalty"))["properties"]


@pytest.mark.parametrize("wanted", ["{namespace: Email, primary: true}", None])
def test_a_descriptor_is_read_again_before_it_is_replaced_or_deleted(small, wanted):
    add_level(small)
    small.edit(*("{namespace: Email}", wanted) if wanted else ("identities:\n  _tenant.email: {namespace: Email}", ""))
    command = small.command("saved", "--allow", "change-key", "--allow", "remove-descriptor")
    listings = iter([False, True])
    small.before(lambda request: "/descriptors" in request.path and next(listings), lambda: change_identity(small))
    result = small.run(*command)
    assert result.exit_code == 4 and "has an edited xdm:descriptorIdentity" in result.stdout
    assert identity(small)["xdm:namespace"] == "Phone"


@pytest.mark.parametrize(("old", "new"), [("code", "code, name"), ("code, name", "code"), ("", "code")])
def test_what_a_schema_inherits_from_our_own_change_to_its_class_is_no_edit(rig, old, new):
    def files(required, description):
        fields = {name: {"type": "string", "required": name in required} for name in ("code", "name")}
        root = {"_tenant": {"type": "object", "required": bool(required), "fields": fields}}
        rig.write(f"kind: class\ntitle: Shop\nbehavior: record\nroot_fields: {json.dumps(root)}", "class.yaml")
        rig.write(f"kind: schema\ntitle: Shops\nclass: Shop\ndescription: {description}")

    files(old, "Before")
    rig.apply()
    files(new, "After")
    assert len(rig.apply().done) == 2
    assert not rig.plan().changes
