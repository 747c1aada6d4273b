"""The global container: a few built-in standard resources, or a clone of adobe/xdm on top of them."""

import hashlib
import json
from functools import cached_property, lru_cache
from importlib.resources import files
from pathlib import Path

from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry.documents import BEHAVIORS, LIBRARY_VERSION, NS, alt_id, included
from schemasync.emulator.registry.notation import to_served
from schemasync.emulator.registry.storage_types import annotate
from schemasync.errors import ConfigError

_RELEASED = 1_735_689_600_000
_FORMATS = ("date", "date-time", "email", "uri", "uri-reference")


class Library:
    """Files are read on first use, and each is converted when it is first asked for."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._served: dict[str, Json] = {}
        self.resolved: dict[str, Json] = {}
        """Field trees by `$ref`, kept for the resolver: standard resources never change."""

    def get(self, reference: str) -> Json | None:
        resource_id = self._ids.get(reference)
        if resource_id is None:
            return None
        if resource_id not in self._served:
            self._served[resource_id] = self._serve(resource_id)
        return self._served[resource_id]

    def __contains__(self, reference: str) -> bool:
        return reference in self._ids

    def all(self, kind: str) -> list[Json]:
        return [document for key in self._sources if self._kind(key) == kind and (document := self.get(key))]

    @cached_property
    def _sources(self) -> dict[str, Json]:
        outlines = json.loads(files(__package__).joinpath("standard.json").read_bytes())
        sources = {_full_id(name): _from_outline(name, outline) for name, outline in outlines.items()}
        if self._folder:
            for part in ("components", "extensions"):
                documents = map(_read, sorted((self._folder / part).rglob("*.schema.json")))
                sources.update((document["$id"], document) for document in documents)
        return sources

    @cached_property
    def _ids(self) -> dict[str, str]:
        return {name: key for key in self._sources for name in (key, alt_id(key))}

    def _kind(self, resource_id: str) -> str:
        source = self._sources[resource_id]
        if resource_id in BEHAVIORS:
            return "behaviors"
        if any(parent in BEHAVIORS for parent in (*as_list(source.get("meta:extends")), *included(source))):
            return "classes"
        return "mixins" if "meta:intendedToExtend" in source else "datatypes"

    def _serve(self, resource_id: str) -> Json:
        digest = hashlib.sha256(resource_id.encode()).hexdigest()
        moment = _RELEASED + int(digest[:6], 16)
        document = {
            "$id": resource_id,
            "meta:altId": alt_id(resource_id),
            "meta:resourceType": self._kind(resource_id),
            "version": LIBRARY_VERSION,
            **to_served(self._sources[resource_id]),
            "meta:containerId": "global",
            "meta:registryMetadata": {
                "repo:createdDate": moment,
                "repo:lastModifiedDate": moment,
                "eTag": digest,
                "meta:globalLibVersion": LIBRARY_VERSION,
            },
        }
        annotate(document, standard=True)
        return document


def open_library(folder: Path | None) -> Library:
    if folder and not (folder / "components").is_dir():
        raise ConfigError(f"{folder}: this has no components folder. Name a clone of https://github.com/adobe/xdm.")
    return _shared_library(folder.resolve() if folder else None)


@lru_cache(maxsize=4)
def _shared_library(folder: Path | None) -> Library:
    return Library(folder)


def _read(path: Path) -> Json:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise ConfigError(f"{path}: cannot read this file of the XDM library: {error}") from error
    if not isinstance(document, dict) or not isinstance(document.get("$id"), str):
        raise ConfigError(f"{path}: this file of the XDM library has no $id.")
    return document


def _full_id(name: str) -> str:
    return name if "://" in name else f"{NS}/xdm/{name}"


def _from_outline(name: str, outline: Json) -> Json:
    """Expand an entry of standard.json into standard notation."""
    parents = [_full_id(parent) for parent in outline.get("includes", [])]
    definition = name.rpartition("/")[2]
    document = {
        "$id": _full_id(name),
        "$schema": "http://json-schema.org/draft-06/schema#",
        "title": outline["title"],
        "type": "object",
        "description": "",
        "definitions": {definition: _field({"fields": outline["fields"]})},
        "allOf": [{"$ref": ref} for ref in (*parents, f"#/definitions/{definition}")],
        "meta:extensible": True,
        "meta:abstract": True,
        "meta:status": "stable",
    }
    if parents:
        document["meta:extends"] = parents
    if "for" in outline:
        document["meta:intendedToExtend"] = [_full_id(target) for target in outline["for"]]
    if "required" in outline:
        document["required"] = outline["required"]
    return document


def _field(outline: str | list[str] | Json) -> Json:
    """A type or format, the id of a data type, [items], {"fields": ...}, {"map": values}, or plain JSON Schema."""
    if isinstance(outline, list):
        return {"type": "array", "items": _field(outline[0])}
    if isinstance(outline, str):
        if "/" in outline:
            return {"$ref": _full_id(outline)}
        return {"type": "string", "format": outline} if outline in _FORMATS else {"type": outline}
    if "map" in outline:
        return {"type": "object", "meta:xdmType": "map", "additionalProperties": _field(outline["map"])}
    if "fields" not in outline:
        return {"type": "string", **outline}
    fields = {
        name if ":" in name or name[0] == "@" else f"xdm:{name}": {"title": name.split(":")[-1], **_field(field)}
        for name, field in outline["fields"].items()
    }
    return {"type": "object", "properties": fields}
