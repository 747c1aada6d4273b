import json
import os
import sys

import pytest

from schemasync.ci.drift_issue import report_drift
from schemasync.ci.github import GitHub
from schemasync.ci.gitlab import GitLab
from schemasync.reports.comment import size
from schemasync.workflows.drift import Difference, Drift, EnvironmentDrift
from tests.ci import forge_cli
from tests.ci.team import script


@pytest.fixture
def night(tmp_path, monkeypatch):
    """Reports some fields as drift, and gives the issue and the comments that this added."""
    state = forge_cli.State(tmp_path / "forge.json")
    for program in ("gh", "glab"):
        script(tmp_path / program, sys.executable, "-IS", forge_cli.__file__, state.path, program)
    variables = {
        "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}",
        "GH_TOKEN": json.dumps({"issues": "write"}),
        "GITHUB_REPOSITORY": "team/schemas",
        "GITHUB_RUN_ID": "1",
        "GITHUB_SERVER_URL": "https://forge.example",
        "GITHUB_STEP_SUMMARY": str(tmp_path / "summary"),
        "GITLAB_TOKEN": "token",
        "CI_JOB_URL": "https://forge.example/job",
        "CI_PROJECT_ID": "1",
    }
    for name, value in variables.items():
        monkeypatch.setenv(name, value)

    def report(forge, numbers):
        facts = {"resource": "Loyalty", "kind": "fieldgroup", "side": "sandbox", "detail": "string", "remedy": "Pull."}
        differences = [Difference(path=f"field{number}", **facts) for number in numbers]
        environment = EnvironmentDrift(environment="prod", sandbox="prod", differences=differences)
        drift = Drift(status="drift" if differences else "clean", environments=[environment])
        report_drift(forge, drift.model_dump_json(), compared=True)
        with state:
            issues, *threads = state.lists
            comments = []
            for thread in threads:
                comments += [comment["body"] for comment in state.lists.pop(thread)]
            (issue,) = state.lists[issues]
        return issue, comments

    return report


@pytest.mark.parametrize("forge", [GitHub, GitLab])
def test_a_new_difference_is_told_and_the_issue_closes_with_the_last(night, forge):
    forge = forge()
    assert night(forge, [1, 2])[1] == []

    issue, (comment,) = night(forge, [2, 3])
    assert "field3" in comment and "field2" not in comment and "field1" not in str(issue)
    assert night(forge, [3])[1] == []

    issue, (comment,) = night(forge, [])
    assert issue["state"] == "closed" and "No drift" in comment


def test_more_differences_than_the_issue_can_remember(night):
    assert [night(GitHub(), range(count))[1] for count in (600, 599)] == [[], []]

    issue, comments = night(GitHub(), range(600))
    assert len(comments) == 1 and size(issue["body"]) <= 65_536
