"""`ci init`."""

import sys

import click

from schemasync.cli import context
from schemasync.cli.output import confirm, show
from schemasync.errors import ConfigError
from schemasync.reports.lines import Line


@click.group()
def ci() -> None:
    """Set up pipelines that plan, apply and look for drift."""


@ci.command()
@click.argument("forge", type=click.Choice(["github", "gitlab"]))
@click.option(
    "--source",
    metavar="REPOSITORY@COMMIT",
    help="Where the pipelines get schemasync.  [default: where this one was installed from]",
)
@click.option("--branch", metavar="NAME", help="For GitHub, the default branch, if git has it wrong.")
def init(forge: str, source: str | None, branch: str | None) -> None:
    """Write the pipelines for this project's environments.

    Run it again after adding an environment, or to move to another commit of schemasync. It asks before it replaces a
    file that you have edited.
    """
    from schemasync.ci.init import prepare
    from schemasync.ci.source import installed_source, parse_source
    from schemasync.syntax import write_all

    project = context.current_project()
    chosen = installed_source() if source is None else parse_source(source)
    setup = prepare(project, forge, chosen, branch)
    for name in setup.edited_files():
        _ask_to_replace(name)
    write_all({setup.repository / name: text for name, text in setup.files.items()})

    lines = [Line(f"Wrote {setup.repository / name}", "add") for name in setup.files]
    lines.append(
        Line(f"A merge to {setup.pipeline.branch} is applied to {', then '.join(setup.pipeline.environments)}.")
    )
    lines += [Line(f"The jobs run {chosen}."), Line(""), Line("What remains to be done:", "heading")]
    lines += [Line(f"  {number}. {step}") for number, step in enumerate(setup.remaining, 1)]
    show(lines)


def _ask_to_replace(name: str) -> None:
    can_ask = sys.stdin and sys.stdin.isatty()
    if not (can_ask and confirm(f"{name} has been edited. Replace it?")):
        raise ConfigError(
            f"{name} has been edited, so nothing was written. To replace it, delete it or answer yes on a terminal. "
            "To keep your edits, change the commit or the environments in it by hand."
        )
