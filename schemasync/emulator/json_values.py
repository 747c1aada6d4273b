"""Helpers for JSON values whose shape has not been checked."""

import json
import secrets
from collections.abc import Iterable
from typing import Any

Json = dict[str, Any]


def dump(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def new_hex(digits: int) -> str:
    return secrets.token_hex(digits // 2)


def as_list(value: object) -> list[Any]:
    """Return the values of a key that may hold none, one or an array of them."""
    if value is None:
        return []
    if isinstance(value, list):
        return value
    return [value]


def as_object(value: object) -> Json:
    """Return the value if it is an object, and an empty object otherwise."""
    if isinstance(value, dict):
        return value
    return {}


def only_keys(document: Json, keys: Iterable[str]) -> Json:
    return {key: document[key] for key in keys if key in document}


def without_keys(document: Json, *keys: str) -> Json:
    return {key: value for key, value in document.items() if key not in keys}
