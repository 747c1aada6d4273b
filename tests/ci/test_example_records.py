"""The gate judges example records, with a credential and without."""

import gzip

from tests.ci import github_runner
from tests.ci.github_runner import GitHub
from tests.ci.gitlab_runner import GitLab
from tests.ci.team import codes


def with_records(team, forge):
    (team.project / "members.jsonl.gz").write_bytes(gzip.compress(b'{"_acme": {"level": "private-value"}}\n'))
    team.model.write_text(team.model.read_text().replace("---", "records: [../members.jsonl.gz]\n---"))
    team.set_up_pipelines(forge)


def test_github_names_the_edit_and_the_record_wherever_the_gate_runs(team):
    with_records(team, "github")
    github = GitHub(team)
    team.push("strict", "points: int", "points: {type: int, required: true}")
    pull, forked = github.open_pull("strict"), github.open_pull("strict", github_runner.FORK)

    for jobs in (github.on_pull(pull, "review"), github.on_queue(pull), github.on_pull(forked, "review")):
        gate = jobs["gate"]
        assert gate.code == 1, gate.log
        assert "members.jsonl.gz:1" in gate.summary and "add-required" in gate.summary
        assert "::error file=schemas/model.yaml,line=11" in gate.log
        assert "private-value" not in gate.log + gate.summary
    assert ["members.jsonl.gz:1" in comment["body"] for comment in github.comments(pull)] == [True, True]


def test_gitlab_judges_a_change_to_the_records_alone(team):
    with_records(team, "gitlab")
    gitlab = GitLab(team)

    def gate_for(branch, record):
        team.git("switch", "--create", branch)
        (team.project / "members.jsonl.gz").write_bytes(gzip.compress(record))
        team.push(branch)
        request = gitlab.open_request(branch)
        return gitlab.on_request(request), gitlab.notes(request)

    jobs, notes = gate_for("bad", b'{"_acme": {"points": true}}\n')
    assert codes(jobs) == {"gate": 1} and "record itself was added or edited" in notes[0]["body"]

    jobs, notes = gate_for("good", b'{"_acme": {"points": 3}}\n')
    assert codes(jobs) == {"gate": 0} and len(notes) == 2
    assert "Not checked: Standard fields" in jobs["gate"].log
