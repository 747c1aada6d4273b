"""File names from titles that anyone may have typed."""

import re
import unicodedata
from functools import lru_cache
from itertools import count

# Far below the usual 255, to leave room for folders within Windows' limit on a whole path.
_MAX_BYTES = 80
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")


def file_stem(title: str, taken: set[str]) -> str:
    """A lower-case, hyphenated stem that is safe on every system and new to `taken`, to which it is added."""
    letters = unicodedata.normalize("NFC", title[:1000].lower())
    kept = "".join(char if char == "_" or unicodedata.category(char)[0] in "LMN" else " " for char in letters)
    base = "-".join(kept.split()).encode()[:_MAX_BYTES].decode(errors="ignore").rstrip("-")
    if not any(map(str.isalnum, base)):
        base = "untitled"
    elif _WINDOWS_DEVICE.fullmatch(base):
        base += "_"
    # ASCII needs no normalising, and this runs over every earlier name for each new one.
    used = {name.lower() if name.isascii() else _folded(name) for name in taken}
    candidates = (base if number == 1 else f"{base}-{number}" for number in count(1))
    stem = next(candidate for candidate in candidates if _folded(candidate) not in used)
    taken.add(stem)
    return stem


@lru_cache(maxsize=2**16)
def _folded(name: str) -> str:
    """One spelling for all the names that some file system treats as the same."""
    return unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", name).upper().casefold())
