"""Adobe's example records: finding them, and turning them from the repository's notation into the served one."""

import json
import re

from schemasync.model.paths import ITEMS, VALUES
from schemasync.xdm.names import served_names


def examples(shared_data):
    """Yield each example's name, the id of its resource, and its content."""
    folder = shared_data / "xdm-examples" / "components"
    for path in sorted(folder.rglob("*.json")):
        name = path.relative_to(folder).as_posix()
        stem = re.sub(r"\.(example|invalid)\.\d+\.json$", "", name)
        # The examples of this field group have their subject after its name.
        stem = re.sub(r"(?<=factor-standard-fields)-.*", "", stem)
        schema = shared_data / "xdm" / "components" / f"{stem}.schema.json"
        yield name.removesuffix(".json"), json.loads(schema.read_bytes())["$id"], json.loads(path.read_bytes())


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


def without_undefined_keys(value, schemas, documents):
    """Drop the keys that Adobe's own documents do not define. This shares no code with our reading of them.

    `schemas` are the JSON Schemas that apply to the value, each with the id of its document.
    """
    parts = [part for node, base in schemas for part in _parts(node, base, documents)]
    if isinstance(value, list):
        items = [(node["items"], base) for node, base in parts if "items" in node]
        return [without_undefined_keys(item, items, documents) for item in value]
    named, others = {}, []
    for node, base in parts:
        for key, child in node.get("properties", {}).items():
            named.setdefault(_plain(key), []).append((child, base))
        if isinstance(node.get("additionalProperties"), dict):
            others.append((node["additionalProperties"], base))
    if not isinstance(value, dict) or not (named or others):
        return value
    kept = {}
    for key, item in value.items():
        below = named.get(_plain(key), others)
        if below:
            kept[key] = without_undefined_keys(item, below, documents)
    return kept


def _plain(key):
    return key.removeprefix("xdm:").replace("@", "_")


def _parts(node, base, documents):
    """Yield a schema and all that it refers to or is made of."""
    if not isinstance(node, dict):
        return
    yield node, base
    if "$ref" in node:
        resource_id, _, pointer = node["$ref"].partition("#")
        target = documents.get(resource_id or base, {})
        for key in filter(None, pointer.split("/")):
            target = target.get(key, {})
        yield from _parts(target, resource_id or base, documents)
    for keyword in ("allOf", "anyOf", "oneOf"):
        for part in node.get(keyword, []):
            yield from _parts(part, base, documents)
