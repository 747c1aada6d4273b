"""`library update`, and the offer to run it."""

import sys
from typing import TYPE_CHECKING

import click

from schemasync.cli import context
from schemasync.cli.output import confirm, show, show_error
from schemasync.errors import SchemasyncError
from schemasync.reports.lines import Line

if TYPE_CHECKING:
    from schemasync.workflows.library import Update


@click.group()
def library() -> None:
    """Keep a copy of Adobe's standard library."""


@library.command()
@click.option("--from", "source", metavar="URL_OR_DIR", help="A copy of adobe/xdm: a git repository or a folder.")
@click.option("--env", metavar="E", help="Read the standard resources that this environment's sandbox serves.")
@context.connection_options
def update(source: str | None, env: str | None) -> None:
    """Put Adobe's standard library into your cache.

    By default it comes from a shallow git clone of adobe/xdm. Offline commands and embedded environments then know
    all of it, unless the project sets `xdm_library`.
    """
    from schemasync.workflows.library import update_from_sandbox

    if env is None:
        _show_update(_download(source))
        return
    if source is not None:
        raise click.UsageError("Give --from or --env, not both.")
    with context.connected_with_spinner(context.current_project(), env) as connection:
        done = update_from_sandbox(connection)
    _show_update(done)


def offer_download() -> bool:
    """On a terminal, offer to download the library that a command lacked. Returns whether it is there now.

    It raises nothing, so that it can follow an error and leave the command's exit code as it was.
    """
    if not _is_interactive():
        return False
    try:
        if not confirm("Download Adobe's standard library from github.com/adobe/xdm now?"):
            return False
        _show_update(_download(None), err=True)
    except (click.Abort, KeyboardInterrupt):
        click.echo(err=True)
        return False
    except (SchemasyncError, OSError) as error:
        show_error(SchemasyncError(str(error)))
        return False
    show([Line("Run the command again to use it.")], err=True)
    return True


def _is_interactive() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty() and sys.stderr.isatty()


def _download(source: str | None) -> "Update":
    from schemasync.cli.progress import TerminalProgress
    from schemasync.workflows.library import update_from_repository

    progress = TerminalProgress()
    with progress.spinner("Fetching"):
        return update_from_repository(source, progress)


def _show_update(done: "Update", err: bool = False) -> None:
    counts = done.counts
    held = f"Classes: {counts['class']}, field groups: {counts['fieldgroup']}, data types: {counts['datatype']}."
    show([Line(f"Adobe's library, from {done.source}, is now in {done.path}."), Line(held)], err=err)
