"""Ids that do not exist yet."""

from collections.abc import Callable
from typing import Any

from schemasync.model.resources import Kind
from schemasync.xdm.layout import COLLECTIONS

_PREFIX = "urn:schemasync:new/"
#: A symbol anywhere else is a user's text, and stays as it is.
_ID_KEYS = frozenset({"$ref", "meta:intendedToExtend", "xdm:sourceSchema", "xdm:destinationSchema", "schemaRef", "id"})


def symbol(kind: Kind, title: str) -> str:
    return f"{_PREFIX}{COLLECTIONS[kind]}/{title.replace('%', '%25').replace('/', '%2F')}"


def is_symbol(ref: str) -> bool:
    return ref.startswith(_PREFIX)


def substitute(value: Any, real: Callable[[str], str], key: str = "") -> Any:
    """A copy of a body or patch in which each symbol is replaced."""
    if isinstance(value, list):
        return [substitute(item, real, key) for item in value]
    if isinstance(value, dict):
        if key == "" and value.keys() == {"op", "path", "value"}:
            patched_key = str(value["path"]).removesuffix("/-").rsplit("/", 1)[-1]
            return value | {"value": substitute(value["value"], real, patched_key)}
        return {name: substitute(item, real, name) for name, item in value.items()}
    return real(value) if key in _ID_KEYS and isinstance(value, str) and is_symbol(value) else value


def symbols_in(value: Any) -> list[str]:
    found: list[str] = []

    def record(ref: str) -> str:
        found.append(ref)
        return ref

    substitute(value, record)
    return found
