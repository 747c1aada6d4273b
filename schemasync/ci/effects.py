"""What a plan's steps do, in terms that stay the same when another merge is applied first.

A patch's operations, its result and its stage all depend on what the sandbox held. So a write to a resource is reduced
to the facts that it makes true and the facts that it ends.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from schemasync.model.fields import Json
from schemasync.model.refs import NS, REGISTRY_NOUNS, by_title
from schemasync.planning.plan import Plan, Step, digest_of
from schemasync.xdm.canonical import canonical_resource, read_with_ids
from schemasync.xdm.layout import KeyPath
from schemasync.xdm.placeholders import placeholder, substitute

#: Arrays whose members come and go one by one, in any order.
_SETS = frozenset({"allOf", "enum", "required", "meta:intendedToExtend", "meta:immutableTags"})


class Effect(NamedTuple):
    #: The id of the resource, or the step's kind and title.
    subject: str
    verb: str
    keys: KeyPath
    value: str


def effects_of_steps(plan: Plan, ids: Mapping[str, str]) -> list[set[Effect]]:
    """Return each step's effects. `ids` gives the real ids of placeholders whose resources exist by now."""

    def id_for(stand_in: str) -> str:
        return ids.get(stand_in) or f"{NS}/new/schemas/{digest_of(stand_in)}"

    tenant = plan.target.tenant if plan.target else ""
    documents = {assumption.id: assumption.content or {} for assumption in plan.assumptions}
    found = []
    for step in plan.steps:
        effects: set[Effect] = set()
        written = step.result or step.body
        if step.kind in REGISTRY_NOUNS and written is not None:
            subject = substitute(_resource_id(step), id_for, "id")
            after = canonical_resource(read_with_ids(substitute(written, id_for), step.kind, tenant))
            effects.update(_effects_of_write(subject, documents.get(subject, {}), after))
            documents[subject] = after
        if not effects:
            # A delete, a descriptor or a write to another service is compared as it is sent.
            request = substitute(step.model_dump(include={"id", "body", "patch"}), id_for)
            effects.add(Effect(f"{step.kind}/{step.resource}", step.action, (), _text(request)))
        found.append(effects)
    return found


def _resource_id(step: Step) -> str:
    return step.id or placeholder(by_title(step.kind, step.resource))


def _effects_of_write(subject: str, before: Json, after: Json) -> Iterator[Effect]:
    old, new = set(_facts(before, ())), set(_facts(after, ()))
    for keys, value in old - new:
        yield Effect(subject, "unset", keys, value)
    for keys, value in new - old:
        yield Effect(subject, "set", keys, value)
    # Without this, a new field would pass with only some of the limits that its review showed.
    for keys, node in _new_parts(before, after, ()):
        yield Effect(subject, "add whole", keys, digest_of(sorted(_facts(node, ()))))


def _facts(node: Any, keys: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    if isinstance(node, dict):
        for key, value in node.items():
            yield from _facts(value, (*keys, key))
    elif isinstance(node, list) and keys[-1] in _SETS:
        for member in node:
            yield keys, _text(member)
    else:
        yield keys, _text(node)


def _new_parts(before: Any, after: Json, keys: KeyPath) -> Iterator[tuple[KeyPath, Json]]:
    """Yield the resource if it is new, and each field that is."""
    old = before if isinstance(before, dict) else {}
    is_field = keys[-2:-1] == ("properties",)
    if not old and (is_field or not keys):
        yield keys, after
    for key, value in after.items():
        if isinstance(value, dict):
            yield from _new_parts(old.get(key), value, (*keys, key))


def _text(value: Any) -> str:
    return json.dumps(value, sort_keys=True)
