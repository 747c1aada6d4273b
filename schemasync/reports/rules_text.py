"""The rule table: for `explain`, and as the page docs/rules.md."""

from collections.abc import Iterator

from schemasync.model.rules import RULES, Rule
from schemasync.reports.lines import Line

_INTRODUCTION = """\
# Rules

<!-- Generated from schemasync/model/rules.py by `make docs`. -->

Every change in a plan has a rule. Its verdict depends on the state of the live schemas that the change reaches.
`schemasync explain RULE` prints the same as this page.

## States

| State | A schema that has |
|---|---|
| free | No dataset and no union tag |
| bound | Datasets, in which no data was seen |
| locked | Data, an unfinished batch, Profile on it or on a dataset, or `lock: always`; or Catalog could not be read |

An edit to a class, field group or data type takes the strictest state among the schemas whose resulting fields it
reaches: through data types, arrays, maps and included field groups, and also where a schema has no file. A field that
a schema leaves out with `only` does not reach it, but if that schema is locked, a breaking edit also needs
`hidden-field` approved. Catalog is read only if a verdict, or a refusal's evidence, needs it.

Bound is judged as free, but what would be blocked when locked also needs `empty-dataset` approved. Deleting a bound
schema is blocked, and so is deleting anything that is still referred to.

## Verdicts

| Verdict | Effect |
|---|---|
| safe | Applies |
| warn | Applies, and the plan says what to mind |
| approve | Exit 3 until `--allow RULE` or an [`allow` entry](project.md#approvals) covers it |
| blocked | Exit 3. Nothing passes it |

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
    page += "\n## Reasons, and the way round\n"
    for rule in RULES.values():
        page += f"\n### {rule.name}\n\n{rule.reason} ([Adobe's page]({rule.page}))\n"
        if rule.way_round:
            page += f"\n{rule.way_round}\n"
    return page
