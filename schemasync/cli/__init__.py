"""The command line: the only place that prints or exits. Commands import what they need when they run."""

import gc
import io
import logging
import os
import sys
import threading
from itertools import chain
from pathlib import Path
from typing import Any

import click

from schemasync.cli import authoring, deploying, diagnosing, export, import_, library, pull, reviewing, sandbox
from schemasync.cli.ci import ci
from schemasync.cli.context import PARALLELISM_HELP, Settings
from schemasync.cli.emulator import emulator
from schemasync.cli.interrupts import was_interrupted, watch_for_ctrl_c
from schemasync.cli.output import safe_line, show_document, show_error
from schemasync.cli.records import records
from schemasync.errors import UPDATE_LIBRARY, ConfigError, SchemasyncError, bug_report
from schemasync.exits import ERROR, exit_code_for

_COMMANDS_BY_JOB: dict[str, list[click.Command]] = {
    "Start": [authoring.init, diagnosing.doctor, library.library, pull.pull, import_.import_],
    "Check without a sandbox": [authoring.validate, reviewing.check, records, authoring.explain],
    "Change a sandbox": [deploying.plan, deploying.show_saved, deploying.apply],
    "Look and compare": [sandbox.list_, sandbox.describe, reviewing.drift, diagnosing.diff],
    "Document": [export.export, export.graph],
    "Set up tools": [ci, emulator, authoring.json_schema],
}
_INTERRUPTED = "Interrupted."


class _RootCommand(click.Group):
    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List the commands under their jobs, with all descriptions in one column."""
        name_width = max(map(len, self.commands))
        help_width = formatter.width - name_width - 4
        for job, commands in _COMMANDS_BY_JOB.items():
            rows = [(f"{command.name:<{name_width}}", command.get_short_help_str(help_width)) for command in commands]
            with formatter.section(job):
                formatter.write_dl(rows)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            code = super().main(*args, **{**kwargs, "standalone_mode": False})
        except click.ClickException as error:
            # click would exit 2, which reads as drift.
            message = io.StringIO()
            error.show(message)
            show_document(message.getvalue(), err=True)
            code = ERROR
        except (click.Abort, KeyboardInterrupt):
            click.echo(err=True)
            code = _fail(SchemasyncError(_INTERRUPTED))
        except SchemasyncError as error:
            code = _fail(error)
            if UPDATE_LIBRARY in str(error) and library.offer_download():
                click.echo("Run the command again.", err=True)
        except OSError as error:
            subject = error.filename or "A file operation"
            code = _fail(ConfigError(f"{subject}: {error.strerror}. Check the path and its permissions."))
        except Exception as error:
            code = _fail(SchemasyncError(_INTERRUPTED if was_interrupted() else bug_report(error)))
        sys.exit(code if isinstance(code, int) else 0)


def _fail(error: SchemasyncError) -> int:
    show_error(error)
    return exit_code_for(error)


@click.group(cls=_RootCommand, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option("-C", "directory", metavar="DIR", help="Run as if started in this folder.")
@click.option("--credentials", metavar="FILE", help="A Developer Console download or an aepp config.")
@click.option("--parallelism", metavar="N", type=click.IntRange(1, 32), help=PARALLELISM_HELP)
@click.option("--debug", is_flag=True, help="Log each request to stderr.")
@click.version_option(package_name="schemasync", prog_name="schemasync")
@click.pass_context
def cli(
    context: click.Context, directory: str | None, credentials: str | None, parallelism: int | None, debug: bool
) -> None:
    """Keep Adobe Experience Platform schemas in git.

    Exit codes: 0 done, 1 error, 2 differences, 3 blocked or not approved, 4 stale plan.
    """
    if directory:
        start = Path.cwd()
        os.chdir(directory)
        context.call_on_close(lambda: os.chdir(start))
    if debug:
        _log_requests(context)
    context.obj = Settings(credentials, parallelism)


class _SafeFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return safe_line(super().format(record))


def _log_requests(context: click.Context) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_SafeFormatter())
    logger = logging.getLogger("schemasync")
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    context.call_on_close(lambda: logger.removeHandler(handler))


for _command in chain(*_COMMANDS_BY_JOB.values()):
    cli.add_command(_command)


def main() -> None:
    # Nearly all that a command builds lives until it exits, so frequent searches for cycles find nothing.
    gc.set_threshold(500_000)
    # httpx loads a command line of its own, with rich and pygments, unless that import fails.
    sys.modules.setdefault("httpx._main", None)  # type: ignore[arg-type]
    # Otherwise pydantic opens every installed package's metadata, to look for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    watch_for_ctrl_c()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # What is piped is UTF-8 whatever the locale. A terminal shows what it can.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        cli(prog_name="schemasync")
    except SystemExit as leaving:
        # Spares a last search for cycles, which takes a twentieth of a large project's time.
        gc.freeze()
        if leaving.code == ERROR and _has_running_workers():
            # After an error or Ctrl-C, Python would wait for parallel reads whose results nobody wants.
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(ERROR)
        raise


def _has_running_workers() -> bool:
    return any(not thread.daemon and thread is not threading.main_thread() for thread in threading.enumerate())
