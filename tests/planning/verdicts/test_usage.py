"""What makes a schema locked, and when Catalog is asked."""

import pytest

from schemasync.emulator import Fault
from tests.acceptance.definitions import IDENTITY_MAP, deploy, group, members, primary, schema, write
from tests.support import SANDBOX

LOYALTY, LESS = group("Loyalty", "id: string, tier: string"), group("Loyalty", "id: string")


def removal(workspace, schema=None):
    write(workspace, LESS, schema or members())
    return workspace.plan(allow=["remove-field"])


def catalog_requests(workspace):
    return [request for request in workspace.emulator.requests if "/catalog/" in request.path]


def load_dataset(workspace, **keys):
    dataset = {"name": "CRM daily", "schemaRef": {"id": workspace.live("schemas", "Members")["$id"]}, **keys}
    workspace.emulator.load([{"5" * 24: dataset}], SANDBOX)


@pytest.mark.parametrize(
    ("signal", "state", "evidence"),
    [
        ({"lastSuccessfulBatch": "B1"}, "locked", "holds data"),
        ({"lastBatchId": "B1", "lastBatchStatus": "processing"}, "locked", "holds data"),
        ({"extensions": {"adobe_lakeHouse": {"metrics": {"rowCount": 7}}}}, "locked", "holds data"),
        ({"tags": {"unifiedProfile": ["enabled: true"]}}, "locked", "is enabled for Profile"),
        ({"lastBatchId": "B1", "lastBatchStatus": "failed"}, "bound", "no data was seen"),
        ({"tags": {"unifiedProfile": ["enabled:false"]}}, "bound", "no data was seen"),
    ],
)
def test_a_datasets_signals_decide_the_state(workspace, signal, state, evidence):
    deploy(workspace, LOYALTY, members())
    load_dataset(workspace, **signal)

    plan = removal(workspace)

    assert plan.blocked
    assert plan.changes[0].state == state
    assert all(text in plan.changes[0].evidence[0] for text in ('"Members"', '"CRM daily"', evidence))


def test_the_union_tag_locks_without_a_dataset(workspace):
    enabled = members(identities=primary("id"), profile=True)
    deploy(workspace, LOYALTY, enabled)

    (change,) = removal(workspace, enabled).changes

    assert change.verdict == "blocked"
    assert change.evidence == ['"Members" uses this field, and it is enabled for Profile.']


def test_lock_always_locks_without_asking_catalog(workspace):
    deploy(workspace, LOYALTY, members())
    workspace.configure("environments: {dev: {sandbox: dev, lock: always}}")

    (change,) = removal(workspace).changes

    assert change.verdict == "blocked"
    assert "lock: always" in change.evidence[0]
    assert catalog_requests(workspace) == []


@pytest.mark.parametrize(("status", "path"), [("403", "/dataSets"), ("503", "/dataSets"), ("504", "/batches")])
def test_what_catalog_cannot_tell_is_locked(workspace, status, path):
    deploy(workspace, LOYALTY, members())
    workspace.ingest("Members", data=False)
    workspace.emulator.inject(Fault(status, path=path, times=100))

    plan = removal(workspace)

    (change,) = plan.changes
    assert change.verdict == "blocked"
    assert f"Catalog could not be read ({status})" in change.evidence[0]
    assert "Catalog could not be read" in plan.unchecked[0] and "\n" not in plan.unchecked[0]


def test_one_unreadable_dataset_locks_only_its_own_schema(workspace):
    survey = [group("Survey", "score: int, old: int"), schema("Answers", "Survey")]
    deploy(workspace, LOYALTY, members(), *survey)
    workspace.ingest("Members", data=False)
    workspace.emulator.inject(Fault("504", path="/batches", times=100))
    write(workspace, LESS, members(), group("Survey", "score: int"), survey[1])

    assert {change.resource: change.state for change in workspace.plan().changes} == {
        "Loyalty": "locked",
        "Survey": "free",
    }


def test_a_dataset_on_a_later_page_counts(workspace):
    deploy(workspace, LOYALTY, members(), schema("Others"))
    for _ in range(205):
        workspace.ingest("Others", data=False)
    workspace.ingest("Members", name="The last one")

    (change,) = removal(workspace).changes

    assert "The last one" in change.evidence[0]
    assert len(catalog_requests(workspace)) == 4


def test_a_dataset_with_data_outranks_an_empty_one(workspace):
    deploy(workspace, LOYALTY, members())
    workspace.ingest("Members", data=False, name="Empty")
    workspace.ingest("Members", name="Full")

    (change,) = removal(workspace).changes

    assert '"Full" holds data' in change.evidence[0]


@pytest.mark.parametrize(
    "files",
    [
        [LOYALTY, members()],
        [
            group("Loyalty", "id: string, tier: string, points: int"),
            members("Loyalty", IDENTITY_MAP, identities="{_tenant.id: Email}", profile=True),
        ],
        [LOYALTY, members(), group("Unused", "a: int, b: int, c: int")],
    ],
    ids=["no change", "the same verdict in any state", "a group that no schema uses gains a field"],
)
def test_catalog_is_not_asked_unless_a_verdict_depends_on_it(workspace, files):
    deploy(workspace, LOYALTY, members(), group("Unused", "a: int, b: int"))
    write(workspace, *files)

    workspace.apply(allow=["enable-profile", "remove-field"])

    assert catalog_requests(workspace) == []
