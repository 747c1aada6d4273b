"""What a pull or an import did, for a terminal."""

from collections.abc import Iterator

from schemasync.model.paths import dotted
from schemasync.planning.edits import Edit
from schemasync.reports.lines import Line, counted, problem_lines
from schemasync.reports.plan_text import SIGNS
from schemasync.workflows.pulling.result import PullResult


def pull_lines(result: PullResult) -> Iterator[Line]:
    if result.sandbox:
        yield Line(f"sandbox {result.sandbox}", "quiet")
    for pulled in result.files:
        sign = "+" if pulled.new else "~" if pulled.taken else "="
        yield Line(f'{sign} {pulled.file}: "{pulled.title}"', "add" if pulled.new else "change")
        yield from (Line(f"    {_edit(edit)}", edit.action) for edit in pulled.taken)
        yield from (Line(f"    kept, not yet in the sandbox: {_edit(edit)}", "warning") for edit in pulled.kept)
    yield from (Line(f'skipped "{title}": {reason}', "quiet") for title, reason in result.skipped)
    yield from problem_lines(result.notes, "note", "quiet")
    if kept := [edit for pulled in result.files for edit in pulled.kept]:
        # No pull takes a retitle back, because other files refer to the new title.
        choice = ", or pull it with --overwrite to take the sandbox's version" * any(
            e.spot.part != "title" for e in kept
        )
        yield Line(f"Apply what was kept{choice}.", "warning")
    new, edited = sum(pulled.new for pulled in result.files), sum(bool(pulled.taken) for pulled in result.files)
    unchanged = result.unchanged + len(result.files) - new - edited
    yield Line(
        f"{counted(new, 'new file')}, {edited} updated, {unchanged} unchanged, {len(result.skipped)} skipped.",
        "heading",
    )


def _edit(edit: Edit) -> str:
    return f"{SIGNS[edit.action]} {f'{dotted(edit.path)}: ' if edit.path else ''}{edit.detail}"
