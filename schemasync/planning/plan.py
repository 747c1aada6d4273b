"""The plan: plain data that renderers and the applier read without diffing again."""

import hashlib
import json
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from schemasync.errors import Position, Problem
from schemasync.model.fields import Json
from schemasync.model.resources import Kind
from schemasync.model.rules import State, Verdict

PLAN_FORMAT = 1

#: What two runs on the same files and sandbox may word or place differently, or what --allow decides.
_OUTSIDE_DIGEST: Any = {
    "digest": True,
    "environment": True,
    "notes": True,
    "unmanaged": True,
    "unchecked": True,
    "changes": {"__all__": {"approved", "state", "evidence", "remedy", "remedy_yaml", "file", "line"}},
}


class Data(BaseModel):
    model_config = ConfigDict(extra="forbid", defer_build=True)


class Target(Data):
    org: str
    sandbox: str
    tenant: str


class Note(Data):
    """Something to know that stops nothing."""

    message: str
    hint: str = ""
    file: str | None = None
    line: int | None = None

    @classmethod
    def of(cls, problem: Problem) -> Self:
        return cls(message=problem.message, hint=problem.hint, **(vars(problem.position) if problem.position else {}))

    def as_problem(self) -> Problem:
        return Problem(self.message, self.hint, Position(self.file, self.line or 1) if self.file else None)


class Change(Data):
    """One difference, in the user's terms, with the rule that judges it."""

    resource: str
    kind: Kind
    #: Dotted; empty when the change concerns the resource as a whole.
    path: str
    action: Literal["add", "change", "remove"]
    rule: str
    verdict: Verdict
    #: Whether an approval covers an `approve` verdict.
    approved: bool = False
    detail: str
    #: What a new resource or object holds, as pairs of a path or part and its description.
    contents: list[tuple[str, str]] = []
    #: The schemas whose resulting fields it reaches.
    affects: list[str] = []
    #: The strictest state of the live schemas reached, where the verdict depends on it.
    state: State | None = None
    evidence: list[str] = []
    #: The legal route, in words and as YAML to paste.
    remedy: str = ""
    remedy_yaml: str = ""
    file: str | None = None
    line: int | None = None

    @property
    def stops(self) -> bool:
        return self.verdict == "blocked" or (self.verdict == "approve" and not self.approved)


class Step(Data):
    """One write. Steps of one stage are independent; a stage starts when all earlier ones are done."""

    action: Literal["create", "patch", "replace", "delete"]
    kind: Kind | Literal["descriptor"]
    resource: str
    stage: int
    detail: str = ""
    #: The `$id` or `@id` written to. A resource that an earlier step creates has a symbolic one.
    id: str | None = None
    body: Json | None = None
    patch: list[Json] | None = None
    #: The resource's content after a patch, by which the step is recognised as done.
    result: Json | None = None

    @property
    def label(self) -> str:
        what = f"{self.detail} of" if self.kind == "descriptor" else self.kind
        extra = f" ({self.detail})" if self.detail and self.kind != "descriptor" else ""
        return f'{self.action} {what} "{self.resource}"{extra}'


class Assumption(Data):
    """What the plan took a live resource to be."""

    resource: str
    kind: Kind
    id: str
    #: A hash of its content. `version`, `eTag` and the like are no content.
    fingerprint: str
    #: The content itself, for a resource that the plan changes.
    content: Json | None = None
    descriptors: dict[str, Json] = {}
    #: The ids of the resources that refer to it, where a new one could change a verdict.
    used_by: list[str] | None = None


class UsageAssumption(Data):
    """A rule whose verdict holds only while these live schemas gain no dataset or data."""

    rule: str
    resource: str
    verdict: Verdict
    #: Whether `empty-dataset` is part of the plan for it.
    bound: bool
    schemas: dict[str, str]


class Unmanaged(Data):
    kind: Kind
    title: str
    id: str


class Summary(Data):
    add: int
    change: int
    delete: int
    blocked: int
    unapproved: int
    warnings: int


class Plan(Data):
    """The result of `plan`, and of `check`, which has no target and no steps."""

    format: int = PLAN_FORMAT
    digest: str = ""
    environment: str | None = None
    target: Target | None = None
    #: The git ref or folder that `check` compared with.
    against: str | None = None
    changes: list[Change] = []
    steps: list[Step] = []
    assumptions: list[Assumption] = []
    usage: list[UsageAssumption] = []
    unmanaged: list[Unmanaged] = []
    notes: list[Note] = []
    #: The checks that could not be made.
    unchecked: list[str] = []

    @property
    def blocked(self) -> bool:
        """Whether a change is blocked or lacks approval."""
        return any(change.stops for change in self.changes)

    @property
    def summary(self) -> Summary:
        added = {change.resource for change in self.changes if change.rule == "create"}
        deleted = {change.resource for change in self.changes if change.rule == "delete-resource"}
        return Summary(
            add=len(added),
            change=len({change.resource for change in self.changes} - added - deleted),
            delete=len(deleted),
            blocked=sum(change.verdict == "blocked" for change in self.changes),
            unapproved=sum(change.stops and change.verdict == "approve" for change in self.changes),
            warnings=sum(change.verdict == "warn" for change in self.changes),
        )

    def compute_digest(self) -> str:
        # Defaults are left out, so that a key which a later release adds keeps older plans' digests valid.
        return digest_of(self.model_dump(mode="json", exclude=_OUTSIDE_DIGEST, exclude_defaults=True))


def digest_of(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
