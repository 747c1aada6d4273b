"""The released pipeline, with its commit raised to today's."""

import re
import shlex
import sys

from schemasync.emulator import Fault
from tests.ci.forge_cli import GITLAB_BOT
from tests.ci.gitlab_runner import FORK, GitLab
from tests.ci.team import NEW_SCHEMA, Job, codes


def test_from_a_branch_to_drift(team):
    gitlab = GitLab(team)
    team.push_field("loyalty", "tier")
    request = gitlab.open_request("loyalty")
    with team.forge as forge:
        for _ in range(100):
            forge.add(f"{request['url']}/notes", author={"id": 7}, body="<!-- schemasync:plan:dev -->")
    chatter = gitlab.notes(request)

    with team.forge as forge:
        first = forge.add(f"{request['url']}/notes", author=GITLAB_BOT, body="<!-- schemasync:plan:dev -->\nEarlier.")
    team.push_field("loyalty", "since")
    assert codes(gitlab.on_request(request, only="dev")) == {"plan:dev": 0}
    *others, dev = gitlab.notes(request)
    assert (others, dev["id"]) == (chatter, first["id"])
    assert "_tenant.since" in dev["body"]

    gitlab.merge(request)
    assert codes(gitlab.on_main("push", only="dev")) == {"confirm:dev": 0, "apply:dev": 0}
    assert team.has_field("dev", "since")

    assert codes(gitlab.on_main("schedule")) == {"drift": 0}
    (opened,) = gitlab.issues()
    assert "_tenant.since" in opened["description"]


def test_an_unplanned_commit_waits_for_a_manual_run_which_a_retry_finishes(team, emulator, writes):
    gitlab = GitLab(team)
    team.push("stores", "---\n", NEW_SCHEMA)
    request = gitlab.open_request("stores")
    gitlab.on_request(request, only="dev")
    team.push("stores")
    gitlab.merge(request)
    writes()

    jobs = gitlab.on_main("push")
    assert (
        codes(jobs) == {"confirm:dev": 4} and "last commit before the merge was not planned" in jobs["confirm:dev"].log
    )
    shown = gitlab.on_main("web", SCHEMASYNC_MANUAL="prod")
    assert codes(shown) == {"preview": 0}
    assert writes() == []

    emulator.inject(Fault("403", method="POST", path="/tenant/schemas"))
    digest = re.search(r"digest:(\w{64})", shown["preview"].log)[1]
    jobs = gitlab.on_main("web", SCHEMASYNC_MANUAL="prod", SCHEMASYNC_DIGEST=digest)
    assert codes(jobs) == {"confirm:prod": 0, "apply:prod": 1}
    assert len(writes()) == 2
    assert codes(gitlab.retry()) == {"confirm:prod": 0, "apply:prod": 0}
    assert len(writes()) == 1


def test_a_fork_is_checked_offline(team, emulator):
    gitlab = GitLab(team)
    team.push("theirs", "  points: int\n", "")
    emulator.requests.clear()
    jobs = gitlab.on_request(gitlab.open_request("theirs", FORK))
    assert codes(jobs) == {"check": 3} and "remove-field" in jobs["check"].log
    assert emulator.requests == []


def test_no_line_of_a_report_becomes_a_quick_action(team):
    program = "from schemasync.ci.gitlab import GitLab; GitLab().put_issue(None, 'Drift', 'a/b\\n/close')"
    variables = {"CI_PROJECT_ID": "1", "GITLAB_TOKEN": "token"}
    team.shell(Job(), shlex.join([sys.executable, "-c", program]), team.root, variables)
    assert [issue["description"] for issue in GitLab(team).issues()] == ["a/b\n&#47;close"]
