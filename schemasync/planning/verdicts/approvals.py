"""Approvals by name, from --allow and from the project file."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from schemasync.errors import ConfigError, InvalidFilesError, InvalidValueError, Position, Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.arguments import as_names
from schemasync.model.paths import is_within, parse_path
from schemasync.model.refs import REGISTRY_NOUNS, Ref, find_named
from schemasync.model.rules import approvable
from schemasync.planning.plan import Change
from schemasync.project.project import Project


@dataclass(frozen=True)
class Approval:
    rule: str
    #: A title or KIND/TITLE, as the user wrote it.
    resource: str | None = None
    path: str | None = None
    #: Its line in the project file; an --allow has none.
    position: Position | None = None

    def find_resource(self, refs: Collection[Ref]) -> Ref | None:
        """Find the resource that it names, among the kinds that its rule can concern."""
        if self.resource is None:
            return None
        kinds = [name for name, kind in EXTERNAL_KINDS.items() if self.rule in kind.rules] or list(REGISTRY_NOUNS)
        try:
            return find_named(self.resource, [ref for ref in refs if ref.kind in kinds])
        except InvalidValueError as error:
            raise InvalidFilesError([error.problem(self.position)]) from None

    def covered(self, changes: Sequence[Change], refs: Collection[Ref]) -> list[Change]:
        resource, path = self.find_resource(refs), parse_path(self.path or "")
        found = []
        for change in changes:
            names_it = self.resource is None or change.ref == resource
            if change.rule == self.rule and names_it and is_within(parse_path(change.path), path):
                found.append(change)
        return found

    def __str__(self) -> str:
        text = f"allow {self.rule}" if self.position else f"--allow {self.rule}"
        if self.resource:
            text += f' for "{self.resource}"'
        if self.path:
            text += f" at {self.path}"
        return text


def approvals_of(project: Project, environments: Iterable[str], allow: Iterable[str] = ()) -> list[Approval]:
    """Collect the rules named by --allow, and the `allow` entries of these environments."""
    try:
        approvals = [Approval(approvable(rule)) for rule in as_names(allow)]
    except InvalidValueError as error:
        raise ConfigError(f"--allow: {error}") from None
    for name in environments:
        for index, entry in enumerate(project.config.environments[name].allow):
            position = project.position("environments", name, "allow", index)
            approvals.append(Approval(entry.rule, entry.resource, entry.path, position))
    return approvals


def approve(changes: Sequence[Change], approvals: Sequence[Approval], defined: Collection[Ref] = ()) -> list[Problem]:
    """Mark the changes that are covered, and return a note for each approval that covers nothing."""
    refs = {*defined, *(change.ref for change in changes)}
    stopping = [change for change in changes if change.verdict in ("approve", "blocked")]
    unused = []
    for approval in approvals:
        covered = approval.covered(stopping, refs)
        for change in covered:
            change.approved = change.verdict == "approve"
        if not covered:
            hint = "Remove the entry once it has done its job, or correct it." if approval.resource else ""
            unused.append(Problem(f"`{approval}` matches no change", hint, approval.position))
    return unused
