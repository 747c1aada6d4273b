"""SQL scripts, as databases dump them, read into relational schemas."""

from schemasync.importing.sql.reader import read_sql

__all__ = ["read_sql"]
