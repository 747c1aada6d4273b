"""Saved plans."""

import json
from pathlib import Path

from pydantic import ValidationError

from schemasync.applying.plan_defects import defects
from schemasync.errors import InvalidFilesError, Position, Problem, StalePlanError
from schemasync.planning.plan import PLAN_FORMAT, Plan
from schemasync.syntax import Document, parse, write_atomic
from schemasync.syntax.limits import MAX_BYTES
from schemasync.xdm.layout import KeyPath

_AGAIN = "Make a new one with `schemasync plan --out FILE`."
_UPGRADE = "Upgrade schemasync."


def plan_json(plan: Plan) -> str:
    return json.dumps(plan.model_dump(mode="json"), indent=2, ensure_ascii=False) + "\n"


def save_plan(plan: Plan, path: str | Path) -> None:
    write_atomic(Path(path), plan_json(plan))


def load_plan(path: str | Path) -> Plan:
    """Read a saved plan. Raises InvalidFilesError if the file is not a plan, and StalePlanError if it was edited."""
    try:
        with Path(path).open("rb") as file:
            return parse_plan(file.read(MAX_BYTES + 1), str(path))
    except OSError as error:
        problem = Problem(f"the plan cannot be read: {error.strerror}", _AGAIN, Position(str(path)))
        raise InvalidFilesError([problem]) from None


def parse_plan(raw: bytes, name: str) -> Plan:
    document = _read_document(raw, name)
    try:
        plan = Plan.model_validate(document.data)
    except ValidationError as error:
        first = error.errors()[0]
        if first["loc"][-1] == "rule" and isinstance(first["input"], str):
            problem = Problem(f"the plan uses the unknown rule {first['input'][:60]}", _UPGRADE, Position(name))
            raise InvalidFilesError([problem]) from None
        raise _damaged(document, name, first["loc"], first["msg"]) from None
    if plan.digest != plan.compute_digest():
        raise StalePlanError(f"{name} was changed after it was made: it does not match its digest. {_AGAIN}")
    for keys, reason in defects(plan):
        raise _damaged(document, name, keys, reason)
    return plan


def _read_document(raw: bytes, name: str) -> Document:
    """Parse the file, and check that it is a plan in a format that we know."""
    try:
        # A plan is JSON whatever its file is called.
        documents = parse(raw, "plan.json")
    except InvalidFilesError as error:
        first = error.problems[0]
        line = first.position.line if first.position else 1
        raise InvalidFilesError([Problem(first.message, _AGAIN, Position(name, line))]) from None
    data = documents[0].data if documents else None
    if not isinstance(data, dict) or type(data.get("format")) is not int or data["format"] < 1 or "digest" not in data:
        raise InvalidFilesError([Problem("this is not a schemasync plan", _AGAIN, Position(name))])
    if data["format"] > PLAN_FORMAT:
        message = f"plan format {data['format']} is newer than this schemasync understands (format {PLAN_FORMAT})"
        raise InvalidFilesError([Problem(message, _UPGRADE, Position(name))])
    return documents[0]


def _damaged(document: Document, name: str, keys: KeyPath, reason: str) -> InvalidFilesError:
    message = f"the plan is damaged at {'.'.join(map(str, keys))}: {reason}"
    return InvalidFilesError([Problem(message, _AGAIN, Position(name, document.position(*keys).line))])
