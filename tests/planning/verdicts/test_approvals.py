import pytest

from schemasync import ConfigError
from tests.acceptance.definitions import deploy, group, members, write


@pytest.fixture
def removals(workspace):
    card = "card: {type: object, fields: {number: string%s}}"
    deploy(
        workspace,
        group("Loyalty", card % ", cvc: int" + ", cardinal: int"),
        group("Survey", "a: int, b: int"),
        members(),
    )
    write(workspace, group("Loyalty", card % ""), group("Survey", "a: int"), members())
    return workspace


def allow(workspace, entry):
    workspace.configure(f"environments:\n  dev:\n    sandbox: dev\n    allow:\n      - {entry}\n")


def approved(plan):
    return {change.path.removeprefix("_tenant.") for change in plan.changes if change.approved}


@pytest.mark.parametrize(
    ("entry", "covered"),
    [
        ("remove-field", {"card.cvc", "cardinal", "b"}),
        ("{rule: remove-field, resource: Loyalty}", {"card.cvc", "cardinal"}),
        ("{rule: remove-field, resource: Loyalty, path: _tenant.cardinal}", {"cardinal"}),
        ("{rule: remove-field, path: _tenant.card}", {"card.cvc"}),
    ],
)
def test_an_entry_covers_its_resource_and_all_below_its_path(removals, entry, covered):
    allow(removals, entry)

    plan = removals.plan()

    assert approved(plan) == covered
    assert plan.blocked == (len(covered) < 3)
    assert plan.notes == []


@pytest.mark.parametrize(
    "entry", ["change-type", "{rule: remove-field, resource: Members}", "{rule: remove-field, path: _tenant.car}"]
)
def test_an_entry_that_matches_nothing_is_pointed_out(removals, entry):
    allow(removals, entry)

    plan = removals.plan()

    (note,) = plan.notes
    assert approved(plan) == set()
    assert (note.file, note.line) == ("schemasync.yaml", 5)
    assert "matches no change" in note.message


def test_the_flag_approves_and_changes_only_the_end_of_the_digest(removals):
    refused, passed = removals.plan(), removals.plan(allow=["remove-field"])

    assert (refused.blocked, passed.blocked) == (True, False)
    assert refused.digest != passed.digest and passed.has_content_of(refused.digest)


def test_another_environments_entry_approves_nothing(removals):
    removals.configure("environments: {dev: {sandbox: dev}, lab: {sandbox: lab, allow: [remove-field]}}")

    assert approved(removals.plan()) == set()


def test_no_approval_passes_a_blocked_change(removals):
    removals.ingest("Members")

    plan = removals.plan(allow=["remove-field", "empty-dataset"])

    assert plan.blocked
    assert approved(plan) == {"b"}
    assert plan.steps == []


@pytest.mark.parametrize(
    ("rule", "message"), [("remove-feild", "`remove-field`"), ("type-conflict", "nothing approves")]
)
def test_the_flag_takes_only_rules_that_can_be_approved(workspace, rule, message):
    write(workspace, members())

    with pytest.raises(ConfigError, match=message):
        workspace.plan(allow=[rule])
