"""Tables as relational schemas: their keys, version fields and relationships."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.draft import Draft
from schemasync.importing.remarks import Remark, Remarks
from schemasync.importing.sql.fields import FieldMaker
from schemasync.importing.sql.tables import Column, Database, Key, Table
from schemasync.importing.sql.text import Name
from schemasync.importing.sql.titles import Defined, titles_of
from schemasync.importing.sql.types import kind_of
from schemasync.model.descriptors import PRIMARY_KEY, RELATIONSHIP, VERSION, Descriptor
from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref, by_title
from schemasync.model.resources import Resource

_NO_COLUMNS = Remark("skipped, since the script lists no columns for them")
_NO_KEY = Remark(
    "these have no primary key, and so no version column",
    "Add `primary_key` and `version_field`: a dataset needs both.",
)
_VERSION_CHOSEN = Remark("chosen as the version column", "It must grow with each change of a row.")
_VERSION_OPTIONAL = Remark(
    "the version column is missing, since the likeliest one is optional",
    "If it is never NULL, give it `required: true` and name it in `version_field`.",
)
_NO_VERSION = Remark(
    "the version column is missing",
    "A dataset needs `version_field`: a required date-time or number that grows with each change of a row.",
)
_VERSION_TYPES = ("date-time", "number", *INTEGER_RANGES)
#: The names of version columns, in lower case and without underscores, the likeliest first.
_VERSION_NAMES = (
    re.compile(r"(row|record|lock|sys|entity|object)?(version|revision)(no|num|number)?"),
    re.compile(
        r"(date|time|row|record|sys)?(last)?(updated?|modified|modification|changed?|edited)"
        r"(at|on|when|date|time|datetime|timestamp|ts|dt|dttm)?(utc)?|systemmodstamp"
    ),
)


@dataclass
class _Schema:
    """A table, and what it has become."""

    table: Table
    resource: Resource
    #: The field's name for each column's.
    names: dict[str, str]

    def fields_of(self, columns: list[str]) -> list[str] | None:
        """Name the fields of these columns. None if one of them has no field."""
        found = [self.table.column(name) for name in columns]
        names = [self.names[column.name] for column in found if column and column.name in self.names]
        return names if len(names) == len(columns) else None

    def key(self) -> list[str]:
        """Name the fields of the table's primary key."""
        if self.table.key is None:
            return []
        return list(dict.fromkeys(self.fields_of(self.table.key.columns) or []))


def draft_of(database: Database, existing: Mapping[Ref, Resource]) -> Draft:
    """Make a relational schema of each table. Raises InvalidFilesError for a key on a column that is not there."""
    problems = [problem for table in database.tables.values() for problem in _table_problems(table)]
    if problems:
        raise InvalidFilesError(problems)
    defined = Defined(existing)
    builder = _Builder(database, defined)
    for reason, table_name, position in database.skipped:
        builder.remarks.note(reason, table_name, position)
    for name, title in titles_of(database, defined).items():
        builder.add_table(database.tables[name], title)
    for schema in builder.schemas.values():
        for key in schema.table.foreign_keys:
            builder.add_foreign_key(schema, key)
    return builder.remarks.finish()


def _table_problems(table: Table) -> list[Problem]:
    problems = []
    computed = {name.lower() for name in table.computed}
    for key in filter(None, (table.key, *table.foreign_keys)):
        for name in key.columns:
            if not table.column(name) and name.lower() not in computed:
                message = f"this key names the column {name}, which {table.name[-1]} does not have"
                problems.append(Problem(message, "Correct the name.", key.position))
    return problems


class _Builder:
    def __init__(self, database: Database, defined: Defined) -> None:
        self._database = database
        self._defined = defined
        self._draft = Draft()
        self.remarks = Remarks(self._draft)
        self.schemas: dict[Name, _Schema] = {}

    def add_table(self, table: Table, title: str) -> None:
        if not table.columns:
            self.remarks.note(_NO_COLUMNS, title, table.position)
            return
        ref = by_title("relational", title)
        defined = self._defined.get(title) or Resource("relational", title, Field("object"))
        maker = FieldMaker(self._database, table, ref, self.remarks, defined.root)
        resource = Resource("relational", title, maker.root(), behavior="record")
        schema = self.schemas[table.name] = _Schema(table, resource, maker.names)
        self._draft.resources[ref] = resource
        self._add_key(schema, defined)

    def _add_key(self, schema: _Schema, defined: Resource) -> None:
        """Add the primary key and the version field. Where the project has chosen them, its choice stands."""
        resource, position = schema.resource, schema.table.position
        key = schema.key()
        for name in key:
            resource.root.children[name].required = True
        chosen = _key_of(defined)
        optional = [name for name in key if not self._field(resource, name).required]
        if optional and not chosen:
            hint = f"Give {', '.join(optional)} `required: true`, and import again with --update."
            self._note(f"{resource.title}: the primary key is left out, since its field is optional", hint, position)
            return
        if not key and not chosen:
            self.remarks.note(_NO_KEY, resource.title, position)
            return
        if key:
            _add(resource, Descriptor(PRIMARY_KEY, tuple((name,) for name in key)))
        for version in defined.of_type(VERSION):
            if resource.root.find(version.path):
                _add(resource, version)
            return
        self._choose_version(schema, chosen or key)

    def add_foreign_key(self, schema: _Schema, key: Key) -> None:
        subject = f"the foreign key from {schema.resource.title} ({', '.join(key.columns)}) to {'.'.join(key.table)}"
        own = schema.fields_of(key.columns)
        if own is None:
            self._note(f"{subject} is left out: its column is computed", "", key.position)
            return
        reason, hint = self._relate(schema, key, own)
        if reason:
            self._note(f"{subject} is left out: {reason}", hint, key.position)
            for name in own:
                self.remarks.comment(schema.resource.ref, (name,), f"its foreign key to {key.table[-1]} is left out")

    def _relate(self, schema: _Schema, key: Key, own: list[str]) -> tuple[str, str]:
        """Add the relationship for a foreign key, or return why there can be none and what to do."""
        if len(own) > 1:
            hint = "To relate the two, give both a column that joins the key's values."
            return "it is composite, and a relationship joins one field to one", hint
        other, targets = self._destination(schema, key)
        if other is None:
            return "neither these files nor the project have exactly one such table", "Import both tables together."
        if not targets or len(targets) > 1:
            return f"{other.title} has no such column or key", "Name the column after REFERENCES."
        ours, theirs = self._field(schema.resource, own[0]), self._field(other, targets[0])
        if _family(ours) != _family(theirs):
            hint = "Give both fields the same type, and add it under `relationships`."
            return f"it joins {ours.label} to {theirs.label}", hint
        values = {"xdm:destinationSchema": other.title, "xdm:cardinality": "1:1" if schema.key() == own else "M:1"}
        if targets != (_key_of(self._defined.get(other.title) or other) or _key_of(other)):
            values["xdm:destinationProperty"] = targets[0]
        _add(schema.resource, Descriptor(RELATIONSHIP, ((own[0],),), values))
        return "", ""

    def _field(self, resource: Resource, name: str) -> Field:
        """Return a field as it will be after the import. The project's version wins, since it is kept."""
        defined = self._defined.get(resource.title) or resource
        return defined.root.children.get(name) or resource.root.children.get(name) or Field("any")

    def _destination(self, schema: _Schema, key: Key) -> tuple[Resource | None, list[str] | None]:
        """Find the schema that a foreign key refers to, and the fields that it names there."""
        table = self._database.tables.find(key.table, schema.table.name[:-1])
        if table and table.name in self.schemas:
            found = self.schemas[table.name]
            if key.targets:
                return found.resource, found.fields_of(key.targets)
            return found.resource, found.key()
        for title in (".".join(key.table[-2:]), key.table[-1]):
            other = self._defined.get(title)
            if other and not self._database.tables.matching((title,)):
                names = {name.lower(): name for name in other.root.children}
                named = [names[name.lower()] for name in key.targets if name.lower() in names]
                return other, named if key.targets else _key_of(other)
        return None, None

    def _choose_version(self, schema: _Schema, key: list[str]) -> None:
        resource, position = schema.resource, schema.table.position
        ranked = []
        for column in schema.table.columns.values():
            name, rank = schema.names.get(column.name), _version_rank(column)
            if name and name not in key and rank is not None and self._field(resource, name).type in _VERSION_TYPES:
                ranked.append((rank, name))
        likely = [name for _, name in sorted(ranked, key=lambda pair: pair[0])]
        usable = [name for name in likely if self._field(resource, name).required]
        if usable:
            _add(resource, Descriptor(VERSION, ((usable[0],),)))
            self.remarks.comment(resource.ref, (usable[0],), "guessed to be the version column")
            self.remarks.note(_VERSION_CHOSEN, f"{resource.title}.{usable[0]}", position)
        elif likely:
            self.remarks.note(_VERSION_OPTIONAL, f"{resource.title}.{likely[0]}", position)
        else:
            self.remarks.note(_NO_VERSION, resource.title, position)

    def _note(self, message: str, hint: str, position: Position) -> None:
        self._draft.notes.append(Problem(message, hint, position))


def _version_rank(column: Column) -> int | None:
    """Say how likely a column is to be the row's version, with 0 for the likeliest."""
    if column.is_stamped or kind_of(column.type) == "ROWVERSION":
        return 0
    name = re.sub(r"[\W_]", "", column.name.lower())
    return next((rank for rank, names in enumerate(_VERSION_NAMES, 1) if names.fullmatch(name)), None)


def _key_of(resource: Resource) -> list[str]:
    return [dotted(path) for key in resource.of_type(PRIMARY_KEY) for path in key.paths]


def _family(field: Field) -> str:
    """Name the group of types that a relationship can join with this field."""
    return "number" if field.type in INTEGER_RANGES else field.type


def _add(resource: Resource, descriptor: Descriptor) -> None:
    resource.descriptors.setdefault(descriptor.key, descriptor)
