"""Comments beside the fields of a short-form definition."""

from collections.abc import Mapping
from typing import Any

from schemasync.model.fields import Json
from schemasync.model.paths import TENANT, FieldPath
from schemasync.project.short_fields import CHILD_KEYS
from schemasync.syntax import Commented

#: A comment for each field's path. The empty path is the resource itself.
Comments = Mapping[FieldPath, str]


def with_field_comments(definition: Json, comments: Comments) -> Json:
    """Copy a definition, with each comment on the line of its field's type."""
    if not comments:
        return definition
    definition = dict(_copied(definition))
    for path, comment in comments.items():
        parent, key = _find(definition, _keys(definition["kind"], path))
        if isinstance(parent.get(key), dict):
            parent = parent[key]
            key = "ref" if "ref" in parent else "type"
        if isinstance(parent.get(key), str):
            parent[key] = Commented(parent[key], comment)
    return definition


def _copied(value: Any) -> Any:
    """Copy the mappings, also where an alias makes two fields share one."""
    if isinstance(value, dict):
        return {key: _copied(item) for key, item in value.items()}
    return value


def _keys(kind: str, path: FieldPath) -> list[str]:
    if not path:
        return ["title"]
    keys: list[str] = []
    for name in path:
        if name in CHILD_KEYS:
            keys.append(CHILD_KEYS[name])
        else:
            keys += ["fields", name]
    if kind not in ("class", "fieldgroup"):
        return keys
    if path[0] == TENANT and len(path) > 1:
        return keys[2:]
    return ["root_fields", *keys[1:]]


def _find(definition: Json, keys: list[str]) -> tuple[Json, str]:
    """Return the mapping that holds the last key, or an empty one if there is none."""
    node: Any = definition
    for key in keys[:-1]:
        node = node.get(key)
        if not isinstance(node, dict):
            return {}, keys[-1]
    return node, keys[-1]
