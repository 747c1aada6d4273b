"""pull."""

import click

import schemasync
from schemasync.cli import context
from schemasync.cli.output import show


@click.command()
@click.argument("titles", metavar="[TITLE]...", nargs=-1)
@context.env_option
@click.option("--overwrite", is_flag=True, help="Take the sandbox's version where a file says something else.")
@click.option("--mappers", is_flag=True, help="Pull Data Prep mapper schemas even if the files have none.")
@click.option("--datasets", is_flag=True, help="Pull the datasets of the pulled schemas too.")
@context.connection_options
def pull(titles: tuple[str, ...], env: str | None, overwrite: bool, mappers: bool, datasets: bool) -> None:
    """Write live resources into the files."""
    project = context.current_project()
    with context.spinner() as progress, context.connected_to_compare(project, env, progress) as connection:
        result = schemasync.pull(connection, titles, overwrite=overwrite, datasets=datasets, mappers=mappers)
    from schemasync.reports.pull_text import pull_lines

    show(pull_lines(result))
