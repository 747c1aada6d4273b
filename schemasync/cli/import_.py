"""import."""

from pathlib import Path

import click

from schemasync.cli.context import current_project
from schemasync.cli.output import show


@click.command("import")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
def import_(paths: tuple[Path, ...]) -> None:
    """Turn native XDM into short-form files."""
    from schemasync.reports.pull_text import pull_lines
    from schemasync.workflows.import_ import import_xdm

    show(pull_lines(import_xdm(current_project(), paths)))


COMMANDS = (import_,)
