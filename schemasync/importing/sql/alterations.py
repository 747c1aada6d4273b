"""ALTER TABLE, as dumps use it to add keys, checks and details of columns."""

from schemasync.importing.sql.dialects import SQL_SERVER
from schemasync.importing.sql.elements import described, read_column, read_element
from schemasync.importing.sql.tables import Table
from schemasync.importing.sql.text import Sql

DUMP_INSTEAD = "Run the script, and import a dump of the tables that it leaves."

_ADD = "(?:WITH (?:CHECK|NOCHECK) )?ADD"
_ADD_OTHER = "ADD (?:IF NOT EXISTS )?(?:PARTITION|ROW ACCESS|SEARCH OPTIMIZATION|SYSTEM VERSIONING|DATA METRIC)"
_OTHER_ACTION = "ALTER|MODIFY|CHANGE|DROP|RENAME|SET|OWNER|ENABLE|DISABLE|COMMENT|\\w+ =|VALIDATE|REPLICA|CLUSTER"
_COLUMN = "(?:ALTER|MODIFY) (?!CONSTRAINT|INDEX|CHECK)(?:COLUMN )?(?:IF EXISTS )?"
_DETAIL = "SET|UNSET|DROP|ADD|RESET|RESTART|COMMENT|OPTIONS"
_MIGRATION = f"RENAME(?! CONSTRAINT| INDEX| KEY)|CHANGE|DROP (?:PRIMARY KEY|COLUMN)|{_COLUMN}<word> (?:SET DATA )?TYPE"


def has_effect(actions: Sql) -> bool:
    """Tell whether an ALTER TABLE adds or redefines a column or a constraint."""
    return any(action.match(f"{_ADD}|MODIFY|ALTER.*NOT NULL") for action in actions.split())


def alter(actions: Sql, table: Table) -> None:
    """Apply the actions that say something about a table's values. Others, such as OWNER TO, are passed over."""
    is_adding = False
    for action in actions.split():
        added = action.match(f"{_ADD}(?: COLUMNS| COLUMN)?(?P<if_new> IF NOT EXISTS)?")
        if added and not action.match(_ADD_OTHER):
            is_adding = True
            _add(added.rest, table, if_new=bool(added["if_new"]))
        elif is_adding and not action.match(_OTHER_ACTION):
            _add(action, table, if_new=False)
        else:
            is_adding = False
            _change(action, table)


def _add(sql: Sql, table: Table, if_new: bool) -> None:
    several = sql.match("(?P<elements><group>) $")
    for element in several["elements"].inside().split() if several else [sql]:
        named = element.match("(?P<name><word>)")
        if not (if_new and named and table.column(named["name"].value())):
            read_element(element, table)


def _change(action: Sql, table: Table) -> None:
    dropped = action.match("DROP (?P<sort>CONSTRAINT|FOREIGN KEY|CHECK)? (?:IF EXISTS )?(?P<name><word>)")
    is_known = dropped and (dropped["name"].value().lower() in table.constraints or table.column(str(dropped["name"])))
    if is_known or action.match(_MIGRATION):
        raise action.error(f"this takes back what an earlier statement says about {table.name[-1]}", DUMP_INSTEAD)
    target = action.match(_COLUMN)
    named = target and target.rest.match("(?P<name><word>)")
    if not target or not named:
        if action.match("COMMENT|SET (?:COMMENT|OPTIONS)"):
            table.comment = described(action) or table.comment
        elif action.find_all("PRIMARY KEY|FOREIGN KEY|REFERENCES") and not dropped:
            raise action.unreadable("key")
        return
    column = table.column(named["name"].value())
    if column is None:
        return
    if not named.rest.match(_DETAIL) and (action.match("MODIFY") or action.dialect is SQL_SERVER):
        read_column(target.rest, table, replacing=True)
    elif named.rest.match("(?:SET |DROP )?NOT NULL"):
        column.not_null = not named.rest.match("DROP")
    else:
        column.comment = described(named.rest) or column.comment
