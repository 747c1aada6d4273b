"""`validate`: everything that can be said about a project offline."""

from dataclasses import replace
from pathlib import Path

from pydantic import Field, field_serializer

from schemasync.errors import InvalidFilesError, Problem, in_file_order
from schemasync.planning.checks.environments import lacking_namespaces, lacking_references
from schemasync.planning.checks.fields import field_findings
from schemasync.planning.checks.review import static_findings
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.plan import Data, Note
from schemasync.planning.verdicts.approvals import approvals_of
from schemasync.project.project import Project, find_root, open_project

VALIDATION_FORMAT = 1


class Validation(Data):
    format: int = VALIDATION_FORMAT
    #: How many the files define.
    resources: int = 0
    errors: list[Problem] = Field(default_factory=list)
    warnings: list[Problem] = Field(default_factory=list)
    #: What could not be checked in the example records.
    unchecked: list[str] = Field(default=[], exclude_if=lambda unchecked: not unchecked)

    @field_serializer("errors", "warnings")
    def _as_notes(self, problems: list[Problem]) -> list[Note]:
        return [Note.of(problem) for problem in problems]


def validate(project: Project | str | Path = ".") -> Validation:
    """Find every problem that needs no sandbox, in a project or in the one at or above a path.

    Invalid files are errors in the result. They raise nothing, as they would in `load`.
    """
    try:
        if not isinstance(project, Project):
            project = open_project(find_root(Path(project)))
        return _validate_environments(project)
    except InvalidFilesError as error:
        return Validation(errors=error.problems)


def _validate_environments(project: Project) -> Validation:
    """Find what is wrong with the files, in each environment where they differ from one to the next."""
    whole = project.whole
    names = list(whole.config.environments)
    if not whole.definitions.vary:
        return _validate(whole, names)
    results = {name: _validate(whole.in_environment(name), [name]) for name in names}
    errors = merged_problems({name: result.errors for name, result in results.items()})
    errors += [problem for problem in whole.definitions.problems if not _is_on_line_of(problem, errors)]
    warnings = merged_problems({name: result.warnings for name, result in results.items()})
    for name in names:
        definitions = whole.in_environment(name).definitions
        errors += lacking_references(definitions, definitions.by_ref)
        warnings += lacking_namespaces(definitions)
    unchecked: list[str] = []
    for result in results.values():
        unchecked += [check for check in result.unchecked if check not in unchecked]
    return Validation(
        resources=len(whole.definitions.documents()),
        errors=in_file_order(errors),
        warnings=in_file_order(warnings),
        unchecked=unchecked,
    )


def _is_on_line_of(problem: Problem, others: list[Problem]) -> bool:
    return any(other.position == problem.position for other in others)


def merged_problems(by_environment: dict[str, list[Problem]]) -> list[Problem]:
    """List each problem once, and name its environments unless it is in all."""
    places: dict[Problem, list[str]] = {}
    for name, problems in by_environment.items():
        for problem in dict.fromkeys(problems):
            places.setdefault(problem, []).append(name)
    merged = []
    for problem, names in places.items():
        if len(names) == len(by_environment):
            merged.append(problem)
        else:
            merged.append(replace(problem, message=f"{problem.message} (in {', '.join(names)})"))
    return merged


def _validate(project: Project, environments: list[str]) -> Validation:
    definitions = project.definitions
    errors, warnings = list(definitions.problems), [*definitions.warnings, *definitions.notes]
    excused = definitions.unreadable | {resource.title for resource, _ in definitions.elsewhere}
    for finding in static_findings(definitions.by_ref, OfflineFacts(project.library), excused):
        if finding.level == "error":
            errors.append(finding.problem(definitions.locate))
        else:
            warnings.append(finding.problem(definitions.locate))
    for approval in approvals_of(project, environments):
        try:
            approval.find_resource(definitions.by_ref)
        except InvalidFilesError as error:
            errors += error.problems
    for resource, source in definitions.partly_read:
        errors += (finding.problem(source.position) for finding in field_findings(resource) if finding.level == "error")
    unchecked = []
    if definitions.with_examples and not project.whole.definitions.problems and not definitions.problems:
        from schemasync.workflows.example_records import review_examples

        review = review_examples(project)
        errors += [*review.errors, *(example.problem() for example in review.refused)]
        warnings += review.warnings
        unchecked = review.unchecked
    return Validation(
        resources=len(definitions.by_ref),
        errors=in_file_order(errors),
        warnings=in_file_order(warnings),
        unchecked=unchecked,
    )
