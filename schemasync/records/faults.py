"""What can be wrong with a record, as data, and where in the schema it is."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, TENANT, VALUES, FieldPath
from schemasync.records.report import Level


class Fault(NamedTuple):
    """Records with equal faults share a finding. Only `key` holds anything of theirs."""

    path: FieldPath
    cause: str
    level: Level = "error"
    #: The JSON type that stands in place of the right one, or why a record cannot be read.
    detail: str = ""
    #: For an unknown field, its name. `path` is then its parent's.
    key: str | None = None


#: A fault in one record, the value that has it, and whether batch ingestion would accept that value.
Occurrence = tuple[Fault, Any, bool]

#: In place of the value, for a fault that is not about one.
NO_VALUE = object()
JSON_TYPES = {
    str: "string",
    int: "number",
    float: "number",
    bool: "boolean",
    dict: "object",
    list: "array",
    type(None): "null",
}


def locate(root: Field, keys: Sequence[str | int], tenant: str | None) -> tuple[FieldPath, Field | None]:
    """Turn the keys that lead to a value into its path, and its field if it has one.

    A key that is not a field's name may be personal data, so it becomes `{*}`.
    """
    path = []
    field: Field | None = root
    for key in keys:
        children = field.children if field else {}
        if isinstance(key, int):
            name = ITEMS
        elif key == tenant and TENANT in children:
            name = TENANT
        elif key in children:
            name = key
        else:
            name = VALUES
        path.append(name)
        field = children.get(name)
    return tuple(path), field
