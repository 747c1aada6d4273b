"""Resources of different kinds with one title, through every command."""

import json

import pytest

import schemasync
from schemasync import ApplyError, ConfigError, InvalidFilesError
from schemasync.emulator import Fault
from tests.acceptance.definitions import absent, custom_class, datatype, deploy, group, primary, schema, write
from tests.acceptance.sandbox_view import sandbox_view
from tests.interop.views import read_json, succeed
from tests.planning.live_documents import settle

TYPE = datatype("Loans", "days: int")
CLASS = custom_class("Loans", "branch: string")
GROUP = group("Loans", "card: string, shelf: string, term: {ref: Loans}", classes=["Loans"])
SCHEMA = schema("Loans", "Loans", base="Loans", identities=primary("card"))
ALL = [TYPE, CLASS, GROUP, SCHEMA]
KINDS = ["class", "datatype", "fieldgroup", "schema"]
LABELLED = [
    TYPE,
    CLASS,
    GROUP | {"labels": {"_tenant.card": "core/I1"}},
    SCHEMA | {"labels": {"_tenant.card": "core/C2"}},
]


def changes(plan):
    return sorted((change.kind, change.rule) for change in plan.changes)


def labels(workspace):
    view = sandbox_view(workspace)
    return {name: [raw["xdm:labels"] for raw in view[name]["descriptors"] if "xdm:labels" in raw] for name in view}


def test_each_kind_is_created_and_refers_to_the_right_namesake(workspace):
    write(workspace, *ALL)

    plan = settle(workspace)

    assert changes(plan) == [(kind, "create") for kind in KINDS]
    assert plan.summary.add == 4
    assert {(note.warning, "has the title of" in note.message) for note in plan.notes} == {(True, True)}
    fields = sandbox_view(workspace)["schemas/Loans"]["fields"]
    assert {"/_acme/branch", "/_acme/card", "/_acme/term/days"} <= fields.keys()


def test_a_saved_plan_puts_each_label_on_its_own_resource(served):
    write(served, *LABELLED)
    saved = served.root / "plan.json"

    succeed(served, "plan", "--out", saved)
    succeed(served, "apply", saved, "--digest", schemasync.load_plan(saved).digest)

    assert labels(served) == {
        "datatypes/Loans": [],
        "classes/Loans": [],
        "mixins/Loans": [["core/I1"]],
        "schemas/Loans": [["core/C2"]],
    }
    assert served.plan().changes == []


@pytest.mark.parametrize("collection", ["classes", "fieldgroups", "schemas", "descriptors"])
def test_the_same_plan_finishes_after_a_failure(workspace, collection):
    write(workspace, *LABELLED)
    plan = workspace.plan()
    workspace.emulator.inject(Fault("403", method="POST", path=f"/tenant/{collection}"))
    with pytest.raises(ApplyError):
        workspace.apply(plan)

    workspace.apply(plan)

    assert workspace.plan().changes == []
    assert [len(workspace.listing(name)) for name in ("datatypes", "classes", "fieldgroups", "schemas")] == [1] * 4
    assert len(workspace.descriptors()) == 3


def test_a_label_leaves_the_field_group_and_stays_on_the_schema(workspace):
    deploy(workspace, *LABELLED)
    write(workspace, TYPE, CLASS, GROUP, LABELLED[-1])

    assert changes(settle(workspace, "remove-descriptor")) == [("fieldgroup", "remove-descriptor")]
    assert (labels(workspace)["mixins/Loans"], labels(workspace)["schemas/Loans"]) == ([], [["core/C2"]])


def test_a_delete_and_a_retitle_take_only_their_own_kind(workspace):
    deploy(workspace, *ALL)
    retitled = GROUP | {"title": "Lending", "previous_titles": ["Loans"]}
    write(workspace, TYPE, CLASS, retitled, absent("schema", "Loans"))

    settle(workspace, "delete-resource")

    assert sorted(sandbox_view(workspace)) == ["classes/Loans", "datatypes/Loans", "mixins/Lending"]


def test_data_in_the_schema_locks_its_namesakes(workspace):
    deploy(workspace, *ALL)
    workspace.ingest("Loans")
    write(workspace, datatype("Loans", "days: string"), CLASS, GROUP, SCHEMA)

    assert [(c.kind, c.rule, c.verdict) for c in workspace.plan().changes] == [("datatype", "change-type", "blocked")]


def test_pull_keeps_the_titles(served):
    deploy(served, *LABELLED)
    (served.root / "schemas" / "model.yaml").unlink()

    assert "4 new files" in succeed(served, "pull")

    texts = [path.read_text() for path in (served.root / "schemas").rglob("*.yaml")]
    assert all("title: Loans\n" in text and "ids:" not in text for text in texts)
    plan = served.plan()
    assert (plan.changes, plan.unmanaged) == ([], [])


def test_drift_names_the_one_that_differs_and_its_command_works(served):
    deploy(served, *ALL)
    served.patch_live("classes", "Loans", {"op": "replace", "path": "/description", "value": "Edited"})

    (difference,) = json.loads(served.run("drift", "--format", "json").stdout)["environments"][0]["differences"]

    assert difference["kind"] == "class"
    assert "schemasync pull --env dev class/Loans" in difference["remedy"]
    succeed(served, "pull", "--env", "dev", "class/Loans")
    assert served.run("drift").exit_code == 0


def test_check_judges_each_kind_against_its_own_past(workspace, tmp_path):
    before = type(workspace)(tmp_path / "before", workspace.emulator)
    write(before, *ALL)
    write(workspace, datatype("Loans", "days: int, fee: number"), custom_class("Loans"), GROUP, SCHEMA)

    result = workspace.run("check", "--against", before.root, "--format", "json")

    found = sorted((change["kind"], change["rule"]) for change in json.loads(result.stdout)["changes"])
    assert (result.exit_code, found) == (3, [("class", "remove-field"), ("datatype", "add-field")])


def test_the_graph_has_a_node_for_each(workspace):
    write(workspace, *ALL)

    assert succeed(workspace, "graph").count("Loans") == 4


@pytest.mark.parametrize("command", [("plan", "--target"), ("describe",), ("pull",)], ids=lambda command: command[0])
def test_a_bare_title_is_an_error_that_offers_each_kind(served, command):
    deploy(served, *ALL)

    refused = served.run(*command, "Loans")

    assert refused.exit_code == 1
    for kind in KINDS:
        assert f'"{kind}/Loans"' in refused.stderr
        succeed(served, *command, f"{kind}/Loans")


def test_a_target_brings_only_what_it_needs(workspace):
    write(workspace, *ALL)

    assert changes(workspace.plan(targets="datatype/Loans")) == [("datatype", "create")]
    assert [kind for kind, _ in changes(workspace.plan(targets=["fieldgroup/Loans"]))] == KINDS[:3]


def test_describe_shows_the_kind_that_was_asked_for(served):
    deploy(served, *ALL)

    assert [field["path"] for field in read_json(served, "describe", "datatype/Loans")["fields"]] == ["days"]


def test_an_approval_covers_the_kind_that_it_names(workspace):
    deploy(workspace, *ALL)
    write(workspace, TYPE, custom_class("Loans"), group("Loans", "card: string, term: {ref: Loans}"), SCHEMA)
    project = "environments:\n  dev:\n    sandbox: dev\n    allow:\n      - {{rule: remove-field, resource: {}}}\n"

    workspace.configure(project.format("class/Loans"))
    assert [(c.kind, c.approved) for c in workspace.plan().changes] == [("class", True), ("fieldgroup", False)]

    workspace.configure(project.format("Loans"))
    with pytest.raises((ConfigError, InvalidFilesError), match=r'"class/Loans" or .*"fieldgroup/Loans"'):
        workspace.plan()


NOTES = [datatype("Notes", "text: string"), group("Notes", "remark: string")]


def test_a_bare_title_under_include_is_an_error_that_offers_both(workspace):
    write(workspace, *NOTES, group("Desk", "seat: int", include=["Notes"]))

    refused = workspace.run("validate")

    assert refused.exit_code == 1
    assert '"datatype/Notes" or "fieldgroup/Notes"' in refused.stderr


@pytest.mark.parametrize(("kind", "collection"), [("datatype", "datatypes"), ("fieldgroup", "fieldgroups")])
def test_include_takes_a_kind(workspace, kind, collection):
    write(workspace, *NOTES, group("Desk", "seat: int", include=[f"{kind}/Notes"]))

    settle(workspace)

    included = [entry["$ref"] for entry in workspace.live("fieldgroups", "Desk")["allOf"]]
    assert workspace.live(collection, "Notes")["$id"] in included


def test_a_pull_that_makes_an_include_ambiguous_qualifies_it(served):
    deploy(served, *NOTES, group("Desk", "seat: int", include=["fieldgroup/Notes"]))
    write(served, NOTES[1], group("Desk", "seat: int", include=["Notes"]))
    assert served.plan().changes == []

    succeed(served, "pull")

    assert "fieldgroup/Notes" in (served.root / "schemas" / "model.yaml").read_text()
    assert served.plan().changes == []
