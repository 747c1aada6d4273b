"""Arguments of the Python API that may be one value or several."""

from collections.abc import Iterable
from pathlib import Path


def as_names(given: Iterable[str]) -> list[str]:
    """Take one name as a list of one, and not as its letters."""
    return [given] if isinstance(given, str) else list(given)


def as_paths(given: str | Path | Iterable[str | Path]) -> list[str | Path]:
    """Take one path as a list of one."""
    return [given] if isinstance(given, str | Path) else list(given)
