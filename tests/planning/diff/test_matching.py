"""Which live resource a definition stands for, and which definitions a plan covers."""

import pytest

from schemasync import ConfigError, InvalidFilesError
from tests.acceptance.definitions import absent, datatype, deploy, group, members, schema, write
from tests.planning.live_documents import defined, id_of, live_group, live_schema, load, settle, tenant

LOYALTY = group("Loyalty", "id: string")


def rules(plan):
    return [(change.rule, change.resource) for change in plan.changes]


def test_a_retitle_keeps_the_id_and_serves_an_empty_sandbox_too(workspace):
    retitled = group("Rewards", "id: string", previous_titles=["Loyalty"])
    write(workspace, retitled)
    assert rules(workspace.plan()) == [("create", "Rewards")]
    deploy(workspace, LOYALTY)
    old = workspace.live("fieldgroups", "Loyalty")["$id"]

    write(workspace, retitled)
    (step,) = settle(workspace).steps

    assert step.patch == [{"op": "replace", "path": "/title", "value": "Rewards"}]
    assert workspace.live("fieldgroups", "Rewards")["$id"] == old


def test_the_current_title_outranks_a_previous_one(workspace):
    load(workspace, live_group("Loyalty", 1), live_group("Rewards", 2))
    write(workspace, group("Rewards", "id: string", previous_titles=["Loyalty"]))

    plan = workspace.plan()

    assert plan.changes == []
    assert [resource.title for resource in plan.unmanaged] == ["Loyalty"]


def test_a_title_may_change_only_its_letter_case(workspace):
    deploy(workspace, LOYALTY)
    write(workspace, group("LOYALTY", "id: string", previous_titles=["Loyalty"]))

    assert rules(settle(workspace)) == [("edit-text", "LOYALTY")]


def test_a_repeated_live_title_is_refused_until_ids_choose(workspace):
    load(workspace, live_group(number=1), live_group(number=2))
    write(workspace, LOYALTY)
    with pytest.raises(InvalidFilesError, match="matches several live resources") as refusal:
        workspace.plan()
    assert id_of("mixins", 1) in str(refusal.value)

    write(
        workspace, group("Loyalty", "id: string, tier: int", ids={"dev": id_of("mixins", 2), "prod": id_of("mixins")})
    )
    (step,) = settle(workspace).steps

    assert step.id == id_of("mixins", 2)


def test_ids_manage_a_resource_without_a_title_and_leave_it_so(workspace):
    load(workspace, live_group(""))
    write(workspace, group("Nameless", "id: string, tier: int", ids={"dev": id_of("mixins")}))

    assert rules(settle(workspace)) == [("add-field", "Nameless")]
    assert [document["title"] for document in workspace.listing("fieldgroups")] == [""]


def test_a_reference_to_a_repeated_live_title_is_refused(workspace):
    load(workspace, live_group(number=1), live_group(number=2))
    write(workspace, members())

    with pytest.raises(InvalidFilesError, match='"Loyalty", which several live resources'):
        workspace.plan()


def test_a_live_resource_that_cannot_be_read_still_passes_its_lock_on(workspace):
    deploy(workspace, datatype("Card", "number: string, cvc: int"))
    card = {"$ref": workspace.live("datatypes", "Card")["$id"]}
    broken = live_group(**defined(one=tenant(card=card, x={"type": "string"}), two=tenant(x={"type": "number"})))
    load(workspace, broken, live_schema({"$ref": broken["$id"]}))
    workspace.ingest("Members")
    write(workspace, datatype("Card", "number: string"))

    (change,) = workspace.plan().changes

    assert (change.verdict, change.affects) == ("blocked", ["Members"])


@pytest.mark.parametrize(
    ("new", "ignore"),
    [
        (group("Rewards", "id: string, other: int, more: int"), "[]"),
        (datatype("Rewards", "id: string"), "[]"),
        (group("Rewards", "id: string"), "['Loy*']"),
    ],
    ids=["mostly other fields", "another kind", "ignored"],
)
def test_what_is_no_possible_retitle(workspace, new, ignore):
    deploy(workspace, LOYALTY)
    workspace.configure(f"environments: {{dev: {{sandbox: dev}}}}\nignore: {ignore}")
    write(workspace, new)

    assert rules(workspace.plan()) == [("create", "Rewards")]


def test_a_target_brings_what_it_needs_and_nothing_else(workspace):
    card, survey = datatype("Card", "number: string"), group("Survey", "a: int, b: int")
    deploy(workspace, survey, schema("Answers", "Survey"))
    workspace.ingest("Answers")
    write(workspace, card, group("Loyalty", "card: {ref: Card}"), members(), group("Survey", "a: int"))

    plan = workspace.plan(targets=["Members"])
    workspace.apply(plan)

    assert rules(plan) == [("create", "Card"), ("create", "Loyalty"), ("create", "Members")]
    assert [resource.title for resource in plan.unmanaged] == ["Answers"]
    assert rules(workspace.plan()) == [("remove-field", "Survey")]


def test_a_target_is_still_judged_by_the_schemas_outside_it(workspace):
    deploy(workspace, group("Loyalty", "id: string, tier: int"), members())
    workspace.ingest("Members")
    write(workspace, LOYALTY, members())

    (change,) = workspace.plan(targets=["Loyalty"]).changes

    assert (change.verdict, change.affects) == ("blocked", ["Members"])


def test_a_targeted_delete_is_blocked_by_a_user_outside_the_target(workspace):
    deploy(workspace, LOYALTY, members())
    write(workspace, absent("fieldgroup", "Loyalty"), schema("Members"))

    (change,) = workspace.plan(targets=["Loyalty"]).changes

    assert change.verdict == "blocked"
    assert change.evidence == ['"Members" still refers to it.']


def test_an_unknown_target_gets_a_suggestion(workspace):
    write(workspace, LOYALTY)

    with pytest.raises(ConfigError, match="Did you mean `Loyalty`"):
        workspace.plan(targets=["Loyalti"])
