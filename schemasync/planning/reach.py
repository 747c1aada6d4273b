"""Which schemas an edit reaches, and what else happens to their resulting fields."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from schemasync.model.paths import FieldPath, overlaps
from schemasync.model.rules import RULES
from schemasync.model.world import World
from schemasync.planning.comparison import Comparison
from schemasync.planning.edits import Edit
from schemasync.planning.field_edits import field_edits
from schemasync.planning.resource_edits import resource_edits


@dataclass
class Reached:
    """`live` holds the schemas whose state judges the edit; `affects` adds those that get it through this plan."""

    edit: Edit
    live: list[str]
    affects: list[str]
    #: Reasons that block it whatever the state.
    obstacles: list[str] = field(default_factory=list)
    #: Whether it only follows from edits to the schema's parts.
    indirect: bool = False


def reached_edits(comparison: Comparison) -> list[Reached]:
    before, after = comparison.before, comparison.after
    found = []
    for title in comparison.changed:
        old, new = before.resources.get(title), after.resources.get(title)
        live = [schema for schema in before.schemas_above(title) if schema in after.resources or not new]
        coming = after.schemas_above(title)
        for edit in resource_edits(old, new, comparison.retitled.get(title)):
            judged = _landing(before, live, edit)
            affects = {*judged, *(_landing(after, coming, edit) if edit.action != "remove" else ())}
            found.append(Reached(edit, judged, sorted(affects)))
    return found + list(_side_effects(comparison, found))


def _landing(world: World, schemas: list[str], edit: Edit) -> list[str]:
    if edit.spot.part != "field" or not edit.path:
        return schemas
    return [schema for schema in schemas if world.mounts(schema, edit.spot.title, edit.path)]


def _side_effects(comparison: Comparison, own: list[Reached]) -> Iterator[Reached]:
    """An addition can narrow what a schema already has, such as a field group that repeats a field with an enum."""
    before, after = comparison.before, comparison.after
    explained: dict[str, list[tuple[str, FieldPath]]] = {}
    for reached in own:
        for schema in reached.live:
            paths = explained.setdefault(schema, [])
            if reached.edit.spot.part == "field" and RULES[reached.edit.rule].locked != "safe":
                mounts = before.mounts(schema, reached.edit.spot.title, reached.edit.path)
                paths += [(reached.edit.rule, path) for path in mounts]
    for schema, paths in sorted(explained.items()):
        if schema not in after.resources or before.resources[schema].base != after.resources[schema].base:
            continue
        for edit in field_edits(schema, before.fields(schema), after.fields(schema)):
            if RULES[edit.rule].locked == "safe" or edit.rule in ("remove-field", "rename-field"):
                continue
            if not any(overlaps(edit.path, path) and _explains(rule, edit.rule) for rule, path in paths):
                detail = f"{edit.detail}, through what the schema includes"
                yield Reached(replace(edit, detail=detail, before=None, after=None), [schema], [schema], indirect=True)


def _explains(own_rule: str, resulting_rule: str) -> bool:
    return own_rule == resulting_rule or RULES[own_rule].locked == "blocked"
