"""After a refused write, the descriptors that were released for it are there again."""

import pytest
import yaml
from werkzeug.wrappers import Response

import schemasync
from schemasync.emulator import Fault
from schemasync.model.rules import APPROVABLE, RULES
from tests.acceptance.definitions import absent, deploy, group, members, overlay, primary, schema, table, write
from tests.applying.rig import ONE_AT_A_TIME, is_patch
from tests.support import EVENT, SANDBOX

ALLOW = [f"--allow={rule}" for rule in APPROVABLE]
APPLY = ("apply", "--yes", *ONE_AT_A_TIME, *ALLOW)

LOYALTY = group("Loyalty", "mail: string, phone: string, shop: string")
WITHOUT_PHONE = group("Loyalty", "mail: string, shop: string")
PHONE = {"_tenant.phone": "Phone"}
SHOPS = [group("Shop", "code: string"), schema("Shops", "Shop", identities=primary("code", "ECID"))]
LINKED = members(identities=primary("mail"), relationships={"_tenant.phone": {"to": "Shops"}})
KEYED = "id: {type: string, required: true}, at: {type: long, required: true}, other: {type: string, required: true}"

#: The definitions before, and the edits that the registry refuses once "Members" has a dataset.
REFUSED = {
    "an identity": ([LOYALTY, members(identities=PHONE)], [WITHOUT_PHONE, members()]),
    "a primary identity": (
        [LOYALTY, members(identities=primary("phone", "Phone"))],
        [WITHOUT_PHONE, members(identities=primary("mail"))],
    ),
    "a primary identity that stepped down": (
        [LOYALTY, members(identities=primary("mail"))],
        [WITHOUT_PHONE, members(identities={"_tenant.mail": "Email"} | primary("shop"))],
    ),
    "a relationship and its reference identity": (
        [*SHOPS, LOYALTY, LINKED],
        [WITHOUT_PHONE, members(identities=primary("mail"))],
    ),
    "labels and display text": (
        [LOYALTY | {"labels": {"_tenant.phone": ["core/C2"]}}, members(display={"_tenant.phone": {"title": "Tel"}})],
        [WITHOUT_PHONE, members()],
    ),
    "a replaced schema": ([LOYALTY, members(identities=PHONE)], [members(base=EVENT)]),
    "a deleted schema": ([*SHOPS, LOYALTY, LINKED], [absent("schema", "Members")]),
    "a table's keys": (
        [table("Members", KEYED, primary_key=["id"], version_field="at")],
        [table("Members", KEYED.partition("}, ")[2], primary_key=["other"], version_field="at")],
    ),
}


def prepare(rig, name):
    """Edit the files, with a dataset that Catalog does not list. Returns the sandbox's state."""
    before, edits = REFUSED[name]
    deploy(rig, *before)
    rig.ingest("Members")
    rig.emulator.inject(Fault("unlisted-dataset"))
    write(rig, *overlay(before, edits))
    return rig.state()


def refuse(rig, matches, status):
    def hook(request, answer):
        if matches(request):
            return request.reply(Response('{"title": "No"}', status, content_type="application/json"))
        return answer()

    rig.emulator.hook = hook


@pytest.mark.parametrize("name", REFUSED)
def test_a_locked_schema_keeps_what_was_released(rig, name):
    start = prepare(rig, name)
    result = rig.run(*APPLY)
    assert result.exit_code == 1, result.output
    assert rig.state() == start
    assert "Failed:" in result.stdout and "Put back" in result.stdout
    assert "The registry treats the schema as locked." in result.stdout
    assert any(rule.way_round in result.stdout.partition("Failed:")[2] for rule in RULES.values() if rule.way_round)
    assert "again to finish" not in result.output and not rig.slept


def test_an_approved_empty_dataset_that_does_lock_loses_no_identity(rig):
    deploy(rig, LOYALTY, members(identities=PHONE))
    rig.ingest("Members", data=False)
    start = rig.state()
    write(rig, WITHOUT_PHONE, members())
    with pytest.raises(schemasync.ApplyError, match=r"(?s)XDM-1536.*Do not deprecate.*Put back: create identity"):
        rig.apply(allow=["remove-field", "remove-descriptor", "empty-dataset"])
    assert rig.state() == start


def test_a_descriptor_that_was_split_covers_all_its_paths_again(rig):
    deploy(rig, LOYALTY, members())
    paths = ["/_acme/phone", "/_acme/shop"]
    body = {"@type": "xdm:descriptorDeprecated", "xdm:sourceVersion": 1, "xdm:sourceProperty": paths}
    with rig.sandbox() as sandbox:
        sandbox.registry.create_descriptor(body | {"xdm:sourceSchema": rig.live("schemas", "Members")["$id"]})
    rig.ingest("Members")
    rig.emulator.inject(Fault("unlisted-dataset"))
    write(rig, WITHOUT_PHONE, members(deprecated_fields=["_tenant.shop"]))
    assert "Put back" in rig.run(*APPLY).stdout
    assert [raw["xdm:sourceProperty"] for raw in rig.descriptors()] == [paths]


@pytest.mark.parametrize(("status", "advises_rerun"), [(400, False), (403, True), (409, False), (422, False)])
def test_any_definite_refusal_puts_back(rig, status, advises_rerun):
    start = prepare(rig, "an identity")
    refuse(rig, is_patch, status)
    result = rig.run(*APPLY)
    assert rig.state() == start
    assert ("Run the same command again" in result.stderr) == advises_rerun
    assert "as locked" not in result.stdout


@pytest.mark.parametrize("name", REFUSED)
def test_what_an_earlier_run_released_is_put_back(rig, name):
    start = prepare(rig, name)
    command = rig.command("saved", *ALLOW)
    refuse(rig, lambda request: request.writes and "/descriptors" not in request.path, 503)
    first = rig.run(*command)
    assert "Put back" not in first.stdout and rig.state() != start
    rig.emulator.hook = None
    assert "Put back" in rig.run(*command).stdout
    assert rig.state() == start


@pytest.mark.parametrize("mode", ["saved", "digest"])
@pytest.mark.parametrize("name", REFUSED)
def test_the_same_plan_runs_again_after_a_put_back(rig, name, mode):
    start = prepare(rig, name)
    command = rig.command(mode, *ALLOW)
    for _ in range(2):
        assert rig.run(*command).exit_code == 1
        assert rig.state() == start
    without_dataset = rig.documents()
    rig.emulator.reset(SANDBOX)
    rig.emulator.load(without_dataset, SANDBOX)
    result = rig.run(*command)
    assert result.exit_code == 0, result.output
    assert rig.plan().changes == []


def test_a_descriptor_that_the_plan_creates_again_is_released_again_after_a_put_back(rig):
    both = members("A", "B", identities={"_tenant.x": "Email"})
    deploy(rig, group("A", "a: int, x: string, p: int"), group("B", "b: int, q: int"), both)
    write(rig, group("A", "a: int, q: date"), group("B", "b: int, x: string, p: date"), both)
    command = rig.command("saved", *ALLOW)
    actions = [step.action for step in schemasync.load_plan(rig.root / "plan.json").steps if step.kind == "descriptor"]
    assert actions == ["delete", "create"]
    refuse(rig, is_patch, 400)
    assert "Put back" in rig.run(*command).stdout
    rig.calm()
    result = rig.run(*command)
    assert result.exit_code == 0, result.output
    assert rig.plan().changes == []


@pytest.mark.parametrize("field_goes", [True, False])
def test_nothing_is_put_back_for_a_write_that_went_through(rig, field_goes):
    others = [group("Other", "a: int, b: int"), schema("Others", "Other")]
    deploy(rig, LOYALTY, members(identities=PHONE), *others)
    rig.ingest("Others")
    rig.emulator.inject(Fault("unlisted-dataset"))
    write(rig, WITHOUT_PHONE if field_goes else LOYALTY, members(), group("Other", "a: int"), others[1])
    result = rig.run(*APPLY)
    assert "XDM-1536" in result.stdout and "ut back" not in result.stdout
    assert rig.descriptors() == []


def test_an_update_that_made_way_for_nothing_stays(rig):
    deploy(rig, LOYALTY, members(display={"_tenant.phone": {"title": "Tel"}}))
    write(rig, LOYALTY, members(display={"_tenant.phone": {"title": "Telephone"}}, identities=primary("mail")))
    refuse(rig, lambda request: request.method == "POST" and "/descriptors" in request.path, 400)
    assert "Put back" not in rig.run(*APPLY).stdout
    assert "Telephone" in str(rig.descriptors())


def test_a_primary_identity_comes_back_when_its_successor_is_refused(rig):
    deploy(rig, LOYALTY, members(identities=primary("mail")))
    start = rig.state()
    write(rig, LOYALTY, members(identities={"_tenant.mail": "Email"} | primary("shop")))
    refuse(rig, lambda request: request.method == "POST" and "/descriptors" in request.path, 400)
    assert "Put back" in rig.run(*APPLY).stdout
    assert rig.state() == start


def test_a_custom_namespace_keeps_its_spelling(rig):
    rig.emulator.add_namespace("crmID", SANDBOX)
    deploy(rig, LOYALTY, members(identities={"_tenant.phone": "crmID"}))
    write(rig, WITHOUT_PHONE, members())
    refuse(rig, is_patch, 400)
    rig.run(*APPLY)
    assert [raw["xdm:namespace"] for raw in rig.descriptors()] == ["crmID"]


@pytest.mark.parametrize("name", [name for name in REFUSED if "stepped" not in name])
def test_what_cannot_be_put_back_is_printed_as_yaml_that_brings_it_back(rig, name):
    start = prepare(rig, name)
    refuse(rig, lambda request: request.method == "POST" and "/descriptors" in request.path, 403)
    output = rig.run(*APPLY).stdout
    assert "Could not be put back" in output and "XDM-15" in output

    printed = []
    for line in output.partition("and apply:\n")[2].splitlines():
        if not line.startswith("    "):
            break
        printed.append(line.removeprefix("    "))
    missing = {document["title"]: document for document in yaml.safe_load_all("\n".join(printed))}
    sections = ("identities", "relationships", "labels", "display", "primary_key", "version_field")
    definitions = []
    for definition in REFUSED[name][0]:
        lost = missing.get(definition["title"], {})
        for key in lost.keys() & sections:
            if isinstance(lost[key], dict):
                lost[key] = {p: v for p, v in definition[key].items() if p not in lost[key]} | lost[key]
        definitions.append(definition | lost)
    assert missing
    rig.calm()
    write(rig, *definitions)
    rig.apply()
    assert rig.state() == start
