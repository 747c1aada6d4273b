import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.ci.github_runner import OUR_ACTION, expand, load
from tests.ci.gitlab_runner import resolved
from tests.ci.team import RELEASED
from tests.support import REPOSITORY

WORKFLOWS = REPOSITORY / "examples" / "github"
BIN = Path(sys.executable).parent


@pytest.fixture
def repository(tmp_path):
    """The workflows where GitHub looks for them, with the action beside them."""
    shutil.copytree(WORKFLOWS, tmp_path / ".github" / "workflows")
    shutil.copy(REPOSITORY / "action.yml", tmp_path)
    (tmp_path / ".git").mkdir()
    return tmp_path


def run(repository, program, *arguments):
    done = subprocess.run([BIN / program, *arguments], cwd=repository, capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def actionlint(repository):
    # actionlint checks an action's inputs only if it is used by its path, and its steps only as a workflow's.
    for path in repository.glob(".github/workflows/*.yml"):
        path.write_text(re.sub(rf"{OUR_ACTION}\w+", "./", path.read_text()))
    action = load(repository / "action.yml")
    call = {"inputs": {name: {"type": "string"} for name in action["inputs"]}}
    job = {"runs-on": "ubuntu-latest", "steps": action["runs"]["steps"]}
    steps = yaml.safe_dump({"on": {"workflow_call": call}, "jobs": {"action": job}})
    (repository / ".github" / "workflows" / "action-steps.yml").write_text(steps)
    return run(repository, "actionlint", "-shellcheck=", "-pyflakes=")


def zizmor(repository):
    files = ["action.yml", *repository.glob(".github/workflows/*.yml")]
    return run(repository, "zizmor", "--offline", "--no-config", "--strict-collection", "--persona=pedantic", *files)


@pytest.mark.parametrize("linter", [actionlint, zizmor])
def test_the_workflows_and_the_action_pass(repository, linter):
    code, output = linter(repository)
    assert code == 0, output


@pytest.mark.parametrize(
    ("linter", "file", "old", "new", "finding"),
    [
        (actionlint, ".github/workflows/schemasync-review.yml", "client-id:", "client:", '"client" is not defined'),
        (actionlint, "action.yml", "inputs.against", "inputs.base", '"base" is not defined'),
        (zizmor, ".github/workflows/schemasync-review.yml", "credentials: false", "depth: 1", "artipacked"),
        (zizmor, "action.yml", '"$JOB"', "${{ inputs.command }}", "template-injection"),
    ],
)
def test_each_linter_can_fail(repository, linter, file, old, new, finding):
    path = repository / file
    path.write_text(path.read_text().replace(old, new))
    code, output = linter(repository)
    assert code != 0
    assert finding in output


def test_the_action_has_every_input_that_the_released_workflows_give_it(repository):
    for path in RELEASED.glob("schemasync-*.yml"):
        shutil.copy(path, repository / ".github" / "workflows")
    code, output = actionlint(repository)
    assert code == 0, output


def test_applies_on_gitlab_take_turns_in_their_own_environment():
    pipeline = load(REPOSITORY / "examples" / "gitlab" / "schemasync.gitlab-ci.yml")
    for name in ("dev", "prod"):
        spec = resolved(pipeline, f"schemasync:apply:{name}")
        assert spec["variables"]["SCHEMASYNC_ENV"] == name
        assert (spec["environment"], spec["resource_group"]) == ("$SCHEMASYNC_ENV", "schemasync-$SCHEMASYNC_ENV")


def test_only_applies_get_the_writing_credential_and_they_take_turns():
    groups = []
    for path in sorted(WORKFLOWS.iterdir()):
        for job in load(path)["jobs"].values():
            given = job["steps"][-1]["with"]
            assert ("_WRITE_" in str(job)) == ("environment" in job) == (given["command"] == "apply")
            if "environment" in job:
                assert job["environment"] == given["environment"]
                assert job["concurrency"] == {"group": f"schemasync-apply-{job['environment']}", "queue": "max"}
                groups.append(expand(job["concurrency"]["group"], {"inputs": {"environment": "prod"}}))
    assert groups == ["schemasync-apply-dev", "schemasync-apply-prod", "schemasync-apply-prod"]
