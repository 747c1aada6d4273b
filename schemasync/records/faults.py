"""What can be wrong with a record, as data."""

from typing import Any, NamedTuple

from schemasync.model.paths import FieldPath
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
