"""Datasets as code."""

import json
import subprocess

import pytest

from schemasync.emulator import Fault, Lag
from tests.applying.rig import MODES, ONE_AT_A_TIME
from tests.support import PROFILE, Workspace

SCHEMA = f"""
kind: fieldgroup
title: Club
fields: {{email: string, tier: string}}
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Club]
profile: true
identities: {{_tenant.email: {{namespace: Email, primary: true}}}}
---
kind: schema
title: Guests
class: {PROFILE}
"""
DATASET = "---\nkind: dataset\ntitle: Members\nschema: Members\n"
ENABLED = DATASET + "profile: true\n"
RULES = ["enable-profile", "create-dataset", "enable-dataset"]
ALLOW = [word for rule in RULES for word in ("--allow", rule)]


def datasets(workspace):
    with workspace.sandbox() as sandbox:
        return sandbox.catalog.documents()


def verdicts(plan):
    return [(change.rule, change.verdict) for change in plan.changes if change.kind == "dataset"]


def applied(rig, text):
    rig.write(SCHEMA + text)
    rig.apply(allow=RULES)
    assert rig.plan().changes == []


def is_create(request):
    return request.method == "POST" and request.path.endswith("/dataSets")


def test_it_needs_approval_and_comes_last(rig):
    rig.write(SCHEMA + ENABLED + "upsert: true\ndescription: From the till\n")
    plan = rig.plan(allow="enable-profile")

    assert verdicts(plan) == [("create-dataset", "approve"), ("enable-dataset", "approve")]
    assert plan.blocked
    assert [step.kind for step in plan.steps][-2:] == ["schema", "dataset"]
    rig.apply(allow=RULES)
    (dataset,) = datasets(rig)
    assert (dataset["name"], dataset["description"]) == ("Members", "From the till")
    assert dataset["schemaRef"]["id"] == rig.live("schemas", "Members")["$id"]
    assert dataset["tags"]["unifiedProfile"] == ["enabled:true", "isUpsert:true"]
    assert dataset["tags"]["unifiedIdentity"] == ["enabled:true"]
    assert rig.plan().changes == []


def test_an_approval_names_the_dataset_although_its_schema_has_the_same_title(rig):
    rig.configure(
        "environments: {dev: {sandbox: dev, allow: [enable-profile, {rule: create-dataset, resource: Members}]}}"
    )
    rig.write(SCHEMA + DATASET)
    assert not rig.plan().blocked


def test_without_one_in_the_files_catalog_is_not_asked(rig):
    applied(rig, "")
    assert rig.run("pull").exit_code == 0
    assert not [request for request in rig.emulator.requests if "/catalog/" in request.path]


def test_enabling_it_later_keeps_catalogs_own_tags(rig):
    applied(rig, DATASET)
    rig.write(SCHEMA + ENABLED)

    assert verdicts(rig.plan()) == [("enable-dataset", "approve")]
    applied(rig, ENABLED)
    (dataset,) = datasets(rig)
    assert dataset["tags"].keys() == {"adobe/pqs/table", "unifiedProfile", "unifiedIdentity"}


def test_a_previous_title_renames_it_in_place(rig):
    applied(rig, DATASET + "description: Kept\n")
    renamed = DATASET.replace("title: Members", "title: Till")
    rig.write(SCHEMA + renamed)
    assert "previous_titles" in rig.plan().notes[-1].hint

    applied(rig, renamed + "previous_titles: Members\n")
    assert [(dataset["name"], dataset["description"]) for dataset in datasets(rig)] == [("Till", "Kept")]


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (DATASET, DATASET.replace("schema: Members", "schema: Guests")),
        (ENABLED, DATASET),
        (ENABLED, ENABLED + "upsert: true\n"),
        (ENABLED + "upsert: true\n", ENABLED),
        (DATASET, DATASET + "absent: true\n"),
    ],
)
def test_what_would_cost_its_records_is_blocked_online_and_offline(rig, tmp_path, before, after):
    applied(rig, before)
    earlier = Workspace(tmp_path / "earlier", rig.emulator)
    earlier.write(SCHEMA + before)
    rig.write(SCHEMA + after)

    assert verdicts(rig.plan(allow=RULES)) == [("change-dataset", "blocked")]
    assert rig.run("check", "--against", earlier.root).exit_code == 3
    assert rig.run("drift").exit_code == 2
    subprocess.run(["git", "apply"], input=rig.plan().remedy_diff, text=True, cwd=rig.root, check=True)
    assert rig.plan().changes == []


TABLE = """---
kind: relational
title: Table
fields: {id: {type: string, required: true}, v: {type: int, required: true}}
"""
KEYS = "primary_key: id\nversion_field: v\n"
OF_TABLE = "---\nkind: dataset\ntitle: Rows\nschema: Table\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ENABLED.replace("schema: Members", "schema: Guests"), "cannot join Profile before its schema has"),
        (DATASET + "upsert: true\n", "upsert is a setting of Profile"),
        (DATASET.replace("schema: Members", "schema: Club"), '"Club" is a field group'),
        (TABLE + OF_TABLE, "a primary key and a version field"),
        (TABLE + KEYS + OF_TABLE + "profile: true\n", "its schema is relational"),
    ],
)
def test_what_catalog_would_refuse_is_an_error(workspace, text, message):
    workspace.write(SCHEMA + text)
    result = workspace.run("validate")
    assert result.exit_code == 1
    assert message in result.output


def test_a_relational_schema_gets_its_keys_first(rig):
    applied(rig, TABLE + KEYS + OF_TABLE)
    assert len(datasets(rig)) == 1


def test_several_live_ones_with_its_name_are_refused_and_not_pulled(rig):
    applied(rig, "")
    ids = [rig.ingest("Members", name="Members") for _ in range(2)]
    assert rig.run("pull", "--datasets").exit_code == 0
    assert not (rig.root / "schemas" / "datasets").exists()

    rig.write(SCHEMA + DATASET)
    result = rig.run("plan")
    assert result.exit_code == 1
    assert all(dataset_id in result.stderr for dataset_id in ids)


@pytest.mark.parametrize(("lag", "code"), [(100, 0), (10_000, 1)])
def test_the_unions_lag_is_waited_out_but_not_for_ever(rig, lag, code):
    rig.emulator.lag = Lag(union=lag)
    rig.write(SCHEMA + ENABLED)

    assert rig.run("apply", "--yes", *ALLOW).exit_code == code
    assert len(datasets(rig)) == 1 - code
    assert 100 <= sum(rig.slept) <= 200


@pytest.mark.parametrize("kind", ["500", "504", "429-retry-after"])
@pytest.mark.parametrize("when", ["before", "after"])
def test_no_fault_makes_a_second_one(rig, kind, when):
    rig.write(SCHEMA + ENABLED)
    rig.emulator.faults.add(Fault(kind, when=when, method="POST", path="/dataSets"))
    rig.apply(allow=RULES)
    assert rig.emulator.faults.pending() == []
    assert len(datasets(rig)) == 1


@pytest.mark.parametrize("mode", MODES)
def test_a_run_that_stops_after_its_first_dataset_is_finished_by_the_same_command(rig, mode):
    """The removal passes only while the schema is free, which the plan's own dataset ends."""
    free = SCHEMA.replace("profile: true\n", "")
    rig.write(free)
    rig.apply()
    rig.write(free.replace(", tier: string", "") + DATASET + DATASET.replace("title: Members", "title: More"))
    command = [*ONE_AT_A_TIME, *rig.command(mode, "--allow", "create-dataset", "--allow", "remove-field")]
    rig.emulator.faults.add(Fault("503", method="POST", path="/dataSets", skip=1, times=99))
    assert rig.run(*command).exit_code == 1

    rig.calm()
    result = rig.run(*command)
    assert result.exit_code == 0, result.output
    assert [dataset["name"] for dataset in datasets(rig)] == ["Members", "More"]


@pytest.mark.parametrize(("theirs", "code"), [({"profile": True}, 0), ({"profile": False}, 4)])
def test_one_that_someone_creates_after_the_plan_is_not_created_again(rig, theirs, code):
    applied(rig, "")
    rig.write(SCHEMA + ENABLED)
    command = rig.command("saved", *ALLOW)
    rig.ingest("Members", name="Members", data=False, **theirs)

    assert rig.run(*command).exit_code == code
    assert len(datasets(rig)) == 1


def test_a_copy_made_in_the_same_moment_is_reported(rig):
    applied(rig, "")
    rig.write(SCHEMA + DATASET)
    rig.before(is_create, lambda: rig.ingest("Members", name="Members", data=False))

    result = rig.run("apply", "--yes", *ALLOW)
    assert result.exit_code == 4
    assert "exists 2 times" in result.output


def test_pull_takes_them_only_when_asked_and_with_titles_only_theirs(rig):
    applied(rig, ENABLED + DATASET.replace("Members", "Guests"))
    (rig.root / "schemas" / "model.yaml").unlink()
    folder = rig.root / "schemas" / "datasets"

    assert rig.run("pull").exit_code == 0
    assert not folder.exists()
    assert rig.run("pull", "Members", "--datasets").exit_code == 0
    assert [path.read_text() for path in folder.iterdir()] == [ENABLED.removeprefix("---\n")]
    assert rig.run("pull").exit_code == 0
    assert len(list(folder.iterdir())) == 1
    assert rig.run("pull", "dataset/Guests").exit_code == 0
    assert len(list(folder.iterdir())) == 2
    assert rig.plan().changes == []


def test_overwrite_takes_the_sandboxs_settings(rig):
    applied(rig, ENABLED)
    rig.write(SCHEMA + DATASET)
    assert rig.run("pull", "--overwrite", "dataset/Members").exit_code == 0
    assert rig.plan().changes == []


def test_a_saved_plan_cannot_be_made_to_write_anything_else(rig):
    applied(rig, DATASET)
    rig.write(SCHEMA + ENABLED)
    plan = rig.plan(allow=RULES)
    plan.steps[0].patch[0]["value"] = ["enabled:false"]
    plan.seal()
    (rig.root / "plan.json").write_text(json.dumps(plan.model_dump(mode="json")))
    rig.emulator.requests.clear()

    assert "does not patch a dataset" in rig.run("apply", "plan.json", "--yes").stderr
    assert rig.writes() == []


def test_drift_advises_the_approvals_that_a_new_one_needs(rig):
    applied(rig, "")
    rig.write(SCHEMA + ENABLED)
    assert "`schemasync apply --env dev --allow create-dataset --allow enable-dataset`." in rig.run("drift").stdout


def test_it_may_go_on_naming_its_schema_by_a_previous_title(workspace):
    text = SCHEMA.replace("Club", "Members").replace(
        "schema\ntitle: Members", "schema\ntitle: New\nprevious_titles: Members"
    )
    workspace.write(text + DATASET)
    result = workspace.run("validate")
    assert result.exit_code == 0
    assert 'Write "New".' in result.output


def test_pull_lists_them_once(rig):
    applied(rig, DATASET)
    rig.write(SCHEMA)
    rig.emulator.requests.clear()
    assert rig.run("pull", "--datasets").exit_code == 0
    # One page, and the empty one that ends the listing.
    assert len([request for request in rig.emulator.requests if "/dataSets" in request.path]) == 2
