"""What lies between the entries of an edited collection: indentation, commas, comments and blank lines."""

import re
from itertools import pairwise

from schemasync.syntax.spans import Entry, Node
from schemasync.syntax.yaml_writer import Writer

# The text of each entry of the result, with the old entry that it continues.
Written = list[tuple[Entry | None, str]]

_UP_TO_COMMA = re.compile(r"\A((?:\s|#.*)*+),")


def column_at(text: str, offset: int) -> int:
    return offset - text.rfind("\n", 0, offset) - 1


def line_end(text: str, offset: int) -> int:
    end = text.find("\n", offset)
    return len(text) if end < 0 else end


def matching_writer(text: str, root: Node) -> Writer:
    """Make a writer that indents as the document does."""
    steps: dict[type, int] = {}
    blocks = [root]
    for block in blocks:
        for entry in block.entries:
            if entry.node.block:
                blocks.append(entry.node)
                if entry.key is not None:
                    step = column_at(text, entry.node.entries[0].start) - column_at(text, entry.start)
                    steps.setdefault(type(entry.node.value), step)
    indent = steps.get(dict) or steps.get(list) or 2
    return Writer(indent, steps.get(list, indent))


def join_block(text: str, node: Node, written: Written, first_comments: str) -> str:
    """Join the lines of a block. Each old entry keeps the comments and blank lines above it."""
    kept = {old for old, _ in written}
    above: dict[Entry | None, str] = {}
    pending = ""
    for before, entry in zip([None, *node.entries], node.entries, strict=False):
        top = text.rfind("\n", 0, entry.start) + 1
        comments = first_comments
        if before:
            comments = text[line_end(text, before.node.end) + 1 : top]
        # Comments above a deleted entry may head a whole group, so they stay. Its blank lines do not pile up.
        if pending.strip():
            pending += comments
        elif comments:
            pending = comments
        if entry in kept:
            above[entry], pending = pending, ""
    lines = [above.get(old, "") + body for old, body in written]
    if pending.strip():
        lines.append(pending.rstrip())
    return "\n".join(lines)


def join_flow(text: str, node: Node, written: Written) -> str:
    """Join what goes between the brackets. Each old entry keeps the gap after it, which holds its comment."""
    first, last = node.entries[0], node.entries[-1]
    opening, closing = text[node.content + 1 : first.start], text[last.node.end : node.end - 1]
    gaps: dict[Entry | None, str] = {one: text[one.node.end : two.start] for one, two in pairwise(node.entries)}
    new_line = "\n" + " " * column_at(text, last.start)
    one_entry_per_line = all("\n" in gap for gap in gaps.values() or [opening])
    separator = "," + new_line if one_entry_per_line else ", "
    comment, line_break, margin = closing.rpartition("\n")
    if "#" in comment:
        gaps[last] = comment + new_line
        if not _UP_TO_COMMA.match(comment):
            gaps[last] = "," + gaps[last]
    parts = [opening]
    for old, entry in written:
        parts += [entry, gaps.get(old, separator)]
    # The gap after the new last entry leads to the closing bracket, so it loses its comma.
    last_gap = parts.pop()
    if written[-1][0] is last:
        parts.append(closing)
    elif "#" in last_gap:
        parts.append(_UP_TO_COMMA.sub(r"\1", last_gap).rpartition("\n")[0])
        parts.append("\n" + margin if line_break else new_line)
    elif "#" in comment:
        parts.append("\n" + margin)
    else:
        parts.append(closing)
    return "".join(parts)
