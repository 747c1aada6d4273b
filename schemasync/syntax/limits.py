"""The limits on a file, and the errors for passing them."""

import sys
from typing import Any

from schemasync.errors import InvalidFilesError
from schemasync.syntax.problems import invalid_file

MAX_BYTES = 128 * 2**20
# Low enough that recursive code downstream, at a few frames a level, stays inside Python's stack.
MAX_DEPTH = 100
# Small values cost far more memory than bytes, so the size limit alone does not bound memory.
MAX_ITEMS = 10_000_000
# Aliases may add this many values, plus one for each character of the file.
ALIAS_ALLOWANCE = 250_000
MAX_REPEATS_SHOWN = 1_000


def within_limits(data: object) -> bool:
    """Tell whether a file with this JSON data could be read, as far as its depth and its numbers go."""
    level: list[Any] = [[data]]
    for _ in range(MAX_DEPTH):
        values: list[Any] = []
        for collection in level:
            values += collection.values() if isinstance(collection, dict) else collection
        others = [value for value in values if type(value) is not str]
        if any(type(value) is int and abs(value) > sys.float_info.max for value in others):
            return False
        level = [value for value in others if isinstance(value, (dict, list))]
        if not level:
            return True
    return False


def too_large(name: str) -> InvalidFilesError:
    return invalid_file(name, 1, f"the file is larger than {MAX_BYTES // 2**20} MiB", "Split it into several files.")


def too_many_items(name: str) -> InvalidFilesError:
    message = f"the file holds more than {MAX_ITEMS:,} items (keys, values and their punctuation)"
    return invalid_file(name, 1, message, "Split it into several files.")


def too_deep(name: str, line: int) -> InvalidFilesError:
    message = f"values are nested more than {MAX_DEPTH} levels deep"
    return invalid_file(
        name, line, message, "Flatten the structure, or move the inner part to a definition of its own."
    )
