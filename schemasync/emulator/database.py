"""The SQLite file: its format, its tenant id and its transactions."""

import re
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from schemasync.errors import ConfigError

FORMAT = 1
APPLICATION_ID = 0x58444D45  # "XDME"
DEFAULT_TENANT = "acme"
BUSY_SECONDS = 60

# `owner` is what a document belongs to: the schema of a descriptor or dataset, the dataset of a batch, the resource
# of an audit entry, the class of a schema that is in a union. `body` is last so that SQLite can skip it.
TABLES = """
CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE documents (
    sandbox TEXT NOT NULL, id TEXT NOT NULL, kind TEXT NOT NULL, alt_id TEXT, title TEXT, version TEXT,
    updated INTEGER NOT NULL, owner TEXT, body TEXT NOT NULL, PRIMARY KEY (sandbox, id)
);
CREATE INDEX by_alt_id ON documents (sandbox, alt_id);
CREATE INDEX by_title ON documents (sandbox, kind, title, id);
CREATE INDEX by_updated ON documents (sandbox, kind, updated, id);
CREATE INDEX by_owner ON documents (sandbox, kind, owner, updated, id);
CREATE TABLE links (sandbox TEXT, source TEXT, target TEXT, PRIMARY KEY (sandbox, source, target)) WITHOUT ROWID;
CREATE INDEX by_target ON links (sandbox, target);
CREATE TABLE union_fields (
    sandbox TEXT, schema TEXT, path TEXT, class TEXT, type TEXT, PRIMARY KEY (sandbox, schema, path)
) WITHOUT ROWID;
CREATE INDEX by_path ON union_fields (sandbox, class, path, type)
"""


def check_tenant_id(tenant_id: str | None) -> None:
    if tenant_id is not None and not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_]*", tenant_id):
        raise ConfigError(f"{tenant_id!r} is not a tenant id. Use letters and digits, without a leading '_'.")


class Database:
    """One connection, used by one thread at a time. SQLite's own locks keep processes apart."""

    def __init__(self, path: Path | None, tenant_id: str | None) -> None:
        check_tenant_id(tenant_id)
        self._name = str(path or ":memory:")
        self._lock = threading.Lock()
        try:
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._connection = sqlite3.connect(
                self._name, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False
            )
        except (OSError, sqlite3.Error) as error:
            raise ConfigError(f"{path}: cannot open the emulator's database: {error}") from error
        try:
            self.tenant_id = self._open(tenant_id)
        except BaseException:
            self._connection.close()
            raise

    @contextmanager
    def transaction(self, *, write: bool) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                try:
                    yield self._connection
                    self._connection.commit()
                finally:
                    self._connection.rollback()
            except sqlite3.Error as error:
                if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_NOTADB:
                    raise self._not_our_database() from error
                raise ConfigError(f"{self._name}: cannot use the emulator's database: {error}") from error

    def close(self) -> None:
        with self._lock:
            self._connection.close()

    def _open(self, tenant_id: str | None) -> str:
        with self.transaction(write=True) as connection:
            owner = connection.execute("PRAGMA application_id").fetchone()[0]
            if not owner and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                for statement in TABLES.split(";"):
                    connection.execute(statement)
                connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
                connection.execute(f"PRAGMA user_version = {FORMAT}")
                connection.execute("INSERT INTO settings VALUES ('tenant', ?)", (tenant_id or DEFAULT_TENANT,))
            elif owner != APPLICATION_ID:
                raise self._not_our_database()
            version = connection.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT:
                raise ConfigError(
                    f"{self._name}: the database has format {version}, and this schemasync reads format {FORMAT}. "
                    "Upgrade schemasync, or choose another file."
                )
            stored: str = connection.execute("SELECT value FROM settings WHERE name = 'tenant'").fetchone()[0]
        if tenant_id not in (None, stored):
            raise ConfigError(
                f"{self._name}: the database belongs to tenant {stored!r}, not {tenant_id!r}. "
                "Leave the tenant id out, or choose another file."
            )
        self._use_write_ahead_log()
        return stored

    def _use_write_ahead_log(self) -> None:
        # SQLite does not wait for another process here. Failing is harmless: the default journal is only slower.
        for _ in range(20):
            with suppress(sqlite3.OperationalError):
                self._connection.execute("PRAGMA journal_mode = WAL")
                self._connection.execute("PRAGMA synchronous = NORMAL")
                return
            time.sleep(0.01)

    def _not_our_database(self) -> ConfigError:
        return ConfigError(f"{self._name}: this is not a database of the schemasync emulator. Choose another file.")
