"""`records`, and its command `check`."""

from typing import TYPE_CHECKING

import click

from schemasync.cli import context
from schemasync.cli.exits import DIFFERENCES, DONE
from schemasync.cli.output import show_json

if TYPE_CHECKING:
    from schemasync.records.report import Mode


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
    """Judge records as ingestion would. Exit 2 if one would be refused."""
    from schemasync.workflows.records_check import check_records

    with context.files_or_sandbox(env) as source:
        report = check_records(source, schema, files, mode=mode, tenant=tenant, show_values=show_values)
    show_json(report.model_dump(mode="json"))
    return DIFFERENCES if report.invalid else DONE
