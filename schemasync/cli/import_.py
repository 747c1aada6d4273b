"""import."""

from pathlib import Path
from typing import Any

import click

import schemasync
from schemasync.cli.context import current_project
from schemasync.cli.output import show


@click.command("import")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--title", help="The field group for the fields of a JSON file, and for rows of a sheet that name none.")
@click.option("--class", "class_name", metavar="CLASS", help="The schema's class: a title, adobe:TITLE or an id.")
@click.option("--as", "as_", type=click.Choice(["sample", "json-schema"]), help="What a JSON file holds, if not XDM.")
@click.option("--sheet", help="Read only this sheet of a workbook.")
@click.option("--dialect", help="For SQL: postgres, mysql, sqlserver, snowflake, bigquery, databricks or standard.")
@click.option("--update", is_flag=True, help="Add to the definitions that the project has, and name what differs.")
def import_(paths: tuple[Path, ...], **options: Any) -> None:
    """Turn XDM, spreadsheets, SQL or JSON into short-form files.

    It reads native XDM, .csv, .tsv, .xlsx and .sql files, JSON Schema and sample records.
    """
    from schemasync.reports.import_text import import_lines

    show(import_lines(schemasync.import_files(current_project(), paths, **options)))
