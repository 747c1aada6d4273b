"""Between standard notation (`xdm:sku`, `repo:createDate`) and the served form (`sku`, `_repo.createDate`)."""

import re
from collections.abc import Callable, Iterator

from schemasync.emulator.json_values import Json, as_list, as_object, without_keys

_PROPERTY_STEP = re.compile(r"/properties/([^/]+)")
_UNSERVED = ("meta:license", "meta:titleId", "meta:descriptionId")


def served_path(name: str) -> list[str]:
    """Return the path at which the registry serves a field with this name in standard notation."""
    if name.startswith("@"):
        return ["_" + name[1:]]
    if "://" in name:
        host, *steps = name.partition("://")[2].split("/")
        if host != "ns.adobe.com":
            steps = [*host.split("."), *steps]
    else:
        steps = name.split(":")
    if len(steps) > 1 and steps[0] == "xdm":
        del steps[0]
    if len(steps) > 1:
        return ["_" + steps[0], *steps[1:]]
    return steps or [name]


def to_served(node: Json) -> Json:
    result = rebuild(node, to_served)
    for key in _UNSERVED:
        result.pop(key, None)
    if isinstance(node.get("$ref"), str):
        result["$ref"] = _PROPERTY_STEP.sub(_served_steps, node["$ref"])
    if isinstance(node.get("required"), list):
        result["required"] = list(dict.fromkeys(served_path(str(name))[0] for name in node["required"]))
    if "properties" in result:
        fields, result["properties"] = as_object(result["properties"]), {}
        for name, field in fields.items():
            *parents, leaf = served_path(name)
            siblings = result["properties"]
            for parent in parents:
                parent_field = siblings.setdefault(parent, {"type": "object", "meta:xedConverted": True})
                siblings = parent_field.setdefault("properties", {})
            siblings[leaf] = {**siblings.get(leaf, {}), **as_object(field), "meta:xdmField": name}
    return result


def _served_steps(step: re.Match[str]) -> str:
    """Let a step of a reference follow the property that it points at to its served name."""
    return "".join(f"/properties/{name}" for name in served_path(step[1]))


def to_standard(node: Json) -> Json:
    """Give standard fields their names in standard notation. Tenant fields stay as they were written."""
    result = rebuild(node, to_standard)
    fields = as_object(result.get("properties"))
    if fields:
        result["properties"] = dict(_standard_fields(fields))
        if "required" in node:
            result["required"] = [standard_name(fields, name) for name in as_list(node["required"])]
    return result


def standard_name(fields: Json, name: object) -> str:
    return str(as_object(fields.get(str(name))).get("meta:xdmField", name))


def without_text(node: Json) -> Json:
    return without_keys(rebuild(node, without_text), "title", "description")


def rebuild(node: Json, convert: Callable[[Json], Json]) -> Json:
    """Copy a node, converting each of its child nodes."""
    result = dict(node)
    for keyword in ("definitions", "properties"):
        if isinstance(node.get(keyword), dict):
            result[keyword] = {name: convert(as_object(child)) for name, child in node[keyword].items()}
    for keyword in ("items", "additionalProperties"):
        if isinstance(node.get(keyword), dict):
            result[keyword] = convert(node[keyword])
    for keyword in ("allOf", "oneOf"):
        if isinstance(node.get(keyword), list):
            result[keyword] = [convert(as_object(child)) for child in node[keyword]]
    return result


def _standard_fields(fields: Json) -> Iterator[tuple[str, Json]]:
    for name, field in fields.items():
        if field.get("meta:xedConverted"):
            yield from as_object(field.get("properties")).items()
        else:
            yield standard_name(fields, name), without_keys(field, "meta:xdmField")
