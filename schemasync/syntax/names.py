"""File names from titles that anyone may have typed."""

import re
import sys
import unicodedata
from collections.abc import Iterable

# Far below the usual 255, to leave room for folders within Windows' limit on a whole path.
_MAX_BYTES = 80
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")


class Stems:
    """The file names of one folder, without their extensions."""

    def __init__(self, existing: Iterable[str] = ()) -> None:
        self._used = set(map(_folded, existing))

    def new(self, title: str) -> str:
        """Make a lower-case, hyphenated stem that is safe, and differs from all earlier ones, on every system."""
        base = _readable(title)
        stem, number = base, 1
        while _folded(stem) in self._used:
            number += 1
            stem = f"{base}-{number}"
        self._used.add(_folded(stem))
        return stem


def _readable(title: str) -> str:
    if sys.getfilesystemencoding() != "utf-8":
        title = unicodedata.normalize("NFKD", title).encode("ascii", "ignore").decode()
    letters = unicodedata.normalize("NFC", title[:1000].lower())
    kept = "".join(char if char == "_" or unicodedata.category(char)[0] in "LMN" else " " for char in letters)
    base = "-".join(kept.split()).encode()[:_MAX_BYTES].decode(errors="ignore").rstrip("-")
    if not any(map(str.isalnum, base)):
        return "untitled"
    return base + "_" if _WINDOWS_DEVICE.fullmatch(base) else base


def _folded(name: str) -> str:
    """Give one spelling to all the names that some file system treats as the same."""
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", name).upper().casefold())
