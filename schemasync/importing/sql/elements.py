"""Reading one column or constraint of a table."""

import re
from functools import lru_cache

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from schemasync.importing.sql.dialects import MYSQL, POSTGRES, SQL_SERVER, STANDARD, Dialect
from schemasync.importing.sql.tables import Column, Key, Table
from schemasync.importing.sql.text import Match, Sql
from schemasync.importing.sql.type_names import SEVERAL_WORDS, built_in_name, is_never_null

_NAMED = "CONSTRAINT (?:IF NOT EXISTS )?(?!PRIMARY|FOREIGN|UNIQUE|CHECK)(?P<name><name>)"
_PRIMARY_KEY = (
    "PRIMARY KEY(?: USING INDEX (?!TABLESPACE)(?P<index><word>)"
    "|(?: CLUSTERED| NONCLUSTERED| HASH| USING <word>| <quoted>)* (?P<columns><group>))?"
)
_FOREIGN_KEY = (
    "(?:FOREIGN KEY (?:(?:<word> )?(?P<columns><group>) )?)?REFERENCES (?P<table><name>)(?: (?P<targets><group>))?"
)
_CHECK = "CHECK (?:NOT FOR REPLICATION )?(?P<condition><group>)"
_CONSTRAINT = "CONSTRAINT|PRIMARY KEY|FOREIGN KEY|UNIQUE|CHECK (?:NOT|<group>)|NOT NULL"
_NOT_NULL = "NOT NULL (?P<column><word>)"
_WITHOUT_EFFECT = (
    f"(?:{_NAMED} )?(?:EXCLUDE (?:USING|<group>)|EXPECT <group>|PERIOD FOR|DEFAULT.*FOR"
    "|(?:FULLTEXT|SPATIAL|VECTOR) (?:KEY|INDEX)|UNIQUE USING INDEX)"
)
#: Elsewhere than in MySQL and SQL Server, a column may be called `key` or `index`.
_INDEX = "(?:UNIQUE )?(?:KEY|INDEX) (?:<word> )?(?P<columns><group>)"
_COLUMN = (
    "(?P<name><word>) (?:NATIONAL )?(?!NOT|NULL|DEFAULT|PRIMARY|REFERENCES|CONSTRAINT|UNIQUE|COMMENT)"
    f"(?P<type>{SEVERAL_WORDS}|<name>)(?: (?P<size><group>|<members>))?"
)
_INTERVAL_UNITS = "(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND|TO)(?: <group>)?"
_IDENTITY = "AS IDENTITY|AUTO_INCREMENT|SERIAL DEFAULT VALUE|^ IDENTITY"
_STAMPED = "ON UPDATE (?:CURRENT_TIMESTAMP|NOW|LOCALTIMESTAMP)(?: <group>)?|GENERATED ALWAYS AS ROW START"
_ITEMS_NOT_NULL = re.compile(r"((?:^|\bARRAY\s*)[<(]\s*\w+(?:\([\d, ]+\))?)\s+NOT\s+NULL", re.IGNORECASE)
_CAST = r"::<name>(?: VARYING| PRECISION)?(?: <group>)?(?: (?:WITH|WITHOUT) TIME ZONE)?(?:\[\])*"

#: What says how a value is stored, made or enforced, and nothing about what it may be.
_NOISE = "|".join(
    (
        _STAMPED,
        "DEFAULT CASE.*END",
        _CAST,
        f"DEFAULT (?:<name> )?<group>(?:{_CAST})?(?= (?:$|(?!AT)[a-z]))",
        "DEFAULT NEXT VALUE FOR <name>",
        "ON (?:DELETE|UPDATE) (?:CASCADE|RESTRICT|NO ACTION|SET (?:NULL|DEFAULT)(?: <group>)?)",
        "MATCH (?:FULL|SIMPLE|PARTIAL)|(?:NOT )?(?:DEFERRABLE|ENFORCED)|INITIALLY \\w+|NOT VALID|NO INHERIT",
        "RELY|NORELY|VALIDATE|NOVALIDATE|ENABLE|DISABLE|NOT FOR REPLICATION|WITH VALUES",
        "UNIQUE(?: KEY| INDEX)?(?: NULLS (?:NOT )?DISTINCT)?(?: CLUSTERED| NONCLUSTERED)?(?: <group>)?",
        "CLUSTERED|NONCLUSTERED|(?:MASKED |ENCRYPTED )?WITH <group>|(?:WITH FILLFACTOR|KEY_BLOCK_SIZE) = \\d+",
        "(?:FILESTREAM_ON|ON) (?!UPDATE|DELETE)<word>(?: <group>)?|INCLUDE <group>|USING (?:INDEX TABLESPACE )?<word>",
        "ROWGUIDCOL|SPARSE|FILESTREAM|PERSISTED|HIDDEN|INVISIBLE|VISIBLE|ZEROFILL|STORED|VIRTUAL|SRID \\d+",
        "GENERATED (?:ALWAYS|BY DEFAULT) AS (?:IDENTITY(?: <group>)?|ROW END|<group>)|AS <group>|IDENTITY <group>",
        "COLLATE (?:<string>|<name>)|(?:CHARACTER SET|CHARSET|COMPRESSION|STORAGE|AFTER) <word>|OPTIONS <group>",
        "(?:WITH )?(?:MASKING POLICY|PROJECTION POLICY|MASK) <name>(?: USING (?:COLUMNS )?<group>)?",
        "COLUMN_SET FOR ALL_SPARSE_COLUMNS|INDEX <word> (?:CLUSTERED|NONCLUSTERED)",
        "COLUMN_FORMAT <word>|COMPRESSED(?: = <word>)?|(?:WITH|WITHOUT) SYSTEM VERSIONING|SERIAL DEFAULT VALUE",
        "(?:WITH )?TAG <group>|(?:FIRST|END) $",
    )
)


def read_element(sql: Sql, table: Table) -> None:
    """Add a column or a constraint to a table. Raises InvalidFilesError if it cannot be read."""
    if sql.match(_WITHOUT_EFFECT) or _is_index(sql):
        return
    if not sql.match(_CONSTRAINT):
        read_column(sql, table)
        return
    rest = _take_constraints(sql, table, [])
    for found in rest.find_all(_NOT_NULL):
        column = table.column(found["column"].value())
        if column:
            column.not_null = True
    if rest.without(f"{_NOT_NULL}|UNIQUE (?:KEY |INDEX )?<word> <group>|COMMENT <string>").without(_NOISE):
        raise sql.unreadable("constraint")


def read_column(sql: Sql, table: Table, replacing: bool = False) -> None:
    head = sql.match(_COLUMN)
    if head is None:
        raise sql.unreadable("column")
    name = head["name"].value()
    if head["type"].match("AS $"):
        table.computed[name] = sql.position
        return
    earlier = table.column(name) if replacing else table.columns.get(name)
    if earlier and not replacing:
        raise sql.error(f"{table.name[-1]} has the column {name} twice", "Remove one of the two.")
    column = _column(earlier.name if earlier else name, head, table)
    table.columns[column.name] = column


def _column(name: str, head: Match, table: Table) -> Column:
    """Read a column's type and what follows it. Its keys and checks go to the table."""
    sql, type_name = head.sql, head["type"].name()
    built_in = built_in_name(type_name, sql.dialect)
    rest = _take_constraints(head.rest, table, [name]).without(_NOISE)
    if sql.dialect is MYSQL and rest.find_all("KEY"):
        # There, a column's KEY is short for PRIMARY KEY.
        _set_key(table, Key([name], sql.position), sql)
    if head["type"].match("INTERVAL"):
        rest = rest.without(_INTERVAL_UNITS)
    type_text = "TEXT"
    if built_in:
        type_text = built_in + _parsable_size(head["size"])
    if head.rest.match("ZEROFILL") and not rest.match("UNSIGNED"):
        type_text += " UNSIGNED"
    definition = _parse_column(type_text + rest.text.rstrip(), sql.dialect)
    if definition is None or definition.kind is None:
        raise sql.unreadable("column")
    written = " ".join(".".join(type_name).split()) + str(head["size"])
    column = Column(name, sql.position, definition.kind, type_name, written, is_built_in=bool(built_in))
    column.not_null = is_not_null(definition) or is_never_null(built_in, sql.dialect) or _is_identity(head.rest)
    column.comment = comment_of(definition) or described(head.rest)
    column.is_stamped = bool(head.rest.find_all(_STAMPED))
    return column


def _is_identity(details: Sql) -> bool:
    """Tell whether the database numbers a column, and so makes it NOT NULL. The warehouses do not."""
    return details.dialect in (POSTGRES, MYSQL, SQL_SERVER, STANDARD) and bool(details.find_all(_IDENTITY))


def described(sql: Sql) -> str:
    """Find the text of `COMMENT '...'` or of `OPTIONS (description = '...')`."""
    for found in sql.find_all("COMMENT (?:= )?(?P<text><string>|<quoted>)"):
        return found["text"].value()
    for found in sql.find_all("OPTIONS (?P<options><group>)"):
        for option in found["options"].inside().find_all("DESCRIPTION = (?P<text><string>)"):
            return option["text"].value()
    return ""


def is_not_null(definition: exp.ColumnDef) -> bool:
    kinds = [constraint.args.get("kind") for constraint in definition.constraints]
    return any(isinstance(kind, exp.NotNullColumnConstraint) and not kind.args.get("allow_null") for kind in kinds)


def comment_of(definition: exp.ColumnDef) -> str:
    """Find the comment of a column, or of a member of a STRUCT."""
    for constraint in definition.constraints:
        for node in constraint.walk():
            if isinstance(node, exp.CommentColumnConstraint):
                return node.name
            if isinstance(node, exp.Property) and node.name.lower() == "description":
                return node.text("value")
    return ""


def _take_constraints(sql: Sql, table: Table, own: list[str]) -> Sql:
    """Give the table the keys and checks in this piece, and return the rest. `own` is the column that it follows."""
    for found in sql.find_all(_NAMED):
        table.constraints.add(found["name"].name()[-1].lower())
    for found in sql.find_all(_PRIMARY_KEY):
        columns = _column_names(found["columns"]) or own or _index_columns(found["index"], table)
        if not columns:
            raise sql.unreadable("primary key")
        _set_key(table, Key(columns, sql.position), sql)
    for found in sql.find_all(_FOREIGN_KEY):
        columns, targets = _column_names(found["columns"]) or own, _column_names(found["targets"])
        if not columns or len(targets) not in (0, len(columns)):
            raise sql.unreadable("foreign key")
        table.foreign_keys.append(Key(columns, sql.position, found["table"].name(), targets))
    table.checks += [found["condition"].inside() for found in sql.find_all(_CHECK)]
    return sql.without(f"{_NAMED}|CONSTRAINT").without(_PRIMARY_KEY).without(_FOREIGN_KEY).without(_CHECK)


def _set_key(table: Table, key: Key, sql: Sql) -> None:
    if table.key and [name.lower() for name in table.key.columns] != [name.lower() for name in key.columns]:
        raise sql.error(f"{table.name[-1]} has a second primary key", "List all its columns in one PRIMARY KEY.")
    table.key = key


def _index_columns(index: Sql, table: Table) -> list[str]:
    """Name the columns of the index that PRIMARY KEY USING INDEX turns into the key."""
    if not index:
        return []
    columns = table.unique_indexes.get(index.value().lower())
    if columns is None:
        message = f"the primary key uses the index {index}, which is not created before it"
        raise index.error(message, "Write PRIMARY KEY (...) with the columns of that index.")
    return _column_names(columns)


def _parsable_size(size: Sql) -> str:
    """Leave out what sqlglot cannot parse: a negative scale, an XML column's schema, no members, items' NOT NULL."""
    if size.match("<group>") and size.inside().match("\\d+ , -|CONTENT|DOCUMENT"):
        return ""
    if size and not size.inside():
        return ""
    return _ITEMS_NOT_NULL.sub(r"\1", size.text)


def _column_names(group: Sql) -> list[str]:
    if not group:
        return []
    names = []
    for item in group.inside().split() or [group]:
        found = item.match("(?P<name><word>)(?: <group>)?(?: ASC| DESC| TIMESERIES| WITHOUT OVERLAPS)? $")
        if found is None:
            raise item.unreadable("key's column")
        names.append(found["name"].value())
    return names


def _is_index(sql: Sql) -> bool:
    if sql.dialect in (MYSQL, SQL_SERVER) and sql.match("INDEX|KEY (?:<word> )?USING"):
        return True
    found = sql.match(_INDEX)
    return found is not None and not found["columns"].inside().match("\\d|'|MAX $")


@lru_cache(maxsize=4096)
def _parse_column(text: str, dialect: Dialect) -> exp.ColumnDef | None:
    """Parse a column's type and what follows it."""
    try:
        statement = sqlglot.parse_one(f"CREATE TABLE t (c {text})", read=dialect.parser)
    except (SqlglotError, RecursionError):
        return None
    return statement.find(exp.ColumnDef)
