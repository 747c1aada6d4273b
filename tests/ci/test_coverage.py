"""A fresh plan against the plans that reviews showed. An edit is a pair of old and new text in MODEL."""

import pytest

from schemasync.ci.coverage import Coverage
from tests.support import PROFILE

MODEL = f"""\
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  points: int
  email: string
  phone: string
  level: {{type: string, enum: [gold, silver, tin]}}
---
{{kind: fieldgroup, title: Spare, classes: ["{PROFILE}"], fields: {{spare: int}}}}
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty]
"""
APPROVALS = ["remove-field", "remove-enum-value", "enable-profile", "delete-resource"]


def field(text):
    return "fields:\n", f"fields:\n  {text}\n"


def documents(text):
    return "---\n", f"---\n{text}\n---\n"


def new_group(title, name):
    return documents(f'{{kind: fieldgroup, title: {title}, classes: ["{PROFILE}"], fields: {{{name}: int}}}}')


def member_of(title):
    return "fieldgroups: [Loyalty", f"fieldgroups: [Loyalty, {title}"


def on_members(text):
    return "title: Members\n", f"title: Members\n{text}\n"


TIER, SINCE = field("tier: string"), field("since: date")
NO_POINTS = ("  points: int\n", "")
VISITS = [new_group("Visits", "visits"), member_of("Visits")]
VISITORS = documents(f'{{kind: schema, title: Visitors, class: "{PROFILE}", fieldgroups: [Loyalty]}}')
EMAIL = on_members("identities: {_tenant.email: {namespace: Email}}")
DATASET = documents("{kind: dataset, title: Visitor Rows, schema: Visitors}")


@pytest.fixture
def plan_of(workspace):
    workspace.write(MODEL)
    workspace.apply()

    def plan(*edits, allow=(*APPROVALS, "create-dataset")):
        workspace.write(MODEL)
        for old, new in edits:
            workspace.edit(old, new)
        return workspace.plan(allow=allow)

    return plan


def missing(fresh, *reviews):
    assert fresh.steps and not fresh.blocked
    coverage = Coverage(fresh)
    for reviewed in reviews:
        coverage.add(reviewed)
    return coverage.missing()


SIDE_BY_SIDE = {
    "fields": ([TIER], [SINCE]),
    "field groups of one schema": (VISITS, [new_group("Stays", "stays"), member_of("Stays")]),
    "enum values": ([("[gold,", "[platinum, gold,")], [("tin]", "tin, lead]")]),
    "an enum value added and another removed": ([("[gold,", "[platinum, gold,")], [(", tin]", "]")]),
    "required fields": ([field("a: {type: int, required: true}")], [field("b: {type: int, required: true}")]),
    "a field and a removal": ([TIER], [NO_POINTS]),
    "a field and a descriptor": (VISITS, [EMAIL]),
    "a new schema and a field that reaches it": ([VISITORS], [TIER]),
}


@pytest.mark.parametrize(("first", "second"), SIDE_BY_SIDE.values(), ids=SIDE_BY_SIDE)
def test_two_merges_that_were_reviewed_side_by_side(workspace, plan_of, first, second):
    reviews = [plan_of(*first), plan_of(*second)]

    both = plan_of(*first, *second)
    assert missing(both, *reviews) == []
    assert missing(both, reviews[1]) != []

    workspace.apply(plan_of(*first))
    rest = plan_of(*first, *second)
    assert missing(rest, reviews[1]) == []
    assert missing(rest, reviews[0]) != []


STACKED = {
    "a field of a new group": (VISITS, [("{visits: int}", "{visits: int, nights: int}")]),
    "a new group joins a schema": ([new_group("Visits", "visits")], [member_of("Visits")]),
    "a value of a new enum": ([field("size: {type: string, enum: [s]}")], [("[s]", "[s, m]")]),
    "a descriptor of a new schema": (
        [VISITORS],
        [("title: Visitors,", "title: Visitors, identities: {_tenant.email: {namespace: Email}},")],
    ),
    "a dataset of a new schema": ([VISITORS], [DATASET]),
}


@pytest.mark.parametrize(("first", "second"), STACKED.values(), ids=STACKED)
def test_a_merge_that_was_reviewed_while_the_one_before_it_waited(workspace, plan_of, first, second):
    reviewed = plan_of(*first, *second)
    workspace.apply(plan_of(*first))

    assert missing(plan_of(*first, *second), reviewed) == []


SLIPPED_IN = {
    "another field": ([TIER], [TIER, SINCE]),
    "another type": ([TIER], [field("tier: int")]),
    "a description": ([TIER], [field("tier: {type: string, description: Unseen}")]),
    "a limit less": ([field("tier: {type: string, maxLength: 5}")], [TIER]),
    "another enum value": ([("tin]", "tin, lead]")], [("tin]", "tin, iron]")]),
    "a field less in a new group": ([new_group("Visits", "nights: int, visits")], [new_group("Visits", "visits")]),
    "another field group": (VISITS, [new_group("Visits", "visits"), member_of("Spare")]),
    "an approved removal": ([TIER], [TIER, NO_POINTS]),
    "another namespace": ([EMAIL], [on_members("identities: {_tenant.email: {namespace: Phone}}")]),
    "a delete": ([TIER], [TIER, ("title: Spare,", "title: Spare, absent: true,")]),
    "a dataset": ([VISITORS], [VISITORS, DATASET]),
}


@pytest.mark.parametrize(("reviewed", "merged"), SLIPPED_IN.values(), ids=SLIPPED_IN)
def test_what_no_review_showed_is_missing(plan_of, reviewed, merged):
    assert missing(plan_of(*merged), plan_of(*reviewed)) != []


def test_an_approval_does_not_stretch_to_a_schema_that_the_review_did_not_name(workspace, plan_of):
    reviewed = plan_of(NO_POINTS)
    workspace.apply(plan_of(VISITORS))

    assert missing(plan_of(VISITORS, NO_POINTS), reviewed) == ['remove-field in fieldgroup "Loyalty" _tenant.points']


def test_a_review_counts_only_if_it_was_approved_and_for_this_sandbox(plan_of):
    fresh, elsewhere = plan_of(NO_POINTS), plan_of(NO_POINTS)
    assert missing(fresh, elsewhere) == []
    elsewhere.target.sandbox = "another"

    assert missing(fresh, elsewhere) != []
    assert missing(fresh, plan_of(NO_POINTS, allow=[])) != []


def test_an_edit_in_the_sandbox_is_not_overwritten_on_an_older_review(workspace, plan_of):
    described = on_members("description: From the files.")
    reviewed = plan_of(described)
    workspace.patch_live("schemas", "Members", {"op": "replace", "path": "/description", "value": "From the UI."})

    assert missing(plan_of(described), reviewed) == ['patch schema "Members"']


def test_a_resource_that_was_made_again_is_not_the_one_that_was_reviewed(workspace, plan_of):
    delete = ("title: Spare,", "title: Spare, absent: true,")
    reviewed = plan_of(delete)
    workspace.apply(reviewed)
    workspace.apply(plan_of())

    assert missing(plan_of(delete), reviewed) == ['delete fieldgroup "Spare"']
