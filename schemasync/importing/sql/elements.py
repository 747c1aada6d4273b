"""Reading one column or constraint of a table."""

from functools import lru_cache

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from schemasync.importing.sql.dialects import MYSQL, SQL_SERVER, Dialect
from schemasync.importing.sql.tables import Column, Key, Table
from schemasync.importing.sql.text import Sql

_NAMED = "CONSTRAINT (?:IF NOT EXISTS )?(?!PRIMARY|FOREIGN|UNIQUE|CHECK)(?P<name><name>)"
_PRIMARY_KEY = "PRIMARY KEY(?:(?: CLUSTERED| NONCLUSTERED| HASH| USING <word>| <quoted>)* (?P<columns><group>))?"
_FOREIGN_KEY = (
    "(?:FOREIGN KEY (?:(?:<word> )?(?P<columns><group>) )?)?REFERENCES (?P<table><name>)(?: (?P<targets><group>))?"
)
_CHECK = "CHECK (?:NOT FOR REPLICATION )?(?P<condition><group>)"
_CONSTRAINT = "CONSTRAINT|PRIMARY KEY|FOREIGN KEY|UNIQUE|CHECK (?:NOT|<group>)|NOT NULL"
_NOT_NULL = "NOT NULL (?P<column><word>)"
_WITHOUT_EFFECT = (
    f"(?:{_NAMED} )?(?:EXCLUDE (?:USING|<group>)|PERIOD FOR|DEFAULT.*FOR|(?:FULLTEXT|SPATIAL|VECTOR) (?:KEY|INDEX))"
)
#: Elsewhere than in MySQL and SQL Server, a column may be called `key` or `index`.
_INDEX = "(?:UNIQUE )?(?:KEY|INDEX) (?:<word> )?(?P<columns><group>)"
_COLUMN = (
    "(?P<name><word>) (?:NATIONAL )?(?!NOT|NULL|DEFAULT|PRIMARY|REFERENCES|CONSTRAINT|UNIQUE|COMMENT)"
    "(?P<type>BIT VARYING|CHARACTER VARYING|<name>)(?: (?P<size><group>|<members>))?"
)
#: Names of types that sqlglot knows under another.
_SYNONYMS = {
    "serial2": ("smallserial",),
    "serial4": ("serial",),
    "serial8": ("bigserial",),
    "citext": ("text",),
    "sysname": ("nvarchar",),
}
_INTERVAL_UNITS = "(?:YEAR|MONTH|DAY|HOUR|MINUTE|SECOND|TO)(?: <group>)?"
_STAMPED = "ON UPDATE (?:CURRENT_TIMESTAMP|NOW|LOCALTIMESTAMP)(?: <group>)?|GENERATED ALWAYS AS ROW START"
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
    name = earlier.name if earlier else name
    type_name = head["type"].name()
    written = ".".join(type_name) + str(head["size"])
    type_name = _SYNONYMS.get(type_name[-1].lower(), type_name)
    is_built_in = _is_built_in(type_name, sql.dialect)
    rest = _take_constraints(head.rest, table, [name]).without(_NOISE)
    if head["type"].match("INTERVAL"):
        rest = rest.without(_INTERVAL_UNITS)
    type_text = "TEXT"
    if is_built_in:
        type_text = type_name[-1] + _parsable_size(head["size"])
    definition = _parse_column(type_text + rest.text.rstrip(), sql.dialect)
    if definition is None or definition.kind is None:
        raise sql.unreadable("column")
    column = Column(name, sql.position, definition.kind, type_name, written, is_built_in, is_not_null(definition))
    column.comment = comment_of(definition) or described(head.rest)
    column.is_stamped = bool(head.rest.find_all(_STAMPED))
    table.columns[name] = column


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
        key = Key(_column_names(found["columns"]) or own, sql.position)
        if not key.columns:
            raise sql.unreadable("primary key")
        if table.key and [name.lower() for name in table.key.columns] != [name.lower() for name in key.columns]:
            raise sql.error(f"{table.name[-1]} has a second primary key", "List all its columns in one PRIMARY KEY.")
        table.key = key
    for found in sql.find_all(_FOREIGN_KEY):
        columns, targets = _column_names(found["columns"]) or own, _column_names(found["targets"])
        if not columns or len(targets) not in (0, len(columns)):
            raise sql.unreadable("foreign key")
        table.foreign_keys.append(Key(columns, sql.position, found["table"].name(), targets))
    table.checks += [found["condition"].inside() for found in sql.find_all(_CHECK)]
    return sql.without(f"{_NAMED}|CONSTRAINT").without(_PRIMARY_KEY).without(_FOREIGN_KEY).without(_CHECK)


def _parsable_size(size: Sql) -> str:
    """Leave out a size that sqlglot cannot parse: a negative scale, or the schema of an XML column."""
    if size.match("<group>") and size.inside().match("\\d+ , -|CONTENT|DOCUMENT"):
        return ""
    return size.text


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


@lru_cache(maxsize=1024)
def _is_built_in(name: tuple[str, ...], dialect: Dialect) -> bool:
    if len(name) > 1 and name[0].lower() not in ("pg_catalog", "sys"):
        return False
    rules = sqlglot.Dialect.get_or_raise(dialect.parser)
    word = name[-1].upper()
    return word == "SET" or rules.tokenizer_class.KEYWORDS.get(word) in rules.parser_class.TYPE_TOKENS


@lru_cache(maxsize=4096)
def _parse_column(text: str, dialect: Dialect) -> exp.ColumnDef | None:
    """Parse a column's type and what follows it."""
    try:
        statement = sqlglot.parse_one(f"CREATE TABLE t (c {text})", read=dialect.parser)
    except (SqlglotError, RecursionError):
        return None
    return statement.find(exp.ColumnDef)
