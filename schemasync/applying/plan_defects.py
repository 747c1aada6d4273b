"""Whether a saved plan makes sense. Anyone can compute a digest, so a valid one does not show that we wrote it."""

from collections.abc import Iterator

from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from schemasync.kinds.interface import Request
from schemasync.model.fields import Json
from schemasync.model.refs import Kind, Ref, by_title
from schemasync.planning.plan import DESCRIPTOR, Plan, Step
from schemasync.xdm.canonical import read_with_ids
from schemasync.xdm.descriptors import read_descriptor
from schemasync.xdm.layout import KeyPath, MalformedError
from schemasync.xdm.names import Dialect

#: What a step on a registry resource or descriptor holds, by its action.
_PARTS = {"create": {"body"}, "patch": {"id", "patch", "result"}, "replace": {"id", "body"}, "delete": {"id"}}


def defects(plan: Plan) -> Iterator[tuple[KeyPath, str]]:
    """Yield what apply relies on and this plan gets wrong: the keys that lead there, and the reason."""
    return ((keys, reason) for keys, reason in _checks(plan) if reason)


def _checks(plan: Plan) -> Iterator[tuple[KeyPath, str]]:
    for index, item in enumerate(plan.assumptions):
        if item.kind in EXTERNAL_KINDS:
            yield ("assumptions", index, "kind"), f"the registry holds no {KIND_NOUNS[item.kind]}"
        yield ("assumptions", index, "content"), _unreadable(item.content, item.kind)
        for descriptor_id, content in item.descriptors.items():
            yield ("assumptions", index, "descriptors", descriptor_id), _unreadable(content, DESCRIPTOR)
    for index, usage in enumerate(plan.usage):
        if not usage.schemas:
            yield ("usage", index, "schemas"), "it names no schema"
    kinds = {item.ref: item.kind for item in plan.assumptions}
    for index, step in enumerate(plan.steps):
        if step.kind in EXTERNAL_KINDS:
            yield ("steps", index), _external_defect(step)
        elif step.kind == DESCRIPTOR:
            yield ("steps", index), _parts_defect(step) or _descriptor_defect(step, kinds)
        else:
            yield ("steps", index), _parts_defect(step) or _resource_defect(step, kinds)
            kinds[by_title(step.kind, step.resource)] = step.kind


def _external_defect(step: Step) -> str:
    request = Request(step.action, step.body, step.id, step.patch)
    if step.result is None and EXTERNAL_KINDS[step.kind].is_valid(request):
        return ""
    return f"it does not {step.action} a {step.kind}"


def _parts_defect(step: Step) -> str:
    held = {key for key in ("id", "body", "patch", "result") if getattr(step, key) is not None}
    if held != _PARTS[step.action] or step.id == "" or {} in (step.body, step.result):
        return f"a {step.action} step holds {' and '.join(sorted(_PARTS[step.action]))}, and nothing else"
    return ""


def _descriptor_defect(step: Step, kinds: dict[Ref, Kind]) -> str:
    possible = [step.owner_kind] if step.owner_kind else ["datatype", "class", "fieldgroup", "schema"]
    if step.action == "patch" or not any(by_title(kind, step.resource) in kinds for kind in possible):
        return f'it cannot {step.action} a descriptor of "{step.resource}"'
    return _unreadable(step.body, DESCRIPTOR)


def _resource_defect(step: Step, kinds: dict[Ref, Kind]) -> str:
    known_as = kinds.get(by_title(step.kind, step.resource))
    if step.action == "create" and known_as:
        return f'"{step.resource}" is there already'
    if step.action != "create" and known_as != step.kind:
        return f'"{step.resource}" is unknown to the plan'
    if not all(map(_is_operation, step.patch or ())):
        return "its patch holds something other than an add, a remove or a replace"
    return _unreadable(step.body or step.result, step.kind)


def _is_operation(operation: Json) -> bool:
    keys = {"op", "path"} if operation.get("op") == "remove" else {"op", "path", "value"}
    has_pointer = isinstance(operation.get("path"), str) and operation["path"].startswith("/")
    return operation.keys() == keys and operation["op"] in ("add", "remove", "replace") and has_pointer


def _unreadable(content: Json | None, kind: Kind) -> str:
    """Say why a descriptor or a resource of this kind cannot be read, if it cannot."""
    if content is None:
        return ""
    try:
        if kind == DESCRIPTOR:
            read_descriptor(content, Dialect())
        else:
            read_with_ids(content, kind, "tenant")
    except MalformedError as error:
        return str(error)
    return ""
