import json
import re

import pytest
import yaml

from schemasync.errors import Position, Problem
from schemasync.model.rules import RULES
from schemasync.planning.plan import Note, Step, Unmanaged
from schemasync.reports.plan_markdown import plan_markdown
from schemasync.reports.problems_markdown import problems_markdown
from tests.reports.reading import DIGEST, REPETITIVE, assert_fits_and_is_closed, change, fences, plan, shown, structure

BLOCKED = change(
    "Cards",
    "remove-field",
    "blocked",
    action="remove",
    evidence=['"Members" holds data.'],
    remedy="Keep it.",
    remedy_yaml="fields:\n  tier: {type: string, deprecated: true}\n",
    file="schemas/cards.yaml",
    line=12,
)
UNAPPROVED = change("Members", "enable-profile", "approve", kind="schema", path="")
APPROVED = change("Survey", "delete-resource", "approve", path="", action="remove", approved=True)
WARNING = change("Stores", "add-required", "warn")


def patch(value="x"):
    operations = [{"op": "add", "path": "/title", "value": value}]
    return Step(action="patch", kind="fieldgroup", resource="Loyalty", stage=0, patch=operations)


@pytest.mark.parametrize(
    ("changes", "verdict", "applies"),
    [
        ([], "no changes", True),
        ([change()], "ready to apply", True),
        ([WARNING], "ready to apply, with care", True),
        ([APPROVED], "ready to apply, with care", True),
        ([APPROVED, UNAPPROVED], "needs approval", False),
        ([UNAPPROVED, BLOCKED], "blocked", False),
    ],
)
def test_the_verdict_follows_the_markers_and_only_a_plan_that_applies_has_a_digest_marker(changes, verdict, applies):
    rendered = plan_markdown(plan(*changes))
    markers = ["<!-- schemasync:plan:prod -->", *[f"<!-- schemasync:digest:{DIGEST} -->"] * applies]
    lines = rendered.split("\n")
    assert lines[: len(markers)] == markers
    assert lines[len(markers)].endswith(f"Schema plan for prod: {verdict}")
    assert DIGEST in shown(rendered)


@pytest.mark.parametrize(
    ("environment", "encoded"),
    [("eu-prod_1.a", "eu-prod_1.a"), ("a--b", "a%2D%2Db"), ("a -->", "a%20%2D%2D%3E"), ("é,%\n", "%C3%A9%2C%25%0A")],
)
def test_a_plan_and_its_problems_share_one_marker(environment, encoded):
    first = f"<!-- schemasync:plan:{encoded} -->\n"
    assert plan_markdown(plan(environment=environment)).startswith(first)
    assert problems_markdown([Problem("wrong")], f"plan:{environment}").startswith(first + "## ")


def test_a_check_says_what_it_could_not_check_and_offers_no_digest():
    check = plan(change(), target=None, environment=None, against="origin/main", unchecked=["Whether data exists."])
    rendered = plan_markdown(check)
    assert rendered.startswith("<!-- schemasync:check -->\n## ✅ Schema check: passed\n")
    assert "Whether data exists." in rendered
    assert "origin/main" in rendered
    assert DIGEST not in rendered


def test_concerns_come_first_in_order_of_urgency():
    rendered = plan_markdown(plan(change(), WARNING, APPROVED, UNAPPROVED, BLOCKED))
    assert re.findall(r"^### (?:\S+ )?([A-Z][^:\n]*)", rendered, re.MULTILINE) == [
        "Blocked",
        "Needs approval, cannot be undone",
        "Approved, cannot be undone",
        "Warning",
        "Approvals",
        "Changes",
    ]
    assert "2 changes cannot be undone." in rendered


def test_a_refusal_has_its_evidence_reason_remedy_and_allow_entry():
    rendered = plan_markdown(plan(BLOCKED, UNAPPROVED, APPROVED))
    for expected in ('"Members" holds data.', RULES["remove-field"].reason, "Keep it.", "schemas/cards.yaml:12"):
        assert expected in shown(rendered)
    remedy, allow = fences(rendered, "yaml")
    assert remedy == BLOCKED.remedy_yaml
    assert yaml.safe_load(allow) == {"allow": [{"rule": "enable-profile", "resource": "Members"}]}


def test_all_approvals_are_one_block_and_one_hint():
    rendered = plan_markdown(REPETITIVE)
    (block,) = [block for block in fences(rendered, "yaml") if "allow" in block]
    assert [entry["resource"] for entry in yaml.safe_load(block)["allow"]] == [
        "Loyalty",
        "Loyalty",
        "Members",
        "Guests",
    ]
    assert "`--allow remove-field --allow enable-profile`" in rendered


def test_a_shared_reason_or_remedy_is_given_once():
    rendered = plan_markdown(REPETITIVE)
    for shared in (RULES["remove-field"].reason, RULES["enable-profile"].reason, "Keep it.", "Leave it off."):
        assert rendered.count(shared) == 1
    assert rendered.index("Keep it.") < rendered.index("as for `c` in **Cards** (field group) above.")


def test_patches_are_folded_and_whole():
    rendered = plan_markdown(plan(change(), steps=[patch()]))
    assert json.loads(*fences(rendered, "json")) == patch().patch
    assert rendered.index("<details>") < rendered.index("```json") < rendered.index("</details>")
    assert "Cut" not in rendered


@pytest.mark.parametrize(("schemas", "diagrams"), [(1, 0), (2, 1), (12, 1), (13, 0)])
def test_a_diagram_appears_only_where_it_helps(schemas, diagrams):
    titles = [f"Schema {number}" for number in range(schemas)]
    rendered = plan_markdown(plan(change(affects=titles)))
    assert len(fences(rendered, "mermaid")) == diagrams
    assert all(f"**{title}**, through Loyalty" in rendered for title in titles)


def test_patches_are_cut_before_any_row():
    rendered = plan_markdown(plan(*[change()] * 100, steps=[patch("x" * 2000)] * 100))
    assert_fits_and_is_closed(rendered)
    assert rendered.count("| safe |") == 100
    assert f"Left out: {100 - len(fences(rendered, 'json'))} of 100 patches and bodies." in rendered


def test_safe_rows_are_cut_before_anything_risky():
    rendered = plan_markdown(plan(*[change()] * 3000, *[BLOCKED] * 30, steps=[patch()], notes=[Note(message="Mind")]))
    assert_fits_and_is_closed(rendered)
    assert rendered.count("**blocked** |") == rendered.count("Blocked: ") == 30
    assert "- Mind" in rendered
    assert f"{3000 - rendered.count('| safe |'):,} of 3,030 rows of the table of changes; 1 of 1 patches" in rendered


def test_five_thousand_blocked_changes_keep_the_verdict_counts_and_digest():
    rendered = plan_markdown(plan(*[BLOCKED] * 5000, unchecked=["Catalog was unreadable."]))
    assert_fits_and_is_closed(rendered)
    for expected in ("prod: blocked", "5000 blocked", DIGEST, "4,990 of 5,000 explanations", "Catalog was unreadable."):
        assert expected in rendered


@pytest.mark.parametrize("letter", ["x", "😀", "`", "|", "\x00", "* a ", "<!--"], ids=ascii)
def test_huge_text_everywhere_still_fits(letter):
    huge = letter * (100_000 // len(letter))
    keys = {"path": huge, "detail": huge, "evidence": [huge] * 9, "remedy": huge, "remedy_yaml": huge, "file": huge}
    rendered = plan_markdown(
        plan(
            *[change(huge, "remove-field", "approve", affects=["A", "B"], **keys)] * 12,
            environment=huge,
            steps=[patch(huge)],
            unmanaged=[Unmanaged(kind="schema", title=huge, id=huge)],
        )
    )
    assert_fits_and_is_closed(rendered)
    assert "12 awaiting approval" in rendered
    assert "Needs approval: " in rendered
    assert DIGEST in rendered


def test_one_huge_patch_does_not_hide_the_others():
    rendered = plan_markdown(plan(change(), steps=[patch("x" * 100_000), patch()]))
    assert "Cut: it is too long." in rendered
    assert json.loads(*fences(rendered, "json")) == patch().patch


def test_problems_say_where_what_and_what_to_do():
    rendered = problems_markdown([Problem("has no type", "Add `type`.", Position("a.yaml", 3))] * 5000, "check")
    assert rendered.startswith("<!-- schemasync:check -->\n## ❌ Schema check: the files are invalid")
    assert "- `a.yaml:3`: has no type\n  - Add `type`." in rendered
    assert "of 5,000 problems" in rendered
    assert "digest" not in rendered
    assert_fits_and_is_closed(rendered)


def test_no_rule_brings_markup_of_its_own():
    rendered = plan_markdown(plan(*[change(rule=rule, verdict="warn") for rule in RULES]))
    assert not {kind for kind, *_ in structure(rendered)} & {"em_open", "html_inline", "image"}
