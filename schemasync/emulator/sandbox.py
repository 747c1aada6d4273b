"""One sandbox's documents, for the length of one transaction."""

import json
import re
import sqlite3
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from schemasync.emulator.json_values import Json, as_object, dump
from schemasync.emulator.registry.documents import RESOURCE_KINDS, in_union, included, references
from schemasync.emulator.registry.library import Library

DEFAULT_SANDBOX = "prod"
SANDBOX_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,255}")
SORT_COLUMNS = {"title": "title", "updated": "updated"}


class Row(NamedTuple):
    """A listed document. `text` stays unparsed unless a filter or a format needs it."""

    key: Any
    id: str
    text: str


#: The row in which a copied sandbox keeps its original's `tenantId`, `imsOrg`, `type` and `standard` resource ids.
ORIGIN = "origin"


def now() -> int:
    return time.time_ns() // 1_000_000


def sandbox_type(name: str) -> str:
    if name == DEFAULT_SANDBOX:
        return "production"
    return "development"


class Sandbox:
    def __init__(self, connection: sqlite3.Connection, name: str, tenant_id: str, library: Library) -> None:
        self.name = name
        self._connection = connection
        self._parsed: dict[str, Json] = {}
        origin = self.get(ORIGIN, ORIGIN) or {}
        self.tenant_id: str = origin.get("tenantId") or tenant_id
        self.tenant_key = f"_{self.tenant_id}"
        self.org: str | None = origin.get("imsOrg")
        self.type: str = origin.get("type") or sandbox_type(name)
        self.library = library
        if origin.get("standard"):
            self.library = Library(_CopiedStandard(self, origin["standard"]), library)

    @property
    def id(self) -> str:
        return str(uuid.uuid5(uuid.NAMESPACE_URL, f"{self.tenant_id}/{self.name}"))

    def placement(self) -> Json:
        # Since 2023 the container of a tenant document is the sandbox's id, not "tenant".
        return {"meta:containerId": self.id, "meta:sandboxId": self.id, "meta:sandboxType": self.type}

    def reopened(self, tenant_id: str, library: Library) -> "Sandbox":
        """Return this sandbox in the same transaction, as it is now that its origin has changed."""
        return Sandbox(self._connection, self.name, tenant_id, library)

    def locate(self, reference: str, *kinds: str) -> Row | None:
        """Find the document of one of these kinds by id or alternative id. The row's key is its kind."""
        for column in ("id", "alt_id"):
            found = self._run(f"SELECT kind, id, body FROM documents WHERE sandbox = ? AND {column} = ?", reference)
            for row in found.fetchall():
                if row[0] in kinds:
                    return Row(*row)
        return None

    def get(self, reference: str, *kinds: str) -> Json | None:
        row = self.locate(reference, *kinds)
        if row is None:
            return None
        document: Json = json.loads(row.text)
        return document

    def resource(self, reference: str) -> Json | None:
        """Return a tenant or standard resource. It is shared between callers, so it must not be changed."""
        if reference not in self._parsed:
            document = self.get(reference, *RESOURCE_KINDS)
            if document is None:
                return self.library.get(reference)
            self._parsed[reference] = document
        return self._parsed[reference]

    def titled(self, title: str, kind: str) -> list[str]:
        """Return the ids of the resources of this kind that have the title."""
        query = "SELECT id FROM documents WHERE sandbox = ? AND kind = ? AND title = ?"
        return [row[0] for row in self._run(query, kind, title)]

    def all(self, kind: str, owner: str | None = None) -> list[Json]:
        return [json.loads(row.text) for row in self.rows(kind, owner=owner)]

    def count(self, kind: str) -> int:
        return int(self._run("SELECT count(*) FROM documents WHERE sandbox = ? AND kind = ?", kind).fetchone()[0])

    def rows(
        self,
        kind: str,
        order: str = "updated",
        *,
        descending: bool = False,
        after: object = None,
        owner: str | None = None,
        summary: bool = False,
    ) -> Iterator[Row]:
        """Iterate over documents in the order of an index, reading only as far as the caller goes."""
        column = SORT_COLUMNS[order]
        direction, beyond = "ASC", ">"
        if descending:
            direction, beyond = "DESC", "<"
        text = "body"
        if summary:
            text = "json_object('$id', id, 'meta:altId', alt_id, 'version', version, 'title', title)"
        query = f"SELECT {column}, id, {text} FROM documents WHERE sandbox = ? AND kind = ?"
        values: list[object] = [kind]
        if owner is not None:
            query += " AND owner = ?"
            values.append(owner)
        if after is not None:
            query += f" AND {column} {beyond} ?"
            values.append(after)
        return map(Row._make, self._run(f"{query} ORDER BY {column} {direction}, id {direction}", *values))

    def put(
        self, kind: str, document_id: str, document: Json, *, owner: str | None = None, links: Iterable[str] = ()
    ) -> None:
        modified = as_object(document.get("meta:registryMetadata")).get("repo:lastModifiedDate")
        if not isinstance(modified, int) or not 0 < modified < 2**53:
            modified = self._next_moment(kind)
        alternative_id = None
        if kind in RESOURCE_KINDS:
            alternative_id = document.get("meta:altId")
        self._run(
            "INSERT OR REPLACE INTO documents VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            document_id,
            kind,
            alternative_id,
            str(document.get("title", "")),
            str(document.get("version", "")),
            modified,
            owner,
            dump(document),
        )
        self._run("DELETE FROM links WHERE sandbox = ? AND source = ?", document_id)
        for target in links:
            self._run("INSERT OR IGNORE INTO links VALUES (?, ?, ?)", document_id, target)
        self._parsed.clear()

    def put_resource(self, document: Json) -> None:
        owner = None
        if in_union(document):
            owner = self.class_of(document)
        self.put(document["meta:resourceType"], document["$id"], document, owner=owner, links=references(document))
        self._parsed[document["$id"]] = document

    def put_descriptor(self, descriptor: Json) -> None:
        destination = descriptor.get("xdm:destinationSchema")
        links = []
        if isinstance(destination, str):
            links.append(destination)
        self.put("descriptors", descriptor["@id"], descriptor, owner=descriptor["xdm:sourceSchema"], links=links)

    def put_standard(self, document: Json) -> None:
        self.put("standard", f"standard:{document['$id']}", document)

    def delete(self, document_id: str) -> None:
        self._run("DELETE FROM documents WHERE sandbox = ? AND id = ?", document_id)
        self._run("DELETE FROM links WHERE sandbox = ? AND source = ?", document_id)
        self._parsed.clear()

    def referrers(self, resource_id: str, *kinds: str) -> list[str]:
        """Return the ids of the documents of these kinds that point directly at a resource."""
        query = (
            "SELECT d.id, d.kind FROM links l INDEXED BY by_target CROSS JOIN documents d"
            " WHERE l.sandbox = ? AND l.target = ? AND d.sandbox = l.sandbox AND d.id = l.source"
        )
        return [source for source, kind in self._run(query, resource_id) if kind in kinds]

    def dependants(self, resource_id: str) -> list[Json]:
        """Return every resource that uses this one, directly or not, nearest first."""
        queue, seen = [resource_id], {resource_id}
        found = []
        for current in queue:
            for source in self.referrers(current, *RESOURCE_KINDS):
                if source not in seen:
                    seen.add(source)
                    queue.append(source)
                    found.append(self.resource(source) or {})
        return found

    def kind_of(self, reference: str) -> str | None:
        return (self.resource(reference) or {}).get("meta:resourceType")

    def class_of(self, schema: Json) -> str | None:
        parts = included(schema)
        for part in parts:
            if self.kind_of(part) == "classes":
                return part
        # A schema that was loaded verbatim may name a class that is not here.
        if schema.get("meta:class") in parts:
            return str(schema["meta:class"])
        return None

    def union_classes(self) -> list[str]:
        query = "SELECT DISTINCT owner FROM documents WHERE sandbox = ? AND kind = 'schemas' AND owner IS NOT NULL"
        return [row[0] for row in self._run(query)]

    def index_union_fields(self, schema_id: str, class_id: str, types: dict[str, str]) -> dict[str, str]:
        """Record a union member's field types, and return those that are new."""
        known = dict(self._run("SELECT path, type FROM union_fields WHERE sandbox = ? AND schema = ?", schema_id))
        fresh = {path: kind for path, kind in types.items() if known.get(path) != kind}
        self._connection.executemany(
            "DELETE FROM union_fields WHERE sandbox = ? AND schema = ? AND path = ?",
            [(self.name, schema_id, path) for path in known.keys() - types.keys()],
        )
        self._connection.executemany(
            "INSERT OR REPLACE INTO union_fields VALUES (?, ?, ?, ?, ?)",
            [(self.name, schema_id, path, class_id, kind) for path, kind in fresh.items()],
        )
        return fresh

    def union_conflict(self, class_id: str, path: str, kind: str) -> tuple[str, str] | None:
        """Find a member of the union that gives the path another type. Returns its id and that type."""
        # Two ranges use the index; != would read the row of every member.
        query = "SELECT schema, type FROM union_fields WHERE sandbox = ? AND class = ? AND path = ? AND type {} ?"
        for comparison in "<>":
            found = self._run(query.format(comparison), class_id, path, kind).fetchone()
            if found:
                return found[0], found[1]
        return None

    def sandbox_names(self) -> list[str]:
        """Return the names of the sandboxes that hold anything."""
        return [row[0] for row in self._connection.execute("SELECT DISTINCT sandbox FROM documents")]

    def type_of(self, name: str) -> str:
        """Return the type of any sandbox in the database."""
        return Sandbox(self._connection, name, self.tenant_id, self.library).type

    def clear(self) -> None:
        for table in ("documents", "links", "union_fields"):
            self._run(f"DELETE FROM {table} WHERE sandbox = ?")

    def _next_moment(self, kind: str) -> int:
        # Distinct moments keep undated documents in the order of their arrival, and their pages short.
        latest = self._run("SELECT max(updated) FROM documents WHERE sandbox = ? AND kind = ?", kind).fetchone()[0]
        return max(now(), int(latest or 0) + 1)

    def _run(self, query: str, *values: object) -> sqlite3.Cursor:
        return self._connection.execute(query, (self.name, *values))


class _CopiedStandard(Mapping[str, Json]):
    """The standard resources that were copied into a sandbox, by `$id`."""

    def __init__(self, sandbox: Sandbox, ids: list[str]) -> None:
        self._sandbox = sandbox
        self._ids = set(ids)

    def __contains__(self, resource_id: object) -> bool:
        return resource_id in self._ids

    def __getitem__(self, resource_id: str) -> Json:
        document = self._sandbox.get(f"standard:{resource_id}", "standard")
        if document is None:
            raise KeyError(resource_id)
        return document

    def __iter__(self) -> Iterator[str]:
        return iter(self._ids)

    def __len__(self) -> int:
        return len(self._ids)
