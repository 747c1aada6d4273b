"""JSON data to tidy YAML."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from schemasync.syntax.quoting import fits_block, scalar
from schemasync.syntax.scalars import has_comment

_WIDTH = 120
_COLLECTIONS = (dict, list)
# Parsers look only 1,024 characters ahead for the colon of a key; some count bytes.
_MAX_SIMPLE_KEY = 250


def dump_yaml(documents: Sequence[dict[str, Any]]) -> str:
    """Write the documents as one YAML file, with keys in their given order."""
    return "---\n".join(Writer().document(document) for document in documents)


@dataclass(frozen=True)
class Writer:
    """A layout. Apart from `document`, the methods return text with no final line break."""

    indent: int = 2
    list_indent: int = 2
    text_blocks: bool = True

    def document(self, data: Any) -> str:
        if data and isinstance(data, dict | list):
            return self._block(data, 0) + "\n"
        return flow(data) + "\n"

    def pair(self, key: str, value: Any, column: int) -> str:
        """Write a mapping entry whose key is at `column`."""
        margin, name = " " * column, scalar(key)
        head = f"{margin}{name}:" if len(name) <= _MAX_SIMPLE_KEY else f"{margin}? {name}\n{margin}:"
        return head + self.after_key(value, column, len(head))

    def item(self, value: Any, column: int) -> str:
        """Write a list item whose dash is at `column`."""
        return " " * column + "-" + self.after_dash(value, column)

    def after_key(self, value: Any, column: int, used: int) -> str:
        """Write what follows the colon, when `used` characters of the line are taken."""
        # The mappings of a document's top level are the ones that people add lines to.
        is_section = column == 0 and isinstance(value, dict) and bool(value)
        if not is_section:
            text = self._short(value, column, used)
            if text:
                return text
        indent = self.indent if isinstance(value, dict) else self.list_indent
        return "\n" + self._block(value, column + indent)

    def after_dash(self, value: Any, column: int) -> str:
        return self._short(value, column, column + 1) or self._block(value, column + 2)[column + 1 :]

    def _block(self, value: dict[str, Any] | list[Any], column: int) -> str:
        if isinstance(value, dict):
            return "\n".join([self.pair(key, item, column) for key, item in value.items()])
        return "\n".join([self.item(item, column) for item in value])

    def _short(self, value: Any, column: int, used: int) -> str | None:
        """Write a value that starts on the line of its key or dash; None if it needs a block below."""
        if isinstance(value, _COLLECTIONS):
            text = _one_line(value)
            if text and (not value or used + 1 + len(text) <= _WIDTH):
                return " " + text
            return None
        if has_comment(value):
            return f" {scalar(value)}  # {value.comment}"
        if self.text_blocks and fits_block(value):
            margin = " " * (column + self.indent)
            lines = [line and margin + line for line in value.removesuffix("\n").split("\n")]
            return "\n".join([" |" if value.endswith("\n") else " |-", *lines])
        return " " + scalar(value)


def flow(value: Any) -> str:
    """Write `value` on one line, fit for use inside brackets. Comments are left out."""
    if isinstance(value, dict):
        return "{" + ", ".join([flow_pair(key, item) for key, item in value.items()]) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    return scalar(value, flow=True)


def flow_pair(key: str, value: Any) -> str:
    return f"{_flow_key(key)}: {flow(value)}"


@lru_cache(maxsize=1024)
def _flow_key(key: str) -> str:
    name = scalar(key, flow=True)
    if len(name) > _MAX_SIMPLE_KEY:
        return f"? {name}"
    return name


def _one_line(value: dict[str, Any] | list[Any]) -> str | None:
    """Write a collection on one line if that reads well: scalars only, or a mapping of scalars and flat collections."""
    if isinstance(value, list):
        return flow(value) if _is_flat(value) else None
    pairs = []
    has_scalar = False
    for key, item in value.items():
        if _is_inline_scalar(item):
            has_scalar = True
            pairs.append(f"{_flow_key(key)}: {scalar(item, flow=True)}")
        elif isinstance(item, _COLLECTIONS) and _is_flat(item):
            pairs.append(flow_pair(key, item))
        else:
            return None
    if pairs and not has_scalar:
        return None
    return "{" + ", ".join(pairs) + "}"


def _is_inline_scalar(value: Any) -> bool:
    if type(value) is str and "\n" not in value:
        return True
    return not isinstance(value, _COLLECTIONS) and not fits_block(value) and not has_comment(value)


def _is_flat(value: dict[str, Any] | list[Any]) -> bool:
    return all(map(_is_inline_scalar, value.values() if isinstance(value, dict) else value))
