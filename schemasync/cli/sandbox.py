"""Commands that look into a sandbox: list and describe."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.library import offer_download
from schemasync.cli.output import show, show_document, show_json
from schemasync.errors import ConfigError

if TYPE_CHECKING:
    from schemasync.model.refs import Kind
    from schemasync.workflows.connection import Source
    from schemasync.workflows.list_ import Listing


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
    from schemasync.workflows.standard_source import StandardSource

    project = context.project_if_any()
    defined = project.definitions.by_ref if project and class_name else {}
    with _library_source(env) as source:
        return list_standard(StandardSource.of(source), kind, search, class_name, defined)


@contextmanager
def _library_source(env: str | None) -> Iterator["Source | None"]:
    """Read the library offline, unless there is none or an environment is named."""
    from schemasync.library.cache import cached_library
    from schemasync.workflows.standard_source import NO_LIBRARY

    if env is None:
        project = context.project_if_any()
        library = project.library if project else cached_library()
        if library:
            yield project
            return
        if project is None:
            raise ConfigError(f"This folder is not in a project. {NO_LIBRARY}")
    with context.connected_with_spinner(context.current_project(), env) as connection:
        yield connection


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
    with _source_to_describe(name, files, union, env) as source:
        description = schemasync.describe(source, name, union=union)
    if output_format == "json":
        show_json(description.model_dump(mode="json"))
    elif output_format == "markdown":
        from schemasync.reports.description_markdown import description_markdown

        show_document(description_markdown(description))
    else:
        show(description_lines(description))
        if description.needs_library and description.missing:
            offer_download()


def _source_to_describe(
    name: str, files: bool, union: bool, env: str | None
) -> AbstractContextManager["Source | None"]:
    from schemasync.workflows.standard_source import names_standard

    if files:
        return nullcontext(context.current_project())
    if names_standard(name) and not union:
        return _library_source(env)
    return context.connected_with_spinner(context.current_project(), env)
