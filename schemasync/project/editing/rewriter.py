"""Edits to the project's files, gathered first and written together."""

import json
import os
import re
from collections.abc import Hashable, Mapping
from dataclasses import replace
from difflib import unified_diff
from pathlib import Path
from typing import Any

from schemasync.errors import SchemasyncError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.model.refs import Ref, by_title
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.project.editing.blending import rebase
from schemasync.project.editing.comments import Comments, with_field_comments
from schemasync.project.editing.writable import reads_as
from schemasync.project.editor_schemas import DEFINITION_SCHEMA, modeline
from schemasync.project.loading import display_name
from schemasync.project.misplaced_keys import without_management_keys
from schemasync.project.native import unwrap
from schemasync.project.project import Project
from schemasync.project.short_form import write_short
from schemasync.project.sources import Item, Source
from schemasync.syntax import Commented, Document, Stems, dump_yaml, edit_documents, parse, typed, write_all
from schemasync.syntax.decoding import BOM, decode
from schemasync.xdm.descriptors import write_descriptor
from schemasync.xdm.layout import listed
from schemasync.xdm.names import Dialect
from schemasync.xdm.patches import build_patch

_FOLDERS = {
    "datatype": "datatypes",
    "class": "classes",
    "fieldgroup": "fieldgroups",
    "schema": "schemas",
    "relational": "relational",
    **{name: kind.folder for name, kind in EXTERNAL_KINDS.items()},
}
_REMOVED = object()


class Rewriter:
    """Gathers edits. `resources` is all that the files will hold, which decides how references are written.

    `standard_ids` has the id behind each `adobe:TITLE` in the files, so that such a spelling stays.
    """

    def __init__(
        self, project: Project, resources: Mapping[Ref, Resource], standard_ids: Mapping[Ref, Ref] | None = None
    ) -> None:
        self._standard_ids = standard_ids or {}
        #: The titles of standard resources, which are written as comments beside their ids.
        self.standard_titles: Mapping[Ref, str] = {}
        #: The comments to write beside the fields of each resource.
        self.comments: Mapping[Ref, Comments] = {}
        self._project = project
        self._resources = resources
        self._new: dict[Path, str] = {}
        self._edited: dict[Path, dict[int, Any]] = {}
        self._expected: dict[Path, dict[Hashable, Resource]] = {}
        self._stems: dict[Path, Stems] = {}

    def add(self, resource: Resource) -> str:
        """Give a resource a file of its own, and return the file's name."""
        path = self._free_path(self._project.folder / _FOLDERS[resource.kind], resource.title, ".yaml")
        schema = self._project.root / DEFINITION_SCHEMA
        head = modeline(Path(os.path.relpath(schema, path.parent))) if schema.is_file() else ""
        definition = write_short(resource, self._resources) | _new_previous_titles((), resource)
        definition = _with_comments(definition, {ref.name: title for ref, title in self.standard_titles.items()})
        definition = with_field_comments(definition, self.comments.get(resource.ref, {}))
        if resource.environments:
            definition["environments"] = list(resource.environments)
        if resource.absent:
            definition["absent"] = True
        self._new[path] = head + dump_yaml([definition])
        return display_name(path, self._project.root)

    def change(self, source: Source, stated: Resource, old: Resource, new: Resource) -> None:
        """Edit a definition so that it holds `new`. It says `stated`, which with all that it leaves open is `old`."""
        spellings = {self._standard_ids[ref]: ref for ref in stated.references() if ref in self._standard_ids}
        if spellings:
            old, new = (renamed(side, lambda ref: spellings.get(ref, ref)) for side in (old, new))
        if source.dialect:
            self._change_native(source, replace(source.dialect, known=self._resources), stated, new)
            return
        item = source.item
        if "required" in (item.data.get("extra") or {}) and new.kind == "schema":
            item = replace(item, data=_with_required_moved(item.data))
        plain = write_short(new, self._resources)
        written = {key: value for key, value in item.data.items() if key != "absent"}
        spelled = written if old.absent else rebase(written, write_short(old, self._resources), plain)
        own_keys = ("format", "previous_titles", "environments", "records")
        own = {key: item.data[key] for key in own_keys if key in item.data}
        data = spelled if self._reads_as(spelled, item.document, new) else plain | own
        data = with_field_comments(data, self.comments.get(new.ref, {}))
        self._put(item, data | _new_previous_titles(old.previous_titles, new))
        self._expected.setdefault(item.path, {})[_document_key(item.data)] = new

    def _reads_as(self, data: Json, document: Document, wanted: Resource) -> bool:
        try:
            return reads_as(data, document, wanted, self._resources)
        except SchemasyncError:
            return False

    def _change_native(self, source: Source, dialect: Dialect, old: Resource, new: Resource) -> None:
        data = source.item.data
        _, patched = build_patch(without_management_keys(data), replace(old, absent=False), new, dialect)
        kept = {key: data[key] for key in ("previous_titles", "ids", "environments", "records") if key in data}
        patched |= kept | _new_previous_titles(old.previous_titles, new)
        if patched != data:
            self._put(source.item, patched)
        removed = set()
        for key, item in source.descriptors.items():
            if old.descriptors.get(key) != new.descriptors.get(key):
                self._put(item, _REMOVED)
                removed.add(id(item))
        bodies = []
        for key, descriptor in new.descriptors.items():
            if key not in source.descriptors or id(source.descriptors[key]) in removed:
                bodies.append(write_descriptor(descriptor, new.ref, dialect))
        if bodies:
            path = self._free_path(source.item.path.parent, f"{new.title} descriptors", ".json")
            self._new[path] = json.dumps(bodies, indent=2, ensure_ascii=False) + "\n"

    def _put(self, item: Item, data: Any) -> None:
        documents, index = self._edited.setdefault(item.path, {}), item.document.index
        if not item.prefix:
            documents[index] = data
            return
        if index not in documents:
            documents[index] = typed(item.document.data)
        node = documents[index]
        for key in item.prefix[:-1]:
            node = node[key]
        node[item.prefix[-1]] = data

    def _free_path(self, folder: Path, title: str, suffix: str) -> Path:
        if folder not in self._stems:
            self._stems[folder] = Stems(path.stem for path in self._project.writable(folder).glob("*"))
        return folder / (self._stems[folder].new(title) + suffix)

    def write(self) -> None:
        """Write all the edits, or, if any file cannot be written, none."""
        write_all({path: text or None for path, text in self._texts().items()})

    def diff(self) -> str:
        """Show the edits as a unified diff, with paths from the project's folder."""
        lines: list[str] = []
        for path, text in sorted(self._texts().items()):
            name = display_name(path, self._project.root)
            raw = path.read_bytes() if path.exists() else b""
            old = decode(raw, name)
            if raw.startswith(BOM.encode()):
                old = BOM + old
            names = _diff_name(f"a/{name}", old), _diff_name(f"b/{name}", text)
            lines += unified_diff(_lines(old), _lines(text), *names, n=2)
        return "".join(line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines)

    def _texts(self) -> dict[Path, str]:
        """Build the new text of every file. An empty one means that the file goes."""
        texts = dict(self._new)
        for path, documents in self._edited.items():
            name = display_name(self._project.writable(path), self._project.root)
            changes = {index: None if data is _REMOVED else _pruned(data) for index, data in documents.items()}
            texts[path] = edit_documents(path.read_bytes(), name, changes)
            self._verify(parse(texts[path].encode(), name), self._expected.get(path, {}))
        return texts

    def _verify(self, documents: list[Document], expected: Mapping[Hashable, Resource]) -> None:
        for document in documents:
            for _, data in unwrap(document.data):
                if not isinstance(data, dict) or "kind" not in data:
                    continue
                wanted = expected.get(_document_key(data))
                if wanted and not self._reads_as(data, document, wanted):
                    message = f'{document.position()}: "{wanted.title}" cannot be edited in place.'
                    raise SchemasyncError(
                        f"{message} Nothing was written. Remove its definition and run the command again."
                    )


def _document_key(data: Json) -> Hashable:
    """Tell a file's definitions apart. Two may share a kind and a title if they share no environment."""
    environments = data.get("environments")
    names = environments if isinstance(environments, list) else [environments]
    return by_title(str(data["kind"]), str(data.get("title"))), *map(str, names)


def _with_comments(value: Any, comments: Mapping[str, str]) -> Any:
    """Put its comment beside each of these texts."""
    if not comments:
        return value
    if isinstance(value, dict):
        return {key: _with_comments(item, comments) for key, item in value.items()}
    if isinstance(value, list):
        return [_with_comments(item, comments) for item in value]
    if isinstance(value, str) and value in comments:
        return Commented(value, comments[value])
    return value


def _with_required_moved(data: Json) -> Json:
    """Move a schema's `extra.required` to `required`, where an edit of it would be written."""
    extra = dict(data["extra"])
    moved = data | {"required": [*listed(data.get("required")), *listed(extra.pop("required"))], "extra": extra}
    return {key: value for key, value in moved.items() if value or key not in ("required", "extra")}


def _new_previous_titles(known: tuple[str, ...], new: Resource) -> Json:
    if set(new.previous_titles) <= set(known):
        return {}
    return {"previous_titles": list(new.previous_titles)}


def _diff_name(name: str, text: str) -> str:
    """Name one side of a diff. `patch` takes a name with a space only in quotes."""
    if not text:
        return "/dev/null"
    return json.dumps(name, ensure_ascii=False) if " " in name else name


def _lines(text: str) -> list[str]:
    """Split at line feeds alone, as git does."""
    return re.findall(r"[^\n]*\n|[^\n]+", text)


def _pruned(data: Any) -> Any:
    """Drop the elements that are marked as removed."""
    if isinstance(data, list):
        return [_pruned(item) for item in data if item is not _REMOVED]
    if isinstance(data, dict):
        return {key: _pruned(value) for key, value in data.items()}
    return data
