"""What a script says about a database, before any of it becomes XDM."""

from dataclasses import dataclass, field

from sqlglot import exp

from schemasync.errors import Position
from schemasync.importing.remarks import Remark
from schemasync.importing.sql.dialects import Dialect
from schemasync.importing.sql.text import Name, Sql


@dataclass
class Column:
    name: str
    position: Position
    type: exp.DataType
    #: The type's name as it is written, without its length.
    type_name: Name
    #: The type as the script has it, for messages.
    written: str
    #: Whether sqlglot knows the type. If not, `type` has TEXT in its place.
    is_built_in: bool = True
    not_null: bool = False
    comment: str = ""
    #: Whether the database sets it at each change of the row.
    is_stamped: bool = False


@dataclass
class Key:
    """A primary key, or with `table` a foreign key. No `targets` means the other table's primary key."""

    columns: list[str]
    position: Position
    table: Name = ()
    targets: list[str] = field(default_factory=list)


@dataclass
class Table:
    """A table. A type that the script defines is held as one too, with its base type as the column `value`."""

    name: Name
    position: Position
    columns: dict[str, Column] = field(default_factory=dict)
    key: Key | None = None
    foreign_keys: list[Key] = field(default_factory=list)
    checks: list[Sql] = field(default_factory=list)
    comment: str = ""
    #: The computed columns, whose type the script does not give.
    computed: dict[str, Position] = field(default_factory=dict)
    #: The names of its constraints, in lower case.
    constraints: set[str] = field(default_factory=set)
    #: The bracketed columns of each unique index, by its name in lower case.
    unique_indexes: dict[str, Sql] = field(default_factory=dict)

    def column(self, name: str) -> Column | None:
        """Find a column by its name, in any letter case."""
        if name in self.columns:
            return self.columns[name]
        return next((column for column in self.columns.values() if column.name.lower() == name.lower()), None)


class Names(dict[Name, Table]):
    """Tables or types, which a script may refer to with more or fewer qualifiers, in any letter case."""

    def __init__(self) -> None:
        super().__init__()
        self._by_last: dict[str, set[Name]] = {}

    def add(self, table: Table) -> None:
        self[table.name] = table
        self._by_last.setdefault(table.name[-1].lower(), set()).add(table.name)

    def matching(self, name: Name, schema: Name = ()) -> list[Table]:
        """List what a name may mean. Of several, one in `schema` is preferred."""
        found = [other for other in sorted(self._by_last.get(name[-1].lower(), ())) if other in self]
        found = [other for other in found if _agree(name, other)]
        exact = [other for other in found if other == name]
        nearby = [other for other in found if schema and _agree(schema, other[:-1])]
        return [self[other] for other in exact or nearby or found]

    def find(self, name: Name, schema: Name = ()) -> Table | None:
        found = self.matching(name, schema)
        return found[0] if len(found) == 1 else None


@dataclass
class Database:
    dialect: Dialect
    tables: Names = field(default_factory=Names)
    #: Domains and enums.
    types: Names = field(default_factory=Names)
    #: Types that have columns of their own.
    composites: Names = field(default_factory=Names)
    #: The tables that are not imported: why, their names, and where they are.
    skipped: list[tuple[Remark, str, Position]] = field(default_factory=list)


def _agree(one: Name, other: Name) -> bool:
    return all(a.lower() == b.lower() for a, b in zip(reversed(one), reversed(other), strict=False))
