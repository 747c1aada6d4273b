"""Edits to the project's files, gathered first and written together."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from schemasync.errors import SchemasyncError
from schemasync.model.fields import Json
from schemasync.model.resources import Kind, Resource
from schemasync.project.loading import display_name
from schemasync.project.native import unwrap
from schemasync.project.project import Project
from schemasync.project.short_form import write_short
from schemasync.project.sources import Place, Source
from schemasync.syntax import Document, Stems, dump_yaml, edit_documents, parse, typed, write_atomic
from schemasync.workflows.pulling.blending import rebase
from schemasync.workflows.pulling.selection import reads_as
from schemasync.workflows.starting import DEFINITION_SCHEMA, modeline
from schemasync.xdm.descriptors import write_descriptor
from schemasync.xdm.names import Dialect
from schemasync.xdm.patches import build_patch

_FOLDERS: dict[Kind, str] = {
    "datatype": "datatypes",
    "class": "classes",
    "fieldgroup": "fieldgroups",
    "schema": "schemas",
    "relational": "relational",
    "mapper": "mappers",
}
_REMOVED = object()


class Rewriter:
    """`resources` is the model that the files will hold, which tells what a relationship implies."""

    def __init__(self, project: Project, resources: Mapping[str, Resource]) -> None:
        self._project = project
        self._resources = resources
        self._new: dict[Path, str] = {}
        self._edited: dict[Path, dict[int, Any]] = {}
        self._expected: dict[Path, dict[str, Resource]] = {}
        self._stems: dict[Path, Stems] = {}

    def add(self, resource: Resource) -> str:
        """Returns the new file's name."""
        path = self._free_path(self._project.folder / _FOLDERS[resource.kind], resource.title, ".yaml")
        schema = self._project.root / DEFINITION_SCHEMA
        head = modeline(Path(os.path.relpath(schema, path.parent))) if schema.is_file() else ""
        self._new[path] = head + dump_yaml([write_short(resource, self._resources)])
        return display_name(path, self._project.root)

    def change(self, source: Source, old: Resource, new: Resource) -> None:
        """`old` is what the source holds now."""
        if source.dialect:
            self._change_native(source, source.dialect, old, new)
            return
        place = source.place
        plain = write_short(new, self._resources)
        written = {key: value for key, value in place.data.items() if key != "absent"}
        spelled = written if old.absent else rebase(written, write_short(old, self._resources), plain)
        own = {key: place.data[key] for key in ("format", "previous_titles") if key in place.data}
        self._put(place, spelled if self._reads_as(spelled, place.document, new) else plain | own)
        self._expected.setdefault(place.path, {})[new.title] = new

    def _reads_as(self, data: Json, document: Document, wanted: Resource) -> bool:
        try:
            return reads_as(data, document, wanted, self._resources)
        except SchemasyncError:
            return False

    def _change_native(self, source: Source, dialect: Dialect, old: Resource, new: Resource) -> None:
        operations, patched = build_patch(source.place.data, old, new, dialect)
        if operations:
            self._put(source.place, patched)
        stale = [source.descriptors[key] for key in old.descriptors if old.descriptors[key] != new.descriptors.get(key)]
        for place in stale:
            self._put(place, _REMOVED)
        staying = {key for key, place in source.descriptors.items() if not any(place is other for other in stale)}
        if bodies := [
            write_descriptor(d, new.title, dialect) for key, d in new.descriptors.items() if key not in staying
        ]:
            path = self._free_path(source.place.path.parent, f"{new.title} descriptors", ".json")
            self._new[path] = json.dumps(bodies, indent=2, ensure_ascii=False) + "\n"

    def _put(self, place: Place, data: Any) -> None:
        documents, index = self._edited.setdefault(place.path, {}), place.document.index
        if not place.prefix:
            documents[index] = data
            return
        if index not in documents:
            documents[index] = typed(place.document.data)
        node = documents[index]
        for key in place.prefix[:-1]:
            node = node[key]
        node[place.prefix[-1]] = data

    def _free_path(self, folder: Path, title: str, suffix: str) -> Path:
        if folder not in self._stems:
            self._stems[folder] = Stems(path.stem for path in folder.glob("*"))
        return self._project.writable(folder / (self._stems[folder].new(title) + suffix))

    def write(self) -> None:
        """Every text is ready before the first file is replaced."""
        texts = dict(self._new)
        for path, documents in self._edited.items():
            name = display_name(self._project.writable(path), self._project.root)
            changes = {index: None if data is _REMOVED else _pruned(data) for index, data in documents.items()}
            texts[path] = edit_documents(path.read_bytes(), name, changes)
            self._verify(parse(texts[path].encode(), name), self._expected.get(path, {}))
        for path, text in texts.items():
            if text:
                write_atomic(path, text)
            else:
                path.unlink()

    def _verify(self, documents: list[Document], expected: Mapping[str, Resource]) -> None:
        for document in documents:
            for _, data in unwrap(document.data):
                wanted = expected.get(str(data.get("title"))) if isinstance(data, dict) and "kind" in data else None
                if wanted and not self._reads_as(data, document, wanted):
                    message = f'{document.position()}: "{wanted.title}" cannot be edited in place.'
                    raise SchemasyncError(f"{message} Nothing was written. Remove its definition and pull again.")


def _pruned(data: Any) -> Any:
    if isinstance(data, list):
        return [_pruned(item) for item in data if item is not _REMOVED]
    return {key: _pruned(value) for key, value in data.items()} if isinstance(data, dict) else data
