from textwrap import dedent

import pytest
import yaml

from schemasync.model.rules import RULES
from schemasync.reports.plan_text import plan_lines
from tests.reports.reading import HOSTILE, REPETITIVE, change, plan


def text(result):
    return "\n".join(map(str, plan_lines(result)))


def allow_block(rendered):
    return yaml.safe_load(dedent(rendered.partition("in schemasync.yaml:\n")[2].partition("\n\n")[0]))


def test_all_approvals_are_one_block_and_one_hint():
    rendered = text(REPETITIVE)
    assert rendered.count("allow:") == 1
    assert "To approve 4 changes, pass --allow remove-field --allow enable-profile, or" in rendered
    assert allow_block(rendered)["allow"] == [
        {"rule": "remove-field", "resource": "Loyalty", "path": "a"},
        {"rule": "remove-field", "resource": "Loyalty", "path": "b"},
        {"rule": "enable-profile", "resource": "Members"},
        {"rule": "enable-profile", "resource": "Guests"},
    ]


def test_a_shared_reason_or_remedy_is_given_once_and_each_change_keeps_its_own_facts():
    rendered = text(REPETITIVE)
    for shared in (RULES["remove-field"].reason, RULES["enable-profile"].reason, "Keep it.", "Leave it off."):
        assert rendered.count(shared) == 1
    for path in "cd":
        assert f"blocked [remove-field] Cards: {path}\n  {path} holds data." in rendered
        assert f"  For Cards: {path}\n    {path}: kept" in rendered


@pytest.mark.parametrize("title", HOSTILE, ids=lambda title: ascii(title[:20]))
def test_the_allow_block_keeps_any_title(title):
    (entry,) = allow_block(text(plan(change(title, "drop-enum", "approve"))))["allow"]
    assert entry["resource"] == title


@pytest.mark.parametrize("action", ["add", "change", "remove"])
def test_every_line_of_a_blocked_change_is_red(action):
    field = change(rule="type-conflict", verdict="blocked", action=action)
    whole = change("Old", "delete-resource", "blocked", action=action, path="")
    assert [line.tone for line in plan_lines(plan(field, whole)) if "blocked" in line.text] == ["error"] * 5
