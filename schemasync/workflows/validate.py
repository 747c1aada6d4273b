"""`validate`: loading a project, and everything that can be said about it offline."""

from dataclasses import dataclass
from pathlib import Path

from schemasync.errors import InvalidFilesError, Problem, in_file_order
from schemasync.observing.facts import OfflineFacts
from schemasync.planning.checks.fields import field_findings
from schemasync.planning.checks.review import static_findings
from schemasync.planning.verdicts.approvals import approvals_of
from schemasync.project.definitions import Definitions
from schemasync.project.project import Project, find_root, open_project


@dataclass(frozen=True)
class Validation:
    resources: int
    errors: list[Problem]
    warnings: list[Problem]


def load(path: str | Path = ".") -> Project:
    """Read the project at or above `path`. Raises InvalidFilesError if any of its files cannot be read."""
    project = open_project(find_root(Path(path)))
    usable_definitions(project)
    return project


def usable_definitions(project: Project) -> Definitions:
    """Return the project's definitions, or raise InvalidFilesError with all that is wrong if any cannot be read."""
    if project.definitions.problems:
        raise InvalidFilesError(validate(project).errors)
    return project.definitions


def validate(project: Project) -> Validation:
    definitions = project.definitions
    errors, warnings = list(definitions.problems), [*definitions.warnings, *definitions.notes]
    for finding in static_findings(definitions.by_ref, OfflineFacts(project.library), definitions.unreadable):
        if finding.level == "error":
            errors.append(finding.problem(definitions.locate))
        else:
            warnings.append(finding.problem(definitions.locate))
    for approval in approvals_of(project, project.config.environments):
        try:
            approval.find_resource(definitions.by_ref)
        except InvalidFilesError as error:
            errors += error.problems
    for resource, source in definitions.partly_read:
        errors += (finding.problem(source.position) for finding in field_findings(resource) if finding.level == "error")
    return Validation(len(definitions.by_ref), in_file_order(errors), in_file_order(warnings))
