"""Keys that a schema does not have: which field was meant, and whether the key is safe to print."""

import re
from difflib import get_close_matches
from functools import cached_property

from schemasync.model.fields import Field
from schemasync.model.paths import TENANT, FieldPath, dotted
from schemasync.records.tenants import TENANT_KEY

#: Stands in a path for keys that are not printed.
HIDDEN = "<key>"

_NAME = re.compile(r"[_@$]{0,2}[A-Za-z][A-Za-z0-9_:]{0,47}")
_DIGIT = re.compile("[0-9]")
_PUNCTUATION = re.compile(r"^xdm:|[\W_]")
_MOST_DIGITS = 3


def _plain(name: str) -> str:
    return _PUNCTUATION.sub("", name).lower()


class FieldNames:
    """The names in one schema."""

    def __init__(self, root: Field) -> None:
        self._root = root

    @cached_property
    def _paths(self) -> dict[str, list[FieldPath]]:
        """The fields' paths, by their last name and by the whole path, without case and punctuation."""
        paths: dict[str, list[FieldPath]] = {}
        for path, _ in self._root.named_fields():
            for spelling in {_plain(path[-1]), _plain(dotted(path))}:
                paths.setdefault(spelling, []).append(path)
        return paths

    def is_printable(self, parent: FieldPath, key: str) -> bool:
        """Tell a field's name from what may be an address, a number, an id or a person's name."""
        if _NAME.fullmatch(key) and len(_DIGIT.findall(key)) <= _MOST_DIGITS:
            return True
        return _plain(key) in self._paths or self._flattened(parent, key) is not None

    def _flattened(self, parent: FieldPath, key: str) -> FieldPath | None:
        """Return the field that a key such as `_acme.card.brand` spells with dots, if there is one."""
        holder = self._root.find(parent)
        first, *rest = key.split(".")
        if not holder or not rest:
            return None
        if first not in holder.children and TENANT_KEY.fullmatch(first):
            first = TENANT
        return (*parent, first, *rest) if holder.find((first, *rest)) else None

    def meant(self, parent: FieldPath, key: str) -> str | None:
        """Guess the field behind a key: one beside it by name, or one elsewhere by path."""
        flattened = self._flattened(parent, key)
        if flattened:
            return dotted(flattened)
        holder = self._root.find(parent)
        siblings = {_plain(name): name for name in holder.children if name != TENANT} if holder else {}
        plain = _plain(key)
        if plain in siblings:
            return siblings[plain]
        elsewhere = self._paths.get(plain, [])
        for path in elsewhere:
            if len(elsewhere) == 1 or path[:-1] == (*parent, TENANT):
                return dotted(path)
        for match in get_close_matches(plain, siblings, n=1, cutoff=0.75):
            return siblings[match]
        return None
