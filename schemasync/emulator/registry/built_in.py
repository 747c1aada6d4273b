"""The built-in standard resources: minimal stand-ins of our own, expanded from the outlines in standard.json."""

import json
from importlib.resources import files

from schemasync.emulator.json_values import Json
from schemasync.emulator.registry.documents import NS

_FORMATS = ("date", "date-time", "email", "uri", "uri-reference")


def built_in_documents() -> dict[str, Json]:
    """Return the stand-ins by id, in standard notation."""
    outlines = json.loads(files(__package__).joinpath("standard.json").read_bytes())
    return {_full_id(name): _resource(name, outline) for name, outline in outlines.items()}


def _full_id(name: str) -> str:
    if "://" in name:
        return name
    return f"{NS}/xdm/{name}"


def _resource(name: str, outline: Json) -> Json:
    parents = [_full_id(parent) for parent in outline.get("includes", [])]
    definition = name.rpartition("/")[2]
    document = {
        "$id": _full_id(name),
        "$schema": "http://json-schema.org/draft-06/schema#",
        "title": outline["title"],
        "type": "object",
        "description": "",
        "definitions": {definition: _object(outline["fields"])},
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
    """Expand a type or format, a data type's id, [items], {"fields": ...}, {"map": values} or plain JSON Schema."""
    if isinstance(outline, list):
        return {"type": "array", "items": _field(outline[0])}
    if isinstance(outline, str):
        if "/" in outline:
            return {"$ref": _full_id(outline)}
        if outline in _FORMATS:
            return {"type": "string", "format": outline}
        return {"type": outline}
    if "map" in outline:
        return {"type": "object", "meta:xdmType": "map", "additionalProperties": _field(outline["map"])}
    if "fields" in outline:
        return _object(outline["fields"])
    return {"type": "string", **outline}


def _object(outlines: Json) -> Json:
    fields = {}
    for name, outline in outlines.items():
        prefixed = name
        if ":" not in name and not name.startswith("@"):
            prefixed = f"xdm:{name}"
        fields[prefixed] = {"title": name.rpartition(":")[2], **_field(outline)}
    return {"type": "object", "properties": fields}
