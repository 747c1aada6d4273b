"""Commands that look into a sandbox: pull, list and describe."""

from typing import TYPE_CHECKING

import click

from schemasync.cli import context
from schemasync.cli.output import show, show_document, show_json

if TYPE_CHECKING:
    from schemasync.model.resources import Kind


def _parse_kind(_context: click.Context, _parameter: click.Parameter, word: str | None) -> "Kind | None":
    if word is None:
        return None
    from schemasync.model.resources import KIND_NOUNS

    for kind in KIND_NOUNS:
        if word in (kind, f"{kind}s", f"{kind}es"):
            return kind
    raise click.BadParameter(f"use one of {', '.join(KIND_NOUNS)}.")


@click.command()
@click.argument("titles", metavar="[TITLE]...", nargs=-1)
@context.env_option
@click.option("--overwrite", is_flag=True, help="Take the sandbox's version where a file says something else.")
@click.option("--mappers", is_flag=True, help="Pull Data Prep mapper schemas even if the files have none.")
@context.connection_options
def pull(titles: tuple[str, ...], env: str | None, overwrite: bool, mappers: bool) -> None:
    """Write live resources into the files."""
    from schemasync import load
    from schemasync.reports.pull_text import pull_lines
    from schemasync.workflows.pulling import pull as pulling

    with context.connected_with_spinner(load(), env) as connection:
        result = pulling.pull(connection, titles, overwrite=overwrite, mappers=mappers)
    show(pull_lines(result))


@click.command("list")
@click.argument("kind", required=False, callback=_parse_kind)
@click.option("--standard", is_flag=True, help="Adobe's library, not the tenant's resources.")
@click.option("--search", default="", metavar="TEXT", help="Only titles or ids that contain this.")
@context.env_option
@context.format_option("json")
@context.connection_options
def list_(kind: "Kind | None", standard: bool, search: str, env: str | None, output_format: str) -> None:
    """List what a sandbox or Adobe's library holds.

    KIND is class, fieldgroup, datatype, schema, relational or mapper. Mappers are listed only when asked for.
    """
    from schemasync.reports.inventory_text import listing_lines
    from schemasync.workflows.inspecting import list_resources

    with context.connected_with_spinner(context.current_project(), env) as connection:
        listing = list_resources(connection, kind, standard, search)
    if output_format == "json":
        show_json(listing.model_dump(mode="json"))
    else:
        show(listing_lines(listing))


@click.command()
@click.argument("name", metavar="TITLE_OR_ID")
@context.env_option
@context.format_option("markdown", "json")
@context.connection_options
def describe(name: str, env: str | None, output_format: str) -> None:
    """Show a resource's resulting fields and descriptors."""
    from schemasync.reports.inventory_text import description_lines
    from schemasync.workflows import inspecting

    with context.connected_with_spinner(context.current_project(), env) as connection:
        description = inspecting.describe(connection, name)
    if output_format == "json":
        show_json(description.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.description_markdown import description_markdown

        show_document(description_markdown(description))
    else:
        show(description_lines(description))


COMMANDS = (pull, list_, describe)
