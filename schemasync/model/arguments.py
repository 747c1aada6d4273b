"""Arguments of the Python API that may be one value or several."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from schemasync.errors import ConfigError


def as_names(given: Iterable[str]) -> list[str]:
    """Take one name as a list of one, and not as its letters."""
    return [given] if isinstance(given, str) else list(given)


def as_paths(given: str | Path | Iterable[str | Path]) -> list[str | Path]:
    """Take one path as a list of one."""
    paths: list[Any] = [given] if isinstance(given, str | PathLike | Mapping) else list(given)
    for path in paths:
        if not isinstance(path, str | PathLike):
            raise ConfigError(
                f"A {type(path).__name__} was given for a file. Write the data to a file, and give its path."
            )
    return paths
