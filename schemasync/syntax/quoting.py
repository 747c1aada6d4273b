"""How one scalar is written so that readers of YAML 1.1 and 1.2 agree on it."""

import math
import re
from functools import lru_cache
from typing import Any

from schemasync.errors import Problem, SchemasyncError
from schemasync.syntax.problems import excerpt
from schemasync.syntax.scalars import Bare

# Control codes, what YAML 1.1 takes for a line break, and the marks that reorder text on a screen.
_INVISIBLE = "\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff\ud800-\udfff"
_NEEDS_ESCAPE = re.compile(f"[\t\n{_INVISIBLE}]")
_ESCAPED = re.compile(f'["\\\\\t\n{_INVISIBLE}]')
_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t", "\r": "\\r"}
_SYNTAX = re.compile(r"""\A(?:[-?:,\[\]{}#&*!|>'"%@`\s]|\.\.\.|<<<|\u200b)|:[\s\u200b]| \#|[:\s]\Z""")
_FLOW_SYNTAX = re.compile(r"[,\[\]{}?]")
# A little wider than the two specifications, because readers differ at the edges.
_NOT_TEXT = re.compile(
    r"""|~|=|<<|null|true|false|yes|no|on|off|y|n
    |[-+]?(?:\.inf|\.nan|0[xob][0-9a-f_]+|[0-9_.][0-9_.:]*(?:e[-+]?[0-9]+)?)
    |[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}(?:(?:t|\ +)[0-9].*)?""",
    re.IGNORECASE | re.VERBOSE,
)
# Most text is of this kind, which is too long to be `false` and needs no closer look.
_PLAIN_WORDS = re.compile(r"[A-Za-z][A-Za-z0-9_ .-]{4,}[A-Za-z0-9_.]")
_UNFIT_FOR_BLOCK = re.compile(rf"\A\s|[ \t](?:\n|\Z)|\n\n\Z|[{_INVISIBLE}]")


def scalar(value: Any, *, flow: bool = False, quote: str = "") -> str:
    """Write `value` on one line. `flow` is for use inside brackets; `quote` is the quote mark to prefer."""
    if isinstance(value, str):
        return str.__str__(value) if isinstance(value, Bare) else _text(value, flow, quote)
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return int.__repr__(value)
    if isinstance(value, float) and math.isfinite(value):
        number = repr(value)
        # YAML 1.1 reads 1e+16 as text.
        return number if "." in number else number.replace("e", ".0e")
    raise SchemasyncError(f"cannot write {excerpt(repr(value))}: it is not JSON data")


def fits_block(value: Any) -> bool:
    """Tell whether `value` is text of several lines that survives as a `|` block, even with its line ends trimmed."""
    return isinstance(value, str) and "\n" in value and not _UNFIT_FOR_BLOCK.search(value)


@lru_cache(maxsize=1024)
def _text(text: str, flow: bool, quote: str) -> str:
    if not quote and _PLAIN_WORDS.fullmatch(text):
        return str.__str__(text)
    if quote != '"' and not _NEEDS_ESCAPE.search(text):
        if not quote and not _needs_quotes(text, flow):
            return str.__str__(text)
        if quote or '"' in text or "\\" in text:
            return "'" + text.replace("'", "''") + "'"
    return '"' + _ESCAPED.sub(_escape, text) + '"'


def _needs_quotes(text: str, flow: bool) -> bool:
    if flow and _FLOW_SYNTAX.search(text):
        return True
    return bool(_SYNTAX.search(text) or _NOT_TEXT.fullmatch(text))


def _escape(found: re.Match[str]) -> str:
    if "\ud800" <= found[0] <= "\udfff":
        message = f"cannot write {excerpt(found.string)}: it holds half of a surrogate pair"
        raise SchemasyncError(str(Problem(message, "Correct the text where it came from.")))
    return _ESCAPES.get(found[0]) or f"\\u{ord(found[0]):04X}"
