"""Where each value of one YAML document starts and ends in its text, as ruamel.yaml's parser reports it."""

import re
from dataclasses import dataclass, field
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import YAMLError

from schemasync.syntax.anchors import merged
from schemasync.syntax.scalars import unquoted
from schemasync.syntax.yaml_reader import TEXT_TAGS, is_merge_key

_SPACE = re.compile(r"(?:\s|#.*)*+")
_SPACE_AND_PROPERTIES = re.compile(r"(?:\s|#.*|[&!]\S*)*+")
_BEFORE_KEY = re.compile(r"(?:[\s,{\[]|#.*|[&!]\S*)*+")


@dataclass(eq=False)
class Node:
    """A value. `start` includes its anchor and tag; `content` is where the value proper begins."""

    start: int
    content: int
    end: int
    value: Any = None
    anchor: str | None = None
    alias: str | None = None
    style: str = ""
    block: bool = False
    entries: list["Entry"] = field(default_factory=list)


@dataclass(eq=False)
class Entry:
    """A key with its value, or a list item. `after` is just past the colon or dash, if there is one."""

    key: str | None
    start: int
    after: int | None
    node: Node
    merge: bool = False


def root_node(text: str) -> Node | None:
    """Parse the one document in `text`, which has passed our reader. None if ruamel.yaml reads it otherwise."""
    # libyaml accepts a tab between tokens and ruamel.yaml does not. A space keeps every offset.
    for spelling in (text, text.replace("\t", " ")):
        try:
            return _Builder(spelling).root()
        except (YAMLError, _MismatchError):
            continue
    return None


class _MismatchError(Exception):
    pass


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._events = YAML(typ="safe", pure=True).parse(text)
        self._anchored: dict[str, Any] = {}

    def root(self) -> Node:
        for event in self._events:
            if isinstance(event, events.NodeEvent):
                return self._node(event)
        raise _MismatchError

    def _skip(self, pattern: re.Pattern[str], start: int, end: int | None = None) -> int:
        found = pattern.match(self._text, start, len(self._text) if end is None else end)
        return found.end() if found else start

    def _node(self, event: Any) -> Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self._anchored:
                raise _MismatchError
            return Node(start, start, end, self._anchored[event.anchor], alias=event.anchor)
        node = Node(start, self._skip(_SPACE_AND_PROPERTIES, start), end, anchor=event.anchor)
        if isinstance(event, events.ScalarEvent):
            self._fill_scalar(node, event)
        else:
            node.block = not event.flow_style
            self._fill_collection(node, mapping=isinstance(event, events.MappingStartEvent))
        if node.anchor:
            self._anchored[node.anchor] = node.value
        return node

    def _fill_scalar(self, node: Node, event: Any) -> None:
        node.style = event.style or ""
        try:
            node.value = event.value if node.style or event.tag in TEXT_TAGS else unquoted(event.value)
        except OverflowError:
            node.value = event.value
        if node.style in ("|", ">"):
            # The parser's span takes in the blank lines below, which are content only after |+ or >+.
            written = self._text[node.content : node.end]
            keeps_blanks = "+" in written.split(maxsplit=1)[0]
            content = written.removesuffix("\n") if keeps_blanks else written.rstrip("\n ")
            node.end = node.content + len(content)

    def _fill_collection(self, node: Node, *, mapping: bool) -> None:
        offset = node.start
        for event in self._events:
            if isinstance(event, events.CollectionEndEvent):
                break
            entry = self._pair(event, offset) if mapping else self._item(event, offset, node.block)
            node.entries.append(entry)
            offset = entry.node.end
        # A block, like the pair in `[a: b]`, has no bracket to end it.
        bracketed = not node.block and event.end_mark.index > event.start_mark.index
        node.end = event.end_mark.index if bracketed else offset
        if not mapping:
            node.value = [entry.node.value for entry in node.entries]
            return
        sources = [entry.node.value for entry in node.entries if entry.merge]
        inherited = merged(sources[0] if sources else []) or {}
        node.value = inherited | {entry.key: entry.node.value for entry in node.entries if not entry.merge}
        if not (node.block or bracketed):
            node.entries = []

    def _item(self, event: Any, offset: int, block: bool) -> Entry:
        if not block:
            node = self._node(event)
            return Entry(None, node.start, None, node)
        dash = self._skip(_SPACE_AND_PROPERTIES, offset)
        return Entry(None, dash, dash + 1, self._value(event, dash + 1))

    def _pair(self, event: Any, offset: int) -> Entry:
        key = self._node(event)
        name = key.value if key.alias else getattr(event, "value", None)
        if not isinstance(name, str):
            raise _MismatchError
        # Stops short of the key only at the ? of an explicit one.
        start = self._skip(_BEFORE_KEY, offset, key.start)
        colon = self._skip(_SPACE, key.end)
        after = colon + 1 if self._text.startswith(":", colon) else None
        return Entry(str(name), start, after, self._value(next(self._events), after or key.end), is_merge_key(event))

    def _value(self, event: Any, offset: int) -> Node:
        node = self._node(event)
        if node.start == node.end:
            # The parser puts an empty value at whatever token comes next.
            node.start = node.content = node.end = offset
        return node
