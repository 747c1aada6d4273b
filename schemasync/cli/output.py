"""Results go to stdout; progress and errors go to stderr."""

import json
import os
import re
from collections.abc import Iterable
from typing import Any

import click

from schemasync.errors import InvalidFilesError, SchemasyncError
from schemasync.reports.lines import Line, Tone, counted, printable, problem_lines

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


def show(lines: Iterable[Line], err: bool = False) -> None:
    """Print lines, in colour if the stream is a terminal."""
    styles = {} if os.environ.get("NO_COLOR") else _STYLES
    texts = (click.style(str(line), **styles[line.tone]) if line.tone in styles else str(line) for line in lines)
    click.echo("\n".join(texts), err=err)


def show_json(data: Any) -> None:
    text = json.dumps(data, indent=2, ensure_ascii=False)
    click.echo(_UNPRINTABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", text))


def show_document(text: str) -> None:
    """Print Markdown, Mermaid or annotations."""
    click.echo("\n".join(map(printable, text.rstrip("\n").split("\n"))))


def show_error(error: SchemasyncError) -> None:
    if isinstance(error, InvalidFilesError):
        summary = Line(f"{counted(len(error.problems), 'problem')}. Nothing was written.", "error")
        show([*problem_lines(error.problems, "error", "error"), summary], err=True)
    else:
        first, *rest = str(error).split("\n")
        show([Line(f"error: {first}", "error"), *map(Line, rest)], err=True)
