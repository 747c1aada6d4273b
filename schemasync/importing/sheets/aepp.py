"""The data types in aepp's tables, which list a data type's fields but not its name."""

from schemasync.errors import UPDATE_LIBRARY
from schemasync.importing.adobe import Adobe
from schemasync.importing.sheets.entries import Entry
from schemasync.importing.sheets.field_paths import names_of
from schemasync.model.paths import FieldPath, dotted

#: With fewer fields, a data type of the user's own could be taken for Adobe's.
_FEWEST_FIELDS = 4


def name_data_types(entries: list[Entry], adobe: Adobe) -> None:
    """Let a custom object use the standard data type that has exactly its fields, if only one has."""
    listed = [entry for entry in entries if entry.row.text("origin") == "dataType"]
    below: dict[FieldPath, set[str]] = {}
    for entry in listed:
        names = names_of(entry.path)
        for depth in range(1, len(names)):
            below.setdefault(names[:depth], set()).add(dotted(names[depth:]))
    settled: set[FieldPath] = set()
    for entry in sorted(entries, key=lambda entry: len(entry.path)) if below else ():
        names = names_of(entry.path)
        if names not in below or len(names) == 1 or any(names[:depth] in settled for depth in range(len(names))):
            continue
        found = adobe.data_types_with(below[names]) if len(below[names]) >= _FEWEST_FIELDS else []
        if len(found) == 1:
            entry.row.values["data type"] = found[0].name
            settled.add(names)
        else:
            hint = "To share them, move them to a data type."
            if adobe.library is None:
                hint += f" After {UPDATE_LIBRARY}, an import recognises Adobe's."
            entry.row.note("aepp does not name the data type that this object uses, so its fields are in place", hint)
