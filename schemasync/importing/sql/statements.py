"""Following a script's statements, to the tables that it leaves behind."""

import re
from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from difflib import SequenceMatcher
from typing import NamedTuple

from sqlglot import exp

from schemasync.errors import InvalidFilesError, Problem
from schemasync.importing.remarks import Remark
from schemasync.importing.sql.alterations import DUMP_INSTEAD, alter, has_effect
from schemasync.importing.sql.dialects import SNOWFLAKE, SQL_SERVER, Dialect
from schemasync.importing.sql.elements import described, read_column, read_element
from schemasync.importing.sql.tables import Column, Database, Table
from schemasync.importing.sql.text import Match, Name, Sql, pattern

#: The name under which a domain's checks refer to its value.
VALUE = "value"
#: What stands in the text for a byte that its encoding does not have.
UNDECODED = re.compile("[\udc80-\udcff]")

_CREATE_TABLE = (
    "CREATE (?P<replace>OR (?:REPLACE|REFRESH|ALTER) )?(?P<sort>(?:(?!TYPE|VIEW|FUNCTION|PUBLICATION)\\w+\\s+){0,2}?)"
    "TABLE(?! FUNCTION)(?P<if_new> IF NOT EXISTS)?"
)
_NOT_STORED = "(?:GLOBAL |LOCAL )?(?:TEMP|TEMPORARY|VOLATILE|DYNAMIC|SNAPSHOT)"
_PROPERTY_ARGUMENTS = ("name", "value", *(f"level{level}{part}" for level in "012" for part in ("type", "name")))
_RENAMING = "RENAME TABLE|(?:(?:EXEC|EXECUTE) )?(?:<word>\\.+)*\\b(?:sp_rename)\\b|ALTER TYPE <name> RENAME"
#: How much a statement's start resembles CREATE TABLE if a letter or two are wrong.
_ALIKE = 0.9

_DERIVED = Remark("skipped, since they are temporary or made from other tables")
_PARTITION = Remark("skipped, since they are partitions of another table")
_NOT_CREATED = Remark(
    "skipped the ALTER TABLE of tables that these files do not create",
    "Import it together with the file that has the CREATE TABLE.",
)


def read_statements(scripts: Iterable[Iterable[Sql]], dialect: Dialect) -> Database:
    """Read the scripts in order. Raises InvalidFilesError with all that cannot be read."""
    reader = _Reader(dialect)
    for script in scripts:
        reader.schema = ()
        reader.attempt(reader.read_script, script)
    reader.read_postponed()
    if reader.problems:
        raise InvalidFilesError(reader.problems)
    return reader.database


class _Postponed(NamedTuple):
    schema: Name
    statement: Sql
    table: Name


class _Reader:
    def __init__(self, dialect: Dialect) -> None:
        self.database = Database(dialect)
        self.problems: list[Problem] = []
        #: The SQL schema of names that give none.
        self.schema: Name = ()
        #: The statements about tables that a later file may create.
        self._postponed: list[_Postponed] = []
        self._skipped: set[str] = set()
        self._readers: dict[str, Callable[[Match], None]] = {
            _CREATE_TABLE: self._create_table,
            "ALTER (?:FOREIGN )?TABLE(?: IF EXISTS)?(?: ONLY)?": self._alter_table,
            "DROP TABLE(?: IF EXISTS)?": self._drop_tables,
            "CREATE UNIQUE INDEX(?: CONCURRENTLY)?(?: IF NOT EXISTS)?": self._create_index,
            "CREATE TYPE|CREATE DOMAIN": self._create_type,
            _RENAMING: _refuse_renaming,
            "ALTER TYPE": self._alter_type,
            "COMMENT (?:IF EXISTS )?ON (?:(?:FOREIGN )?TABLE|(?P<column>COLUMN))": self._comment,
            "(?:(?:EXEC|EXECUTE) )?(?:<word>\\.+)*\\b(?:sp_addextendedproperty)": self._add_property,
            "USE(?: SCHEMA| DATABASE)?|SET SEARCH_PATH (?:=|TO)": self._use_schema,
        }
        if dialect is SNOWFLAKE:
            self._readers["CREATE (?:OR REPLACE )?(?:TRANSIENT )?SCHEMA(?: IF NOT EXISTS)?"] = self._use_schema

    def attempt(self, read: Callable[..., None], *arguments: object) -> None:
        """Go on after an error, so that all of them are reported at once."""
        try:
            read(*arguments)
        except InvalidFilesError as error:
            self.problems += error.problems

    def read_script(self, script: Iterable[Sql]) -> None:
        for statement in script:
            self.attempt(self._read, statement)

    def read_postponed(self) -> None:
        postponed, self._postponed = self._postponed, []
        for schema, statement, _ in postponed:
            self.schema = schema
            self.attempt(self._read, statement)
        for _, statement, table in self._postponed:
            if statement.match("ALTER"):
                self._skip(table, statement, _NOT_CREATED)

    def _read(self, statement: Sql) -> None:
        for shape, read in self._readers.items():
            # The mask, because the brackets of a statement that is of no interest need not pair.
            found = pattern(f" (?:{shape})").match(statement.mask)
            if found:
                _check_encoding(statement)
                read(Match(statement, found))
                return
        _check_spelling(statement)

    def _create_table(self, head: Match) -> None:
        named = _named(head, "CREATE TABLE")
        name = self._qualified(named["name"].name())
        if head["sort"].match(_NOT_STORED) or name[-1].startswith("#"):
            self._skip(name, head.sql, _DERIVED)
            return
        if named.rest.match("PARTITION OF"):
            self._skip(name, head.sql, _PARTITION)
            return
        if name in self.database.tables and not head["replace"]:
            if head["if_new"]:
                return
            earlier = self.database.tables[name].position
            raise head.sql.error(f"{name[-1]} is also created at {earlier}", "Remove one of the two.")
        table = Table(name, head.sql.position)
        self.database.tables.add(table)
        body = named.rest.without("(?:CLUSTER BY (?:LINEAR )?|WITH TAG )<group>")
        # The database finds the columns of these by itself, and a dump does not list them.
        if body.match("<group>") or not head["sort"].match("EXTERNAL|EVENT"):
            self._read_body(body, table)

    def _read_body(self, sql: Sql, table: Table) -> None:
        typed = sql.match("OF (?P<name><name>)")
        if typed:
            self._copy_columns(typed["name"], table)
            return
        body = sql.match("(?P<elements><group>)")
        if body is None and not sql.match("LIKE|CLONE"):
            message = f"the CREATE TABLE of {table.name[-1]} does not list its columns"
            raise InvalidFilesError([Problem(message, DUMP_INSTEAD, table.position)])
        elements = body["elements"].inside().split() if body else [sql]
        options = body.rest if body else sql
        for found in options.find_all("INHERITS (?P<parents><group>)"):
            for parent in found["parents"].inside().split():
                self._copy_columns(parent, table)
        inherited, table.columns = table.columns, {}
        for element in elements:
            like = element.match("(?:LIKE|CLONE) (?P<name><name>)")
            if like and (body is None or element.match("LIKE")):
                self._copy_columns(like["name"], table)
            else:
                self.attempt(read_element, element, table)
        table.columns = inherited | table.columns
        self._read_options(options, table)

    def _read_options(self, options: Sql, table: Table) -> None:
        if options.match(",|<word> <word>(?: <group>)? (?:NOT NULL|NULL|,)|CONSTRAINT|PRIMARY KEY|FOREIGN KEY"):
            raise options.error(f"this follows the bracket that closes the columns of {table.name[-1]}")
        table.comment = described(options)
        for found in options.find_all("PARTITIONED BY (?P<columns><group>)"):
            for column in found["columns"].inside().split():
                if column.match("<word>\\s+\\w"):
                    read_column(column, table, replacing=True)
        for found in options.find_all("TBLPROPERTIES (?P<properties><group>)"):
            for entry in found["properties"].inside().find_all("(?P<key><string>) = (?P<value><string>)"):
                if entry["key"].value().startswith("delta.constraints."):
                    condition = entry["value"].value()
                    table.checks.append(Sql(condition, condition, entry["value"].position, options.dialect))

    def _copy_columns(self, name: Sql, table: Table) -> None:
        other = self.database.tables.find(name.name(), self.schema)
        other = other or self.database.composites.find(name.name(), self.schema)
        if other is None:
            hint = "Import the file that creates it too, and name that one first."
            raise name.error(f"{table.name[-1]} takes its columns from {name}, which is not created before it", hint)
        table.columns |= {column.name: copy(column) for column in other.columns.values()}
        table.checks += other.checks

    def _alter_table(self, head: Match) -> None:
        named = _named(head, "ALTER TABLE")
        partition = named.rest.match("ATTACH PARTITION (?P<name><name>)")
        if partition:
            self._remove_partition(partition["name"])
            return
        name = named["name"].name()
        table = self._find(named["name"], name)
        if table:
            self.attempt(alter, named.rest, table)
        elif has_effect(named.rest) and name[-1].lower() not in self._skipped:
            self._postponed.append(_Postponed(self.schema, head.sql, name))

    def _remove_partition(self, name: Sql) -> None:
        table = self._find(name, name.name())
        if table:
            del self.database.tables[table.name]
            self._skip(table.name, name, _PARTITION)

    def _drop_tables(self, head: Match) -> None:
        for item in head.rest.split():
            named = item.match("(?P<name><name>)")
            if named:
                self.database.tables.pop(self._qualified(named["name"].name()), None)

    def _create_index(self, head: Match) -> None:
        """Remember a unique index, which a later statement may turn into the primary key."""
        found = head.rest.match("(?P<index><word>) ON (?:ONLY )?(?P<name><name>) (?:USING <word> )?(?P<on><group>)")
        table = found and self.database.tables.find(found["name"].name(), self.schema)
        if found and table:
            table.unique_indexes[found["index"].value().lower()] = found["on"]

    def _create_type(self, head: Match) -> None:
        named = _named(head, "type")
        table = Table(self._qualified(named["name"].name()), head.sql.position)
        composite = named.rest.match("AS (?P<elements><group>)")
        base = named.rest.match("FROM|AS(?= ENUM)") or (head.sql.match("CREATE DOMAIN") and named.rest.match("(?:AS)?"))
        if composite:
            for element in composite["elements"].inside().split():
                read_column(element, table)
            self.database.composites.add(table)
        elif base:
            rest = base.rest
            read_column(replace(rest, text=f"{VALUE} {rest.text}", mask=f"{VALUE} {rest.mask}"), table)
            self.database.types.add(table)

    def _alter_type(self, head: Match) -> None:
        found = head.rest.match("(?P<name><name>) ADD VALUE (?:IF NOT EXISTS )?(?P<value><string>)")
        enum = found and self.database.types.find(found["name"].name(), self.schema)
        if found and enum:
            column = enum.columns[VALUE]
            column.type = column.type.copy()
            column.type.append("expressions", exp.Literal.string(found["value"].value()))

    def _comment(self, head: Match) -> None:
        found = head.rest.match("(?P<name><name>) IS (?:(?P<text>(?:<string> )+)|NULL)")
        if found is None:
            raise head.sql.unreadable("comment")
        name = found["name"].name()
        # A long text may be written as several strings in a row.
        text = "".join(part["text"].value() for part in found["text"].find_all("(?P<text><string>)"))
        if head["column"]:
            self._describe(head.sql, name[:-1], name[-1], text)
        else:
            self._describe(head.sql, name, None, text)

    def _add_property(self, head: Match) -> None:
        """Read a description as SQL Server keeps it. The arguments are given by name or in order."""
        given = {}
        for name, argument in zip(_PROPERTY_ARGUMENTS, head.rest.split(), strict=False):
            found = argument.match("(?:@(?P<name>\\w+) = )?(?P<value><string>|<word>)")
            if found and not found["value"].match("NULL|@"):
                given[found["name"].value().lower() or name] = found["value"].value()
        if given.get("name", "").lower() != "ms_description" or given.get("level1type", "").upper() != "TABLE":
            return
        if given.get("level2type", "COLUMN").upper() == "COLUMN":
            table = given.get("level0name", ""), given.get("level1name", "")
            self._describe(head.sql, table, given.get("level2name"), given.get("value", ""))

    def _describe(self, statement: Sql, name: Name, column_name: str | None, text: str) -> None:
        table = self.database.tables.find(name, self.schema) if name else None
        if table is None:
            self._postponed.append(_Postponed(self.schema, statement, name))
            return
        subject: Table | Column | None = table.column(column_name) if column_name else table
        if subject:
            subject.comment = text

    def _use_schema(self, head: Match) -> None:
        named = head.rest.match("(?!CATALOG|ROLE|WAREHOUSE)(?P<name><name>)")
        # SQL Server's USE names a database, which is a level above.
        if named and self.database.dialect is not SQL_SERVER:
            self.schema = named["name"].name()

    def _qualified(self, name: Name) -> Name:
        return (*self.schema, *name) if len(name) == 1 else name

    def _find(self, sql: Sql, name: Name) -> Table | None:
        found = self.database.tables.matching(name, self.schema)
        if len(found) > 1:
            raise sql.error(f"{sql} may be any of {len(found)} tables", "Write its SQL schema before its name.")
        return found[0] if found else None

    def _skip(self, name: Name, sql: Sql, reason: Remark) -> None:
        self._skipped.add(name[-1].lower())
        self.database.skipped.append((reason, name[-1], sql.position))


def _named(head: Match, noun: str) -> Match:
    """Match the name that follows the start of a statement."""
    named = head.rest.match("(?P<name><name>)")
    if named is None:
        raise head.sql.unreadable(noun)
    return named


def _refuse_renaming(head: Match) -> None:
    raise head.sql.error("this renames what an earlier statement creates", DUMP_INSTEAD)


def _check_spelling(statement: Sql) -> None:
    """Refuse a statement of no known sort that looks like a mistyped CREATE TABLE."""
    found = pattern(" (?P<start>\\w+(?:\\s+\\w+)?)\\s+(?:IF NOT EXISTS )?<name> \\(").match(statement.mask)
    if found is None:
        return
    start = " ".join(found["start"].upper().split())
    if start in ("CREATE", "TABLE") or SequenceMatcher(None, start, "CREATE TABLE").ratio() > _ALIKE:
        raise statement.error(f"cannot read the statement that starts with {start}", "Write CREATE TABLE.")


def _check_encoding(statement: Sql) -> None:
    found = UNDECODED.search(statement.text)
    if found:
        message = f"byte 0x{ord(found[0]) - 0xDC00:02X} is not UTF-8, and the file's code page cannot be told"
        raise statement.cut(found.start()).error(message, "Save the file as UTF-8 or as Unicode text.")
