"""diff and doctor."""

import sys
from functools import partial
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.output import confirm, show, show_document, show_json
from schemasync.errors import ConfigError, PlatformError
from schemasync.exits import DIFFERENCES, DONE, ERROR

if TYPE_CHECKING:
    from schemasync.project.project import Project
    from schemasync.workflows.doctor.diagnosis import Diagnosis


@click.command()
@click.argument("left", metavar="ENV")
@click.argument("right", metavar="ENV")
@context.format_option("markdown", "json")
@context.connection_options
def diff(left: str, right: str, output_format: str) -> int:
    """Compare two sandboxes, whatever the files say. Exits 2 if they differ."""
    from schemasync.reports.diff_report import diff_lines, diff_markdown

    project = context.current_project()
    with context.spinner() as progress:
        result = schemasync.diff(project, left, right, progress=progress, **context.connection_settings())
    if output_format == "json":
        show_json(result.model_dump(mode="json"))
    elif output_format == "markdown":
        show_document(diff_markdown(result))
    else:
        show(diff_lines(result))
    return {"same": DONE, "different": DIFFERENCES, "error": ERROR}[result.status]


@click.command()
@context.env_option
@click.option("--probe", is_flag=True, help="Also try open questions, with throwaway resources.")
@click.option("--yes", is_flag=True, help="Probe without asking.")
@context.format_option("json")
@context.connection_options
def doctor(env: str | None, probe: bool, yes: bool, output_format: str) -> int:
    """Check that a credential and a sandbox will work. Exits 1 if not."""
    from schemasync.reports.doctor_text import diagnosis_lines
    from schemasync.workflows.doctor import checks

    if yes and not probe:
        raise ConfigError("--yes goes with --probe. Without it, doctor only reads and asks nothing.")
    if probe and not yes and not (sys.stdin and sys.stdin.isatty()):
        raise ConfigError("There is no terminal to ask on. Pass --yes to let the probe write to the sandbox.")
    project = context.current_project()
    name = project.config.environment_name(env)
    diagnosis = checks.doctor(partial(context.connected_with_spinner, project, name))
    if probe:
        _probe(project, name, diagnosis, yes)
    if output_format == "json":
        show_json(diagnosis.model_dump(mode="json"))
    else:
        show(diagnosis_lines(diagnosis))
    return DONE if diagnosis.status == "ok" else ERROR


def _probe(project: "Project", env: str, diagnosis: "Diagnosis", yes: bool) -> None:
    from schemasync.workflows.doctor.probe import probe, require_development

    try:
        if not yes:
            with context.connected_with_spinner(project, env) as connection:
                require_development(connection)
            if not confirm(f'Create and delete throwaway resources in the sandbox "{connection.sandbox.name}"?'):
                raise ConfigError("You declined, so nothing was written.")
        with context.connected_with_spinner(project, env) as connection:
            probe(connection, diagnosis)
    except (ConfigError, PlatformError) as error:
        fix = "The probe needs your consent, and a development sandbox that passes the checks above."
        diagnosis.fail("probe", "The probe did not run.", fix, error)
