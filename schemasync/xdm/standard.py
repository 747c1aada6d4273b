"""Adobe's standard resources: as the registry serves them, or from a clone of adobe/xdm."""

from collections.abc import Callable, Mapping
from pathlib import Path

from schemasync.errors import ConfigError
from schemasync.model.fields import Field, Json
from schemasync.model.paths import dotted
from schemasync.model.refs import Kind, by_id
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.xdm.clone import Clone
from schemasync.xdm.fields import FieldReader
from schemasync.xdm.layout import MalformedError, definition, listed, refs_in
from schemasync.xdm.names import Dialect
from schemasync.xdm.standard_index import StandardEntry, entries_of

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
    """Standard resources, from the folder of a clone of adobe/xdm or from a mapping of `$id` to document."""

    #: What an error about one of its documents advises.
    remedy = "Clone adobe/xdm again."

    def __init__(self, source: Path | Mapping[str, Json]) -> None:
        self.documents: Mapping[str, Json] = Clone(source) if isinstance(source, Path) else source
        self._fields: dict[str, Field] = {}
        self._entries: Mapping[str, StandardEntry] | None = None

    def get(self, resource_id: str) -> Resource | None:
        document = self.documents.get(resource_id)
        try:
            return read_standard(document, self._inline) if document else None
        except MalformedError as error:
            raise ConfigError(f"Adobe's library: {resource_id}: {error}. {self.remedy}") from None

    def entries(self) -> Mapping[str, StandardEntry]:
        """Return the index of all resources, by `$id`."""
        if self._entries is None:
            self._entries = entries_of(self.documents)
        return self._entries

    def field_paths(self, resource_id: str) -> list[str]:
        """List a resource's resulting field paths, for searching. One that is malformed has none."""
        try:
            resource = read_standard(self.documents[resource_id], self._inline)
        except MalformedError:
            return []
        return [dotted(path) for path, _ in resource.root.named_fields()]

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
