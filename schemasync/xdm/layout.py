"""Where a native document keeps things, and what kind of document it is."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from schemasync.errors import SchemasyncError
from schemasync.model.fields import Json
from schemasync.model.resources import BEHAVIORS, NS, TENANT_ID, Kind
from schemasync.xdm.names import escape

Location = tuple[str | int, ...]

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
_KINDS: dict[str, Kind] = {
    "datatypes": "datatype",
    "classes": "class",
    "mixins": "fieldgroup",
    "fieldgroups": "fieldgroup",
    "schemas": "schema",
}


class MalformedError(SchemasyncError):
    """A native document cannot be read; `location` is the place in it."""

    def __init__(self, message: str, location: Location = ()) -> None:
        super().__init__(message)
        self.location = location


def listed(value: Any) -> list[Any]:
    """XDM often takes one value or a list of them."""
    return value if isinstance(value, list) else [] if value is None else [value]


def dig(node: Any, keys: Iterable[str]) -> Any:
    """The value at a path of keys, or None where the path leaves objects."""
    for key in keys:
        node = node.get(key) if isinstance(node, dict) else None
    return node


def metadata_of(document: Json) -> Json:
    """Who made a resource or descriptor, and when. Old replies have none."""
    metadata = document.get("meta:registryMetadata")
    return metadata if isinstance(metadata, dict) else {}


def refs_in(node: Json) -> list[str]:
    entries = (entry for entry in listed(node.get("allOf")) if isinstance(entry, dict))
    return [entry["$ref"] for entry in entries if isinstance(entry.get("$ref"), str)]


def is_ad_hoc(document: Json) -> bool:
    ancestors = [*listed(document.get("meta:extends")), *refs_in(document)]
    return RELATIONAL_MARKER not in ancestors and ("meta:datasetNamespace" in document or AD_HOC in ancestors)


def kind_of(document: Json) -> Kind | None:
    """The kind that a tenant document states, or else the one that its shape shows."""
    if RELATIONAL_MARKER in listed(document.get("meta:extends")):
        return "relational"
    match = TENANT_ID.fullmatch(str(document.get("$id")))
    if stated := _KINDS.get(str(document.get("meta:resourceType"))) or (match and _KINDS[match["folder"]]):
        return stated
    refs = refs_in(document)
    if "title" not in document:
        return None
    if "meta:intendedToExtend" in document:
        return "fieldgroup"
    if any(ref in BEHAVIORS.values() or ref == AD_HOC for ref in refs):
        return "class"
    if any(document.get(key) for key in ("properties", "definitions", "items")):
        return "datatype" if "type" in document else None
    return "schema" if refs else None


def definition(document: Json, ref: str, origin: Location) -> tuple[Location, Json]:
    """The node that a `#/definitions/name` reference points at."""
    keys = tuple(key.replace("~1", "/").replace("~0", "~") for key in ref.partition("#")[2].split("/")[1:])
    if not isinstance(node := dig(document, keys), dict):
        raise MalformedError(f"$ref {ref} points at nothing in this document", origin)
    return keys, node


def holders(
    document: Json, location: Location, node: Json, outside: Callable[[Location, Json], None] | None = None
) -> Iterator[tuple[Location, Json]]:
    """`node` and each node that its `allOf` pulls in from the same document. Other entries go to `outside`."""
    pending: list[tuple[Location, Json, tuple[Location, ...]]] = [(location, node, ())]
    seen = set()
    while pending:
        location, node, trail = pending.pop(0)
        if location in trail:
            raise MalformedError("this $ref is part of a cycle", trail[-1])
        if location in seen:
            continue
        seen.add(location)
        yield location, node
        entries = node.get("allOf", [])
        if not isinstance(entries, list):
            raise MalformedError("allOf must be a list", (*location, "allOf"))
        for index, entry in enumerate(entries):
            at = (*location, "allOf", index)
            if not isinstance(entry, dict) or not isinstance(ref := entry.get("$ref", ""), str):
                raise MalformedError("an allOf entry must be an object, and its $ref text", at)
            if ref.startswith("#"):
                pending.append((*definition(document, _mended(document, ref, location), at), (*trail, location)))
            elif not ref:
                pending.append((at, entry, (*trail, location)))
            elif outside and ref != CONTEXT:
                outside(at, entry)


def _mended(document: Json, ref: str, holder: Location) -> str:
    """One of Adobe's example replies renames the only definition's pointer, and leaves it dangling."""
    definitions = document.get("definitions")
    if holder == () and isinstance(definitions, dict) and len(definitions) == 1 and ref.count("/") == 2:
        return "#/definitions/" + escape(next(iter(definitions)))
    return ref
