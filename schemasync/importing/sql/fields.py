"""A table's columns as fields."""

from collections.abc import Iterable
from dataclasses import replace

from sqlglot import exp

from schemasync.importing.names import valid_names
from schemasync.importing.remarks import AS_ENTRIES, RENAMED, Caveat, Remark, Remarks
from schemasync.importing.sql.checks import choices_in
from schemasync.importing.sql.elements import comment_of, is_not_null
from schemasync.importing.sql.statements import VALUE
from schemasync.importing.sql.tables import Column, Database, Table
from schemasync.importing.sql.types import AS_TEXT, kind_of, length_of, scalar_of
from schemasync.model.fields import INTEGER_RANGES, Field
from schemasync.model.paths import ITEMS, VALUES, FieldPath, dotted
from schemasync.model.refs import Ref

_CHANGE_MARKER = "_change_request_type"
_MAX_DEPTH = 30
#: A type that is longer than this is named without its details.
_MAX_WRITTEN = 40

_OTHER_CHECK = Remark("left out the CHECK constraints that do not list a column's texts, of these tables")
_COMPUTED = Remark("left out, since the script gives no type for a computed column", "Add the fields that you need.")
_MARKER = Remark("left out, since Adobe reads this column at ingestion and does not store it")
_UNKNOWN = Caveat(
    "an unknown type, so send it as text",
    Remark(
        "these types are not known, so they became strings",
        "If one is misspelt or defined in another file, set the field's type before you apply.",
    ),
)


class FieldMaker:
    """Makes the fields of one table."""

    def __init__(self, database: Database, table: Table, ref: Ref, remarks: Remarks, defined: Field) -> None:
        self._database = database
        self._table = table
        self._ref = ref
        self._remarks = remarks
        #: The fields that the project has. What the type of one of them loses was said when it was imported.
        self._defined_fields = defined
        #: The field's name for each column's.
        self.names: dict[str, str] = {}

    def root(self) -> Field:
        for name, position in self._table.computed.items():
            self._remarks.note(_COMPUTED, f"{self._ref}.{name}", position)
        columns = []
        for column in self._table.columns.values():
            if column.name.lower() == _CHANGE_MARKER:
                self._remarks.note(_MARKER, f"{self._ref}.{column.name}", column.position)
            else:
                columns.append(column)
        root, self.names = self._object(columns, (), 0)
        self._apply_checks(self._table, {name: root.children[self.names[name]] for name in self.names})
        if self._table.comment:
            root.attributes["description"] = self._table.comment
        return root

    def _object(self, columns: Iterable[Column], path: FieldPath, depth: int) -> tuple[Field, dict[str, str]]:
        columns = list(columns)
        names = valid_names((column.name for column in columns), self._defined_fields.find(path))
        children = {}
        for column in columns:
            name = names[column.name]
            child = children[name] = self._field(column, column.type, (*path, name), depth + 1)
            child.required = child.required or column.not_null or kind_of(column.type) == "ROWVERSION"
            if name != column.name:
                child.attributes["title"] = column.name
                self._remarks.comment(self._ref, (*path, name), "renamed; the title is the column's name")
                self._remarks.note(RENAMED, f'"{column.name}" to {self._ref}.{dotted((*path, name))}', column.position)
            if column.comment:
                child.attributes["description"] = column.comment
        return Field("object", children=children), names

    def _field(self, column: Column, sql_type: exp.DataType, path: FieldPath, depth: int) -> Field:
        kind, inner = kind_of(sql_type), sql_type.expressions
        if depth > _MAX_DEPTH:
            return self._as_text(column, path)
        if kind == "ARRAY" and inner:
            return Field("array", children={ITEMS: self._contained(column, inner[0], (*path, ITEMS), depth)})
        if kind in ("STRUCT", "OBJECT") and inner and all(isinstance(member, exp.ColumnDef) for member in inner):
            return self._object([_member(member, column) for member in inner], path, depth)[0]
        if kind == "MAP" and len(inner) == 2:
            return self._map(column, sql_type, path, depth)
        if not column.is_built_in:
            return self._of_own_type(column, path, depth)
        scalar = scalar_of(sql_type, self._database.dialect)
        field = Field(scalar.type)
        length = length_of(sql_type, self._database.dialect)
        if length:
            field.attributes["maxLength"] = length
        if kind == "ENUM" and inner:
            field.attributes["enum"] = list(dict.fromkeys(value.name for value in inner))
        return self._lossy(field, scalar.loss, column, path, sql_type)

    def _contained(self, column: Column, sql_type: exp.Expr, path: FieldPath, depth: int) -> Field:
        if not isinstance(sql_type, exp.DataType):
            return self._as_text(column, path)
        return replace(self._field(column, sql_type, path, depth + 1), required=False)

    def _map(self, column: Column, sql_type: exp.DataType, path: FieldPath, depth: int) -> Field:
        values = sql_type.expressions[1]
        is_nested = kind_of(values) in ("ARRAY", "STRUCT", "MAP")
        if not is_nested and scalar_of(values, self._database.dialect).type in ("string", *INTEGER_RANGES):
            return Field("map", children={VALUES: self._contained(column, values, (*path, VALUES), depth)})
        entry = {"key": Field("string"), "value": self._contained(column, values, (*path, ITEMS, "value"), depth)}
        entries = Field("array", children={ITEMS: Field("object", children=entry)})
        return self._lossy(entries, AS_ENTRIES, column, path, sql_type)

    def _of_own_type(self, column: Column, path: FieldPath, depth: int) -> Field:
        """Make the field for a type that sqlglot does not know: one that the script defines, or an extension's."""
        schema = self._table.name[:-1]
        composite = self._database.composites.find(column.type_name, schema)
        if composite:
            return self._object(composite.columns.values(), path, depth)[0]
        domain = self._database.types.find(column.type_name, schema)
        if domain:
            base = replace(domain.columns[VALUE], position=column.position)
            field = self._field(base, base.type, path, depth + 1)
            field.required = field.required or base.not_null
            self._apply_checks(domain, {VALUE: field})
            return field
        return self._lossy(Field("string"), _UNKNOWN, column, path, column.type)

    def _apply_checks(self, table: Table, fields: dict[str, Field]) -> None:
        for check in table.checks:
            for choice in choices_in(check):
                column = table.column(choice[0]) if choice else None
                field = fields.get(column.name) if column else None
                if choice and field and field.type == "string":
                    earlier = field.attributes.get("enum", choice[1])
                    field.attributes["enum"] = [value for value in earlier if value in choice[1]] or earlier
                else:
                    self._remarks.note(_OTHER_CHECK, table.name[-1], check.position)

    def _as_text(self, column: Column, path: FieldPath) -> Field:
        return self._lossy(Field("string"), AS_TEXT, column, path, column.type)

    def _lossy(self, field: Field, loss: Caveat | None, column: Column, path: FieldPath, sql_type: exp.Expr) -> Field:
        """Say what a field loses, if anything."""
        if loss and not self._defined_fields.find(path):
            written = column.written
            if column.is_built_in and (not written or sql_type is not column.type):
                written = sql_type.sql(self._database.dialect.parser)
            if len(written) > _MAX_WRITTEN:
                written = column.type_name[-1]
            self._remarks.comment(self._ref, path, f"was {written}: {loss.comment}")
            self._remarks.note(loss.remark, f"{self._ref}.{dotted(path)} ({written})", column.position)
        return field


def _member(definition: exp.ColumnDef, parent: Column) -> Column:
    """Turn a member of a STRUCT into a column."""
    sql_type = definition.kind or exp.DataType.build("UNKNOWN")
    column = Column(definition.name, parent.position, sql_type, (kind_of(sql_type),), "")
    return replace(column, not_null=is_not_null(definition), comment=comment_of(definition))
