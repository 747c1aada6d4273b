"""Spaces that look plain but that YAML and JSON do not take for spaces. They come with pasted text."""

import re
import unicodedata

from schemasync.errors import InvalidFilesError
from schemasync.syntax.problems import invalid_file

_SPACE = "[\u00a0\u1680\u2000-\u200b\u202f\u205f\u3000]"
_NAME = r"[\w.$@/*\[\]-]++"
_KEY = rf"""(?:{_NAME}|"[^"]*+"|'[^']*+')"""

UNICODE_SPACE = re.compile(_SPACE)
# As indentation, or after a dash or a key's colon. The match ends with that space.
MISPLACED_IN_LINE = re.compile(rf"^(?:[ -]*+|(?:- ++| )*+{_KEY}:){_SPACE}|[{{,] *+{_KEY}:{_SPACE}")
# An unquoted key that has swallowed its indentation, its dash, or its colon and value.
MISPLACED_IN_KEY = re.compile(rf"(?:-|{_NAME}:)?{_SPACE}")


def space_name(space: str) -> str:
    return f"the {unicodedata.name(space).lower()} (U+{ord(space):04X})"


def misplaced_space(name: str, line: int, found: re.Match[str]) -> InvalidFilesError:
    """Make the error for a match of one of the two MISPLACED patterns."""
    before, space = found[0][:-1], found[0][-1]
    if before.endswith(":"):
        place = "after the colon"
    elif before.endswith("-"):
        place = "after the dash"
    else:
        place = "before a key or item"
    message = f"{space_name(space)} {place} is not a space to YAML"
    return invalid_file(name, line, message, "Replace it with a plain space, or put the text in quotes if it is meant.")
