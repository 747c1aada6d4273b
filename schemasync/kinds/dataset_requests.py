"""Catalog's form of a dataset: the writes that we send, and how to tell from a listing that one has happened."""

from collections.abc import Mapping, Sequence
from typing import Any

from schemasync.kinds.interface import Request
from schemasync.model.fields import Json
from schemasync.model.refs import fold
from schemasync.xdm.layout import dig, listed
from schemasync.xdm.placeholders import is_placeholder

_CONTENT_TYPE = "application/vnd.adobe.xed+json;version=1"
_PROFILE = "unifiedProfile"
_IDENTITY = "unifiedIdentity"
_TEXT_PATHS = ("/name", "/description")
_TAG_PATHS = ("/tags", f"/tags/{_PROFILE}", f"/tags/{_IDENTITY}")


def name_of(document: Json) -> str:
    return str(document.get("name") or "").strip()


def schema_id(document: Json) -> str:
    """Return the id of a dataset's schema. Some have none."""
    return str(dig(document, ("schemaRef", "id")) or "")


def profile_flags(document: Json) -> tuple[bool, bool]:
    """Tell whether a dataset is enabled for Profile, and whether with upsert."""
    # aepp writes "enabled: true".
    entries = {str(entry).replace(" ", "").lower() for entry in listed(dig(document, ("tags", _PROFILE)))}
    enabled = "enabled:true" in entries
    return enabled, enabled and "isupsert:true" in entries


def profile_tags(upsert: bool) -> Json:
    tags = {_PROFILE: ["enabled:true"], _IDENTITY: ["enabled:true"]}
    if upsert:
        tags[_PROFILE].append("isUpsert:true")
    return tags


def create(texts: Mapping[str, str], schema: str, tags: Json) -> Request:
    body: Json = {**texts, "schemaRef": {"id": schema, "contentType": _CONTENT_TYPE}}
    if tags:
        body["tags"] = tags
    return Request("create", body)


def patch(document: Json, texts: Mapping[str, str], tags: Json) -> Request:
    """Set the texts that differ, and the tags unless Profile is on. Catalog's own tags stay."""
    current = document | {"name": name_of(document)}
    values: Json = {f"/{key}": text for key, text in texts.items() if current.get(key) != text}
    enabling = bool(tags) and not profile_flags(document)[0]
    if enabling and isinstance(document.get("tags"), dict):
        values |= {f"/tags/{key}": value for key, value in tags.items()}
    elif enabling:
        values["/tags"] = tags
    operations = [{"op": "add", "path": path, "value": value} for path, value in values.items()]
    return Request("patch", id=document["id"], patch=operations, detail="enable for Profile" if enabling else "")


def is_valid(request: Request) -> bool:
    if request.action == "create" and request.id is None and request.patch is None:
        body = request.body or {}
        return isinstance(body.get("name"), str) and isinstance(dig(body, ("schemaRef", "id")), str)
    if request.action != "patch" or not request.id or not request.patch or request.body is not None:
        return False
    if not all(map(_is_operation, request.patch)):
        return False
    return enables(request) or all(operation["path"] in _TEXT_PATHS for operation in request.patch)


def _is_operation(operation: Json) -> bool:
    if operation.keys() != {"op", "path", "value"} or operation["op"] != "add":
        return False
    if operation["path"] in _TEXT_PATHS:
        return isinstance(operation["value"], str)
    return operation["path"] in _TAG_PATHS and isinstance(operation["value"], dict | list)


def enables(request: Request) -> bool:
    return profile_flags(_written(request))[0]


def results(request: Request, documents: Sequence[Json]) -> list[Json]:
    """Keep the datasets that show the write as done."""
    return [document for document in _targets(request, documents) if _shows(request, document)]


def conflict(request: Request, documents: Sequence[Json]) -> str:
    """Say what someone else has done that keeps the write from being made as planned."""
    targets = _targets(request, documents)
    if request.id is None:
        # Until its schema's id is known, nothing can be said about a dataset that an earlier run may have made.
        is_known = not is_placeholder(schema_id(_written(request)))
        if is_known and targets and not results(request, targets):
            return "was created with another schema or other Profile settings"
    elif not targets:
        return "was deleted"
    elif enables(request) and profile_flags(targets[0]) not in ((False, False), profile_flags(_written(request))):
        return "was enabled for Profile with another upsert setting"
    return ""


def _targets(request: Request, documents: Sequence[Json]) -> list[Json]:
    if request.id is not None:
        return [document for document in documents if document["id"] == request.id]
    name = fold(name_of(_written(request)))
    return [document for document in documents if schema_id(document) and fold(name_of(document)) == name]


def _shows(request: Request, document: Json) -> bool:
    written = _written(request)
    has_flags = profile_flags(document) == profile_flags(written)
    if request.id is None:
        return has_flags and schema_id(document) == schema_id(written)
    has_texts = all(document.get(key) == value for key, value in written.items() if key != "tags")
    return has_texts and (has_flags or "tags" not in written)


def _written(request: Request) -> Json:
    """Return the keys that a write sets, in the form of a dataset."""
    keys: dict[str, Any] = dict(request.body or {})
    for operation in request.patch or ():
        key, _, tag = operation["path"].removeprefix("/").partition("/")
        keys[key] = {**keys.get(key, {}), tag: operation["value"]} if tag else operation["value"]
    return keys
