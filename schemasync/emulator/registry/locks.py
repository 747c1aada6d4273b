"""When a schema is locked, and which changes to its resulting fields are then refused."""

from collections.abc import Iterator

from schemasync.emulator import datasets
from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry.documents import behavior, in_union, is_relational
from schemasync.emulator.registry.resolver import children
from schemasync.emulator.registry.storage_types import INTEGER_RANGES, storage_type
from schemasync.emulator.replies import SubError, breaking_change
from schemasync.emulator.sandbox import Sandbox

_LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
_UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def lock_reason(sandbox: Sandbox, schema: Json, trigger: str) -> str | None:
    if in_union(schema):
        return "is enabled for Profile"
    for row in list(sandbox.rows("datasets", owner=schema["$id"])):
        if trigger == "dataset" or datasets.in_use(sandbox, row.id):
            return f"is used by the dataset {row.id}"
    return None


def check_additive(sandbox: Sandbox, schema: Json, old_tree: Json, new_tree: Json, reason: str) -> None:
    """Refuse a change that takes anything from the fields of a schema, which is locked for this reason."""
    errors = list(_breaking_changes(old_tree, new_tree, "", sandbox.tenant_key))
    if errors:
        raise breaking_change(f"The schema {schema['$id']} {reason}, so it takes only additive changes.", *errors)


def check_class_kept(sandbox: Sandbox, old: Json, new: Json, reason: str) -> None:
    """Refuse to change the class or behavior of a locked schema, which redefines its records."""
    detail = f"The schema {new['$id']} {reason}, so it takes only additive changes."
    if sandbox.class_of(old) != sandbox.class_of(new) or is_relational(old) != is_relational(new):
        raise breaking_change(detail, SubError("/allOf", "The class cannot change."))
    if behavior(old) not in (None, behavior(new)):
        raise breaking_change(detail, SubError("/meta:behaviorType", "The behavior cannot change."))


def _breaking_changes(old: Json, new: Json, path: str, tenant_key: str) -> Iterator[SubError]:
    kept = dict(children(new))
    for step, before in children(old):
        here, after = path + step, kept.get(step)
        if after is None:
            if step != f"/{tenant_key}" or before.get("properties"):
                yield SubError(here, "The field cannot be removed, renamed or moved.")
        elif storage_type(before) != storage_type(after):
            yield SubError(here, f"The type cannot change from {storage_type(before)} to {storage_type(after)}.")
        elif before is not after:
            for message in _narrowings(before, after):
                yield SubError(here, message)
            yield from _breaking_changes(before, after, here, tenant_key)


def _narrowings(before: Json, after: Json) -> Iterator[str]:
    for keyword in ("pattern", "format", "const", "multipleOf", "uniqueItems"):
        if after.get(keyword) and after[keyword] != before.get(keyword):
            yield f"{keyword} cannot be added or changed."
    for keyword in _LOWER_LIMITS:
        if _limit(after, keyword) > _limit(before, keyword):
            yield f"{keyword} cannot be added or raised."
    for keyword in _UPPER_LIMITS:
        if _limit(after, keyword) < _limit(before, keyword):
            yield f"{keyword} cannot be added or lowered."
    if "enum" in after and "enum" not in before:
        yield "An enum cannot be added to an existing field."
    elif "enum" in after:
        lost = [str(value) for value in as_list(before["enum"]) if value not in as_list(after["enum"])]
        if lost:
            yield f"Values cannot be removed from the enum: {', '.join(lost)}."


def _limit(field: Json, keyword: str) -> float:
    """Return the stated limit, or else the one that the field's type implies."""
    value = field.get(keyword)
    if isinstance(value, int | float):
        return value
    if keyword in ("minLength", "minItems"):
        return 0
    lowest, highest = INTEGER_RANGES.get(storage_type(field), (float("-inf"), float("inf")))
    if keyword in _LOWER_LIMITS:
        return lowest
    return highest
