"""What each row of a table says, before it is known where its field belongs."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from schemasync.errors import InvalidValueError
from schemasync.importing import exported
from schemasync.importing.sheets.cells import is_custom_word, quoted, read_flag, yes_or_no
from schemasync.importing.sheets.field_paths import read_path, tenant_key_in, with_tenant
from schemasync.importing.sheets.nesting import join_levels, join_parents, join_value_rows
from schemasync.importing.sheets.table import Row, Table, check_stored_values
from schemasync.model.fields import Field
from schemasync.model.paths import ITEMS, TENANT, FieldPath, parse_path
from schemasync.model.refs import Ref, fold

_UNDECIDED = ("tbd", "tbc", "todo", "?")


@dataclass(eq=False, slots=True)
class Entry:
    """One field of one schema."""

    row: Row
    #: Empty for a row that stands for all of a standard group, or for its schema alone.
    path: FieldPath
    #: How many marks of arrays ended the path as it was written.
    arrays: int = 0
    #: What the row says, if it does.
    is_custom: bool | None = None
    #: The resource that defines the field, once that is known.
    source: Ref | None = None
    #: The field as a custom row defines it.
    node: Field | None = None

    @property
    def group(self) -> str:
        """The field group's title or id, as the row has it."""
        return self.row.filled("field group")

    @property
    def is_of_class(self) -> bool:
        if self.row.table.layout == "export":
            return self.row.text("group kind").casefold() in ("class", "behavior")
        return self.group.casefold() == "class" or self.row.text("origin").casefold().startswith("class")


def read_entries(tables: list[Table], title: str | None) -> list[Entry]:
    """Read the rows that name a field, with `_tenant` in place of the tenant's key."""
    entries: list[Entry] = []
    for table in tables:
        if "level 2" in table.columns:
            join_levels(table.rows)
        rows = list(_kept_rows(table))
        if table.layout == "home-made":
            rows = join_value_rows(rows)
        _fill_down(rows, "schema")
        if "parent" in table.columns:
            join_parents(rows)
        if table.layout == "home-made" and _looks_merged(rows):
            _fill_groups_down(rows, title)
        entries += filter(None, map(_read_entry, rows))
    _replace_tenant_key(entries)
    return entries


def _kept_rows(table: Table) -> Iterator[Row]:
    for row in table.rows:
        if row.read("skip the row", read_flag):
            continue
        if row.filled("in scope") and row.read("in scope", read_flag) is False:
            row.note("the row is marked as out of scope, and was skipped", "To import it, write Yes.")
            continue
        if (row.number, table.columns["path"]) in table.sheet.struck and row.filled("path"):
            row.note("the path is struck through, so the row was skipped", "To import it, remove that format.")
            continue
        check_stored_values(row)
        if row.values and not row.has_errors:
            yield row


def _fill_down(rows: list[Row], meaning: str) -> None:
    above = ""
    for row in rows:
        above = row.filled(meaning) or above
        if above:
            row.values[meaning] = above


def _looks_merged(rows: list[Row]) -> bool:
    """Tell whether each group is named once, above its other rows. A CSV file keeps merged cells that way."""
    named = [row for row in rows if row.filled("field group")]
    places = {(row.text("schema"), fold(row.text("field group")), row.text("path")) for row in named}
    return len(places) == len({place[:2] for place in places})


def _fill_groups_down(rows: list[Row], title: str | None) -> None:
    """Give rows the group above them. A standard group's name does not pass to a custom field, nor the reverse."""
    head = None
    for row in rows:
        if row.filled("field group"):
            head = row
        elif head and head.text("schema") == row.text("schema") and row.filled("path") and _are_alike(head, row):
            if title is not None:
                message = f'no field group is named, so the field is in "{title}", and not in the one above'
                row.note(message, "If the cells were merged, leave --title out.")
                continue
            row.values["field group"] = head.text("field group")
            message = "no field group is named, so the one above was taken, as for merged cells"
            row.note(message, "If that is wrong, fill the cells in, or give --title for all such rows.")


def _are_alike(head: Row, row: Row) -> bool:
    if not head.filled("path"):
        return True
    return _is_namespaced(head.text("path")) == _is_namespaced(row.text("path"))


def _is_namespaced(text: str) -> bool:
    try:
        return tenant_key_in((*read_path(text), "")) is not None
    except InvalidValueError:
        return False


def _read_entry(row: Row) -> Entry | None:
    text = row.text("path")
    is_name = bool(row.filled("path")) and text.casefold() not in _UNDECIDED
    # With a type, `none` can be a field's name.
    if not is_name and not (row.filled("type") and text.casefold() in ("none", "null", "nan")):
        _report_missing_path(row)
        return None
    if " " in text and row.values.keys() <= {"path", "schema", "field group"} and not re.search(r"\w[./]\w", text):
        row.note("this was taken for a heading or a remark, and skipped", "If it is a field, give it a type.")
        return None
    entry = Entry(row, (), is_custom=_is_custom(row))
    if text == exported.WHOLE or (text.casefold() == "all" and not (entry.is_custom or row.filled("type"))):
        return entry
    path = row.read("path", _read_path, row)
    if not path:
        return None
    while row.table.layout != "export" and path[-1] == ITEMS:
        path, entry.arrays = path[:-1], entry.arrays + 1
    entry.path = path
    if len(path) > 1 and path[0].lower() == "identitymap" and row.table.layout != "export":
        _keep_only_the_identity_map(entry)
    return entry


def _keep_only_the_identity_map(entry: Entry) -> None:
    """Read a row such as `identityMap.ECID[0].id`, which describes data and not a field."""
    row = entry.row
    entry.path, entry.arrays, entry.is_custom = ("identityMap",), 0, False
    row.values = {meaning: row.values[meaning] for meaning in ("path", "schema", "class") if meaning in row.values}
    row.note("identityMap takes any namespace, so the schema gets just the map", "Its identities come with the data.")


def _read_path(text: str, row: Row) -> FieldPath:
    if row.table.layout == "export":
        path = parse_path(text)
        if not path:
            raise InvalidValueError(f"{quoted(text)} has no name in it", "Write a path such as address.city.")
        return path
    return read_path(text)


def _report_missing_path(row: Row) -> None:
    if row.filled("type") and not row.text("path"):
        row.error("path", "the row has a type, but no path", "Write the field's path, or delete the row.")
    elif row.values.keys() - {"schema", "field group", "class"}:
        row.note("there is no path, so the row was skipped", "If it is a field, write its path.")


def _is_custom(row: Row) -> bool | None:
    if row.filled("group kind") or row.text("schema kind").casefold() == "relational":
        return not row.filled("field group id") and bool(row.filled("type"))
    if row.filled("custom or standard"):
        return row.read("custom or standard", _read_origin, True)
    if row.filled("standard"):
        return row.read("standard", _read_origin, False)
    return None


def _read_origin(text: str, yes_is_custom: bool) -> bool:
    is_custom = is_custom_word(text)
    if is_custom is not None:
        return is_custom
    flag = yes_or_no(text)
    if flag is None:
        raise InvalidValueError(f"{quoted(text)} is neither custom nor standard", "Write Custom or Standard.")
    return flag == yes_is_custom


def _replace_tenant_key(entries: list[Entry]) -> None:
    keys: dict[Entry, str] = {}
    for entry in entries:
        # Our export has `_tenant` already, and any other key in it is meant as it stands.
        is_exact = entry.row.table.layout == "export" and entry.is_custom is not None
        key = tenant_key_in(entry.path)
        if key and key != TENANT and not is_exact and (entry.is_custom is not False or key == entry.path[0]):
            keys[entry] = key.lower()
    counts = Counter(key for key in keys.values() if key != TENANT)
    tenant = max(counts, key=counts.__getitem__, default=TENANT)
    for entry, key in keys.items():
        if key not in (tenant, TENANT):
            message = f"the path has the tenant key {key}, but other rows have {tenant}"
            entry.row.error("path", message, "An organisation has one key. Write the same in every row.")
    for entry in entries:
        if entry in keys or (entry.path and entry.path[-1].lower() == tenant):
            entry.path = with_tenant(entry.path, (tenant, TENANT, keys.get(entry)))
