import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

from tests.ci.examples import SOURCE, written_examples
from tests.ci.github_runner import load
from tests.ci.test_linters import actionlint, zizmor
from tests.support import REPOSITORY, Workspace

COMMIT = "0123456789" * 4
REVIEW, DEPLOY = ".github/workflows/schemasync-review.yml", ".github/workflows/schemasync-deploy.yml"


def git(folder, *arguments):
    command = ["git", "-c", "user.name=tests", "-c", "user.email=tests@example.com", *arguments]
    return subprocess.check_output(command, cwd=folder, text=True).strip()


def new_project(top, folder="aep", branch="trunk", environments="{prod: {sandbox: prod}, dev: {sandbox: dev}}"):
    git(top, "init", "--quiet", f"--initial-branch={branch}")
    project = Workspace(top / folder)
    project.configure(f"environments: {environments}")
    return project


def init(project, forge="github", source=SOURCE):
    return project.run("ci", "init", forge, *(["--source", source] if source else []))


def test_the_examples_are_what_it_writes():
    paths = REPOSITORY.glob("examples/git*/*")
    kept = {f"{path.parent.name}/{path.name}": path.read_text(encoding="utf-8") for path in paths}
    assert kept == written_examples(), "Run `make examples`."


def test_it_says_what_remains_and_puts_production_last(tmp_path):
    project = new_project(tmp_path)
    (tmp_path / ".github" / "workflows").mkdir(parents=True)
    (tmp_path / ".github" / "workflows" / "schemasync-plan.yml").touch()

    output = init(project).output

    for words in ("to trunk is applied to dev, then prod", "AEP_WRITE_CLIENT_SECRET", "schemasync-plan.yml"):
        assert words in output
    assert f'"{load(tmp_path / REVIEW)["jobs"]["gate"]["name"]}"' in output


def test_odd_names_stay_text(tmp_path):
    folder, branch = "a: b/[it's] $(x) #é%y", "it's+$(x)!"
    project = new_project(tmp_path, folder, branch, "{'no': {sandbox: a}, '1.10': {sandbox: b}}")
    (tmp_path / "action.yml").write_bytes((REPOSITORY / "action.yml").read_bytes())
    assert [init(project, forge).exit_code for forge in ("github", "gitlab")] == [0, 0]

    deploy = load(tmp_path / DEPLOY)
    assert deploy[True]["push"] == {"branches": [r"it's\+$(x)\!"], "paths": [r"a: b/\[it's\] $(x) #é%y/**"]}
    assert "'refs/heads/it''s+$(x)!'" in deploy["jobs"]["manual"]["if"]
    assert [deploy["jobs"][job]["environment"] for job in ("apply-1", "apply-2")] == ["no", "1.10"]
    assert deploy["jobs"]["drift"]["steps"][1]["with"]["directory"] == folder
    pipeline = load(tmp_path / ".gitlab-ci.yml")
    assert pipeline["variables"]["SCHEMASYNC_DIRECTORY"] == folder.replace("$", "$$")
    assert pipeline[".schemasync:apply"]["rules"][0]["changes"] == ["a: b/?it's? ?(x) #é?y/**/*"]
    assert pipeline["schemasync:apply:1.10"]["variables"] == {"SCHEMASYNC_ENV": "1.10"}
    for linter in (zizmor, actionlint):
        code, output = linter(tmp_path)
        assert code == 0, output


@pytest.mark.parametrize(
    ("options", "source", "words"),
    [
        ({"environments": "{'a b': {sandbox: a}}"}, SOURCE, 'schemasync.yaml:1: error: "a b" is not a valid name'),
        ({"environments": "{local: {emulator: a.db}}"}, SOURCE, "no environment is a sandbox at Adobe"),
        ({"folder": "${{ secrets.X }}"}, SOURCE, "double braces"),
        ({}, "team/schemasync@main", "all 40 characters"),
        ({}, f"team/schemasync; true@{COMMIT}", "not a valid REPOSITORY@COMMIT"),
        ({}, f"https://git.example.com/team/schemasync@{COMMIT}", "its own repositories only"),
    ],
)
def test_what_cannot_work_is_refused(tmp_path, options, source, words):
    result = init(new_project(tmp_path, **options), source=source)

    assert result.exit_code == 1 and words in result.output
    assert not (tmp_path / ".github").exists()


def test_outside_a_repository(workspace):
    assert "is not in a git repository" in init(workspace).output


def test_an_edited_file_is_replaced_only_on_a_yes(tmp_path, monkeypatch):
    project = new_project(tmp_path)
    init(project)
    assert init(project, source=f"team/schemasync@{COMMIT}").exit_code == 0
    assert COMMIT in (tmp_path / DEPLOY).read_text()
    edited = (tmp_path / DEPLOY).read_text().replace("ubuntu-latest", "self-hosted")
    (tmp_path / DEPLOY).write_text(edited)

    assert f"{DEPLOY} has been edited, so nothing was written" in init(project).output
    monkeypatch.setattr(
        sys.modules["schemasync.cli.ci"], "sys", SimpleNamespace(stdin=SimpleNamespace(isatty=lambda: True))
    )
    assert project.run("ci", "init", "github", "--source", SOURCE, input="n\n").exit_code == 1
    assert (tmp_path / DEPLOY).read_text() == edited and COMMIT in (tmp_path / REVIEW).read_text()

    assert project.run("ci", "init", "github", "--source", SOURCE, input="y\n").exit_code == 0
    assert SOURCE in (tmp_path / DEPLOY).read_text()


def test_a_gitlab_pipeline_of_the_teams_own_stays(tmp_path):
    project = new_project(tmp_path)
    (tmp_path / ".gitlab-ci.yml").write_text("build: {script: make}\n")

    assert "Add `include: schemasync.gitlab-ci.yml`" in init(project, "gitlab").output
    assert (tmp_path / ".gitlab-ci.yml").read_text() == "build: {script: make}\n"
    assert "schemasync:gate" in load(tmp_path / "schemasync.gitlab-ci.yml")


def test_the_origins_default_branch_wins(tmp_path):
    project = new_project(tmp_path, branch="main")
    git(tmp_path, "symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/release/live")

    assert "A merge to release/live " in init(project).output
    assert "A merge to other " in project.run("ci", "init", "github", "--source", SOURCE, "--branch", "other").output


@pytest.fixture
def installed_from(tmp_path, monkeypatch):
    """Puts what pip records of an installation ahead of the real record."""

    def record(**direct_url):
        folder = tmp_path / "site" / "schemasync-0.1.0.dist-info"
        folder.mkdir(parents=True)
        (folder / "METADATA").write_text("Name: schemasync\nVersion: 0.1.0\n")
        (folder / "direct_url.json").write_text(json.dumps(direct_url))
        monkeypatch.setattr(sys, "path", [str(folder.parent), *sys.path])

    return record


@pytest.mark.parametrize(
    "address",
    [
        "https://user:password@git.example.com/tools/aep/schemasync.git",
        "ssh://git@git.example.com:2222/tools/aep/schemasync",
        "git@git.example.com:tools/aep/schemasync.git",
    ],
)
def test_the_source_of_an_installation_from_git(tmp_path, installed_from, address):
    installed_from(url=address, vcs_info={"vcs": "git", "commit_id": COMMIT})

    assert "password" not in init(new_project(tmp_path), "gitlab", source=None).output

    variables = load(tmp_path / ".gitlab-ci.yml")["variables"]
    assert variables["SCHEMASYNC_REPOSITORY"] == "https://git.example.com/tools/aep/schemasync.git"
    assert variables["SCHEMASYNC_COMMIT"] == COMMIT


def test_the_source_of_an_installation_from_a_clone(tmp_path, installed_from):
    project, clone = new_project(tmp_path), tmp_path / "clone"
    clone.mkdir()
    installed_from(url=clone.as_uri(), dir_info={})
    assert "Pass --source" in init(project, source=None).output

    git(clone, "init", "--quiet")
    git(clone, "commit", "--allow-empty", "--message", "Start")
    git(clone, "remote", "add", "origin", "git@github.com:team/schemasync.git")

    assert init(project, source=None).exit_code == 0
    assert f"uses: team/schemasync@{git(clone, 'rev-parse', 'HEAD')}\n" in (tmp_path / REVIEW).read_text()
