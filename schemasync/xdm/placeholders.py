"""Placeholders for the ids of resources that a plan has yet to create."""

from collections.abc import Callable
from typing import Any

from schemasync.model.refs import Ref
from schemasync.xdm.layout import COLLECTIONS

_PREFIX = "urn:schemasync:new/"
#: A placeholder under any other key is a user's text, and stays as it is.
_ID_KEYS = frozenset({"$ref", "meta:intendedToExtend", "xdm:sourceSchema", "xdm:destinationSchema", "schemaRef", "id"})


def placeholder(ref: Ref) -> str:
    return f"{_PREFIX}{COLLECTIONS[ref.kind]}/{ref.name.replace('%', '%25').replace('/', '%2F')}"


def is_placeholder(text: str) -> bool:
    return text.startswith(_PREFIX)


def substitute(value: Any, real_id: Callable[[str], str], key: str = "") -> Any:
    """Copy a body or patch, with each placeholder passed through `real_id`."""
    if isinstance(value, list):
        return [substitute(item, real_id, key) for item in value]
    if isinstance(value, dict):
        if key == "" and value.keys() == {"op", "path", "value"}:
            patched_key = str(value["path"]).removesuffix("/-").rsplit("/", 1)[-1]
            return value | {"value": substitute(value["value"], real_id, patched_key)}
        return {name: substitute(item, real_id, name) for name, item in value.items()}
    if key in _ID_KEYS and isinstance(value, str) and is_placeholder(value):
        return real_id(value)
    return value


def has_placeholders(value: Any) -> bool:
    return bool(substitute(value, lambda _: "") != value)
