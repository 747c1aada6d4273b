"""The dictionary as a table with one row for each field of each schema, and that table as CSV."""

import csv
import io
from collections.abc import Iterator

from schemasync.importing import exported as table
from schemasync.model.fields import is_number
from schemasync.model.paths import TENANT
from schemasync.model.refs import REGISTRY_NOUNS
from schemasync.workflows.dictionary_data import Dictionary, Entry, Named, Schema

Cell = str | int | float
#: Cells by column. A column that is left out is empty.
Row = dict[str, Cell]


def columns_of(dictionary: Dictionary) -> tuple[str, ...]:
    if dictionary.origin == "sandbox":
        return table.COLUMNS + table.LOCK_COLUMNS
    return table.COLUMNS


def csv_text(dictionary: Dictionary) -> str:
    """Write the table after a byte order mark, without which Excel takes UTF-8 for a Windows code page."""
    text = io.StringIO()
    text.write("\ufeff")
    writer = csv.DictWriter(text, columns_of(dictionary), extrasaction="ignore")
    writer.writeheader()
    for schema in dictionary.schemas:
        for row in rows_of(schema):
            writer.writerow({column: _guarded(cell) for column, cell in row.items()})
    return text.getvalue().encode(errors="replace").decode()


def _guarded(cell: Cell) -> Cell:
    return table.guarded(cell) if isinstance(cell, str) else cell


def rows_of(schema: Schema) -> Iterator[Row]:
    """Yield a schema's rows. It has at least one."""
    shared = _schema_cells(schema)
    once: Row = {table.SCHEMA_DESCRIPTION: schema.description, table.SCHEMA_LABELS: table.write_list(schema.labels)}
    rows = [_field_cells(entry, schema) for entry in schema.fields]
    rows += [{table.PATH: table.WHOLE} | _source_cells(part, schema) for part in _unlisted_sources(schema)]
    for row in rows or [{table.PATH: table.WHOLE}]:
        yield {column: cell for column, cell in (shared | once | row).items() if cell != ""}
        once = {}


def _unlisted_sources(schema: Schema) -> list[Named]:
    """List the field groups that the schema takes whole and whose fields are not known."""
    return [part for part in schema.unknown if part.kind == "fieldgroup" and part.ref not in schema.partly_taken]


def _schema_cells(schema: Schema) -> Row:
    cells: Row = {
        table.SCHEMA: schema.title,
        table.KIND: schema.kind,
        table.BEHAVIOR: schema.behavior or "",
        table.PROFILE: yes_or_no(schema.profile),
    }
    if schema.base:
        cells[table.CLASS] = schema.base.title
        cells[table.CLASS_ID] = _standard_id(schema.base)
    if schema.lock:
        cells[table.LOCK] = schema.lock.state
        cells[table.LOCK_REASON] = "; ".join(schema.lock.evidence)
    return cells


def _field_cells(entry: Entry, schema: Schema) -> Row:
    cells: Row = {
        table.PATH: entry.path,
        table.TYPE: entry.type,
        table.TITLE: entry.title,
        table.DESCRIPTION: entry.description,
        table.NOTE: entry.note,
    }
    cells |= _value_cells(entry)
    cells |= _mark_cells(entry, schema)
    if entry.data_type:
        cells[table.DATA_TYPE] = entry.data_type.title
        cells[table.DATA_TYPE_ID] = _standard_id(entry.data_type)
    if entry.sources and schema.kind != "relational":
        # A standard source goes first, because only the first one's row can say whether it is taken whole.
        first, *others = sorted(entry.sources, key=lambda source: not source.standard)
        cells |= _source_cells(first, schema)
        if entry.segments != (TENANT,):
            cells[table.OTHER_SOURCES] = table.write_list(other.ref.name for other in others)
    return cells


def _value_cells(entry: Entry) -> Row:
    """Spell what a field's values must be like."""
    cells: Row = {table.CONSTRAINTS[key]: value for key, value in entry.constraints.items()}
    if entry.enum:
        pairs = [(table.write_value(choice.value, entry.type), choice.label) for choice in entry.enum]
        cells[table.ENUM] = table.write_pairs(pairs)
    if entry.suggestions:
        cells[table.SUGGESTIONS] = table.write_pairs((choice.value, choice.label) for choice in entry.suggestions)
    if is_number(entry.default):
        cells[table.DEFAULT] = entry.default
    elif entry.default is not None:
        cells[table.DEFAULT] = table.write_default(entry.default, entry.type)
    if entry.other:
        cells[table.OTHER] = table.write_json(entry.other)
    return cells


def _mark_cells(entry: Entry, schema: Schema) -> Row:
    """Spell what a field is to its schema."""
    cells: Row = {
        table.KEY: table.write_list(_key_text(key, entry, schema) for key in entry.keys),
        table.LABELS: table.write_list(entry.labels),
        table.INHERITED_LABELS: table.write_list(entry.inherited_labels),
        table.RELATIONSHIPS: table.write_relationships(found.descriptor for found in entry.relationships),
        table.SET_BY_SCHEMA: table.write_list(entry.set_by_schema),
    }
    if entry.required:
        cells[table.REQUIRED] = table.YES
    if entry.deprecated:
        cells[table.DEPRECATED] = table.YES
    if entry.identity:
        cells[table.IDENTITY] = entry.identity.namespace
        cells[table.PRIMARY_IDENTITY] = yes_or_no(entry.identity.primary)
    return cells


def _key_text(key: str, entry: Entry, schema: Schema) -> str:
    if key == "primary key" and len(schema.primary_key) > 1 and entry.path in schema.primary_key:
        return f"{key} {schema.primary_key.index(entry.path) + 1}"
    return key


def _source_cells(source: Named, schema: Schema) -> Row:
    cells: Row = {table.SOURCE: source.title, table.SOURCE_KIND: REGISTRY_NOUNS.get(source.kind, source.kind)}
    if source.standard:
        cells[table.SOURCE_ID] = source.ref.name
        cells[table.WHOLE_SOURCE] = yes_or_no(source.ref not in schema.partly_taken)
    return cells


def _standard_id(part: Named) -> str:
    return part.ref.name if part.standard else ""


def yes_or_no(answer: bool) -> str:
    return table.YES if answer else table.NO
