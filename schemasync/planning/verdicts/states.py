"""The state of the schemas that edits reach, and the verdict that follows from it."""

from collections.abc import Iterable
from typing import Literal

from schemasync.model.refs import Ref
from schemasync.model.rules import RULES, RuleName, State, Verdict
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.facts import Usage
from schemasync.planning.verdicts.reach import Reach

#: What counts as locked without asking Catalog: `schemas` for an environment's `lock: always`, and `everything`
#: offline, where even a resource that no file uses may be in use.
Lock = Literal["schemas", "everything"] | None


def verdict_of(rule: RuleName, state: State | None, of_schema: bool) -> Verdict:
    # Any dataset keeps its schema from being deleted, even an empty one.
    if rule == "delete-resource" and of_schema and state == "bound":
        return "blocked"
    return RULES[rule].verdict(state)


def is_doubtful(rule: RuleName, state: State | None, verdict: Verdict) -> bool:
    """Tell whether a change passes only if an empty dataset does not lock its schema."""
    return state == "bound" and RULES[rule].locked == "blocked" and verdict != "blocked"


def usage_of(edits: Iterable[Reach], comparison: Comparison, lock: Lock) -> dict[Ref, Usage]:
    """Find the state of each schema on which a verdict depends. Catalog is asked only where its answer matters."""
    resources = comparison.before.resources
    needed: set[Ref] = set()
    asked: set[Ref] = set()
    for reach in edits:
        rule = RULES[reach.edit.rule]
        if not rule.depends_on_state:
            continue
        schemas = [*reach.live, *reach.hiding] if rule.locked == "blocked" else reach.live
        needed.update(schemas)
        # The union tag settles the verdict, but a blocked change should still name the dataset.
        if rule.locked == "blocked" or not any(resources[schema].profile for schema in reach.live):
            asked.update(schemas)
    answers = comparison.facts.usage(asked) if asked and lock != "schemas" else {}
    usage = {}
    for schema in needed:
        usage[schema] = schema_usage(answers.get(schema, Usage("free")), resources[schema].profile, lock)
    return usage


def schema_usage(in_catalog: Usage, in_profile: bool, lock: Lock) -> Usage:
    """Add the union tag and the environment's lock to what Catalog says about a schema."""
    if in_profile:
        return Usage("locked", (*in_catalog.evidence, "it is enabled for Profile"))
    if lock == "schemas":
        return Usage("locked", ("the environment has `lock: always`",))
    return in_catalog
