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
    """The file's text once each document named by its index holds the given JSON data. None deletes a document."""
    text = decode(raw, name)
    documents = parse_text(normalise(text), name)
    if missing := sorted(changes.keys() - range(len(documents))):
        raise SchemasyncError(f"{name} has no document {missing[0] + 1}\n  It may have changed meanwhile; run again.")
    needed = {index: data for index, data in changes.items() if data is None or not holds(documents[index].data, data)}
    if needed:
        if is_json(name):
            text = _with_line_ends_of(text, _edit_json(normalise(text), documents[0].data, needed[0]))
        else:
            text = _edit_yaml(text, documents, needed)
        deleted = {index for index, data in needed.items() if data is None}
        wanted = [needed.get(each.index, each.data) for each in documents if each.index not in deleted]
        if not _reads_as(normalise(text), name, wanted):
            raise SchemasyncError(f"cannot edit {name} without changing its meaning\n  Make the change by hand.")
    return BOM + text if text and raw.startswith(codecs.BOM_UTF8) else text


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
    indent = re.search(r"\n([ \t]*+)\S", text.strip())
    body = json.dumps(
        in_old_order(old, new),
        indent=indent[1] if indent else None,
        separators=None if indent or '": ' in text else (",", ":"),
        ensure_ascii=text.isascii() and "\\u" in text,
    )
    return body + text[len(text.rstrip()) :]


def _edit_yaml(text: str, documents: list[Document], changes: Mapping[int, dict[str, Any] | None]) -> str:
    sections = split(text)
    by_line = {line: section for section in sections for line in section.lines}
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
