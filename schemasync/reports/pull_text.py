"""What a pull or an import did, for a terminal."""

from collections.abc import Callable, Iterator

from schemasync.model.edits import Edit
from schemasync.model.paths import dotted
from schemasync.planning.diff.wording import as_change
from schemasync.reports.lines import Line, counted, join_present, problem_lines
from schemasync.reports.plan_text import SIGNS
from schemasync.workflows.pull_result import Pulled, PullResult


def _not_applied(edit: Edit) -> str:
    return f"kept, not yet in the sandbox: {_edit(edit)}"


def pull_lines(result: PullResult, word_kept: Callable[[Edit], str] = _not_applied) -> Iterator[Line]:
    """List the files, what was skipped, the notes and a summary. `word_kept` names a difference that remains."""
    if result.sandbox:
        yield Line(f"sandbox {result.sandbox}", "quiet")
    for pulled in result.files:
        yield from _file_lines(pulled, word_kept)
    for title, reason in result.skipped:
        yield Line(f'skipped "{title}": {reason}', "quiet")
    yield from problem_lines(result.notes, "note", "quiet")
    for sentence in result.advice:
        yield Line(sentence, "warning")
    yield Line(_summary(result), "heading")


def _file_lines(pulled: Pulled, word_kept: Callable[[Edit], str]) -> Iterator[Line]:
    subject = f'{pulled.file}: "{pulled.title}"'
    if pulled.new:
        yield Line(f"+ {subject}", "add")
    elif pulled.taken:
        yield Line(f"~ {subject}", "change")
    else:
        yield Line(f"= {subject}", "change")
    for edit in pulled.taken:
        yield Line(f"    {_edit(edit)}", edit.action)
    for edit in pulled.kept:
        yield Line(f"    {word_kept(edit)}", "warning")


def _summary(result: PullResult) -> str:
    new = sum(pulled.new for pulled in result.files)
    updated = sum(bool(pulled.taken) for pulled in result.files)
    unchanged = result.unchanged + len(result.files) - new - updated
    return f"{counted(new, 'new file')}, {updated} updated, {unchanged} unchanged, {len(result.skipped)} skipped."


def _edit(edit: Edit) -> str:
    return f"{SIGNS[edit.action]} {join_present(': ', dotted(edit.path), as_change(edit))}"
