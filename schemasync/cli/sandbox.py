"""Commands that look into a sandbox: list and describe."""

from typing import TYPE_CHECKING

import click

from schemasync.cli import context
from schemasync.cli.output import show, show_document, show_json

if TYPE_CHECKING:
    from schemasync.model.refs import Kind


def _parse_kind(_context: click.Context, _parameter: click.Parameter, word: str | None) -> "Kind | None":
    if word is None:
        return None
    from schemasync.kinds import KIND_NOUNS

    for kind in KIND_NOUNS:
        if word in (kind, f"{kind}s", f"{kind}es"):
            return kind
    raise click.BadParameter(f"use one of {', '.join(KIND_NOUNS)}.")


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
    from schemasync.workflows.list_ import list_resources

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
    from schemasync.workflows import describe as describing

    with context.connected_with_spinner(context.current_project(), env) as connection:
        description = describing.describe(connection, name)
    if output_format == "json":
        show_json(description.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.description_markdown import description_markdown

        show_document(description_markdown(description))
    else:
        show(description_lines(description))


COMMANDS = (list_, describe)
