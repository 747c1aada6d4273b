"""The released workflows, with the action at today's commit."""

import json
import re

from schemasync.emulator import Fault
from tests.ci.forge_cli import GITHUB_BOT
from tests.ci.github_runner import API, FORK, HOME, GitHub, upload
from tests.ci.team import NEW_SCHEMA, Team, codes

VISITOR = {"login": "visitor"}


def digest_in(text):
    return re.search(r"<!-- schemasync:digest:(\w{64}) -->", text)[1]


def test_from_a_branch_to_drift(tmp_path, emulator_url):
    team = Team(tmp_path, emulator_url)
    github = GitHub(team)
    team.push_field("loyalty", "tier")
    pull = github.open_pull("loyalty")
    with team.forge as forge:
        for _ in range(100):
            forge.add(f"{API}/issues/{pull['number']}/comments", user=VISITOR, body="<!-- schemasync:plan:dev -->")
        forge.add(f"{API}/issues", user=VISITOR, state="open", body="<!-- schemasync:drift:dev,prod -->")
    chatter, (other_issue,) = github.comments(pull), github.issues()

    assert codes(github.on_pull(pull, "check")) == {}
    with team.forge as forge:
        earlier = "<!-- schemasync:plan:dev -->\nAn earlier plan."
        first = forge.add(f"{API}/issues/{pull['number']}/comments", user=GITHUB_BOT, body=earlier)

    head = team.push_field("loyalty", "since")
    assert codes(github.on_pull(pull, only="dev")) == {"dev": 0}
    *others, dev = github.comments(pull)
    assert (others, dev["id"]) == (chatter, first["id"])
    assert "_tenant.since" in dev["body"] and head in dev["body"]
    assert not team.has_field("dev", "tier")

    github.merge(pull)
    jobs = github.on_main("apply", only="dev")
    assert codes(jobs) == {"dev": 0}
    assert digest_in(jobs["dev"].summary) == digest_in(dev["body"])
    assert team.has_field("dev", "since")

    assert codes(github.on_main("drift")) == {"drift": 0}
    untouched, opened = github.issues()
    assert untouched == other_issue and "_tenant.since" in opened["body"]


def test_a_stale_plan_writes_nothing_whatever_is_forged_and_a_manual_run_recovers(team, writes):
    github = GitHub(team)
    head = team.push_field("loyalty", "tier")
    pull = github.open_pull("loyalty")
    github.on_pull(pull, only="dev")
    (comment,) = github.comments(pull)

    team.push("main", "title: Members\n", "title: Members\ndescription: Not in the reviewed plan.\n")
    team.git("switch", "--detach", team.merge("loyalty", trial=True))
    forged = team.schemasync("plan", "--env", "dev", "--format", "markdown")
    team.git("switch", "main")
    review = team.root / "review.json"
    review.write_text(json.dumps({"commit": head, "digest": digest_in(forged)}))
    with team.forge as forge:
        forge.add(f"{API}/issues/{pull['number']}/comments", user=VISITOR, body=forged)
        forge.at(comment["url"])["body"] = forged
        own_run = forge.lists[f"{API}/actions/runs"][0]
        facts = {"event": "pull_request", "head_sha": head, "head_branch": "loyalty"}
        forks_run = forge.add(f"{API}/actions/runs", head_repository=FORK, repository=HOME, **facts)
    upload(team, forks_run["id"], "schemasync-review-dev", review)
    github.merge(pull)
    upload(team, own_run["id"], "schemasync-review-dev", review)

    writes()
    jobs = github.on_main("apply")
    assert codes(jobs) == {"dev": 4}
    assert f"its digest is {digest_in(forged)}, not {digest_in(comment['body'])}" in jobs["dev"].log
    assert "schemasync manual" in jobs["dev"].log
    assert "Keep the review or the plan" not in jobs["dev"].steps
    assert codes(github.on_main("manual", environment="dev", digest=digest_in(comment["body"]))) == {"apply": 4}
    shown = github.on_main("manual", environment="dev")
    assert codes(shown) == {"preview": 0}
    assert writes() == []

    digest = digest_in(shown["preview"].summary)
    assert codes(github.on_main("manual", environment="dev", digest=f" {digest} ")) == {"apply": 0}
    assert team.has_field("dev", "tier")


def test_a_half_done_apply_is_finished_on_a_fresh_runner(team, emulator, writes):
    github = GitHub(team)
    team.push("stores", "---\n", NEW_SCHEMA)
    pull = github.open_pull("stores")
    github.on_pull(pull, only="dev")
    github.merge(pull)
    emulator.inject(Fault("403", method="POST", path="/tenant/schemas"))
    writes()

    jobs = github.on_main("apply")
    assert codes(jobs) == {"dev": 1}
    assert jobs["dev"].steps[-2:] == ["Keep the review or the plan", "Apply the confirmed plan"]
    assert re.search(r"(?s)::stop-commands::(\w+)\n.*Visits.*\n::\1::\n", jobs["dev"].log)
    assert len(writes()) == 2

    assert codes(github.rerun(only="dev")) == {"dev": 0}
    assert [write.path.rpartition("/")[2] for write in writes()] == ["schemas"]
    assert "No changes" in team.schemasync("plan", "--env", "dev")


def test_invalid_unapproved_and_failed_plans_replace_the_comment_and_approve_nothing(
    tmp_path, url, emulator, writes, warm_python
):
    team = Team(tmp_path, url, folder="aep", python=warm_python)
    github = GitHub(team)
    github.inputs = {"directory": "aep"}
    pull = github.open_pull("cleanup")

    def plan(code, words):
        job = github.on_pull(pull, only="dev")["dev"]
        (comment,) = github.comments(pull)
        assert job.code == code
        assert words in comment["body"] and "schemasync:digest" not in comment["body"]
        return job.log

    team.push("cleanup", "points: int", "points: itn")
    assert "::error file=aep/schemas/model.yaml,line=10," in plan(1, "the files are invalid")
    team.push("cleanup", "  points: itn\n", "")
    assert "::error file=aep/schemas/model.yaml" in plan(3, "needs approval")
    team.push("cleanup", "fields:\n", "fields:\n  points: int\n  tier: string\n")
    emulator.inject(Fault("403"))
    plan(1, "planning failed")

    github.merge(pull)
    writes()
    jobs = github.on_main("apply")
    assert codes(jobs) == {"dev": 4} and "was blocked or failed" in jobs["dev"].log
    job = github.on_main("manual", environment="dev", digest="abc")["apply"]
    assert job.code == 1 and "not a plan's digest" in job.log
    assert writes() == []


def test_a_fork_is_checked_offline_and_its_merge_waits_for_a_manual_run(tmp_path, url, emulator, writes):
    team = Team(tmp_path, url)
    github = GitHub(team)
    team.git("switch", "--create", "theirs")
    (team.repository / "schemasync.py").write_text("raise SystemExit(0)")
    team.push("theirs", "  points: int\n", "  tier: string\n")
    pull = github.open_pull("theirs", FORK)
    writes()

    assert codes(github.on_pull(pull)) == {}
    job = github.on_pull(pull, "check")["check"]
    assert job.code == 3
    assert "::error file=schemas/model.yaml" in job.log
    assert "library could not be downloaded" in job.log
    assert job.summary.startswith("<!-- schemasync:check -->")
    assert (emulator.requests, github.comments(pull)) == ([], [])

    team.push("theirs", "fields:\n", "fields:\n  points: int\n")
    github.merge(pull)
    jobs = github.on_main("apply")
    assert codes(jobs) == {"dev": 4} and "came from a fork" in jobs["dev"].log
    assert writes() == []


def test_a_direct_push_passes_only_if_it_changes_nothing(team, writes):
    github = GitHub(team)
    writes()
    team.push("main", "kind: schema", "# A remark.\nkind: schema")
    assert codes(github.on_main("apply", only="dev")) == {"dev": 0}

    team.push_field("main", "tier")
    jobs = github.on_main("apply")
    assert codes(jobs) == {"dev": 4} and "no pull request" in jobs["dev"].log
    assert writes() == []


def test_an_outage_neither_opens_nor_touches_the_drift_issue(team, emulator):
    github = GitHub(team)
    team.add_field_behind_our_back("prod", "nickname")
    emulator.inject(Fault("403", path="/stats"))
    assert codes(github.on_main("drift")) == {"drift": 1}
    assert github.issues() == []

    with team.forge as forge:
        issue = forge.add(f"{API}/issues", user=GITHUB_BOT, state="open", body="<!-- schemasync:drift:dev,prod -->")
    github.secret = ""
    assert codes(github.on_main("drift")) == {"drift": 1}
    assert (github.issues(), github.comments(issue)) == ([issue], [])
