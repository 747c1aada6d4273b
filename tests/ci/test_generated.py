"""The pipelines of `ci init`, for a project at the top of its repository."""

import re

from schemasync.ci.watched import project_changed
from tests.ci.github_runner import GitHub, load
from tests.ci.team import codes
from tests.support import REPOSITORY


def test_on_github_a_run_carries_the_steps_of_a_cancelled_one_once(team, writes):
    team.set_up_pipelines("github")
    github = GitHub(team)
    team.push_field("tier", "tier")
    team.push_last_field("since", "since")
    pulls = [github.open_pull("tier"), github.open_pull("since")]
    for pull in pulls:
        github.on_pull(pull, "review")
    for pull in pulls:
        github.merge(pull)

    comment = github.comments(pulls[0])[0]
    with team.forge as forge:
        forge.at(comment["url"])["updated_at"] = forge.now()
    jobs = github.on_main("apply")
    assert codes(jobs) == {"apply-1": 4} and "was edited or deleted" in jobs["apply-1"].log
    with team.forge as forge:
        forge.at(comment["url"]).update(comment)
    assert codes(github.rerun(only="apply-1")) == {"apply-1": 0}
    assert team.has_field("dev", "tier") and team.has_field("dev", "since")

    team.remove_field_behind_our_back("dev", "tier")
    team.push("main", "kind: schema", "# A remark.\nkind: schema")
    writes()
    assert codes(github.on_main("apply")) == {"apply-1": 4}
    assert writes() == []

    shown = github.on_main("manual", environment="dev")
    assert codes(shown) == {"preview": 0}
    digest = re.search(r"digest:(\w{64})", shown["preview"].summary)[1]
    assert codes(github.on_main("manual", environment="dev", digest=digest)) == {"manual": 0}
    assert team.has_field("dev", "tier")


def test_the_gate_and_the_path_filters_agree_on_the_projects_files(team):
    github = load(REPOSITORY / "examples/github/schemasync-deploy.yml")[True]["push"]["paths"]
    gitlab = load(REPOSITORY / "examples/gitlab/schemasync.gitlab-ci.yml")[".schemasync:apply"]["rules"][0]["changes"]
    files = {"samples/crm.json": True, "records/members.jsonl": True, "schemasync.yaml": True, "README.md": False}

    for number, (name, is_ours) in enumerate(files.items()):
        commit = team.merge(team.push_file(f"branch-{number}", name, "{}"))
        assert project_changed(str(team.project), "HEAD^1") == is_ours
        assert team.touches(commit, github) == team.touches(commit, gitlab) == is_ours
    assert project_changed(str(team.project), "a-commit-that-was-not-fetched")
