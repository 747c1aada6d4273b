"""Saved plans."""

import json
from pathlib import Path

from pydantic import ValidationError

from schemasync.documents import parse, write_atomic
from schemasync.errors import InvalidFilesError, Position, Problem, StalePlanError
from schemasync.model.rules import RULES
from schemasync.planning.plan import PLAN_FORMAT, Plan

_AGAIN = "Make a new one with `schemasync plan --out FILE`."
_MAX_BYTES = 128 * 1024 * 1024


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
    if not isinstance(data, dict) or not isinstance(data.get("format"), int) or "digest" not in data:
        raise InvalidFilesError([Problem("this is no schemasync plan", _AGAIN, Position(name))])
    if data["format"] > PLAN_FORMAT:
        message = f"plan format {data['format']} is newer than this schemasync understands (format {PLAN_FORMAT})"
        raise InvalidFilesError([Problem(message, "Upgrade schemasync.", Position(name))])
    try:
        plan = Plan.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        message = f"the plan is damaged at {'.'.join(map(str, first['loc']))}: {first['msg']}"
        position = Position(name, documents[0].position(*first["loc"]).line)
        raise InvalidFilesError([Problem(message, _AGAIN, position)]) from None
    if plan.digest != plan.compute_digest():
        raise StalePlanError(f"{name} was changed after it was made: it does not match its digest. {_AGAIN}")
    if unknown := {change.rule for change in plan.changes} - RULES.keys():
        raise InvalidFilesError(
            [Problem(f"the plan uses the unknown rule {min(unknown)}", "Upgrade schemasync.", Position(name))]
        )
    return plan
