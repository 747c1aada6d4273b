"""`required:` on a schema."""

import json

import pytest

from tests.acceptance.definitions import PERSON, custom_class, deploy, group, members, schema, write
from tests.interop.views import read_json, succeed
from tests.planning.live_documents import settle
from tests.support import EVENT, NS

CONTACT = f"{NS}/xdm/context/profile-personal-details"
TICKET = group("Ticket", "seat: string")
STRICT = group("Ticket", "seat: string", root_fields="{_tenant: {type: object, required: true}}")
VENUE = custom_class("Venue", "hall: string")
SCHEMAS = {
    "a standard class": (members("Ticket", CONTACT), "personalEmail"),
    "an event": (members("Ticket", base=EVENT), "eventType"),
    "a custom class": (members("Ticket", base="Venue"), "_tenant"),
}


def live_required(workspace):
    names = workspace.live("schemas", "Members").get("required", [])
    return {name.replace("_acme", "_tenant").removeprefix("xdm:") for name in names} - {"@id", "_id", "timestamp"}


def rules(plan):
    return [(change.path, change.rule) for change in plan.changes]


@pytest.mark.parametrize(("plain", "name"), SCHEMAS.values(), ids=SCHEMAS)
def test_a_name_is_created_removed_and_added(workspace, plain, name):
    write(workspace, TICKET, VENUE, plain | {"required": [name]})
    assert settle(workspace).notes == []
    assert live_required(workspace) == {name}
    workspace.ingest("Members")

    write(workspace, TICKET, VENUE, plain)
    assert rules(settle(workspace)) == [(name, "make-optional")]
    assert live_required(workspace) == set()

    write(workspace, TICKET, VENUE, plain | {"required": [name]})
    assert [(change.rule, change.verdict) for change in settle(workspace).changes] == [("add-required", "warn")]
    assert live_required(workspace) == {name}


def test_one_name_replaces_another(workspace):
    deploy(workspace, members(CONTACT, PERSON, required=["person", "homePhone"]))
    write(workspace, members(CONTACT, PERSON, required=["personalEmail", "person"]))

    assert rules(settle(workspace)) == [("homePhone", "make-optional"), ("personalEmail", "add-required")]
    assert live_required(workspace) == {"person", "personalEmail"}


def test_a_field_group_joins_and_its_field_is_required_at_once(workspace):
    deploy(workspace, members(CONTACT))
    write(workspace, members(CONTACT, PERSON, required=["person"]))
    settle(workspace)
    assert live_required(workspace) == {"person"}

    write(workspace, members(CONTACT))
    settle(workspace, "detach-fieldgroup")
    assert live_required(workspace) == set()


def test_extra_says_the_same(workspace):
    deploy(workspace, members(CONTACT, extra={"required": ["personalEmail"]}))
    assert live_required(workspace) == {"personalEmail"}

    write(workspace, members(CONTACT, required=["personalEmail"]))
    assert workspace.plan().changes == []


@pytest.mark.parametrize("path", ["personalEmail.address", "_tenant.seat"])
def test_a_nested_path_is_an_error(workspace, path):
    write(workspace, TICKET, members("Ticket", CONTACT, required=[path]))

    refused = workspace.run("validate")

    assert (refused.exit_code, "Adobe's form for a nested one is not known" in refused.stderr) == (1, True)


def test_a_misspelled_name_gets_a_warning_with_a_suggestion(workspace):
    write(workspace, members(CONTACT, required=["personalEmial"]))

    (note,) = workspace.plan().notes

    assert (note.warning, "`personalEmail`" in note.hint) == (True, True)


def test_an_event_may_list_what_its_class_requires(workspace):
    write(workspace, TICKET, members("Ticket", base=EVENT, required=["_id", "timestamp"]))
    settle(workspace)

    write(workspace, TICKET, members("Ticket", base=EVENT))
    assert workspace.plan().changes == []


def test_what_a_part_requires_is_neither_drift_nor_pulled(served):
    deploy(served, STRICT, members("Ticket"))
    served.patch_live("schemas", "Members", {"op": "add", "path": "/required", "value": ["_acme"]})
    assert served.run("drift").exit_code == 0

    write(served, STRICT)
    succeed(served, "pull")

    (pulled,) = (served.root / "schemas").rglob("members.yaml")
    assert "required" not in pulled.read_text()
    assert served.plan().changes == []


@pytest.mark.parametrize("spelling", ["personalEmail", "xdm:personalEmail"])
@pytest.mark.parametrize("own", [{}, {"required": ["homePhone"]}, {"extra": {"required": ["homePhone"]}}], ids=str)
def test_a_name_added_in_the_sandbox_is_drift_and_pull_takes_it(served, spelling, own):
    deploy(served, members(CONTACT, **own))
    names = [*live_required(served), spelling]
    served.patch_live("schemas", "Members", {"op": "add", "path": "/required", "value": names})

    (difference,) = json.loads(served.run("drift", "--format", "json").stdout)["environments"][0]["differences"]
    assert difference["path"] == "personalEmail"
    assert rules(served.plan()) == [("personalEmail", "make-optional")]

    succeed(served, "pull")
    assert served.plan().changes == []


def test_pull_keeps_a_name_that_is_not_applied_yet(served):
    deploy(served, members(CONTACT, required=["homePhone"]))
    write(served, members(CONTACT, required=["homePhone", "personalEmail"]))

    succeed(served, "pull")
    assert rules(served.plan()) == [("personalEmail", "add-required")]

    succeed(served, "pull", "--overwrite")
    assert served.plan().changes == []


@pytest.mark.parametrize(
    "model", [[STRICT, members("Ticket")], [TICKET, members("Ticket", required=["_tenant"])]], ids=["group", "schema"]
)
def test_describe_has_a_row_for_a_required_tenant_object(served, model):
    deploy(served, *model, group("Other", "row: int"), schema("Guests", "Other"))

    def required(title):
        return {field["path"] for field in read_json(served, "describe", title)["fields"] if field["required"]}

    assert ("_tenant" in required("Members"), "_tenant" in required("Guests")) == (True, False)
