"""CHECK constraints that list a column's values."""

from collections.abc import Iterable

import sqlglot
from sqlglot import exp
from sqlglot.errors import SqlglotError

from schemasync.importing.sql.text import Sql

#: A column's name, and the only values that it may have.
Choice = tuple[str, list[str]]


def choices_in(check: Sql) -> list[Choice | None]:
    """Read each condition that a check joins with AND. None stands for one that says anything else."""
    try:
        condition = _bare(sqlglot.parse_one(check.text, read=check.dialect.parser))
    except (SqlglotError, RecursionError):
        return [None]
    return [_choice(part) for part in _joined(condition, exp.And)]


def _choice(condition: exp.Expr) -> Choice | None:
    """Read `a IN (...)`, PostgreSQL's `a = ANY (ARRAY[...])` and SQL Server's `a = 'x' OR a = 'y'`."""
    columns, values = set(), []
    for option in _joined(condition, exp.Or):
        subject = _bare(option.this) if isinstance(option, exp.In | exp.EQ | exp.Is) else None
        listed = _listed(option)
        if not isinstance(subject, exp.Column) or listed is None:
            return None
        columns.add(subject.name)
        values += listed
    if len(columns) != 1 or not values:
        return None
    return columns.pop(), list(dict.fromkeys(values))


def _listed(comparison: exp.Expr) -> list[str] | None:
    if isinstance(comparison, exp.In):
        return _texts(comparison.expressions) or None
    if not isinstance(comparison, exp.EQ | exp.Is) or comparison.args.get("negate"):
        return None
    other = _bare(comparison.expression)
    if isinstance(other, exp.Any) and isinstance(_bare(other.this), exp.Array):
        return _texts(_bare(other.this).expressions)
    return _texts([other])


def _texts(nodes: Iterable[exp.Expr]) -> list[str] | None:
    texts = []
    for node in map(_bare, nodes):
        if node.is_string or isinstance(node, exp.National):
            texts.append(node.name)
        elif not isinstance(node, exp.Null):
            return None
    return texts


def _joined(condition: exp.Expr, connector: type[exp.Connector]) -> list[exp.Expr]:
    parts, pending = [], [condition]
    while pending:
        node = _bare(pending.pop())
        if isinstance(node, connector):
            pending += [node.right, node.left]
        else:
            parts.append(node)
    return parts


def _bare(node: exp.Expr) -> exp.Expr:
    """Take away the brackets, casts and character sets that a database adds when it prints a condition."""
    while isinstance(node, exp.Paren | exp.Cast | exp.Introducer):
        node = node.expression if isinstance(node, exp.Introducer) else node.this
    return node
