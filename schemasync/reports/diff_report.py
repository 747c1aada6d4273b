"""Two sandboxes side by side, for a terminal and as Markdown."""

from collections.abc import Iterator
from itertools import groupby

from schemasync.kinds import KIND_NOUNS
from schemasync.reports import markdown
from schemasync.reports.lines import Line, counted, join_present
from schemasync.workflows.diff import Diff, Side


def diff_lines(diff: Diff) -> Iterator[Line]:
    yield Line(_heading(diff), "heading")
    for error in _errors(diff):
        for text in error.split("\n"):
            yield Line(f"  {text}", "error")
    for (kind, title), differences in groupby(diff.differences, lambda found: (found.kind, found.resource)):
        yield Line(f'  {KIND_NOUNS[kind]} "{title}"', "change")
        for difference in differences:
            yield Line("    " + join_present(": ", _where(diff, difference.side), difference.path, difference.detail))
    yield Line(_ending(diff), "heading")


def diff_markdown(diff: Diff) -> str:
    blocks = [f"### {markdown.text(_heading(diff))}", _ending(diff)]
    blocks += [f"- {markdown.text(error)}" for error in _errors(diff)]
    rows = []
    for difference in diff.differences:
        resource = markdown.title_and_kind(difference.resource, difference.kind)
        where = markdown.text(_where(diff, difference.side))
        rows.append(markdown.row(resource, markdown.code(difference.path), where, markdown.text(difference.detail)))
    if rows:
        blocks.append(markdown.table_head("Resource", "Path", "Where", "What") + "\n".join(rows))
    return "\n\n".join(blocks)


def _heading(diff: Diff) -> str:
    return " and ".join(f"{side.environment} (sandbox {side.sandbox})" for side in (diff.left, diff.right))


def _errors(diff: Diff) -> Iterator[str]:
    for side in (diff.left, diff.right):
        for error in side.errors:
            yield f"{side.environment}: {error}"


def _where(diff: Diff, side: Side) -> str:
    left, right = diff.left.environment, diff.right.environment
    return {"left": f"only in {left}", "right": f"only in {right}", "different": f"different ({left} -> {right})"}[side]


def _ending(diff: Diff) -> str:
    if diff.status == "error":
        return "The comparison is incomplete: something could not be read."
    if diff.status == "same":
        return "No differences."
    return f"{counted(len(diff.differences), 'difference')}."
