"""Saved plans."""

import json
from collections.abc import Iterator
from pathlib import Path

from pydantic import ValidationError

from schemasync.errors import InvalidFilesError, Position, Problem, StalePlanError
from schemasync.model.fields import Json
from schemasync.model.resources import Kind
from schemasync.model.rules import RULES
from schemasync.planning.assumptions import by_id
from schemasync.planning.plan import PLAN_FORMAT, Plan, Step
from schemasync.syntax import parse, write_atomic
from schemasync.xdm.descriptors import read_descriptor
from schemasync.xdm.layout import MalformedError
from schemasync.xdm.names import Dialect

_AGAIN = "Make a new one with `schemasync plan --out FILE`."
_UPGRADE = "Upgrade schemasync."
_MAX_BYTES = 128 * 1024 * 1024
_PARTS = {"create": {"body"}, "patch": {"id", "patch", "result"}, "replace": {"id", "body"}, "delete": {"id"}}

_Keys = tuple[str | int, ...]


def plan_json(plan: Plan) -> str:
    return json.dumps(plan.model_dump(mode="json"), indent=2, ensure_ascii=False) + "\n"


def save_plan(plan: Plan, path: Path) -> None:
    write_atomic(path, plan_json(plan))


def load_plan(path: Path) -> Plan:
    """Raises InvalidFilesError if the file is no plan, and StalePlanError if it was edited."""
    try:
        with path.open("rb") as file:
            return parse_plan(file.read(_MAX_BYTES + 1), str(path))
    except OSError as error:
        problem = Problem(f"the plan cannot be read: {error.strerror}", _AGAIN, Position(str(path)))
        raise InvalidFilesError([problem]) from None


def parse_plan(raw: bytes, name: str) -> Plan:
    try:
        # A plan is JSON whatever its file is called.
        documents = parse(raw, "plan.json")
    except InvalidFilesError as error:
        lines = ((problem.message, problem.position.line if problem.position else 1) for problem in error.problems)
        raise InvalidFilesError(Problem(message, _AGAIN, Position(name, line)) for message, line in lines) from None
    data = documents[0].data if documents else None
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1 or "digest" not in data:
        raise InvalidFilesError([Problem("this is no schemasync plan", _AGAIN, Position(name))])
    if data["format"] > PLAN_FORMAT:
        message = f"plan format {data['format']} is newer than this schemasync understands (format {PLAN_FORMAT})"
        raise InvalidFilesError([Problem(message, _UPGRADE, Position(name))])

    def damaged(keys: _Keys, reason: str) -> InvalidFilesError:
        message = f"the plan is damaged at {'.'.join(map(str, keys))}: {reason}"
        return InvalidFilesError([Problem(message, _AGAIN, Position(name, documents[0].position(*keys).line))])

    try:
        plan = Plan.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise damaged(first["loc"], first["msg"]) from None
    if plan.digest != plan.compute_digest():
        raise StalePlanError(f"{name} was changed after it was made: it does not match its digest. {_AGAIN}")
    if unknown := {*(change.rule for change in plan.changes), *(item.rule for item in plan.usage)} - RULES.keys():
        raise InvalidFilesError([Problem(f"the plan uses the unknown rule {min(unknown)}", _UPGRADE, Position(name))])
    for keys, reason in _faults(plan):
        if reason:
            raise damaged(keys, reason)
    return plan


def _faults(plan: Plan) -> Iterator[tuple[_Keys, str]]:
    """What apply relies on. Anyone can compute a digest, so a valid one does not show that our planner wrote this."""
    for index, item in enumerate(plan.assumptions):
        yield ("assumptions", index, "kind"), "a mapper is not in the registry" if item.kind == "mapper" else ""
        yield ("assumptions", index, "content"), _unreadable(item.content, item.kind)
        for descriptor_id, content in item.descriptors.items():
            yield ("assumptions", index, "descriptors", descriptor_id), _unreadable(content, None)
    for index, usage in enumerate(plan.usage):
        yield ("usage", index, "schemas"), "" if usage.schemas else "it names no schema"
    kinds: dict[str, Kind] = {item.resource: item.kind for item in plan.assumptions}
    for index, step in enumerate(plan.steps):
        yield ("steps", index), _step_fault(step, kinds.get(step.resource))
        if step.kind != "descriptor" and step.kind != "mapper":
            kinds[step.resource] = step.kind


def _step_fault(step: Step, known_as: Kind | None) -> str:
    held = {key for key in ("id", "body", "patch", "result") if getattr(step, key) is not None}
    if held != (parts := _PARTS[step.action]) or step.id == "" or {} in (step.body, step.result):
        return f"a {step.action} step holds {' and '.join(sorted(parts))}, and nothing else"
    if step.kind == "mapper":
        return "" if step.action == "create" and _is_mapper(step.body or {}) else "it does not create a mapper"
    if step.kind == "descriptor":
        if known_as is None or step.action == "patch":
            return f'it cannot {step.action} a descriptor of "{step.resource}"'
        return _unreadable(step.body, None)
    if known_as != (None if step.action == "create" else step.kind):
        return f'"{step.resource}" is {"there already" if step.action == "create" else "unknown to the plan"}'
    if not all(map(_is_operation, step.patch or ())):
        return "its patch holds something other than an add, a remove or a replace"
    return _unreadable(step.body or step.result, step.kind)


def _is_operation(op: Json) -> bool:
    keys = {"op", "path"} if op.get("op") == "remove" else {"op", "path", "value"}
    has_pointer = isinstance(op.get("path"), str) and op["path"].startswith("/")
    return op.keys() == keys and op["op"] in ("add", "remove", "replace") and has_pointer


def _is_mapper(body: Json) -> bool:
    if "schemaRef" in body:
        return isinstance(body["schemaRef"], dict) and isinstance(body["schemaRef"].get("id"), str)
    if "file" in body:
        return isinstance(body["file"], str) and isinstance(body.get("content"), dict)
    return isinstance(body.get("sampleId"), str) or isinstance(body.get("jsonSchema"), dict)


def _unreadable(content: Json | None, kind: Kind | None) -> str:
    """Why a resource of this kind, or a descriptor, cannot be read."""
    try:
        if content is not None:
            _ = by_id(content, kind, "tenant") if kind else read_descriptor(content, Dialect())
    except MalformedError as error:
        return str(error)
    return ""
