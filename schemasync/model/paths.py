"""Field paths: tuples of names inside, dotted text for users."""

import re
from collections.abc import Collection, Iterable

FieldPath = tuple[str, ...]

TENANT = "_tenant"
ITEMS = "[*]"
VALUES = "{*}"
CONTAINED = (ITEMS, VALUES)

_SEGMENT = re.compile(r"\[\*\]|\{\*\}|(?:\\.|(?!\[\*\]|\{\*\})[^.])+", re.DOTALL)


def dotted(path: FieldPath) -> str:
    """Write `("a", "[*]", "b")` as `a[*].b`. A dot inside a name gets a backslash."""
    text = ""
    for name in path:
        if name in CONTAINED:
            text += name
        else:
            text += "." + name.replace("\\", "\\\\").replace(".", "\\.")
    return text.removeprefix(".")


def parse_path(text: str) -> FieldPath:
    return tuple(re.sub(r"\\(.)", r"\1", segment) for segment in _SEGMENT.findall(text))


def is_within(path: FieldPath, ancestor: FieldPath) -> bool:
    return path[: len(ancestor)] == ancestor


def overlaps(one: FieldPath, other: FieldPath) -> bool:
    return is_within(one, other) or is_within(other, one)


def uncovered(paths: Iterable[FieldPath], cover: Collection[FieldPath]) -> list[FieldPath]:
    """Keep the paths that are neither in `cover` nor below one that is."""
    return [path for path in paths if not any(is_within(path, other) for other in cover)]
