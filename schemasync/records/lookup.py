"""Finding a record's values by their path in the schema."""

from typing import Any

from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath


def values_at(record: Any, path: FieldPath, tenant: str | None) -> list[Any]:
    """Return what a record has at a path. Arrays and maps on the way can make that several values."""
    values = [record]
    for name in path:
        key = tenant if name == TENANT else name
        below: list[Any] = []
        for value in values:
            if isinstance(value, list) and name == ITEMS:
                below += value
            elif isinstance(value, dict) and name == VALUES:
                below += value.values()
            elif isinstance(value, dict) and key in value:
                below.append(value[key])
        values = below
    return values
