"""Faults that JSON Schema cannot see: NaN, broken text, repeated keys, and too many fields or levels."""

import re
from math import isfinite
from typing import Any

from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath
from schemasync.records.faults import NO_VALUE, Fault, Occurrence
from schemasync.records.reading.items import REPEATED_KEYS
from schemasync.records.report import Level

MAX_FIELDS = 10_000
#: The validator gives up a little below this many levels, and no schema has as many.
MAX_DEPTH = 250
TOO_DEEP: Occurrence = (Fault((), "damaged", detail="depth"), NO_VALUE, False)

#: Takes the place of a value that the validator could not read, so that it can judge the rest of the record.
STAND_IN = "\ufffd"

_SURROGATE = re.compile("[\ud800-\udfff]")

Keys = tuple[str | int, ...]


def oddities(record: Any, root: Field, tenant: str | None) -> tuple[list[Occurrence], int]:
    """Search a whole record, and count its values.

    It leaves the record fit for the validator: without broken keys and the parser's notes of repeated ones, and with
    `STAND_IN` for each NaN and broken text.
    """
    found: list[Occurrence] = []

    def add(keys: Keys, cause: str, value: Any = NO_VALUE, level: Level = "error") -> None:
        found.append((Fault(_path_of(keys, root, tenant), cause, level), value, False))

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
                add((*keys, name), "repeated-key", level="warning")
            if _is_broken("".join(container)):
                add(keys, "encoding")
                for name in list(filter(_is_broken, container)):
                    del container[name]
        for key, value in container.items() if is_object else enumerate(container):
            if isinstance(value, dict | list):
                pending.append(((*keys, key), value))
                continue
            if is_object:
                fields += 1
            if isinstance(value, str) and _is_broken(value):
                add((*keys, key), "encoding", value)
                container[key] = STAND_IN
            elif isinstance(value, float) and not isfinite(value):
                add((*keys, key), "not-finite", value)
                container[key] = STAND_IN
    if fields > MAX_FIELDS:
        add((), "too-many-fields")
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
