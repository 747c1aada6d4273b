"""check and drift."""

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.rendering import REPORT_FORMATS, reporting_invalid_files, show_drift, show_plan
from schemasync.exits import BLOCKED, DIFFERENCES, DONE, ERROR


@click.command()
@click.option("--against", required=True, metavar="REF_OR_DIR", help="A git ref, or the earlier project's folder.")
@context.format_option(*REPORT_FORMATS)
@click.option("--env", metavar="E", help="Take approvals from this environment alone, not from all.")
@context.allow_option
def check(against: str, output_format: str, env: str | None, allow: tuple[str, ...]) -> int:
    """Judge the files against an earlier version. Offline."""
    with reporting_invalid_files(output_format, "check"):
        result = schemasync.check(context.current_project(), against, env=env, allow=allow)
    show_plan(result, output_format)
    return BLOCKED if result.blocked else DONE


@click.command()
@click.option("--env", "envs", multiple=True, metavar="E", help="An environment of schemasync.yaml; may be repeated.")
@context.format_option(*REPORT_FORMATS)
@click.option("--fail-on-unmanaged", is_flag=True, help="Count live resources that have no file as drift.")
@context.connection_options
def drift(envs: tuple[str, ...], output_format: str, fail_on_unmanaged: bool) -> int:
    """Report what differs between files and sandboxes. Reads only."""
    with reporting_invalid_files(output_format, f"drift:{','.join(envs)}"), context.spinner() as progress:
        project, settings = context.current_project(), context.connection_settings()
        result = schemasync.drift(project, envs, fail_on_unmanaged=fail_on_unmanaged, progress=progress, **settings)
    show_drift(result, output_format)
    return {"clean": DONE, "drift": DIFFERENCES, "error": ERROR}[result.status]
