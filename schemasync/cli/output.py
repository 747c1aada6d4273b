"""Printing. Results go to stdout, and progress and errors to stderr.

Every line passes through `safe_line`, so that no text from a file or a service can act on a terminal or a CI runner.
"""

import json
import os
import re
from collections.abc import Iterable
from typing import Any

import click

from schemasync.errors import InvalidFilesError, SchemasyncError
from schemasync.reports.lines import Line, Tone, counted, printable, problem_lines, without_runner_commands

_STYLES: dict[Tone, dict[str, Any]] = {
    "add": {"fg": "green"},
    "change": {"fg": "yellow"},
    "remove": {"fg": "red"},
    "heading": {"bold": True},
    "error": {"fg": "red", "bold": True},
    "warning": {"fg": "yellow", "bold": True},
    "quiet": {"dim": True},
}
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def safe_line(text: str) -> str:
    """Return the text as one line that neither a terminal nor a CI runner takes for a command."""
    return without_runner_commands(printable(text))


def show(lines: Iterable[Line], err: bool = False) -> None:
    """Print lines, in colour if the stream is a terminal."""
    styles = {} if os.environ.get("NO_COLOR") else _STYLES
    texts = []
    for line in lines:
        text = safe_line(line.text)
        if line.tone in styles:
            text = click.style(text, **styles[line.tone])
        texts.append(text)
    click.echo("\n".join(texts), err=err)


def show_json(data: Any) -> None:
    text = json.dumps(data, indent=2, ensure_ascii=False)
    # The escapes that `safe_line` gives these characters are not all valid JSON.
    show_document(_UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text))


def show_document(text: str, err: bool = False) -> None:
    """Print text that may have several lines, such as Markdown or Mermaid."""
    show(map(Line, text.rstrip("\n").split("\n")), err)


def show_annotations(text: str) -> None:
    """Print our own workflow commands: the only lines that may start with `::`."""
    for line in text.rstrip("\n").split("\n"):
        if line.startswith("::"):
            click.echo("::" + safe_line(line.removeprefix("::")))
        else:
            show([Line(line)])


def confirm(question: str) -> bool:
    return click.confirm(safe_line(question), err=True)


def show_error(error: SchemasyncError) -> None:
    if isinstance(error, InvalidFilesError):
        summary = Line(f"{counted(len(error.problems), 'problem')}. Nothing was written.", "error")
        show([*problem_lines(error.problems, "error", "error"), summary], err=True)
    else:
        first, *rest = str(error).split("\n")
        show([Line(f"error: {first}", "error"), *map(Line, rest)], err=True)
