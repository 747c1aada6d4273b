"""Which schemas an edit reaches, and what else happens to their resulting fields."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from schemasync.model.edits import Edit
from schemasync.model.graph import ResourceGraph
from schemasync.model.paths import FieldPath, overlaps
from schemasync.model.refs import Ref
from schemasync.model.rules import RULES, RuleName
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.fields import field_edits, without_guesses
from schemasync.planning.diff.resources import resource_edits


@dataclass(frozen=True)
class Reach:
    """An edit with the schemas that it reaches."""

    edit: Edit
    #: The schemas that have it now, whose state therefore decides the verdict.
    live: list[Ref]
    #: Those, and the schemas that get it through this plan.
    affects: list[Ref]
    #: Whether it only follows from edits to the schema's parts.
    indirect: bool = False
    #: The schemas that use the edited resource, but leave the edited field out with `only`.
    hiding: Sequence[Ref] = ()


def edits_with_reach(comparison: Comparison, guess_renames: bool) -> list[Reach]:
    before, after = comparison.before, comparison.after
    found = []
    for ref in comparison.changed:
        old, new = comparison.sides(ref)
        users_now = before.schemas_using(ref)
        if new:
            # A schema that is deleted first locks nothing.
            users_now = [schema for schema in users_now if schema in after.resources]
        users_then = after.schemas_using(ref)
        edits = resource_edits(old, new, comparison.retitled.get(ref))
        if not guess_renames:
            edits = list(without_guesses(edits))
        for edit in edits:
            live = _schemas_with(edit, users_now, before)
            affects = set(live)
            if edit.action != "remove":
                affects.update(_schemas_with(edit, users_then, after))
            hiding = [schema for schema in users_now if schema not in live]
            found.append(Reach(edit, live, sorted(affects), hiding=hiding))
    return found + list(_side_effects(comparison, found))


def _schemas_with(edit: Edit, schemas: list[Ref], graph: ResourceGraph) -> list[Ref]:
    """Keep the schemas whose `only` does not leave the edited field out."""
    if edit.location.part != "field" or not edit.path:
        return schemas
    return [schema for schema in schemas if graph.paths_in(schema, edit.resource, edit.path)]


def _side_effects(comparison: Comparison, direct: list[Reach]) -> Iterator[Reach]:
    """Find where an addition narrows what a schema has, as a field group does that repeats a field with an enum."""
    before, after = comparison.before, comparison.after
    for schema, judged in sorted(_risky_paths(before, direct).items()):
        if schema not in after.resources or before.resources[schema].base != after.resources[schema].base:
            continue
        for edit in field_edits(schema, before.fields(schema), after.fields(schema)):
            if RULES[edit.rule].locked == "safe" or edit.rule in ("remove-field", "rename-field"):
                continue
            if not any(overlaps(edit.path, path) and _explains(rule, edit.rule) for rule, path in judged):
                yield Reach(edit, [schema], [schema], indirect=True)


def _risky_paths(graph: ResourceGraph, direct: list[Reach]) -> dict[Ref, list[tuple[RuleName, FieldPath]]]:
    """List for each schema that is reached the paths at which an edit that is not plainly safe lands."""
    found: dict[Ref, list[tuple[RuleName, FieldPath]]] = {}
    for reach in direct:
        edit = reach.edit
        for schema in reach.live:
            paths = found.setdefault(schema, [])
            if edit.location.part == "field" and RULES[edit.rule].locked != "safe":
                paths += [(edit.rule, path) for path in graph.paths_in(schema, edit.resource, edit.path)]
    return found


def _explains(direct: RuleName, resulting: RuleName) -> bool:
    return direct == resulting or RULES[direct].locked == "blocked"
