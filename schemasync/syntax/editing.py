"""Changing some documents of a file, and leaving the rest of its text alone."""

import codecs
import json
import re
from collections.abc import Mapping
from typing import Any

from schemasync.errors import InvalidFilesError, SchemasyncError
from schemasync.syntax.decoding import BOM, decode, normalise
from schemasync.syntax.matching import in_old_order
from schemasync.syntax.parsing import Document, is_json, parse_text
from schemasync.syntax.scalars import holds
from schemasync.syntax.sections import Section, join, split
from schemasync.syntax.yaml_writer import Writer


def edit_documents(raw: bytes, name: str, changes: Mapping[int, dict[str, Any] | None]) -> str:
    """Return the file's text with the given JSON data in each document named by index. None deletes a document."""
    text = decode(raw, name)
    documents = parse_text(normalise(text), name)
    missing = changes.keys() - range(len(documents))
    if missing:
        raise SchemasyncError(f"{name} has no document {min(missing) + 1}\n  It may have changed meanwhile; run again.")
    needed = {}
    for index, data in changes.items():
        if data is None or not holds(documents[index].data, data):
            needed[index] = data
    if needed:
        if is_json(name):
            text = _with_line_ends_of(text, _edit_json(normalise(text), documents[0].data, needed[0]))
        else:
            text = _edit_yaml(text, documents, needed)
        if not _reads_as(normalise(text), name, _expected_data(documents, needed)):
            raise SchemasyncError(f"cannot edit {name} without changing its meaning\n  Make the change by hand.")
    if text and raw.startswith(codecs.BOM_UTF8):
        return BOM + text
    return text


def _expected_data(documents: list[Document], changes: Mapping[int, dict[str, Any] | None]) -> list[Any]:
    expected = []
    for document in documents:
        if document.index not in changes:
            expected.append(document.data)
        elif changes[document.index] is not None:
            expected.append(changes[document.index])
    return expected


def _reads_as(text: str, name: str, wanted: list[Any]) -> bool:
    try:
        return holds([document.data for document in parse_text(text, name)], wanted)
    except InvalidFilesError:
        return False


def _with_line_ends_of(model: str, text: str) -> str:
    line_end = re.search(r"\r\n?|\n", model)
    return text.replace("\n", line_end[0]) if line_end else text


def _edit_json(text: str, old: Any, new: dict[str, Any] | None) -> str:
    if new is None:
        return ""
    indent = separators = None
    indented_line = re.search(r"\n([ \t]*+)\S", text.strip())
    if indented_line:
        indent = indented_line[1]
    elif '": ' not in text:
        separators = (",", ":")
    uses_escapes = text.isascii() and "\\u" in text
    body = json.dumps(in_old_order(old, new), indent=indent, separators=separators, ensure_ascii=uses_escapes)
    return body + text[len(text.rstrip()) :]


def _edit_yaml(text: str, documents: list[Document], changes: Mapping[int, dict[str, Any] | None]) -> str:
    sections = split(text)
    by_line: dict[int, Section] = {}
    for section in sections:
        by_line.update(dict.fromkeys(section.lines, section))
    for index, data in changes.items():
        section = by_line[documents[index].position().line]
        if data is None:
            section.deleted = True
        else:
            section.body = _with_line_ends_of(section.body + text, _edit_section(section, data))
    return join(sections)


def _edit_section(section: Section, data: dict[str, Any]) -> str:
    # Only an edit pays for importing ruamel.yaml.
    from schemasync.syntax.splicing import spliced

    old = normalise(section.body).lstrip(BOM)
    for candidate in spliced(old, data):
        if _reads_as(candidate, "edited.yaml", [data]):
            return candidate
    return section.heading() + Writer().document(data)
