"""plan, show and apply."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.exits import BLOCKED, DIFFERENCES, DONE, ERROR, exit_code_for
from schemasync.cli.output import show
from schemasync.cli.rendering import REPORT_FORMATS, problems_reported, show_plan
from schemasync.errors import ConfigError, StalePlanError
from schemasync.reports.lines import Line

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@context.env_option
@click.option("--out", type=_FILE, help="Save the plan, for `show` and `apply`.")
@context.format_option(*REPORT_FORMATS)
@context.allow_option
@context.target_option
@click.option("--detailed-exitcode", is_flag=True, help="Exit 2 if there are changes.")
@context.online
def plan(
    env: str | None,
    out: Path | None,
    style: str,
    allow: tuple[str, ...],
    targets: tuple[str, ...],
    detailed_exitcode: bool,
) -> int:
    """Show what apply would change. Reads only."""
    with problems_reported(style, env and f"plan:{env}"):
        project = context.current_project()
    with problems_reported(style, f"plan:{project.config.environment_name(env)}"):
        from schemasync.workflows.validating import usable_definitions

        usable_definitions(project)
        if out and project.would_read(out):
            raise ConfigError(f"--out: {out} would be read as part of the project. Save the plan elsewhere.")
        with context.working_on(project, env) as connection:
            result = schemasync.plan(connection, allow=allow, targets=targets)
    show_plan(result, style)
    if out:
        schemasync.save_plan(result, out)
    return BLOCKED if result.blocked else DIFFERENCES if detailed_exitcode and result.changes else DONE


@click.command("show")
@click.argument("saved", metavar="PLAN", type=_FILE)
@context.format_option(*REPORT_FORMATS)
def show_saved(saved: Path, style: str) -> None:
    """Render a saved plan. Offline."""
    show_plan(schemasync.load_plan(saved), style)


@click.command()
@click.argument("saved", metavar="[PLAN]", type=_FILE, required=False)
@context.env_option
@click.option("--yes", is_flag=True, help="Apply whatever is planned, without asking.")
@click.option("--digest", metavar="D", help="Apply only the plan that has this digest.")
@context.allow_option
@context.target_option
@context.online
def apply(
    saved: Path | None, env: str | None, yes: bool, digest: str | None, allow: tuple[str, ...], targets: tuple[str, ...]
) -> int:
    """Apply a saved plan, or plan and ask."""
    from schemasync.cli.progress import Reporter
    from schemasync.reports.plan_text import outcome_lines
    from schemasync.workflows import applying

    digest = None if digest is None else applying.clean_digest(digest)
    asks = not (saved or digest or yes)
    if asks and not (sys.stdin and sys.stdin.isatty()):
        raise ConfigError("There is no terminal to ask on. Pass a saved PLAN, --digest or --yes.")
    approved = _saved_plan(saved, digest, targets) if saved else None
    project = context.current_project() if approved else schemasync.load()
    if approved and not env and approved.environment in project.config.environments:
        env = approved.environment
    reporter = Reporter()
    with context.connected(project, env, reporter) as connection:
        with reporter.working("Planning"):
            if digest and not approved:
                approved = applying.plan_for_digest(connection, digest, allow, targets)
            if approved:
                approved = applying.with_approvals(connection, approved, allow)
            else:
                approved = schemasync.plan(connection, allow=allow, targets=targets)
        show_plan(approved, "text")
        if approved.blocked:
            return BLOCKED
        if not approved.steps and not saved:
            return DONE
        if asks and not click.confirm(f'Apply this to the sandbox "{connection.sandbox.name}"?', err=True):
            show([Line("Nothing was written.")], err=True)
            return ERROR
        try:
            with _stopping_on_signals() as stop, reporter.working("Applying"):
                outcome = schemasync.apply(connection, approved, stop=stop)
        except schemasync.ApplyError as error:
            show(outcome_lines(error.outcome))
            stale = isinstance(error, StalePlanError)
            show(
                [Line("Plan again: the sandbox has changed." if stale else "Run the same command again to finish.")],
                err=True,
            )
            return exit_code_for(error)
    if digest and not saved:
        applying.forget(project, digest)
    show(outcome_lines(outcome))
    return DONE


def _saved_plan(path: Path, digest: str | None, targets: tuple[str, ...]) -> "schemasync.Plan":
    if targets:
        raise ConfigError("A saved plan is applied whole. Pass --target to `plan` instead.")
    saved = schemasync.load_plan(path)
    if digest and saved.digest != digest:
        raise StalePlanError(f"{path} has the digest {saved.digest}, not {digest}. Nothing was written.")
    return saved


@contextmanager
def _stopping_on_signals() -> Iterator[threading.Event]:
    """The first Ctrl-C or SIGTERM lets writes in flight finish. The same signal again ends the process at once."""
    stop = threading.Event()

    def handle(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        if not stop.is_set():
            stop.set()
            # Not through sys.stderr, which the interrupted code may be in the middle of using.
            with suppress(OSError):
                os.write(2, b"Stopping once the writes in flight have finished.\n")

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


COMMANDS = (plan, show_saved, apply)
