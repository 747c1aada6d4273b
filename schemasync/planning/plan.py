"""The plan: plain data that renderers and the applier read without diffing again."""

import hashlib
import json
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from schemasync.errors import Position, Problem
from schemasync.kinds import EXTERNAL_KINDS, KIND_NOUNS
from schemasync.model.edits import Action
from schemasync.model.fields import Json
from schemasync.model.refs import Ref, by_title, shared_titles
from schemasync.model.rules import CREATIONS, RULES, RuleName, State, Verdict

#: The newest format that we read. A plan is written in the oldest one that can hold it.
PLAN_FORMAT = 2
#: The `kind` of a step that writes a descriptor of its resource.
DESCRIPTOR = "descriptor"

#: How many of a digest's 64 digits depend on the plan's content alone.
_CONTENT_DIGITS = 48

StepAction = Literal["create", "patch", "replace", "delete"]

#: What two runs on the same files and sandbox may word or place differently, or what --allow decides.
_OUTSIDE_DIGEST: Any = {
    "digest": True,
    "environment": True,
    "extras": True,
    "notes": True,
    "remedy_diff": True,
    "unmanaged": True,
    "unchecked": True,
    "changes": {
        "__all__": {"approved", "title_is_shared", "state", "evidence", "remedy", "remedy_yaml", "file", "line"}
    },
}


def _known_kind(kind: str) -> str:
    if kind not in KIND_NOUNS:
        raise ValueError(f"there is no kind {kind[:60]!r}")
    return kind


def _is_unset(value: Any) -> bool:
    return not value


Kind = Annotated[str, AfterValidator(_known_kind)]


class Data(BaseModel):
    """The base of what commands report, and print as JSON."""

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
    #: Whether it is about something that the registry may refuse or that may do harm. `--strict` fails on those.
    warning: bool = Field(default=False, exclude_if=_is_unset)

    @classmethod
    def of(cls, problem: Problem, warning: bool = False) -> Self:
        note = cls(message=problem.message, hint=problem.hint, warning=warning)
        if problem.position:
            note.file, note.line = problem.position.file, problem.position.line
        return note

    def as_problem(self) -> Problem:
        return Problem(self.message, self.hint, Position(self.file, self.line or 1) if self.file else None)


class Change(Data):
    """One difference, in the user's terms, with the rule that judges it."""

    resource: str
    kind: Kind
    #: Whether a resource of another kind has the same title, so that naming this one takes KIND/TITLE.
    title_is_shared: bool = Field(default=False, exclude_if=_is_unset)
    #: Dotted; empty when the change concerns the resource as a whole.
    path: str
    action: Action
    rule: RuleName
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
    #: The way round, in words and as YAML to paste.
    remedy: str = ""
    remedy_yaml: str = ""
    file: str | None = None
    line: int | None = None

    @property
    def ref(self) -> Ref:
        return by_title(self.kind, self.resource)

    @property
    def irreversible(self) -> bool:
        return RULES[self.rule].is_irreversible(self.state)

    @property
    def stops(self) -> bool:
        """Whether it is blocked or lacks approval."""
        return self.verdict == "blocked" or (self.verdict == "approve" and not self.approved)


class Step(Data):
    """One write. Steps of one stage are independent; a stage starts when all earlier ones are done."""

    action: StepAction
    kind: Literal["descriptor"] | Kind
    resource: str
    #: The kind of a descriptor's resource, where the plan has two with that title.
    owner_kind: Kind | None = Field(default=None, exclude_if=_is_unset)
    stage: int
    detail: str = ""
    #: The `$id` or `@id` written to. A resource that an earlier step creates has a placeholder.
    id: str | None = None
    body: Json | None = None
    patch: list[Json] | None = None
    #: The resource's content after a patch, by which the step is recognised as done.
    result: Json | None = None

    @property
    def label(self) -> str:
        if self.kind == DESCRIPTOR:
            owner = f'{self.owner_kind} "{self.resource}"' if self.owner_kind else f'"{self.resource}"'
            return f"{self.action} {self.detail} of {owner}"
        label = f'{self.action} {self.kind} "{self.resource}"'
        return f"{label} ({self.detail})" if self.detail else label


class Assumption(Data):
    """What the plan took a live resource to be."""

    resource: str
    kind: Kind
    id: str
    #: A hash of its content. `version`, `eTag` and the like do not count.
    fingerprint: str
    #: The content itself, for a resource that the plan changes.
    content: Json | None = None
    descriptors: dict[str, Json] = {}
    #: The ids of the resources that refer to it, where a new one could change a verdict.
    used_by: list[str] | None = None

    @property
    def ref(self) -> Ref:
        return by_title(self.kind, self.resource)


class UsageAssumption(Data):
    """A rule whose verdict holds only while these live schemas gain no dataset or data."""

    rule: RuleName
    resource: str
    #: The resource's kind, where the plan has two with that title.
    kind: Kind | None = Field(default=None, exclude_if=_is_unset)
    verdict: Verdict
    #: Whether `empty-dataset` is part of the plan for it.
    bound: bool
    schemas: dict[str, str]


class Unmanaged(Data):
    kind: Kind
    title: str
    id: str

    @property
    def ref(self) -> Ref:
        return by_title(self.kind, self.title)


class Summary(Data):
    add: int
    change: int
    delete: int
    blocked: int
    unapproved: int
    warnings: int


class Plan(Data):
    """The result of `plan`, and of `check`, which has no target and no steps."""

    format: int = 1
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
    #: How many things that only the sandbox has are left alone, because the environment has `keep_extras`.
    extras: int = Field(default=0, ge=0, exclude_if=_is_unset)
    notes: list[Note] = []
    #: The checks that could not be made.
    unchecked: list[str] = []
    #: An edit of the files, as a unified diff, that settles each blocked change and suspected retitle that has one fix.
    remedy_diff: str = Field(default="", exclude_if=_is_unset)

    @property
    def blocked(self) -> bool:
        """Whether a change is blocked or lacks approval."""
        return any(change.stops for change in self.changes)

    @property
    def summary(self) -> Summary:
        added = {change.ref for change in self.changes if change.rule in CREATIONS}
        deleted = {change.ref for change in self.changes if change.rule == "delete-resource"}
        warned = sum(change.verdict == "warn" for change in self.changes)
        return Summary(
            add=len(added),
            change=len({change.ref for change in self.changes} - added - deleted),
            delete=len(deleted),
            blocked=sum(change.verdict == "blocked" for change in self.changes),
            unapproved=sum(change.stops and change.verdict == "approve" for change in self.changes),
            warnings=warned + sum(note.warning for note in self.notes),
        )

    def refs(self) -> set[Ref]:
        """Return every resource that the plan writes to or makes an assumption about."""
        written = {by_title(step.kind, step.resource) for step in self.steps if step.kind != DESCRIPTOR}
        return written | {assumption.ref for assumption in self.assumptions}

    def seal(self) -> None:
        """Set the format and the digest, once nothing else changes any more."""
        shared = shared_titles(self.refs())
        for step in self.steps:
            if step.resource not in shared:
                step.owner_kind = None
        for usage in self.usage:
            if usage.resource not in shared:
                usage.kind = None
        if self.steps and (shared or self._has_more_than_format_1()):
            self.format = 2
        self.digest = self.compute_digest()

    def _has_more_than_format_1(self) -> bool:
        if any(step.kind in EXTERNAL_KINDS and EXTERNAL_KINDS[step.kind].plan_format > 1 for step in self.steps):
            return True
        if any(change.title_is_shared or change.verdict == "approve" for change in self.changes):
            return True
        return any(note.warning for note in self.notes) or any(item.rule == "hidden-field" for item in self.usage)

    def compute_digest(self) -> str:
        """Hash the plan. From format 2 on, the last characters also cover which changes are approved."""
        # Defaults are left out, so that a key which a later release adds keeps older plans' digests valid.
        content = digest_of(self.model_dump(mode="json", exclude=_OUTSIDE_DIGEST, exclude_defaults=True))
        approved = [index for index, change in enumerate(self.changes) if change.approved]
        if self.format == 1 or not approved:
            return content
        return content[:_CONTENT_DIGITS] + digest_of([content, approved])[_CONTENT_DIGITS:]

    def has_content_of(self, digest: str) -> bool:
        """Tell whether the plan with that digest is this one, approvals aside."""
        return self.digest[:_CONTENT_DIGITS] == digest[:_CONTENT_DIGITS]

    def with_approved(self, approved: Iterable[bool]) -> "Plan":
        """Copy an intact plan with other changes marked as approved."""
        changes = [
            change.model_copy(update={"approved": mark}) for change, mark in zip(self.changes, approved, strict=True)
        ]
        copy = self.model_copy(update={"changes": changes})
        if self.digest == self.compute_digest():
            copy.digest = copy.compute_digest()
        return copy


def digest_of(data: Any) -> str:
    return hashlib.sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
