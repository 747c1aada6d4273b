"""A team's week with the pipelines of `ci init`, for a project in a subfolder. Nobody has to start a run by hand."""

import shutil

from tests.ci import github_runner, gitlab_runner
from tests.ci.github_runner import GitHub
from tests.ci.gitlab_runner import GitLab
from tests.ci.team import Team, codes

PROJECT = "environments:\n  prod: {sandbox: prod, lock: always}\n  dev: {sandbox: dev, keep_extras: true}\n"
NO_LIBRARY = "Adobe's standard resources"


def test_a_week_on_github(tmp_path, url, emulator, writes, warm_python):
    team = Team(tmp_path, url, folder="data/aep", project=PROJECT, python=warm_python)
    team.set_up_pipelines("github")
    github = GitHub(team)

    def gate(pull):
        jobs = github.on_pull(pull, "review")
        assert codes(jobs) == {"gate": 0}, jobs["gate"].log
        return jobs["gate"]

    # Dependabot has no secrets. It passes the gate, whether or not its file is in the project.
    library = team.publish_library()
    emulator.requests.clear()
    team.push_file("bump", "web/package.json", "{}")
    pull = github.open_pull("bump", author="dependabot[bot]")
    assert "None of the schemasync project's files has changed." in gate(pull).summary
    github.merge(pull)
    assert github.on_main("apply") == {}
    team.push_file("tools", "data/aep/tools/package.json", "{}")
    job = gate(github.open_pull("tools", author="dependabot[bot]"))
    assert job.summary.startswith("<!-- schemasync:check -->") and NO_LIBRARY not in job.summary

    # A fork is checked offline, with the library from the cache.
    shutil.rmtree(library)
    team.push_field("theirs", "motto")
    pull = github.open_pull("theirs", github_runner.FORK)
    job = gate(pull)
    assert "_tenant.motto" in job.summary and NO_LIBRARY not in job.summary and "could not be" not in job.log
    assert (emulator.requests, github.comments(pull)) == ([], [])

    # Someone tries out a field in dev, and sends data to it.
    team.add_field_behind_our_back("dev", "trial")
    emulator.ingest("Members", "dev")

    # A member takes over the fork's branch. It is reviewed beside another, and the two are merged close together.
    team.push_last_field("since", "since")
    first, second = github.open_pull("theirs"), github.open_pull("since")
    gate(first)
    gate(second)
    comments = github.comments(second)
    assert ["_tenant.motto" in comment["body"] for comment in comments] == [False, False]
    commits = [github.merge(first)]
    jobs = github.on_queue(second)
    assert codes(jobs) == {"gate": 0} and "_tenant.motto" in jobs["gate"].summary
    assert github.comments(second) == comments
    commits.append(github.merge(second))
    for commit in commits:
        jobs = github.on_main("apply", commit=commit)
        assert codes(jobs) == {"apply-1": 0, "apply-2": 0}
    assert "Every step and change of this plan was reviewed." in jobs["apply-2"].log
    assert team.has_field("prod", "motto") and team.has_field("prod", "since")
    assert team.has_field("dev", "trial") and not team.has_field("prod", "trial")

    # Drift opens an issue, and more drift is told in a comment.
    for name in ("nickname", "hobby"):
        team.add_field_behind_our_back("prod", name)
        assert codes(github.on_main("drift")) == {"drift": 0}
    (issue,) = github.issues()
    (comment,) = github.comments(issue)
    assert "_tenant.hobby" in comment["body"] and "_tenant.nickname" not in comment["body"]
    for name in ("nickname", "hobby"):
        team.remove_field_behind_our_back("prod", name)

    # A change that is slipped in after the review is refused.
    team.push_field("late", "region")
    pull = github.open_pull("late")
    gate(pull)
    team.push_last_field("main", "unseen")
    github.merge(pull)
    writes()
    jobs = github.on_main("apply")
    assert codes(jobs) == {"apply-1": 4}
    assert 'no review showed these: add-field in fieldgroup "Loyalty" _tenant.unseen;' in jobs["apply-1"].log
    assert writes() == []


def test_a_week_on_gitlab(tmp_path, url, writes, warm_python):
    team = Team(tmp_path, url, folder="data/aep", project=PROJECT, python=warm_python)
    team.set_up_pipelines("gitlab")
    gitlab = GitLab(team)

    # Two merges come close together, and the first one's pipeline is cancelled. Someone experiments in dev.
    team.add_field_behind_our_back("dev", "trial")
    team.push_field("tier", "tier")
    team.push_last_field("since", "since")
    requests = [gitlab.open_request("tier"), gitlab.open_request("since")]
    assert [codes(gitlab.on_request(request)) for request in requests] == [{"gate": 0}, {"gate": 0}]
    for request in requests:
        gitlab.merge(request)
    assert codes(gitlab.on_main("push")) == {"confirm:dev": 0, "apply:dev": 0, "confirm:prod": 0, "apply:prod": 0}
    assert team.has_field("prod", "tier") and team.has_field("prod", "since") and team.has_field("dev", "trial")

    # A request that has nothing to do with the project passes, and its merge starts nothing.
    team.push_file("bump", "web/package.json", "{}")
    request = gitlab.open_request("bump")
    assert codes(gitlab.on_request(request)) == {"gate": 0} and gitlab.notes(request) == []
    gitlab.merge(request)
    assert gitlab.on_main("push") == {}

    # A fork's breaking change fails the gate.
    team.publish_library()
    team.push("theirs", "  points: int\n", "")
    jobs = gitlab.on_request(gitlab.open_request("theirs", gitlab_runner.FORK))
    assert codes(jobs) == {"gate": 3} and "remove-field" in jobs["gate"].log and NO_LIBRARY not in jobs["gate"].log
    assert (tmp_path / "caches/.schemasync/cache/schemasync/library.zip").is_file()

    team.add_field_behind_our_back("prod", "nickname")
    assert codes(gitlab.on_main("schedule")) == {"drift": 0}
    (issue,) = gitlab.issues()
    assert "_tenant.nickname" in issue["description"]

    # A review that has been applied does not vouch for the same change a second time.
    team.remove_field_behind_our_back("dev", "tier")
    team.push("main", "kind: schema", "# A remark.\nkind: schema")
    writes()
    assert codes(gitlab.on_main("push")) == {"confirm:dev": 4}
    assert writes() == []
