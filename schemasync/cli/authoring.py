"""Commands that work on files alone: init, validate, explain, json-schema."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

import click

import schemasync
from schemasync.cli.context import format_option
from schemasync.cli.output import show, show_json
from schemasync.cli.rendering import show_validation
from schemasync.errors import ConfigError
from schemasync.exits import DONE, ERROR
from schemasync.reports.lines import Line, counted, problem_lines

if TYPE_CHECKING:
    from schemasync.workflows.validate import Validation


@click.command()
@click.argument("folder", metavar="[DIR]", default=".", type=click.Path(file_okay=False, path_type=Path))
@click.option("--empty", is_flag=True, help="Leave out the starter definitions, to pull or import your own.")
def init(folder: Path, empty: bool) -> None:
    """Start a project."""
    from schemasync.workflows import init as starting

    written = starting.init(folder, empty)
    command = ["schemasync"]
    if folder != Path():
        command += ["-C", str(folder)]
    lines = [Line(f"+ {folder / path}", "add") for path in sorted(written)]
    if empty:
        lines.append(Line(f"To start from a spreadsheet, SQL or JSON: {shlex.join([*command, 'import', 'FILE'])}"))
        lines.append(Line(f"To start from a sandbox: {shlex.join([*command, 'doctor', '--env', 'dev'])}, then pull"))
    else:
        lines.append(Line(f"Next: {shlex.join([*command, 'apply'])}", "heading"))
    show(lines)


@click.command()
@format_option("json", "github")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
def validate(output_format: str, strict: bool) -> int:
    """Find every problem that needs no sandbox."""
    result = schemasync.validate()
    failed = bool(result.errors or (strict and result.warnings))
    if output_format == "text":
        _show_as_text(result, failed)
    else:
        show_validation(result, output_format)
    return ERROR if failed else DONE


def _show_as_text(result: "Validation", failed: bool) -> None:
    lines = [*problem_lines(result.warnings, "warning", "warning"), *problem_lines(result.errors, "error", "error")]
    lines += [Line(f"not checked: {check}", "quiet") for check in result.unchecked]
    if lines:
        show(lines, err=True)
    counts = f"{counted(len(result.errors), 'error')}, {counted(len(result.warnings), 'warning')}"
    if failed:
        show([Line(f"Invalid: {counts}.", "error")])
    else:
        show([Line(f"Valid: {counted(result.resources, 'resource')}, {counts}.", "heading")])


@click.command()
@click.argument("rule", required=False)
def explain(rule: str | None) -> None:
    """Give a rule's reason and the way round it, or list the rules."""
    from schemasync.model.rules import RULES
    from schemasync.model.spelling import suggestion
    from schemasync.reports.rules_text import rule_lines, table_lines

    if rule is not None and rule not in RULES:
        hint = suggestion(rule, RULES) or "`schemasync explain` lists them."
        raise ConfigError(f'There is no rule "{rule}". {hint}')
    show(rule_lines(RULES[rule]) if rule else table_lines())


@click.command("json-schema")
@click.argument("subject", type=click.Choice(["project", "definition"]))
def json_schema(subject: str) -> None:
    """Print a JSON Schema for editors."""
    from schemasync.project.editor_schemas import definition_schema, project_schema

    show_json(project_schema() if subject == "project" else definition_schema())
