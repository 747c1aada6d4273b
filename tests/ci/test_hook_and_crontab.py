import json
import shlex

import yaml

from tests.ci.team import Job, Team, install
from tests.support import REPOSITORY


def test_the_hook_validates_a_project_at_the_top_or_in_a_subfolder(tmp_path, url):
    (hook,) = yaml.safe_load((REPOSITORY / ".pre-commit-hooks.yaml").read_text())
    team = Team(tmp_path, url, folder="aep")
    install(tmp_path)
    assert hook["pass_filenames"] is False

    def commit_in(folder, args):
        team.shell(job := Job(), f"{hook['entry']} {shlex.join(args)}", folder, {})
        return job

    assert commit_in(team.project, hook["args"]).code == 0
    team.model.write_text(team.model.read_text().replace("points: int", "points: itn"))
    refused = commit_in(team.repository, ["-C", "aep", "validate"])
    assert refused.code == 1 and "schemas/model.yaml:10" in refused.log


def test_the_crontab_line_is_silent_until_there_is_drift(team):
    line = (REPOSITORY / "examples" / "crontab").read_text().splitlines()[-1]
    command = line.split(maxsplit=5)[5]
    assert "%" not in command, "cron reads a percent sign as the end of the command"
    install(team.root / "schemasync-venv")
    team.git("clone", team.repository, team.root / "schemas")
    credential = {"CLIENT_ID": "reader", "CLIENT_SECRETS": ["a-secret"], "ORG_ID": team.credentials["AEP_ORG_ID"]}
    (team.root / "aep-read.json").write_text(json.dumps(credential))

    def mail():
        team.shell(job := Job(), f"sh -c {shlex.quote(command)}", team.root, {})
        return job.log

    assert mail() == ""
    team.push_field("main", "tier")
    assert "_tenant.tier" in mail()
