"""plan, show and apply."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.interrupts import stopping_on_signals
from schemasync.cli.output import confirm, show
from schemasync.cli.rendering import REPORT_FORMATS, reporting_invalid_files, show_plan
from schemasync.errors import ConfigError, StalePlanError
from schemasync.exits import BLOCKED, DIFFERENCES, DONE, ERROR, exit_code_for
from schemasync.reports.lines import Line, counted

if TYPE_CHECKING:
    from schemasync.applying.outcome import ApplyError
    from schemasync.cli.progress import TerminalProgress
    from schemasync.planning.plan import Plan
    from schemasync.workflows.connection import Connection

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@context.env_option
@click.option("--out", type=_FILE, help="Save the plan, for `show` and `apply`.")
@context.format_option(*REPORT_FORMATS)
@context.allow_option
@context.target_option
@click.option("--detailed-exitcode", is_flag=True, help="Exit 2 if there are changes.")
@click.option("--strict", is_flag=True, help="Exit 1 if there are warnings, and save no plan.")
@context.connection_options
def plan(
    env: str | None,
    out: Path | None,
    output_format: str,
    allow: tuple[str, ...],
    targets: tuple[str, ...],
    detailed_exitcode: bool,
    strict: bool,
) -> int:
    """Show what apply would change. Reads only."""
    marker = f"plan:{env}" if env else None
    with reporting_invalid_files(output_format, marker):
        project = context.current_project()
    with reporting_invalid_files(output_format, f"plan:{project.config.environment_name(env)}"):
        if out and project.would_read(out):
            raise ConfigError(f"--out: {out} would be read as part of the project. Save the plan elsewhere.")
        with context.spinner() as progress, context.connected_to_compare(project, env, progress) as connection:
            result = schemasync.plan(connection, allow=allow, targets=targets)
    show_plan(result, output_format)
    too_doubtful = strict and result.summary.warnings > 0
    if out and not too_doubtful:
        schemasync.save_plan(result, out)
    if result.blocked:
        return BLOCKED
    if too_doubtful:
        show([Line(f"error: --strict fails on {counted(result.summary.warnings, 'warning')}.", "error")], err=True)
        return ERROR
    if detailed_exitcode and result.changes:
        return DIFFERENCES
    return DONE


@click.command("show")
@click.argument("saved", metavar="PLAN", type=_FILE)
@context.format_option(*REPORT_FORMATS)
def show_saved(saved: Path, output_format: str) -> None:
    """Render a saved plan. Offline."""
    show_plan(schemasync.load_plan(saved), output_format)


@click.command()
@click.argument("saved", metavar="[PLAN]", type=_FILE, required=False)
@context.env_option
@click.option("--yes", is_flag=True, help="Apply whatever is planned, without asking.")
@click.option("--digest", metavar="D", help="Apply only the plan that has this digest.")
@context.allow_option
@context.target_option
@context.connection_options
def apply(
    saved: Path | None, env: str | None, yes: bool, digest: str | None, allow: tuple[str, ...], targets: tuple[str, ...]
) -> int:
    """Apply a saved plan, or plan and ask."""
    from schemasync.cli.progress import TerminalProgress

    if digest is not None:
        from schemasync.workflows.apply import clean_digest

        digest = clean_digest(digest)
    must_ask = not (saved or digest or yes)
    if must_ask and not (sys.stdin and sys.stdin.isatty()):
        raise ConfigError("There is no terminal to ask on. Pass a saved PLAN, --digest or --yes.")

    saved_plan = _load_saved_plan(saved, digest, targets) if saved else None
    project = schemasync.load() if digest and not saved else context.current_project()
    if saved_plan and not env and saved_plan.environment in project.config.environments:
        env = saved_plan.environment

    progress = TerminalProgress()
    connect = context.connected if saved or digest else context.connected_to_compare
    with connect(project, env, progress) as connection:
        with progress.spinner("Planning"):
            chosen = _plan_to_apply(connection, saved_plan, digest, allow, targets)
        show_plan(chosen, "text")
        if chosen.blocked:
            return BLOCKED
        if not chosen.steps and not saved:
            return DONE
        if must_ask and not confirm(_question(chosen, connection.sandbox.name)):
            show([Line("Nothing was written.")], err=True)
            return ERROR
        code = _execute(connection, chosen, progress)

    if code == DONE and digest and not saved:
        from schemasync.workflows.apply import forget

        forget(project, digest)
    return code


def _execute(connection: "Connection", chosen: "Plan", progress: "TerminalProgress") -> int:
    from schemasync.reports.outcome_text import outcome_lines

    try:
        with stopping_on_signals() as stop, progress.spinner("Applying"):
            outcome = schemasync.apply(connection, chosen, stop=stop)
    except schemasync.ApplyError as error:
        show(outcome_lines(error.outcome))
        show([Line(_next_step(error))], err=True)
        return exit_code_for(error)
    show(outcome_lines(outcome))
    return DONE


def _plan_to_apply(
    connection: "Connection", saved: "Plan | None", digest: str | None, allow: tuple[str, ...], targets: tuple[str, ...]
) -> "Plan":
    """Return the saved plan, the plan that has the digest, or a new plan, with its approvals marked."""
    if not saved and not digest:
        return schemasync.plan(connection, allow=allow, targets=targets)
    from schemasync.workflows.apply import plan_for_digest, with_approvals

    reviewed = saved or plan_for_digest(connection, str(digest), allow, targets)
    return with_approvals(connection, reviewed, allow)


def _question(chosen: "Plan", sandbox: str) -> str:
    from schemasync.reports.wording import cannot_be_undone

    question = f'Apply this to the sandbox "{sandbox}"?'
    irreversible = sum(map(cannot_be_undone, chosen.changes))
    if irreversible:
        return f"{counted(irreversible, 'change')} cannot be undone. {question}"
    return question


def _next_step(error: "ApplyError") -> str:
    if isinstance(error, StalePlanError):
        return "Plan again: the sandbox has changed."
    if error.outcome.refused:
        return "The same write would be refused again. Change the files, and make a new plan."
    return "Run the same command again to finish."


def _load_saved_plan(path: Path, digest: str | None, targets: tuple[str, ...]) -> "Plan":
    from schemasync.workflows.apply import as_reviewed

    if targets:
        raise ConfigError("A saved plan is applied whole. Pass --target to `plan` instead.")
    saved = schemasync.load_plan(path)
    reviewed = as_reviewed(saved, digest) if digest else saved
    if reviewed is None:
        raise StalePlanError(f"{path} has the digest {saved.digest}, not {digest}. Nothing was written.")
    return reviewed
