"""Field paths: tuples of names inside, dotted text for users."""

import re

FieldPath = tuple[str, ...]

TENANT = "_tenant"
ITEMS = "[*]"
VALUES = "{*}"
CONTAINED = (ITEMS, VALUES)

_SEGMENT = re.compile(r"\[\*\]|\{\*\}|(?:\\.|(?!\[\*\]|\{\*\})[^.])+", re.DOTALL)


def dotted(path: FieldPath) -> str:
    """`("a", "[*]", "b")` as `a[*].b`. A dot inside a name gets a backslash."""
    parts = (name if name in CONTAINED else "." + name.replace("\\", "\\\\").replace(".", "\\.") for name in path)
    return "".join(parts).removeprefix(".")


def parse_path(text: str) -> FieldPath:
    return tuple(re.sub(r"\\(.)", r"\1", segment) for segment in _SEGMENT.findall(text))


def is_within(path: FieldPath, ancestor: FieldPath) -> bool:
    return path[: len(ancestor)] == ancestor


def overlaps(one: FieldPath, other: FieldPath) -> bool:
    return is_within(one, other) or is_within(other, one)
