import re

import pytest

from schemasync.cli import cli


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan", "--nope"], "No such option"),
        (["check"], "Missing option"),
        (["plan", "--env", "dve"], "It has: dev"),
        (["plan", "--allow", "remove-feild"], "`remove-field`"),
        (["plan", "--target", "X"], 'no file defines "X"'),
        (["explain", "remove"], "There is no rule"),
        (["list", "things"], "use one of"),
        (["describe", "Nothing"], 'has no "Nothing"'),
        (["show", "missing.json"], "cannot be read"),
        (["plan", "--out", "schemasync.yaml"], "part of the project"),
        (["plan", "--out", "schemas/plan.json"], "part of the project"),
        (["init"], "exists already"),
        (["-C", "/no/such/folder", "plan"], "No such file"),
    ],
)
def test_bad_usage_exits_1_not_2(served, arguments, message):
    result = served.run(*arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr


def test_an_environment_must_be_chosen_among_several(workspace):
    workspace.configure("environments: {dev: {sandbox: dev}, prod: {sandbox: prod}}")
    assert "Choose an environment with --env (dev, prod)" in workspace.run("plan").stderr


def test_help_lists_every_command_once_under_its_job_and_cuts_no_description(workspace):
    shown = workspace.run("--help").stdout
    jobs = shown[shown.index("Start:") :]

    assert sorted(re.findall(r"^  (\S+)", jobs, re.MULTILINE)) == sorted(cli.commands)
    assert re.search(r"Change a sandbox:\n  plan .*\n  show .*\n  apply ", jobs)
    assert "..." not in jobs
