"""The rule table: for `explain`, and as the page docs/rules.md."""

from collections.abc import Iterator

from schemasync.model.rules import RULES, Rule
from schemasync.reports.lines import Line

_INTRODUCTION = """\
# Rules

<!-- Generated from schemasync/model/rules.py by `make docs`. -->

Adobe allows fewer changes to a schema once it is in use. So every change in a plan has a *rule*, which gives it a
*verdict* according to the *state* of the schemas that it affects. `schemasync explain RULE` prints one rule of this
page.

## States

| State | The schema |
|---|---|
| free | Has no dataset, and is not enabled for Profile |
| bound | Has datasets, but no data was seen in them |
| locked | Has data or an unfinished batch, or is enabled for Profile, or has a dataset that is |

Every schema also counts as locked if the environment has `lock: always`, or if the datasets cannot be read. A plan
reads them only if a verdict depends on them, or to name the dataset that blocks a change.

A class, field group or data type takes the strictest state among the schemas that use it. That includes schemas that
use it through another field group, a data type, an array or a map, and schemas that have no file. A schema that leaves
the edited field out with `only` does not count; but if it is locked, a breaking change also needs `hidden-field`
approved.

A bound schema gets the verdicts of a free one, but a change that a locked schema would block also needs `empty-dataset`
approved. A bound schema cannot be deleted. Nor can any resource that another still refers to.

## Verdicts

| Verdict | Effect |
|---|---|
| safe | Applies |
| warn | Applies, with a warning in the plan |
| approve | Stops the whole plan (exit 3) until `--allow RULE` or an [`allow` entry](project.md#approvals) approves it |
| blocked | Stops the whole plan (exit 3), and cannot be approved |

## All rules

| Rule | Covers | Free | Locked |
|---|---|---|---|
"""


def rule_lines(rule: Rule) -> Iterator[Line]:
    yield Line(rule.name, "heading")
    rows = {
        "Covers": rule.covers,
        "Verdict": f"{rule.free} while the schema is free, {rule.locked} once it is locked",
        "Why": rule.reason,
        "Way round": rule.way_round,
        "Adobe": rule.page,
    }
    for name, text in rows.items():
        if text:
            yield Line(f"  {name + ':':<11}{text}")


def table_lines() -> Iterator[Line]:
    yield Line(f"{'Rule':<20}{'Free':<9}{'Locked':<9}Covers", "heading")
    for rule in RULES.values():
        yield Line(f"{rule.name:<20}{rule.free:<9}{rule.locked:<9}{rule.covers}")


def rules_page() -> str:
    page = _INTRODUCTION
    for rule in RULES.values():
        page += f"| [`{rule.name}`](#{rule.name}) | {rule.covers} | {rule.free} | {rule.locked} |\n"
    page += "\n## Why, and what to do instead\n"
    for rule in RULES.values():
        page += f"\n### {rule.name}\n\n{rule.reason} ([Adobe's page]({rule.page}))\n"
        if rule.way_round:
            page += f"\n{rule.way_round}\n"
    return page
