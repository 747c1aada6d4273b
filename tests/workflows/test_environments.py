import json
import shutil

import jsonschema
import pytest

from tests.support import PROFILE

PROJECT = """
environments:
  dev: {emulator: .schemasync/dev.db, allow: [enable-profile, create-dataset, enable-dataset]}
  prod: {emulator: .schemasync/prod.db, allow: [enable-profile, create-dataset, enable-dataset]}
"""
SHARED = f"""
kind: fieldgroup
title: Loyalty
classes: [{PROFILE}]
fields:
  mail: string
---
kind: schema
title: Members
class: {PROFILE}
fieldgroups: [Loyalty]
"""


def group(environments, fields="badge: string"):
    return f"kind: fieldgroup\ntitle: Trial\nenvironments: {environments}\nfields:\n  {fields}\n"


@pytest.fixture
def project(workspace):
    workspace.configure(PROJECT)
    workspace.write(SHARED)
    workspace.write(group("[dev]"), "trial.yaml")
    return workspace


def report(project, *arguments):
    return json.loads(project.run(*arguments, "--format", "json").stdout)


def planned(project, environment):
    return {change["resource"] for change in report(project, "plan", "--env", environment)["changes"]}


def apply(project, *environments):
    for environment in environments:
        result = project.run("apply", "--yes", "--env", environment)
        assert result.exit_code == 0, result.output


def errors(project):
    return [f"{error['message']}. {error['hint']}" for error in report(project, "validate")["errors"]]


def earlier_copy(project):
    return shutil.copytree(project.root, project.root.parent / "earlier")


def test_elsewhere_the_document_is_not_there(project):
    assert planned(project, "dev") == {"Loyalty", "Members", "Trial"}
    assert planned(project, "prod") == {"Loyalty", "Members"}
    apply(project, "dev", "prod")
    assert report(project, "drift", "--env", "prod")["status"] == "clean"
    assert project.run("describe", "Trial", "--env", "dev").exit_code == 0
    assert project.run("describe", "Trial", "--env", "prod").exit_code == 1
    targeted = project.run("plan", "--env", "prod", "--target", "Trial")
    assert (targeted.exit_code, '"Trial" is not defined for prod' in targeted.output) == (1, True)


def test_a_live_namesake_is_unmanaged_and_gets_no_second_file(project):
    namespace = "kind: namespace\ntitle: Card\ncode: card\ntype: cross-device\nenvironments: [dev, prod]\n"
    project.write(group("[dev, prod]") + "---\n" + namespace, "trial.yaml")
    project.edit("[Loyalty]", "[Loyalty]\nidentities: {_tenant.mail: card}")
    apply(project, "prod")
    project.write(group("[dev]") + "---\n" + namespace.replace(", prod", "").replace("Card", "Pass"), "trial.yaml")
    assert [item["title"] for item in report(project, "plan", "--env", "prod")["unmanaged"]] == ["Trial"]
    for titles in ([], ["Trial"]):
        result = project.run("pull", "--env", "prod", *titles)
        assert "defines it for dev only" in result.stdout
        assert "0 new files" in result.stdout
    assert "not defined for prod" in report(project, "validate")["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("written", "expected"),
    [("[dev, prdo]", 'no environment "prdo". Did you mean `prod`'), ("[]", "is empty. Name at"), ("", "is empty")],
)
def test_a_wrong_list_is_refused_everywhere(project, written, expected):
    project.write(group(written), "trial.yaml")
    (error,) = errors(project)
    assert expected in error
    assert project.run("plan", "--env", "prod").exit_code == 1


@pytest.mark.parametrize(("old", "new"), [("[Loyalty]", "[Loyalty, Trial]"), ("fields:", "include: [Trial]\nfields:")])
def test_a_reference_to_what_an_environment_lacks_is_found(project, old, new):
    earlier = earlier_copy(project)
    project.edit(old, new)
    message = 'refers to "Trial", which is not defined for prod'
    (error,) = errors(project)
    assert message in error
    for command in (["check", "--against", earlier], ["plan", "--env", "prod"]):
        result = project.run(*command)
        assert (result.exit_code, message in result.output) == (1, True)
    assert project.run("check", "--against", earlier, "--env", "dev").exit_code == 0


def test_check_judges_each_environment_by_its_own_documents(project):
    project.write(group("[dev]") + "---\n" + group("[prod]"), "trial.yaml")
    earlier = earlier_copy(project)
    project.write(group("[dev]") + "---\n" + group("[prod]", "badge: int"), "trial.yaml")
    assert project.run("check", "--against", earlier, "--env", "dev").exit_code == 0
    assert project.run("check", "--against", earlier, "--env", "prod").exit_code == 3
    (change,) = report(project, "check", "--against", earlier)["changes"]
    assert (change["rule"], change["detail"].endswith("(in prod)")) == ("change-type", True)


def test_a_dataset_can_have_profile_in_one_environment_only(project):
    project.edit("[Loyalty]", "[Loyalty]\nprofile: true\nidentities: {_tenant.mail: {namespace: Email, primary: true}}")
    dataset = "kind: dataset\ntitle: Rows\nschema: Members\n"
    project.write(f"{dataset}environments: dev\n---\n{dataset}environments: prod\nprofile: true\n", "rows.yaml")
    assert errors(project) == []
    apply(project, "dev", "prod")
    assert planned(project, "dev") == planned(project, "prod") == set()
    project.write(f"{dataset}profile: true\n", "rows.yaml")
    assert (planned(project, "dev"), planned(project, "prod")) == ({"Rows"}, set())


@pytest.mark.parametrize("second", ["[dev, prod]", "[dev]"])
def test_two_documents_may_not_share_an_environment(project, second):
    project.write(group(second), "again.yaml")
    (error,) = errors(project)
    assert "is also used at" in error
    assert project.run("plan", "--env", "prod").exit_code == 1


def test_pull_edits_the_document_of_its_environment_and_keeps_the_key(project):
    wider = group("[dev]") + "---\n" + group("[prod]", "badge: string\n  level: int")
    path = project.write(wider, "trial.yaml")
    apply(project, "prod")
    project.edit("  level: int\n", "", "trial.yaml")
    assert project.run("pull", "--env", "prod").exit_code == 0
    assert path.read_text() == wider


def test_pull_says_when_a_shared_file_gains_a_reference_that_others_lack(project):
    project.edit("[Loyalty]", "[Loyalty, Trial]")
    apply(project, "dev")
    project.write(SHARED)
    assert "which is not defined for prod" in project.run("pull", "--env", "dev").stdout


def test_a_native_document_takes_its_descriptors_along_and_keeps_the_key(project):
    schema = {"title": "Visitors", "type": "object", "meta:resourceType": "schemas", "environments": ["dev"]}
    schema["allOf"] = [{"$ref": PROFILE}]
    display = {"@type": "xdm:alternateDisplayInfo", "xdm:sourceSchema": "Visitors", "xdm:sourceVersion": 1}
    display |= {"xdm:sourceProperty": "/_id", "xdm:title": {"en_us": "Key"}}
    project.write(json.dumps([schema | {"description": "Guests."}, display]), "native.json")
    assert (errors(project), "Visitors" in planned(project, "prod")) == ([], False)
    steps = report(project, "plan", "--env", "dev")["steps"]
    assert "environments" not in json.dumps(steps)
    assert [step["kind"] for step in steps if step["resource"] == "Visitors"] == ["schema", "descriptor"]
    apply(project, "dev")
    path = project.write(json.dumps([schema, display]), "native.json")
    project.run("pull", "--env", "dev")
    pulled = json.loads(path.read_text())[0]
    assert (pulled["description"], pulled["environments"]) == ("Guests.", ["dev"])
    project.write(json.dumps([schema, display | {"environments": ["dev"]}]), "native.json")
    assert "a descriptor cannot have `environments`" in errors(project)[0]


def test_editors_know_both_keys(project):
    definition = jsonschema.Draft202012Validator(json.loads(project.run("json-schema", "definition").stdout))
    dataset = {"kind": "dataset", "title": "Rows", "schema": "Members"}
    assert definition.is_valid(dataset | {"environments": ["dev"]})
    assert not definition.is_valid(dataset | {"environments": []})
    settings = json.loads(project.run("json-schema", "project").stdout)
    jsonschema.validate({"environments": {"dev": {"sandbox": "dev", "keep_extras": True}}}, settings)
