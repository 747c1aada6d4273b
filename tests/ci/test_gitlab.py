import re
import shlex
import sys

from schemasync.emulator import Fault
from tests.ci.gitlab_runner import FORK, GitLab, resolved
from tests.ci.team import NEW_SCHEMA, Job, Team, codes
from tests.support import REPOSITORY


def test_from_a_branch_to_drift_and_back(tmp_path, emulator_url):
    team = Team(tmp_path, emulator_url)
    gitlab = GitLab(team)
    team.push_field("loyalty", "tier")
    request = gitlab.open_request("loyalty")
    with team.forge as forge:
        for _ in range(100):
            forge.add(f"{request['url']}/notes", author={"id": 7}, body="<!-- schemasync:plan:dev -->")
    chatter = gitlab.notes(request)

    assert codes(gitlab.on_request(request, only="dev")) == {"plan:dev": 0}
    (first,) = gitlab.notes(request)[100:]
    team.push_field("loyalty", "since")
    assert codes(gitlab.on_request(request)) == {"plan:dev": 0, "plan:prod": 0}
    *others, dev, prod = gitlab.notes(request)
    assert (others, dev["id"]) == (chatter, first["id"])
    assert "_tenant.since" in dev["body"] and "_tenant.since" in prod["body"]

    gitlab.merge(request)
    assert codes(gitlab.on_main("push")) == {"confirm:dev": 0, "apply:dev": 0, "confirm:prod": 0, "apply:prod": 0}
    assert team.has_field("dev", "since") and team.has_field("prod", "since")

    team.add_field_behind_our_back("prod", "nickname")
    assert codes(gitlab.on_main("schedule")) == {"drift": 0}
    (opened,) = gitlab.issues()
    team.add_field_behind_our_back("prod", "motto")
    assert codes(gitlab.on_main("schedule")) == {"drift": 0}
    (updated,) = gitlab.issues()
    assert "_tenant.nickname" in opened["description"] and "_tenant.motto" in updated["description"]

    team.schemasync("pull", "--env", "prod")
    team.commit()
    team.schemasync("apply", "--yes", "--env", "dev")
    assert codes(gitlab.on_main("schedule")) == {"drift": 0}
    assert gitlab.issues() == [updated | {"state": "closed"}]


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
    program = "from gitlab import GitLab; GitLab().put_issue(None, 'Drift', 'a/b\\n/close')"
    variables = {"CI_PROJECT_ID": "1", "GITLAB_TOKEN": "token"}
    team.shell(Job(), shlex.join([sys.executable, "-c", program]), REPOSITORY / "ci", variables)
    assert [issue["description"] for issue in GitLab(team).issues()] == ["a/b\n&#47;close"]


def test_applies_take_turns_in_their_own_environment():
    for name in ("dev", "prod"):
        spec = resolved(f"schemasync:apply:{name}")
        assert spec["variables"]["SCHEMASYNC_ENV"] == name
        assert (spec["environment"], spec["resource_group"]) == ("$SCHEMASYNC_ENV", "schemasync-$SCHEMASYNC_ENV")
