"""Makes one YAML document hold new data by reusing every piece of its text that is still true.

Loading and dumping it again, even in round-trip mode, would respace flow collections and reindent lines.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from schemasync.syntax.anchors import merged
from schemasync.syntax.layout import column_at, join_block, join_flow, line_end, matching_writer
from schemasync.syntax.matching import key_order, match_items
from schemasync.syntax.quoting import fits_block, scalar
from schemasync.syntax.scalars import has_comment, holds, typed
from schemasync.syntax.spans import Entry, Node, root_node
from schemasync.syntax.yaml_writer import Writer, flow, flow_pair

_COMMENT = re.compile(r"[ \t]+#.*")
_COMMENT_IN_BRACKETS = re.compile(r"\s#")


class _Wanted(NamedTuple):
    """One entry of the result, and the old entry that it continues."""

    old: Entry | None
    key: str | None
    value: Any


def spliced(text: str, data: dict[str, Any]) -> Iterator[str]:
    """Yield edits of `text`, best first. The caller keeps the first that reads back as `data`."""
    complete = text if text.endswith("\n") else text + "\n"
    root = root_node(complete)
    if root is None:
        return
    writer = matching_writer(complete, root)
    # A new | block would swallow an indented comment below it; quoted text cannot.
    for text_blocks in (True, False):
        edited = _Splicer(complete, replace(writer, text_blocks=text_blocks)).document(root, data)
        if edited:
            if complete != text:
                yield edited.removesuffix("\n")
            yield edited


class _Splicer:
    def __init__(self, text: str, writer: Writer) -> None:
        self._text = text
        self._writer = writer
        # What each anchor holds in the text written so far. An alias stays only if that is what its place needs.
        self._anchors: dict[str, Any] = {}

    def document(self, root: Node, data: dict[str, Any]) -> str | None:
        text = self._text
        if root.block and _is_editable(root, data):
            top = text.rfind("\n", 0, root.entries[0].start) + 1
            return text[:top] + self._block(root, data, "") + text[line_end(text, root.end) :]
        inline = self._inline(root, data, in_flow=False)
        return inline and text[: root.start] + inline + text[root.end :]

    def _define(self, node: Node, new: Any) -> None:
        if node.anchor:
            self._anchors[node.anchor] = node.value if holds(node.value, new) else new

    def _plan(self, node: Node, new: Any) -> list[_Wanted]:
        if isinstance(new, list):
            pairs = zip(match_items(node.value, new), new, strict=True)
            return [_Wanted(None if index is None else node.entries[index], None, item) for index, item in pairs]
        # None stands for the merge key.
        old = {None if entry.merge else entry.key: entry for entry in node.entries}
        sources = self._merge_sources(old[None].node) if None in old else None
        inherited = merged(sources)
        if inherited is None or not inherited.keys() <= new.keys():
            # No override can take away a merged key, so such a merge gives way to plain keys.
            return [_Wanted(old.get(key), key, new[key]) for key in key_order(old, new)]
        own: dict[str | None, Any] = {None: typed(sources)}
        for key, value in new.items():
            if key in old or key not in inherited or not holds(inherited[key], value):
                own[key] = value
        return [_Wanted(old.get(key), key, own[key]) for key in key_order(old, own)]

    def _merge_sources(self, node: Node) -> Any:
        if node.alias:
            return self._anchors.get(node.alias)
        if isinstance(node.value, list):
            return [self._merge_sources(entry.node) for entry in node.entries]
        return node.value

    def _block(self, node: Node, new: Any, first_comments: str) -> str:
        """Write the whole lines of a block mapping or list, without the last line break."""
        column = column_at(self._text, node.entries[0].start)
        entries = [(wanted.old, self._block_entry(wanted, column)) for wanted in self._plan(node, new)]
        self._define(node, new)
        return join_block(self._text, node, entries, first_comments)

    def _block_entry(self, wanted: _Wanted, column: int) -> str:
        old, key, new = wanted
        if old is None or old.after is None:
            return self._writer.item(new, column) if key is None else self._writer.pair(key, new, column)
        text, node = self._text, old.node
        head = " " * column + text[old.start : old.after]
        if node.block and _is_editable(node, new):
            return head + self._nested_block(text[old.after : node.entries[0].start], node, new)
        tail = text[node.end : line_end(text, node.end)]
        inline = self._inline(node, new, in_flow=False)
        if inline is not None:
            return head + text[old.after : node.start] + inline + tail
        if old.key is None:
            fresh = self._writer.after_dash(new, column)
        else:
            fresh = self._writer.after_key(new, column, len(head))
        first, line_break, rest = fresh.partition("\n")
        old_comment = self._comment_after(node, old.after)
        if not first.endswith(old_comment.strip()):
            first += old_comment
        return head + first + line_break + rest

    def _comment_after(self, node: Node, after: int) -> str:
        """Find the comment of a value whose colon or dash ends at `after`, with the space before it."""
        text = self._text
        if node.block:
            start, end = after, min(line_end(text, after), node.entries[0].start)
        elif node.style in ("|", ">"):
            start, end = after, min(line_end(text, after), node.end)
        else:
            start, end = node.end, line_end(text, node.end)
        comment = _COMMENT.search(text, start, end)
        return comment[0] if comment else ""

    def _nested_block(self, gap: str, node: Node, new: Any) -> str:
        """Write a block below its key or dash. `gap` is the old text between that and its first entry."""
        if "\n" not in gap:
            return gap + self._block(node, new, "").lstrip(" \n")
        lines = gap.split("\n")[:-1]
        # The comments and blank lines right above the first entry belong to that entry.
        comments = ""
        while len(lines) > 1 and lines[-1].lstrip()[:1] in ("", "#"):
            comments = f"{lines.pop()}\n{comments}"
        return "\n".join([*lines, self._block(node, new, comments)])

    def _inline(self, node: Node, new: Any, *, in_flow: bool) -> str | None:
        """Write the text to put in place of a node that is not a block collection. None if it needs a new layout."""
        text = self._text
        if not in_flow and self._needs_room_for_comments(node, new):
            return None
        if node.entries:
            if node.block or not _is_editable(node, new):
                return None
            result = text[node.start : node.content + 1] + self._flow(node, new) + text[node.end - 1]
        elif self._still_holds(node, new):
            result = text[node.start : node.end]
        elif isinstance(new, dict | list) or (fits_block(new) and not in_flow) or not _is_one_token(node):
            return None
        else:
            result = scalar(new, flow=in_flow, quote=node.style)
            if node.anchor:
                result = f"&{node.anchor} {result}"
        self._define(node, new)
        return result

    def _needs_room_for_comments(self, node: Node, new: Any) -> bool:
        """Tell whether `new` brings a comment, and laying the node out again would lose none of the user's."""
        brought = {text for text in _scalars(new) if has_comment(text)}
        if not brought or brought <= set(_scalars(node.value)):
            return False
        return not (node.entries and (node.anchor or _COMMENT_IN_BRACKETS.search(self._text, node.start, node.end)))

    def _still_holds(self, node: Node, new: Any) -> bool:
        if node.alias:
            return node.alias in self._anchors and holds(self._anchors[node.alias], new)
        return holds(node.value, new)

    def _flow(self, node: Node, new: Any) -> str:
        """Write what goes between the brackets."""
        plan = self._plan(node, new)
        return join_flow(self._text, node, [(wanted.old, self._flow_entry(wanted)) for wanted in plan])

    def _flow_entry(self, wanted: _Wanted) -> str:
        old, key, new = wanted
        if old:
            inline = self._inline(old.node, new, in_flow=True)
            if inline is not None:
                return self._text[old.start : old.node.start] + inline
            if old.after:
                return f"{self._text[old.start : old.after]} {flow(new)}"
        return flow(new) if key is None else flow_pair(key, new)


def _scalars(value: Any) -> Iterator[Any]:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        for item in value:
            yield from _scalars(item)
    else:
        yield value


def _is_editable(node: Node, new: Any) -> bool:
    """Tell whether a collection can be edited entry by entry."""
    return bool(new) and isinstance(new, type(node.value))


def _is_one_token(node: Node) -> bool:
    """Tell whether another scalar can simply take the node's place, as it cannot for an empty value or a block."""
    return node.start < node.end and node.style not in ("|", ">")
