"""What an import did, for a terminal."""

from collections.abc import Iterator
from dataclasses import replace

from schemasync.importing.draft import Column
from schemasync.model.edits import Edit
from schemasync.model.paths import dotted
from schemasync.planning.diff.wording import as_difference, shown
from schemasync.reports.lines import Line, counted, join_present, short_list
from schemasync.reports.pull_text import pull_lines
from schemasync.workflows.import_writing import ImportResult


def import_lines(result: ImportResult) -> Iterator[Line]:
    yield from _column_lines(result.columns)
    for move in result.moves:
        paths = short_list([dotted(path) for path in move.paths])
        yield Line(f'The project keeps these fields of "{move.origin}" in "{move.destination}": {paths}')
    advice = list(result.advice)
    if result.warnings:
        advice.append(f"`schemasync validate` shows {counted(result.warnings, 'new warning')}.")
    yield from pull_lines(replace(result, advice=advice), _difference)


def _column_lines(columns: list[Column]) -> Iterator[Line]:
    by_sheet: dict[str, list[Column]] = {}
    for column in columns:
        by_sheet.setdefault(column.sheet, []).append(column)
    for sheet, own in by_sheet.items():
        yield Line(f"Columns of {sheet}:", "heading")
        understood = [column for column in own if column.meaning]
        width = max((len(column.header) for column in understood), default=0)
        for column in understood:
            yield Line(f"  {column.header.ljust(width)}  -> {column.meaning}")
        ignored = [f'"{column.header}"' for column in own if not column.meaning]
        if ignored:
            yield Line(f"  ignored: {', '.join(ignored)}", "warning")


def _difference(edit: Edit) -> str:
    """Name a difference between the import (`before`) and the project (`after`), which keeps its own version."""
    sides = _sides(edit)
    if sides:
        return "differs, kept: " + join_present(": ", dotted(edit.path), f"{sides[1]} here, {sides[0]} in the import")
    labels = {"add": "only here, kept", "remove": "only in the import, not taken", "change": "differs (import -> here)"}
    return join_present(": ", labels[edit.action], dotted(edit.path), as_difference(edit))


def _sides(edit: Edit) -> tuple[str, str] | None:
    """Word what the import and the project have, where both have something."""
    match edit.subject:
        case "field type":
            return edit.before.label, edit.after.label
        case "required" if edit.after:
            return "optional", "required"
        case "required":
            return "required", "optional"
        case "field name":
            return edit.path[-1], f"named {edit.name}"
        case "class":
            return str(edit.before), f"the class is {edit.after}"
        case "value" if edit.action == "change":
            return shown(edit.before), f"{edit.name} {shown(edit.after)}"
    return None
