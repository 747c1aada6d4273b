"""Commands that show the model to people and to other tools: export and graph."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.library import offer_download
from schemasync.cli.output import show, show_document
from schemasync.reports.lines import Line, counted

if TYPE_CHECKING:
    from schemasync.reports.export import Format


@click.command()
@click.argument("titles", metavar="[TITLE]...", nargs=-1)
@click.option("--format", "output_format", type=click.Choice(["csv", "xlsx", "html", "json-schema"]), required=True)
@click.option("--out", metavar="PATH", required=True, help="A file; for json-schema of several schemas, a folder.")
@click.option("--env", metavar="E", help="Export this environment's sandbox in place of the files.")
@click.option("--tenant", metavar="ID", help="For json-schema: the tenant id under which records hold your fields.")
@context.connection_options
def export(titles: tuple[str, ...], output_format: "Format", out: str, env: str | None, tenant: str | None) -> None:
    """Write a data dictionary, or JSON Schema for records.

    It covers every schema, or those with these titles. The title of a class, field group or data type stands for the
    schemas that use it.
    """
    with context.files_or_sandbox(env) as source:
        done = schemasync.export(source, titles, format=output_format, out=out, tenant=tenant)
    show([Line(f"Wrote {counted(done.schemas, 'schema')} with {counted(done.fields, 'field')} to {out}.")])
    _warn(done.notes)
    if done.needs_library:
        offer_download()


@click.command()
@click.argument("titles", metavar="[TITLE]...", nargs=-1)
@click.option("--fields", is_flag=True, help="An entity diagram: schemas, their key fields and relationships.")
def graph(titles: tuple[str, ...], fields: bool) -> None:
    """Draw the files, or some titles' surroundings, in Mermaid."""
    if fields:
        _draw_entities(titles)
    else:
        _draw_resources(titles)


def _draw_resources(titles: tuple[str, ...]) -> None:
    from schemasync.planning.facts import OfflineFacts
    from schemasync.planning.standard import StandardResources
    from schemasync.reports import mermaid

    project = schemasync.load()
    focus = [project.definitions.find(title) for title in titles]
    standard = StandardResources(OfflineFacts(project.library))
    resources = standard.all_with_ids(project.definitions.by_ref)
    show_document(mermaid.graph(resources, focus, standard.titles_in(resources.values())))


def _draw_entities(titles: tuple[str, ...]) -> None:
    from schemasync.reports.mermaid_entities import entity_diagram
    from schemasync.workflows.dictionary import dictionary_of

    dictionary = dictionary_of(context.current_project(), titles)
    show_document(entity_diagram(dictionary))
    _warn(dictionary.notes)


def _warn(notes: Iterable[str]) -> None:
    for note in notes:
        show([Line(f"warning: {note}", "warning")], err=True)
