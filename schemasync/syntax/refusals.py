"""The limits on a file, and the refusals that YAML and JSON share."""

from schemasync.errors import InvalidFilesError, Position, Problem

MAX_BYTES = 128 * 2**20
# Low enough that recursive code downstream, at a few frames a level, stays inside Python's stack.
MAX_DEPTH = 100
# Small values cost far more memory than bytes, so the size limit alone does not bound memory.
MAX_ITEMS = 10_000_000
# Aliases may add this many values, plus one for each character of the file.
ALIAS_ALLOWANCE = 250_000
MAX_REPEATS_SHOWN = 1_000


def refusal(name: str, line: int, message: str, hint: str) -> InvalidFilesError:
    return InvalidFilesError([Problem(message, hint, Position(name, line))])


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def excerpt(text: str) -> str:
    """Text from a file, short and free of control codes, for use in a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def too_large(name: str) -> InvalidFilesError:
    return refusal(name, 1, f"the file is larger than {MAX_BYTES // 2**20} MiB", "Split it into several files.")


def too_many_items(name: str) -> InvalidFilesError:
    message = f"the file holds more than {MAX_ITEMS:,} items (keys, values and their punctuation)"
    return refusal(name, 1, message, "Split it into several files.")


def too_deep(name: str, line: int) -> InvalidFilesError:
    message = f"values are nested more than {MAX_DEPTH} levels deep"
    return refusal(name, line, message, "Flatten the structure, or move the inner part to a definition of its own.")


def huge_number(name: str, line: int, number: str) -> InvalidFilesError:
    message = f"the number {excerpt(number)} is too large"
    return refusal(name, line, message, "Use a number below 1e308, or put it in quotes if it is text.")


def bad_escape(name: str, line: int) -> InvalidFilesError:
    message = "an escape names half of a surrogate pair, or no Unicode character at all"
    return refusal(name, line, message, "Type the character itself in place of the escape.")
