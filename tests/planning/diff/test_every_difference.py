"""No difference is lost on its way to the plan."""

import json
from contextlib import suppress
from random import Random

import pytest

import schemasync
from schemasync.planning.diff.resources import resource_edits
from schemasync.planning.diff.wording import as_change, as_difference
from tests.acceptance.definitions import datatype, deploy, group, members, write
from tests.planning.live_documents import settle
from tests.planning.random_edits import EDITS
from tests.planning.random_models import Model


def resources(workspace, model):
    write(workspace, *model.definitions)
    return schemasync.load(workspace.root).definitions.by_ref


def test_two_resources_that_differ_give_an_edit_that_says_how(workspace):
    differing = 0
    for seed in range(60):
        model = Model(Random(seed))
        before = resources(workspace, model)
        for edit in model.rng.choices(EDITS, k=4):
            with suppress(IndexError):
                edit(model)
        after = resources(workspace, model)
        for ref in before.keys() & after.keys():
            if after[ref].absent:
                continue
            for old, new in ((before[ref], after[ref]), (after[ref], before[ref])):
                edits = resource_edits(old, new)
                assert bool(edits) == (old != new), (seed, ref)
                assert all(as_change(edit) and as_difference(edit) for edit in edits)
                assert "spelling" not in [edit.name for edit in edits], (seed, ref)
                differing += old != new
    assert differing > 100


@pytest.mark.parametrize(
    ("old", "new", "rule", "detail"),
    [
        ("minimum: 2.0e-15", "minimum: 3.0e-15", "tighten-constraint", "minimum: 2e-15 -> 3e-15"),
        ("maximum: 1.0000000000001", "maximum: 1.0000000000002", "loosen-constraint", "1.0000000000002"),
        ("default: 1.0e-20", "default: 0", "change-default", "default: 1e-20 -> 0"),
        ("extra: {x: {a: {b: 1, c: 2}}}", "extra: {x: {a: {b: 1, c: 3}}}", "edit-text", "x.a.c: 2 -> 3"),
        ("extra: {x: {__own: 1}}", "extra: {x: {__own: 2}}", "edit-text", "x.__own: 1 -> 2"),
        ("extra: {x: {a: [1, 2]}}", "extra: {x: {a: [2, 1]}}", "edit-text", "x.a: "),
        ("extra: {x: {a: 1}}", "extra: {x: {a: 1, b: null}}", "edit-text", "x"),
        ("extra: {x: {a: 1}}", "extra: {x: {a: '1'}}", "edit-text", 'x.a: 1 -> "1"'),
    ],
)
def test_a_small_or_nested_difference_is_named_and_applied(workspace, old, new, rule, detail):
    deploy(workspace, group("Loyalty", f"depth: {{type: number, {old}}}"))
    write(workspace, group("Loyalty", f"depth: {{type: number, {new}}}"))

    (change,) = settle(workspace, "tighten-constraint").changes

    assert (change.rule, change.path) == (rule, "_tenant.depth")
    assert detail in change.detail


def test_a_tiny_step_of_a_bound_is_blocked_once_there_is_data(workspace):
    deploy(workspace, group("Loyalty", "depth: {type: number, maximum: 7.0e-14}"), members())
    workspace.ingest("Members")
    write(workspace, group("Loyalty", "depth: {type: number, maximum: 6.0e-14}"), members())

    assert [(c.rule, c.verdict) for c in workspace.plan().changes] == [("tighten-constraint", "blocked")]


@pytest.mark.parametrize("title", ["no longer used", "new field -> (none)"])
def test_drift_prints_a_title_whatever_it_says(served, title):
    kept = [datatype(title, "a: int")]
    deploy(
        served, *kept, datatype("Box", "b: int", include=[title]), group("Loyalty", f"c: {{ref: '{title}'}}, d: int")
    )
    write(served, *kept, datatype("Box", "b: int"), group("Loyalty", "d: int"))

    differences = json.loads(served.run("drift", "--format", "json").stdout)["environments"][0]["differences"]

    assert [title in difference["detail"] for difference in differences] == [True, True]
