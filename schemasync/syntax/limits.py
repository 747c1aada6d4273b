"""The limits on a file, and the errors for passing them."""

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
