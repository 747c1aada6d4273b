"""Adobe's standard resources: as the registry serves them, or from a clone of adobe/xdm."""

import json
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from schemasync.errors import ConfigError
from schemasync.model.fields import Field, Json
from schemasync.model.refs import Kind, by_id
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.xdm.fields import FieldReader
from schemasync.xdm.layout import MalformedError, definition, listed, refs_in
from schemasync.xdm.names import Dialect

_DIALECT = Dialect(aliases=())
_STATED_KINDS = {"classes": "class", "mixins": "fieldgroup", "datatypes": "datatype"}


def read_standard(document: Json, inline: Callable[[str], Field] = lambda _: Field("object")) -> Resource:
    """Read a standard resource with all of its resulting fields. A resolved reply needs no `inline`."""
    ancestors = tuple(by_id(str(ref)) for ref in [*listed(document.get("meta:extends")), *refs_in(document)])
    behavior = next((name for name, ref in BEHAVIORS.items() if ref in ancestors), None)
    shape = {key: value for key, value in document.items() if not key.startswith(("$", "meta:"))}
    shape.pop("version", None)
    shape.pop("imsOrg", None)
    return Resource(
        _kind_of(document, behavior),
        str(document.get("title") or document.get("$id")),
        FieldReader(document, _DIALECT, inline).read({"type": "object"} | shape, ()),
        classes=tuple(by_id(str(ref)) for ref in listed(document.get("meta:intendedToExtend"))),
        behavior=behavior,
        ancestors=ancestors,
    )


def _kind_of(document: Json, behavior: str | None) -> Kind:
    stated = str(document.get("meta:resourceType"))
    if stated in _STATED_KINDS:
        return _STATED_KINDS[stated]
    if "meta:intendedToExtend" in document:
        return "fieldgroup"
    return "class" if behavior else "datatype"


class Library:
    """A clone of adobe/xdm. A file's path says nothing about its `$id`, so all files are indexed."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._fields: dict[str, Field] = {}

    @cached_property
    def documents(self) -> dict[str, Json]:
        found = {}
        for part in ("components", "extensions", "schemas"):
            for path in sorted((self._folder / part).rglob("*.schema.json")):
                try:
                    document = json.loads(path.read_bytes())  # Not our strict reader: two of these files repeat a key.
                except (OSError, ValueError, RecursionError) as error:
                    raise ConfigError(f"{path} cannot be read ({error}). Clone adobe/xdm again.") from None
                if isinstance(document, dict) and isinstance(document.get("$id"), str):
                    found[document["$id"]] = document
        if not found:
            raise ConfigError(
                f"xdm_library: {self._folder} holds no components/**/*.schema.json. "
                "Point it at a clone of adobe/xdm, or remove the key."
            )
        return found

    def get(self, resource_id: str) -> Resource | None:
        document = self.documents.get(resource_id)
        try:
            return read_standard(document, self._inline) if document else None
        except MalformedError as error:
            raise ConfigError(f"xdm_library: {resource_id}: {error}. Clone adobe/xdm again.") from None

    def _inline(self, ref: str) -> Field:
        if ref not in self._fields:
            # Stands in while the reference is being read, so that a cycle in the clone ends.
            self._fields[ref] = Field("object")
            resource_id, _, fragment = ref.partition("#")
            document = self.documents.get(resource_id)
            if document:
                if fragment:
                    keys, node = definition(document, ref, ())
                    self._fields[ref] = FieldReader(document, _DIALECT, self._inline).read(node, keys)
                else:
                    self._fields[ref] = read_standard(document, self._inline).root
        return self._fields[ref]
