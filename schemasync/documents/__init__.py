"""Files as plain data with line positions, and back. Knows nothing about XDM."""

from schemasync.documents.disk import find_files, inside, read_file, write_atomic
from schemasync.documents.editing import edit_documents
from schemasync.documents.names import Stems
from schemasync.documents.parsing import Document, parse
from schemasync.documents.scalars import Bare, typed
from schemasync.documents.yaml_writer import dump_yaml

__all__ = [
    "Bare",
    "Document",
    "Stems",
    "dump_yaml",
    "edit_documents",
    "find_files",
    "inside",
    "parse",
    "read_file",
    "typed",
    "write_atomic",
]
