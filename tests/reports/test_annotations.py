import re

import pytest

from schemasync.errors import Position, Problem
from schemasync.planning.plan import Note
from schemasync.reports.annotations import plan_annotations, problem_annotations
from tests.reports.reading import HOSTILE, change, plan

COMMAND = re.compile(r"::(error|warning|notice) (file=[^:,]+,line=\d+,)?title=[^:,]+::.*")


def test_each_verdict_has_its_level_and_errors_come_first():
    changes = [
        change(),
        change(rule="add-required", verdict="warn"),
        change(rule="drop-enum", verdict="approve", approved=True),
        change(rule="drop-enum", verdict="approve"),
        change(rule="remove-field", verdict="blocked", file="schemas/a.yaml", line=12),
    ]
    *commands, summary = plan_annotations(plan(*changes, notes=[Note(message="Mind")]), "data/xdm/").splitlines()
    assert [command.split("::")[1] for command in commands] == [
        "error file=data/xdm/schemas/a.yaml,line=12,title=Blocked [remove-field] in prod",
        "error title=Needs approval [drop-enum] in prod",
        "warning title=Approved [drop-enum] in prod",
        "warning title=Warning [add-required] in prod",
        "notice title=Note",
    ]
    assert "%0Aallow:%0A  - {rule: drop-enum" in commands[1]
    assert summary.startswith("Plan: 0 to add, 1 to change")


def test_messages_and_properties_are_escaped():
    problem = Problem("100%: a,b\r\n::error::c", "Fix it.", Position("a:b,c%\n.yaml", 3))
    assert problem_annotations([problem], [Problem("odd")], "").splitlines() == [
        "::error file=a%3Ab%2Cc%25%0A.yaml,line=3,title=Invalid file::100%25: a,b%0D%0A::error::c%0AFix it.",
        "::warning title=Warning::odd",
        "1 error, 1 warning.",
    ]


def test_a_path_is_given_from_the_top_of_the_repository():
    problem = Problem("wrong", position=Position("../shared/a.yaml"))
    assert problem_annotations([problem], [], "data/xdm/").startswith("::error file=data/shared/a.yaml,line=1,")


@pytest.mark.parametrize("text", HOSTILE, ids=lambda text: ascii(text[:20]))
def test_no_text_starts_a_command(text):
    keys = {"path": text, "detail": text, "evidence": [text], "remedy": text, "remedy_yaml": text, "file": text}
    result = plan(change(text, "drop-enum", "approve", **keys), environment=text, unchecked=[text])
    *commands, summary = plan_annotations(result, "").splitlines()
    assert [bool(COMMAND.fullmatch(command)) for command in commands] == [True, True]
    assert summary == "Plan: 0 to add, 1 to change, 0 to delete; 1 awaiting approval."
