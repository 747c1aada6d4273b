"""Files as plain data with line positions, and back. Knows nothing about XDM."""

from schemasync.syntax.disk import find_files, inside, read_file
from schemasync.syntax.editing import edit_documents
from schemasync.syntax.names import Stems
from schemasync.syntax.parsing import Document, parse
from schemasync.syntax.scalars import Bare, Commented, typed
from schemasync.syntax.writing import write_all, write_atomic
from schemasync.syntax.yaml_writer import dump_yaml

__all__ = [
    "Bare",
    "Commented",
    "Document",
    "Stems",
    "dump_yaml",
    "edit_documents",
    "find_files",
    "inside",
    "parse",
    "read_file",
    "typed",
    "write_all",
    "write_atomic",
]
