"""`records sample`."""

import json
import os
import sys

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.output import show
from schemasync.model.paths import TENANT
from schemasync.reports.lines import Line

_NO_TENANT = "Your custom fields are under _tenant. For records that you will send, give --tenant ID or --env E."


@click.command()
@click.argument("schema")
@click.option("--count", metavar="N", type=click.IntRange(0), default=1, show_default=True, help="How many records.")
@click.option("--seed", metavar="S", type=int, default=0, show_default=True, help="Another seed gives other records.")
@click.option("--env", metavar="E", help="Use the schema in this environment's sandbox, and not the files'.")
@click.option("--tenant", metavar="ID", help="Your tenant id. By default the sandbox's, or else the key is _tenant.")
@context.connection_options
def sample(schema: str, count: int, seed: int, env: str | None, tenant: str | None) -> None:
    """Print made-up records that a schema accepts, as JSON lines."""
    with context.files_or_sandbox(env) as source:
        records = schemasync.sample_records(source, schema, count=count, seed=seed, tenant=tenant)
    try:
        for index, record in enumerate(records):
            if index == 0 and TENANT in record:
                show([Line(f"warning: {_NO_TENANT}", "warning")], err=True)
            show([Line(json.dumps(record))])
    except BrokenPipeError:
        # The reader has had enough, as with `| head`. Python would otherwise fail again in flushing at its exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
