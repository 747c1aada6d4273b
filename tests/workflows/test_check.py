import json
import shutil
import subprocess

import pytest

from tests.support import PROFILE, Workspace

MODEL = f"""
    kind: fieldgroup
    title: Loyalty
    classes: [{PROFILE}]
    fields:
      tier: string
      email: string
    ---
    kind: schema
    title: Members
    class: {PROFILE}
    fieldgroups: [Loyalty]
    identities:
      _tenant.email: {{namespace: Email, primary: true}}
"""


def git(folder, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    return subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def repository(tmp_path):
    """A project in a subfolder, committed on main after a first commit without it. It has no credentials."""
    top = tmp_path / "repo"
    top.mkdir()
    git(top, "init", "--initial-branch=main")
    git(top, "commit", "--allow-empty", "-m", "start")
    workspace = Workspace(top / "data" / "xdm")
    workspace.write(MODEL)
    git(top, "add", ".")
    git(top, "commit", "-m", "schemas")
    return workspace


def check(workspace, *arguments, against="main"):
    result = workspace.run("check", "--against", against, "--format", "json", *arguments)
    return result.exit_code, [(c["rule"], c["verdict"]) for c in json.loads(result.stdout)["changes"]]


def test_a_removal_is_blocked_and_the_work_tree_is_left_alone(repository):
    repository.edit("  tier: string\n", "  points: int\n")
    status = git(repository.root, "status", "--porcelain", "--ignored")

    assert check(repository, "--allow", "remove-field") == (3, [("add-field", "safe"), ("remove-field", "blocked")])
    assert git(repository.root, "status", "--porcelain", "--ignored") == status


def test_it_says_what_it_could_not_check(repository):
    result = repository.run("check", "--against", "HEAD")

    assert result.exit_code == 0
    assert all(topic in result.stdout for topic in ("hold data", "namespaces", "library update", "No changes."))


def test_annotations_start_at_the_top_of_the_repository_from_any_subfolder(repository):
    repository.edit("tier: string", "tier: int")

    result = repository.run("-C", repository.root / "schemas", "check", "--against", "main", "--format", "github")

    assert result.stdout.startswith("::error file=data/xdm/schemas/model.yaml,line=5")


def test_a_project_that_is_new_at_that_ref_is_all_creates(repository):
    assert check(repository, against="main~1") == (0, [("create", "safe")] * 2)


def test_a_folder_will_do_for_a_ref(repository, tmp_path):
    shutil.copytree(repository.root, tmp_path / "earlier")
    repository.edit("tier: string", "tier: {type: string, maxLength: 3}")

    assert check(repository, against=tmp_path / "earlier") == (3, [("tighten-constraint", "blocked")])


def test_a_retitle_is_followed_through_references(repository):
    repository.write(MODEL.replace("Loyalty", "Rewards"))
    assert ("possible-retitle", "approve") in check(repository)[1]

    repository.edit("title: Rewards", "title: Rewards\nprevious_titles: [Loyalty]")
    assert check(repository) == (0, [("edit-text", "safe")])


def test_a_removed_file_deletes_nothing(repository):
    repository.write(MODEL.partition("    ---")[0])

    result = repository.run("check", "--against", "main")

    assert (result.exit_code, '"Members" has no file any more' in result.stdout) == (0, True)


def test_any_environment_s_approval_counts_unless_one_is_named(repository):
    repository.edit("identities:", "profile: true\nidentities:")
    assert check(repository)[0] == 3

    repository.configure("environments: {dev: {sandbox: dev}, prod: {sandbox: prod, allow: [enable-profile]}}")
    assert (check(repository)[0], check(repository, "--env", "dev")[0]) == (0, 3)


def test_a_shallow_clone_is_told_what_to_fetch_and_that_works(repository, tmp_path):
    top = repository.root.parents[1]
    git(top, "checkout", "-b", "feature")
    git(tmp_path, "clone", "--depth=1", "--branch=feature", top.as_uri(), "shallow")
    clone = Workspace(tmp_path / "shallow" / "data" / "xdm")

    result = clone.run("check", "--against", "origin/main")

    assert (result.exit_code, "this shallow clone" in result.stderr) == (1, True)
    git(clone.root, *result.stderr.split("`")[1].split()[1:])
    assert check(clone, against="origin/main") == (0, [])


def test_a_ref_cannot_be_an_option(repository):
    result = repository.run("check", "--against=--output=x")

    assert (result.exit_code, "does not have --output=x" in result.stderr) == (1, True)


def test_what_was_unreadable_at_the_ref_is_named(repository):
    repository.write("kind: datatype\ntitle: D\nfields: {a: integer}", "broken.yaml")
    git(repository.root, "add", ".")
    git(repository.root, "commit", "-m", "broken")
    repository.edit("integer", "int", "broken.yaml")

    assert (
        "not checked: What could not be read at main: schemas/broken.yaml:3"
        in repository.run("check", "--against", "main").stdout
    )
