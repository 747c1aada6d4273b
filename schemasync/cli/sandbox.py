"""Commands that look into a sandbox: list and describe."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from schemasync.cli import context
from schemasync.cli.library import offer_download
from schemasync.cli.output import show, show_document, show_json
from schemasync.errors import ConfigError

if TYPE_CHECKING:
    from schemasync.model.refs import Kind
    from schemasync.workflows.description import Description
    from schemasync.workflows.list_ import Listing
    from schemasync.workflows.standard_source import StandardSource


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
@click.option("--class", "class_name", metavar="C", help="With --standard: the field groups that fit this class.")
@click.option(
    "--search", default="", metavar="TEXT", help="Only titles or ids that contain this; with --standard, fields too."
)
@click.option("--usage", is_flag=True, help="Say whether each resource is free, bound or locked, and why.")
@context.env_option
@context.format_option("json")
@context.connection_options
def list_(
    kind: "Kind | None",
    standard: bool,
    class_name: str | None,
    search: str,
    usage: bool,
    env: str | None,
    output_format: str,
) -> None:
    """List what a sandbox or Adobe's library holds.

    KIND is one of datatype, class, fieldgroup, schema and relational, or one that is listed only when asked for:
    mapper, namespace or dataset.
    """
    from schemasync.reports.inventory_text import listing_lines
    from schemasync.workflows.list_ import list_resources

    if standard and usage:
        raise click.UsageError("--usage is about the tenant's resources. Leave out --standard.")
    if class_name is not None and not standard:
        raise click.UsageError("--class searches Adobe's library. Add --standard.")
    if standard:
        listing = _list_standard(kind, search, class_name, env)
    else:
        with context.connected_with_spinner(context.current_project(), env) as connection:
            listing = list_resources(connection, kind, search, usage)
    if output_format == "json":
        show_json(listing.model_dump(mode="json"))
        return
    show(listing_lines(listing))
    if listing.needs_library:
        offer_download()


def _list_standard(kind: "Kind | None", search: str, class_name: str | None, env: str | None) -> "Listing":
    from schemasync.workflows.list_ import list_standard

    project = context.project_if_any()
    defined = project.definitions.by_ref if project and class_name else {}
    with _standard_source(env) as source:
        return list_standard(source, kind, search, class_name, defined)


@contextmanager
def _standard_source(env: str | None) -> Iterator["StandardSource"]:
    """Read the library offline, unless there is none or an environment is named."""
    from schemasync.library.cache import cached_library
    from schemasync.workflows.standard_source import NO_LIBRARY, StandardSource

    if env is None:
        project = context.project_if_any()
        library = project.library if project else cached_library()
        if library:
            yield StandardSource(library)
            return
        if project is None:
            raise ConfigError(f"This folder is not in a project. {NO_LIBRARY}")
    with context.connected_with_spinner(context.current_project(), env) as connection:
        yield StandardSource.of_sandbox(connection)


@click.command()
@click.argument("name", metavar="TITLE_OR_ID")
@click.option("--files", is_flag=True, help="The files' version, without asking a sandbox.")
@click.option("--union", is_flag=True, help="The Profile union of the class that TITLE_OR_ID names.")
@context.env_option
@context.format_option("markdown", "json")
@context.connection_options
def describe(name: str, files: bool, union: bool, env: str | None, output_format: str) -> None:
    """Show a resource's resulting fields and descriptors.

    Name one of Adobe's as adobe:TITLE. Where two kinds share a title, KIND/TITLE says which.
    """
    from schemasync.reports.inventory_text import description_lines

    if files and env is not None:
        raise click.UsageError("--files asks no sandbox. Leave out --env.")
    description = _description(name, files, union, env)
    if output_format == "json":
        show_json(description.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.description_markdown import description_markdown

        show_document(description_markdown(description))
    else:
        show(description_lines(description))
        if description.needs_library and description.missing:
            offer_download()


def _description(name: str, files: bool, union: bool, env: str | None) -> "Description":
    from schemasync.workflows import describe as describing
    from schemasync.workflows.standard_source import names_standard

    if files:
        return describing.describe_files(context.current_project(), name, union=union)
    if names_standard(name) and not union:
        with _standard_source(env) as source:
            return describing.describe_standard(source, name)
    with context.connected_with_spinner(context.current_project(), env) as connection:
        return describing.describe(connection, name, union=union)


COMMANDS = (list_, describe)
