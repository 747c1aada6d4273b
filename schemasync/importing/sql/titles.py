"""The title of each table's schema, and the project's schema of that title."""

from collections.abc import Mapping

from schemasync.errors import InvalidFilesError, Problem
from schemasync.importing.sql.tables import Database, Table
from schemasync.importing.sql.text import Name
from schemasync.model.refs import Ref, fold
from schemasync.model.resources import Resource


class Defined:
    """The project's relational schemas, by their present and previous titles in any letter case."""

    def __init__(self, existing: Mapping[Ref, Resource]) -> None:
        self._by_title: dict[str, Resource] = {}
        for resource in existing.values():
            if resource.kind == "relational" and not resource.absent:
                for title in resource.previous_titles:
                    self._by_title.setdefault(fold(title), resource)
                self._by_title[fold(resource.title)] = resource

    def get(self, title: str) -> Resource | None:
        return self._by_title.get(fold(title))


def titles_of(database: Database, defined: Defined) -> dict[Name, str]:
    """Title each schema as its table is named. Tables that share a name get their SQL schemas before it."""
    namesakes: dict[str, list[Table]] = {}
    for table in database.tables.values():
        namesakes.setdefault(fold(table.name[-1]), []).append(table)
    titles: dict[Name, str] = {}
    for tables in namesakes.values():
        titles |= _qualified_titles(tables)
        # A table keeps the title that an earlier import gave it.
        unclaimed = [table for table in tables if not defined.get(titles[table.name])]
        earlier = defined.get(tables[0].name[-1])
        if unclaimed and earlier:
            likeliest = _most_like(earlier, unclaimed)
            titles[likeliest.name] = likeliest.name[-1]
        elif unclaimed and len(tables) == 1:
            titles[tables[0].name] = tables[0].name[-1]
    return {name: " ".join(titles[name].split()) for name in database.tables}


def _qualified_titles(tables: list[Table]) -> dict[Name, str]:
    """Name these tables with their SQL schemas, and with their databases too if that is needed to tell them apart."""
    for start in (-2, 0):
        titles = {table.name: ".".join(table.name[start:]) for table in tables}
        if len(set(map(fold, titles.values()))) == len(tables):
            return titles
    message = f"{tables[-1].name[-1]} differs from the table at {tables[0].position} only in letter case"
    raise InvalidFilesError([Problem(message, "Rename or remove one of the two.", tables[-1].position)])


def _most_like(schema: Resource, tables: list[Table]) -> Table:
    return max(tables, key=lambda table: len(table.columns.keys() & schema.root.children.keys()))
