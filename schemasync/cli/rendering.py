"""Choosing the renderer for a --format."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from schemasync.cli.output import show, show_document, show_json
from schemasync.errors import ConfigError, InvalidFilesError, Problem

if TYPE_CHECKING:
    from schemasync.planning.drift import Drift
    from schemasync.planning.plan import Plan

REPORT_FORMATS = ("markdown", "json", "github")
VALIDATION_FORMAT = 1


def annotation_prefix() -> str:
    """GitHub wants paths from the top of the repository; ours start at the project."""
    from schemasync.project.project import find_root
    from schemasync.workflows.history import path_in_repository

    try:
        return path_in_repository(find_root(Path()))
    except ConfigError:
        return ""


def show_plan(plan: "Plan", style: str) -> None:
    if style == "json":
        show_json(plan.model_dump(mode="json"))
    elif style == "markdown":
        from schemasync.reports.plan_markdown import plan_markdown

        show_document(plan_markdown(plan))
    elif style == "github":
        from schemasync.reports.annotations import plan_annotations

        show_document(plan_annotations(plan, annotation_prefix()))
    else:
        from schemasync.reports.plan_text import plan_lines

        show(plan_lines(plan))


def show_drift(drift: "Drift", style: str) -> None:
    if style == "json":
        show_json(drift.model_dump(mode="json"))
    elif style == "markdown":
        from schemasync.reports.drift_markdown import drift_markdown

        show_document(drift_markdown(drift))
    elif style == "github":
        from schemasync.reports.annotations import drift_annotations

        show_document(drift_annotations(drift, annotation_prefix()))
    else:
        from schemasync.reports.drift_text import drift_lines

        show(drift_lines(drift))


def show_problems(errors: list[Problem], warnings: list[Problem], style: str, resources: int = 0) -> None:
    """For the two formats that machines read."""
    if style == "json":
        from schemasync.planning.plan import Note

        notes = {"errors": errors, "warnings": warnings}
        dumped = {key: [Note.of(problem).model_dump() for problem in problems] for key, problems in notes.items()}
        show_json({"format": VALIDATION_FORMAT, "resources": resources} | dumped)
    else:
        from schemasync.reports.annotations import problem_annotations

        show_document(problem_annotations(errors, warnings, annotation_prefix()))


@contextmanager
def problems_reported(style: str, marker: str | None) -> Iterator[None]:
    """Invalid files are the news of a pull request's comment or annotations too, not only of the log."""
    try:
        yield
    except InvalidFilesError as error:
        if style in ("github", "json"):
            show_problems(error.problems, [], style)
        elif style == "markdown" and marker:
            from schemasync.reports.problems_markdown import problems_markdown

            show_document(problems_markdown(error.problems, marker))
        raise
