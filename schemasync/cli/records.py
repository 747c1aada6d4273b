"""`records`, and its command `check`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.output import show, show_annotations, show_json
from schemasync.cli.records_sample import sample
from schemasync.exits import DIFFERENCES, DONE

if TYPE_CHECKING:
    from schemasync.records.report import Mode, RecordReport


@click.group()
def records() -> None:
    """Check records against a schema, or make some."""


@records.command()
@click.argument("schema")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option("--mode", type=click.Choice(["streaming", "batch"]), default="streaming", show_default=True)
@click.option("--env", metavar="E", help="Use the schema in this environment's sandbox, and not the files'.")
@click.option("--tenant", metavar="ID", help="Your tenant id. By default the sandbox's, or the one in the records.")
@click.option("--show-values", is_flag=True, help="Print values from the records, which may be personal data.")
@context.format_option("json", "github")
@context.connection_options
def check(
    schema: str,
    files: tuple[str, ...],
    mode: "Mode",
    env: str | None,
    tenant: str | None,
    show_values: bool,
    output_format: str,
) -> int:
    """Judge records as ingestion would, before you send them.

    A FILE holds JSON lines, an array, one object or Parquet, and may be compressed with gzip; `-` is standard input.
    Records may be inside streaming or Web SDK messages. Exit 2 if one would be refused.
    """
    from schemasync.cli.progress import TerminalProgress

    with context.files_or_sandbox(env) as source:
        # A connection brings its own.
        progress = TerminalProgress() if env is None else None
        report = schemasync.check_records(
            source, schema, files, mode=mode, tenant=tenant, show_values=show_values, progress=progress
        )
    _show_report(report, output_format, is_tenant_guessed=not (tenant or env))
    return DIFFERENCES if report.invalid else DONE


def _show_report(report: "RecordReport", output_format: str, is_tenant_guessed: bool) -> None:
    from schemasync.project.history import path_in_repository
    from schemasync.reports.records_text import record_annotations, record_report_lines

    if output_format == "json":
        show_json(report.model_dump(mode="json"))
    elif output_format == "github":
        show_annotations(record_annotations(report, path_in_repository(Path.cwd())))
    else:
        show(record_report_lines(report, is_tenant_guessed))


records.add_command(sample)
