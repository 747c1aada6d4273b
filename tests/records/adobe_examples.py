"""Adobe's example records, turned from the repository's notation into the one that sandboxes use."""

import json
import re

from schemasync.model.paths import ITEMS, VALUES
from schemasync.xdm.names import served_names


def examples(shared_data):
    """Yield each example's name, the id of its resource, and its content."""
    folder = shared_data / "xdm-examples"
    for path in sorted(folder.rglob("*.json")):
        name = path.relative_to(folder).as_posix()
        schema = shared_data / "xdm" / re.sub(r"\.(example|invalid)(\.\w+)*\.json$", ".schema.json", name)
        resource_id = json.loads(schema.read_bytes())["$id"] if schema.is_file() else None
        yield name.removeprefix("components/"), resource_id, json.loads(path.read_bytes())


def served(value, field):
    """Rename the keys that stand for fields. A map's keys are data, and stay."""
    children = field.children if field else {}
    if isinstance(value, list):
        return [served(item, children.get(ITEMS)) for item in value]
    if not isinstance(value, dict):
        return value
    if field and field.type == "map":
        return {key: served(item, children.get(VALUES)) for key, item in value.items()}
    if field and not children:
        return value
    result = {}
    for key, item in value.items():
        path = served_names(key)
        _put(result, path, served(item, field and field.find(path)))
    return result


def _put(parent, path, value):
    for name in path[:-1]:
        parent = parent.setdefault(name, {})
    if isinstance(value, dict) and isinstance(parent.get(path[-1]), dict):
        for key, item in value.items():
            _put(parent[path[-1]], (key,), item)
    else:
        parent[path[-1]] = value
