"""A listing may lack things, and a resource may be served without some of its fields."""

import json

import pytest

from schemasync.emulator import Emulator, Fault
from tests.acceptance.definitions import deploy, group, members, only, primary, schema, table, write
from tests.applying.rig import Rig

LOYALTY = group("Loyalty", "mail: string, salary: int")
WITHOUT_SALARY = group("Loyalty", "mail: string")
TABLE = table(
    "Orders", "id: {type: string, required: true}, at: {type: long, required: true}",
    primary_key=["id"], version_field="at",
)  # fmt: skip
HIDE = Fault("hidden-field", target="Loyalty", field="salary")


def verdicts(plan):
    return [(change.rule, change.verdict) for change in plan.changes]


def test_an_unlisted_schema_that_catalog_names_still_locks(rig):
    deploy(rig, LOYALTY, members())
    rig.ingest("Members")
    rig.emulator.inject(Fault("unlisted", target="Members"))
    write(rig, WITHOUT_SALARY)
    assert verdicts(rig.plan()) == [("remove-field", "blocked")]


def test_an_unlisted_schema_that_a_descriptor_names_is_seen_with_its_parts(rig):
    deploy(rig, LOYALTY, members(identities=primary("mail"), profile=True))
    rig.emulator.inject(Fault("unlisted"))
    assert rig.plan().changes == []
    assert rig.run("drift").exit_code == 0
    write(rig, WITHOUT_SALARY)
    assert verdicts(rig.plan()) == [("remove-field", "blocked")]


@pytest.mark.parametrize("command", [("plan", "--detailed-exitcode"), ("drift",)])
def test_an_unlisted_schema_that_catalog_names_is_not_created_again(rig, command):
    deploy(rig, LOYALTY, members())
    rig.ingest("Members")
    rig.emulator.inject(Fault("unlisted", target="Members"))
    assert rig.run(*command).exit_code == 0


@pytest.mark.parametrize("named_by", ["Catalog", "a descriptor"])
def test_an_unlisted_schema_is_pulled(rig, named_by):
    if named_by == "Catalog":
        deploy(rig, LOYALTY, members())
        rig.ingest("Members")
    else:
        deploy(rig, LOYALTY, members(identities=primary("mail")))
    rig.emulator.inject(Fault("unlisted", target="Members"))
    write(rig, LOYALTY)
    assert rig.run("pull").exit_code == 0
    assert len(rig.resources()) == 2


def test_an_unlisted_schema_is_patched(rig):
    deploy(rig, LOYALTY, members(identities=primary("mail")))
    rig.emulator.inject(Fault("unlisted", target="Members"))
    write(rig, LOYALTY, members(identities=primary("mail"), description="New"))
    assert [step.action for step in rig.apply().done] == ["patch"]


def test_an_unlisted_descriptor_is_confirmed_by_its_id_and_never_doubled(rig):
    rig.emulator.inject(Fault("unlisted-descriptor"))
    write(rig, TABLE)
    assert len(rig.apply().done) == 3
    assert rig.apply().done == []
    assert not rig.slept
    rig.calm()
    assert len(rig.descriptors()) == 2


def test_an_unlisted_descriptor_whose_reply_was_lost_is_confirmed_by_the_refusal_of_its_repeat(rig):
    rig.emulator.inject(Fault("unlisted-descriptor"))
    rig.emulator.inject(Fault("504", "after", "POST", "/descriptors", skip=1))
    write(rig, TABLE)
    rig.apply()
    rig.calm()
    assert len(rig.descriptors()) == 2


def test_descriptors_at_the_edge_of_a_page_are_seen(rig):
    names = [f"f{number}" for number in range(7)]
    wide = group("Loyalty", ", ".join(f"{name}: string" for name in names))
    rig.emulator.inject(Fault("page-gap", page_size=2))
    deploy(rig, wide, members(identities={f"_tenant.{name}": "Email" for name in names}))
    assert rig.plan().changes == [] and not rig.slept
    write(rig, wide, members())
    assert len(rig.apply(allow=["remove-descriptor"]).done) == len(names)
    rig.calm()
    assert rig.descriptors() == []


@pytest.mark.parametrize("command", [("plan",), ("apply", "--yes"), ("drift",)])
def test_a_partly_hidden_resource_is_an_error_and_no_difference(rig, command):
    deploy(rig, LOYALTY, members())
    rig.emulator.inject(HIDE)
    result = rig.run(*command)
    assert result.exit_code == 1 and "access labels hide" in result.output
    assert "salary" not in result.output and not rig.writes()


def test_describe_and_records_check_say_that_fields_are_hidden(rig):
    deploy(rig, LOYALTY, members())
    (rig.root / "pay.json").write_text('{"_acme": {"mail": "a@example.com", "salary": 1}}')
    commands = [("describe", "Members"), ("records", "check", "Members", "pay.json", "--env", "dev")]
    assert ["access labels" in rig.run(*command).output for command in commands] == [False, False]

    rig.emulator.inject(HIDE)

    for command in commands:
        assert '"Loyalty" has fields that access labels hide' in rig.run(*command).output


def test_drift_advises_no_apply_that_a_partly_hidden_resource_would_stop(rig):
    deploy(rig, LOYALTY, members())
    rig.emulator.inject(HIDE)
    write(rig, LOYALTY, members(description="New"))
    (difference,) = json.loads(rig.run("drift", "--format", "json").stdout)["environments"][0]["differences"]
    assert ", once " in difference["remedy"]


@pytest.mark.parametrize("moment", ["before the run", "before the write"])
def test_a_resource_that_became_partly_hidden_is_not_written(rig, moment):
    deploy(rig, LOYALTY, members())
    write(rig, group("Loyalty", "mail: string, salary: int, tier: string"), members())
    command = rig.command("saved")
    if moment == "before the run":
        rig.emulator.inject(HIDE)
    else:
        rig.before(lambda request: "/fieldgroups/" in request.path, lambda: rig.emulator.inject(HIDE))
    result = rig.run(*command)
    assert result.exit_code == 4 and "access labels hide" in result.output
    assert not rig.writes()


@pytest.mark.parametrize("options", [(), ("--overwrite",)])
def test_pull_takes_nothing_from_a_partly_hidden_resource(rig, options):
    deploy(rig, LOYALTY, members())
    rig.emulator.inject(HIDE)
    before = rig.resources()
    assert "access labels hide" in rig.run("pull", *options).stdout
    assert rig.resources() == before


LEAVING_OUT = members(only("Loyalty", "_tenant.mail"))


@pytest.fixture(params=[False, True], ids=["the registry accepts", "the registry refuses"])
def hiding(request, tmp_path, monkeypatch):
    """A schema leaves out the field that the files now remove."""
    rig = Rig(tmp_path, monkeypatch, Emulator(lock_hidden_fields=request.param))
    rig.refuses = request.param
    with rig.emulator:
        deploy(rig, LOYALTY, LEAVING_OUT, schema("Staff", "Loyalty", display={"_tenant.salary": {"title": "Pay"}}))
        write(rig, WITHOUT_SALARY, LEAVING_OUT, schema("Staff", "Loyalty"))
        yield rig


ALLOW = ("--allow=remove-field", "--allow=remove-descriptor")


def test_a_field_that_a_locked_schema_leaves_out_needs_a_further_approval(hiding):
    hiding.ingest("Members")
    start = hiding.state()
    assert ("hidden-field", "approve") in verdicts(hiding.plan())
    assert hiding.run("apply", "--yes", *ALLOW).exit_code == 3

    result = hiding.run("apply", "--yes", *ALLOW, "--allow=hidden-field")
    if hiding.refuses:
        assert "treats the schema as locked" in result.stdout and hiding.state() == start
    else:
        assert result.exit_code == 0 and hiding.plan().changes == []


def test_a_plan_goes_stale_when_the_schema_that_leaves_the_field_out_gets_data(hiding):
    assert ("hidden-field", "approve") not in verdicts(hiding.plan())
    command = hiding.command("saved", *ALLOW)
    hiding.ingest("Members")
    result = hiding.run(*command)
    assert result.exit_code == 4 and 'hidden-field in "Loyalty" would now need approval' in result.stderr
    assert not hiding.writes()
