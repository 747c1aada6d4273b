"""Anchors, aliases and merge keys, with a bound on how much they can add."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from schemasync.syntax.limits import ALIAS_ALLOWANCE, MAX_DEPTH, MAX_ITEMS, too_deep
from schemasync.syntax.problems import excerpt
from schemasync.syntax.yaml_events import YamlText

# Long text is shared in memory, but each use is written out again in a request or a plan.
_CHARACTERS_PER_VALUE = 64


@dataclass
class Anchor:
    value: Any = None
    closed: bool = False

    def close(self, value: Any) -> None:
        self.value, self.closed = value, True

    @cached_property
    def size_and_depth(self) -> tuple[int, int]:
        return _size_and_depth(self.value)


class Anchors:
    """The anchors of the current document, and what is left of the file's allowance."""

    def __init__(self, source: YamlText) -> None:
        self._source = source
        self._named: dict[str, Anchor] = {}
        self._limit = self._left = min(ALIAS_ALLOWANCE + len(source.text), MAX_ITEMS // 2)

    def forget(self) -> None:
        self._named.clear()

    def open(self, name: str) -> Anchor:
        anchor = self._named[name] = Anchor()
        return anchor

    def expand(self, alias: Any, depth: int) -> Any:
        """Copy what the alias names, so that changing one use never changes another."""
        source, anchor = self._source, self._named.get(alias.anchor)
        if anchor is None:
            message = f"the alias {excerpt('*' + alias.anchor)} has no anchor before it in this document"
            hint = "Define the anchor above, after the last ---, or put the value in quotes if it is text."
            raise source.error_at(alias, message, hint)
        if not anchor.closed:
            message = f"the alias {excerpt('*' + alias.anchor)} is inside its own anchor, so it never ends"
            raise source.error_at(alias, message, "Write the value out in place of the alias.")
        size, height = anchor.size_and_depth
        if depth + height > MAX_DEPTH:
            raise too_deep(source.name, source.line(alias.start_mark))
        self._left -= size
        if self._left < 0:
            message = f"aliases expand to more than {self._limit:,} values"
            raise source.error_at(alias, message, "Use fewer aliases inside anchors, or split the file.")
        return _copy(anchor.value)


def merged(value: Any) -> dict[str, Any] | None:
    """Collect the keys that `<<: value` brings; earlier mappings win. None if it names anything but mappings."""
    result: dict[str, Any] = {}
    mappings = value if isinstance(value, list) else [value]
    for mapping in mappings:
        if not isinstance(mapping, dict):
            return None
        for key, item in mapping.items():
            result.setdefault(key, item)
    return result


def _size_and_depth(value: Any) -> tuple[int, int]:
    """Count the values in `value`, and its levels of nesting."""
    if not isinstance(value, dict | list):
        return 1 + len(value or "") // _CHARACTERS_PER_VALUE, 0
    size, height = 1, 0
    if isinstance(value, dict):
        size += sum(map(len, value)) // _CHARACTERS_PER_VALUE
        value = value.values()
    for item in value:
        item_size, item_height = _size_and_depth(item)
        size, height = size + item_size, max(height, item_height)
    return size, height + 1


def _copy(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _copy(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_copy(item) for item in value]
    return value
