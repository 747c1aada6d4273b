"""Choosing the renderer for a --format."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import schemasync
from schemasync.cli.output import show, show_annotations, show_document, show_json
from schemasync.errors import ConfigError, InvalidFilesError

if TYPE_CHECKING:
    from schemasync.planning.plan import Plan
    from schemasync.workflows.drift import Drift
    from schemasync.workflows.validate import Validation

REPORT_FORMATS = ("markdown", "json", "github")


def annotation_prefix() -> str:
    """Return the project's path in its repository, since GitHub wants paths from the repository's top."""
    from schemasync.project.history import path_in_repository
    from schemasync.project.project import find_root

    try:
        return path_in_repository(find_root(Path()))
    except ConfigError:
        return ""


def show_plan(plan: "Plan", output_format: str) -> None:
    if output_format == "json":
        show_json(plan.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.plan_markdown import plan_markdown

        show_document(plan_markdown(plan))
    elif output_format == "github":
        from schemasync.reports.annotations import plan_annotations

        show_annotations(plan_annotations(plan, annotation_prefix()))
    else:
        from schemasync.reports.plan_text import plan_lines

        show(plan_lines(plan))


def show_drift(drift: "Drift", output_format: str) -> None:
    if output_format == "json":
        show_json(drift.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.drift_markdown import drift_markdown

        show_document(drift_markdown(drift))
    elif output_format == "github":
        from schemasync.reports.annotations import drift_annotations

        show_annotations(drift_annotations(drift, annotation_prefix()))
    else:
        from schemasync.reports.drift_text import drift_lines

        show(drift_lines(drift))


def show_validation(validation: "Validation", output_format: str) -> None:
    """Print problems as JSON or as annotations."""
    if output_format == "json":
        show_json(validation.model_dump(mode="json"))
    else:
        from schemasync.reports.annotations import problem_annotations

        show_annotations(problem_annotations(validation.errors, validation.warnings, annotation_prefix()))


@contextmanager
def reporting_invalid_files(output_format: str, marker: str | None) -> Iterator[None]:
    """If the files are invalid, print their problems in the chosen format too, so that a pull request shows them."""
    try:
        yield
    except InvalidFilesError as error:
        if output_format in ("github", "json"):
            show_validation(schemasync.Validation(errors=error.problems), output_format)
        elif output_format == "markdown" and marker:
            from schemasync.reports.problems_markdown import problems_markdown

            show_document(problems_markdown(error.problems, marker))
        raise
