"""Field names that XDM allows, for names from elsewhere."""

import re
import unicodedata
from collections.abc import Iterable
from zlib import crc32

from schemasync.model.fields import Field

_VALID = re.compile(r"[A-Za-z][A-Za-z0-9_]*")


def valid_names(names: Iterable[str], defined: Field | None = None) -> dict[str, str]:
    """Give each of some siblings a valid name. No two differ only in letter case, and a valid name is kept first.

    `defined` is the project's version of their parent. A field there keeps its name if its title is the invalid one.
    """
    names = list(names)
    given: dict[str, str] = {}
    if defined:
        given = _earlier_names(set(names), defined)
    taken = {name.lower() for name in given.values()}
    for name in sorted(names, key=lambda name: not _VALID.fullmatch(name)):
        if name in given:
            continue
        base = candidate = _respelled(name)
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{base}_{number}"
        taken.add(candidate.lower())
        given[name] = candidate
    return {name: given[name] for name in names}


def _earlier_names(names: set[str], defined: Field) -> dict[str, str]:
    earlier: dict[str, str] = {}
    for name, field in defined.children.items():
        title = str(field.attributes.get("title"))
        if title in names and not _VALID.fullmatch(title) and name not in names:
            earlier.setdefault(title, name)
    return earlier


def _respelled(name: str) -> str:
    if _VALID.fullmatch(name):
        return name
    letters = unicodedata.normalize("NFKD", name.replace("ß", "ss"))
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    words = "_".join(re.findall(r"[A-Za-z0-9]+", plain))
    if not words:
        # A checksum stays the same when the siblings change, which a running number would not.
        return f"field_{crc32(name.encode(errors='replace')):08x}"
    if words[0].isdigit():
        return f"field_{words}"
    return words
