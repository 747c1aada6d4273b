"""Faults that JSON Schema cannot see: NaN, broken text, repeated keys, and too many fields or levels."""

import re
from math import isfinite
from typing import Any

from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath
from schemasync.records.faults import NO_VALUE, Fault, Occurrence
from schemasync.records.reading.items import REPEATED_KEYS

MAX_FIELDS = 10_000
#: The validator gives up a little below this many levels, and no schema has as many.
MAX_DEPTH = 250
TOO_DEEP: Occurrence = (Fault((), "damaged", detail="depth"), NO_VALUE, False)

_SURROGATE = re.compile("[\ud800-\udfff]")

Keys = tuple[str | int, ...]


def oddities(record: Any, root: Field, tenant: str | None) -> tuple[list[Occurrence], int]:
    """Search a whole record, and take the parser's notes of repeated keys out of it. Also counts its values."""
    found: list[Occurrence] = []

    def add(keys: Keys, fault: Fault, value: Any = NO_VALUE) -> None:
        found.append((fault._replace(path=_path_of(keys, root, tenant)), value, False))

    fields = values = 0
    pending: list[tuple[Keys, Any]] = [((), record)] if isinstance(record, dict) else []
    while pending:
        keys, container = pending.pop()
        if len(keys) > MAX_DEPTH:
            return [TOO_DEEP], values
        values += len(container)
        is_object = isinstance(container, dict)
        if is_object:
            for name in container.pop(REPEATED_KEYS, ()):
                add((*keys, name), Fault((), "repeated-key", "warning"))
            if _is_broken("".join(container)):
                add(keys, Fault((), "encoding"))
        for key, value in container.items() if is_object else enumerate(container):
            if isinstance(value, dict | list):
                pending.append(((*keys, key), value))
                continue
            if is_object:
                fields += 1
            if isinstance(value, str) and _is_broken(value):
                add((*keys, key), Fault((), "encoding"), value)
            elif isinstance(value, float) and not isfinite(value):
                add((*keys, key), Fault((), "not-finite"), value)
    if fields > MAX_FIELDS:
        add((), Fault((), "too-many-fields"))
    return found, values


def _is_broken(text: str) -> bool:
    return not text.isascii() and bool(_SURROGATE.search(text))


def _path_of(keys: Keys, root: Field, tenant: str | None) -> FieldPath:
    """Turn the keys that lead to a value into a path, which ends where it leaves the schema.

    A key that is not a field's name may be personal data, so it becomes `{*}`.
    """
    path = []
    field = root
    for key in keys:
        if isinstance(key, int):
            name = ITEMS
        elif key == tenant and TENANT in field.children:
            name = TENANT
        elif key in field.children:
            name = key
        else:
            name = VALUES
        path.append(name)
        if name not in field.children:
            break
        field = field.children[name]
    return tuple(path)
