"""Where a native document keeps things, and what kind of document it is."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from schemasync.errors import SchemasyncError
from schemasync.model.fields import Json
from schemasync.model.refs import NS, TENANT_ID, Kind, by_id
from schemasync.model.resources import BEHAVIORS
from schemasync.xdm.names import escape, unescape

#: The keys and list indexes that lead to a value in a document.
KeyPath = tuple[str | int, ...]

RELATIONAL_MARKER = f"{NS}/xdm/data/adhoc-v2"
AD_HOC = f"{NS}/xdm/data/adhoc"
#: Many resources include this JSON-LD context. It brings no field.
CONTEXT = f"{NS}/xdm/common/extensible#/definitions/@context"

COLLECTIONS: dict[Kind, str] = {
    "datatype": "datatypes",
    "class": "classes",
    "fieldgroup": "fieldgroups",
    "schema": "schemas",
    "relational": "schemas",
}
#: The key of a native document that holds each part of a resource, apart from its fields.
NATIVE_KEYS = {
    "title": "title",
    "class": "allOf",
    "include": "allOf",
    "behavior": "allOf",
    "classes": "meta:intendedToExtend",
    "profile": "meta:immutableTags",
}
PARTLY_HIDDEN = "has fields that access labels hide from this credential"
SHOW_HIDDEN = "In Adobe's Permissions, add those labels to the credential's role."
_CLASS_LIKE = re.compile(r"/classes/|/xdm/context/(profile|experienceevent|segmentdefinition)$")
_KINDS: dict[str, Kind] = {
    "datatypes": "datatype",
    "classes": "class",
    "mixins": "fieldgroup",
    "fieldgroups": "fieldgroup",
    "schemas": "schema",
}


class MalformedError(SchemasyncError):
    """A native document cannot be read; `keys` lead to the value at fault."""

    def __init__(
        self, message: str, keys: KeyPath = (), hint: str = "Correct the document, or export it again."
    ) -> None:
        super().__init__(message)
        self.hint = hint
        self.keys = keys


def listed(value: Any) -> list[Any]:
    """Return a value as a list, because XDM often takes one value or a list of them."""
    if isinstance(value, list):
        return value
    return [] if value is None else [value]


def dig(node: Any, keys: Iterable[str]) -> Any:
    """Return the value at a path of keys, or None where the path leaves objects."""
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def metadata_of(document: Json) -> Json:
    """Return who made a resource or descriptor, and when. Old replies have none."""
    metadata = document.get("meta:registryMetadata")
    return metadata if isinstance(metadata, dict) else {}


def refs_in(node: Json) -> list[str]:
    entries = (entry for entry in listed(node.get("allOf")) if isinstance(entry, dict))
    return [entry["$ref"] for entry in entries if isinstance(entry.get("$ref"), str)]


def is_ad_hoc(document: Json) -> bool:
    ancestors = [*listed(document.get("meta:extends")), *refs_in(document)]
    return RELATIONAL_MARKER not in ancestors and ("meta:datasetNamespace" in document or AD_HOC in ancestors)


def is_partly_hidden(document: Json) -> bool:
    """Tell whether access labels keep some of a resource's fields from this credential."""
    return document.get("meta:allFieldAccess") is False


def is_class_like(resource_id: str) -> bool:
    """Tell whether an id is surely a class's. Some of Adobe's classes have ids that do not show it."""
    return _CLASS_LIKE.search(resource_id) is not None


def kind_of(document: Json) -> Kind | None:
    """Return the kind that a tenant document states, or else the one that its shape shows."""
    if RELATIONAL_MARKER in listed(document.get("meta:extends")):
        return "relational"
    stated = str(document.get("meta:resourceType"))
    if stated in _KINDS:
        return _KINDS[stated]
    match = TENANT_ID.fullmatch(str(document.get("$id")))
    if match:
        return _KINDS[match["folder"]]
    if "title" not in document:
        return None
    if "meta:intendedToExtend" in document:
        return "fieldgroup"
    refs = refs_in(document)
    # Only a schema has a class or the union tag, and only a schema is not abstract.
    if "meta:class" in document or any(map(is_class_like, refs)):
        return "schema"
    if refs and (document.get("meta:abstract") is False or "union" in listed(document.get("meta:immutableTags"))):
        return "schema"
    if any(by_id(ref) in BEHAVIORS.values() or ref == AD_HOC for ref in refs):
        return "class"
    if any(document.get(key) for key in ("properties", "definitions", "items")):
        return "datatype" if "type" in document else None
    return "schema" if refs else None


def definition(document: Json, ref: str, origin: KeyPath) -> tuple[KeyPath, Json]:
    """Find the node that a `#/definitions/name` reference points at. `origin` is where the reference stands."""
    keys = tuple(map(unescape, ref.partition("#")[2].split("/")[1:]))
    node = dig(document, keys)
    if not isinstance(node, dict):
        raise MalformedError(f"$ref {ref} points at nothing in this document", origin)
    return keys, node


def local_parts(
    document: Json, keys: KeyPath, node: Json, outside: Callable[[KeyPath, Json], None] | None = None
) -> Iterator[tuple[KeyPath, Json]]:
    """Yield `node` and each node that its `allOf` pulls in from the same document. Other entries go to `outside`."""
    pending: list[tuple[KeyPath, Json, tuple[KeyPath, ...]]] = [(keys, node, ())]
    seen = set()
    while pending:
        keys, node, trail = pending.pop(0)
        if keys in trail:
            raise MalformedError("this $ref is part of a cycle", trail[-1])
        if keys in seen:
            continue
        seen.add(keys)
        yield keys, node
        entries = node.get("allOf", [])
        if not isinstance(entries, list):
            raise MalformedError("allOf must be a list", (*keys, "allOf"))
        for index, entry in enumerate(entries):
            entry_keys = (*keys, "allOf", index)
            if not isinstance(entry, dict) or not isinstance(entry.get("$ref", ""), str):
                raise MalformedError("an allOf entry must be an object, and its $ref text", entry_keys)
            ref = entry.get("$ref", "")
            if ref.startswith("#"):
                if not keys:
                    ref = _pointer_to_only_definition(document, ref)
                pending.append((*definition(document, ref, entry_keys), (*trail, keys)))
            elif not ref:
                pending.append((entry_keys, entry, (*trail, keys)))
            elif outside and ref != CONTEXT:
                outside(entry_keys, entry)


def _pointer_to_only_definition(document: Json, ref: str) -> str:
    """Point `ref` at the definition if there is just one. One of Adobe's example replies leaves it dangling."""
    definitions = document.get("definitions")
    if isinstance(definitions, dict) and len(definitions) == 1 and ref.count("/") == 2:
        return "#/definitions/" + escape(next(iter(definitions)))
    return ref
