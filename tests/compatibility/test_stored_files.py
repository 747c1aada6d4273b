"""Projects, saved plans and emulator databases that commit e3b7b89 made still work. record.py made them."""

import json

import pytest
from werkzeug.test import Client

import schemasync
from schemasync.emulator import Emulator
from tests.compatibility.released import FIXTURES, HEADERS, REGISTRY, Copy

PLANS = ["additive", "approved"]


@pytest.fixture
def project(tmp_path):
    return Copy(tmp_path / "project").restore()


def assert_plans_nothing(project):
    plan = project.report("plan", "--detailed-exitcode")
    assert (plan["changes"], plan["steps"], plan["unmanaged"]) == ([], [], [])


def assert_data_locks(project):
    project.edit("  loans: int\n", "")
    (change,) = project.report("plan", "--allow=remove-field", "--allow=empty-dataset", exit_code=3)["changes"]
    assert (change["rule"], change["verdict"], change["state"]) == ("remove-field", "blocked", "locked")


@pytest.mark.parametrize("name", ["project", "pulled"])
def test_a_project_matches_its_database(name, tmp_path):
    project = Copy(tmp_path / name, name).restore()
    project.run("validate")
    assert_plans_nothing(project)
    assert project.report("drift")["status"] == "clean"


def test_titles_with_an_id_suffix_still_lead_to_the_live_resources(tmp_path):
    project = Copy(tmp_path / "pulled", "pulled").restore()
    (project.model,) = project.root.glob("schemas/fieldgroups/*.yaml")
    project.edit("fields:\n", "fields:\n  until: date\n")
    assert [change["rule"] for change in project.report("plan")["changes"]] == ["add-field"]
    project.run("apply", "--yes")
    assert_plans_nothing(project)
    assert [resource["title"] for resource in project.report("list")["resources"]] == ["Patrons", "Patrons"]


@pytest.mark.parametrize("with_digest", [False, True])
@pytest.mark.parametrize("name", PLANS)
def test_a_saved_plan_applies_and_the_data_still_locks(project, name, with_digest):
    path = FIXTURES / name / "plan.json"
    options = ["--digest", json.loads(path.read_bytes())["digest"]] if with_digest else []
    project.use_files_of(name)
    project.run("drift", exit_code=2)
    project.run("apply", path, *options)
    assert_plans_nothing(project)
    assert_data_locks(project)


@pytest.mark.parametrize("name", PLANS)
def test_a_saved_plan_applies_once_from_python(project, name):
    plan = schemasync.load_plan(FIXTURES / name / "plan.json")
    project.use_files_of(name)
    with schemasync.connect(schemasync.load(project.root)) as connection:
        assert len(schemasync.apply(connection, plan).done) == len(plan.steps) > 0
        assert schemasync.apply(connection, plan).done == []
        assert schemasync.plan(connection).changes == []


def test_a_saved_plan_is_refused_under_another_digest(project):
    project.run("apply", FIXTURES / "additive/plan.json", "--digest", "0" * 64, exit_code=4)
    assert_plans_nothing(project)


def test_the_emulator_itself_still_refuses_a_breaking_change(project):
    (group,) = [each for each in project.report("list")["resources"] if each["title"] == "Reader Details"]
    removal = [{"op": "remove", "path": "/definitions/customFields/properties/_acme/properties/loans"}]
    with Emulator(project.database, lock_trigger="data") as emulator:
        reply = Client(emulator).patch(f"{REGISTRY}/tenant/fieldgroups/{group['id']}", json=removal, headers=HEADERS)
    assert reply.json["type"].endswith("XDM-1536-400")
