"""`meta:xdmType`: the storage type that the registry derives from a field's JSON Schema."""

from schemasync.emulator.json_values import Json
from schemasync.emulator.registry.documents import nodes

INTEGER_RANGES = {
    "byte": (-128, 127),
    "short": (-32768, 32767),
    "int": (-2147483648, 2147483647),
    "long": (-9007199254740991, 9007199254740991),
}


def derive(node: Json) -> str:
    json_type = node.get("type")
    if json_type == "string" and node.get("format") in ("date", "date-time"):
        return str(node["format"])
    if json_type == "integer":
        return _integer_type(node.get("minimum"), node.get("maximum"))
    if json_type in ("string", "number", "boolean", "array"):
        return str(json_type)
    if node.get("meta:xdmType") == "map":
        return "map"
    return "object"


def storage_type(node: Json) -> str:
    """Return the node's `meta:xdmType`, or derive it for a document that was loaded without one."""
    return str(node.get("meta:xdmType") or derive(node))


def annotate(document: Json, *, standard: bool = False) -> None:
    """Add, in place, the keys that the registry adds at every level."""
    for _, node in nodes(document):
        if "$ref" in node:
            node["type"] = node["meta:xdmType"] = "object"
            continue
        if "properties" in node:
            node.setdefault("type", "object")
        if "type" not in node or (standard and "meta:xdmType" in node):
            continue
        if node["type"] == "integer" and not standard and "minimum" not in node and "maximum" not in node:
            node["minimum"], node["maximum"] = INTEGER_RANGES["int"]
        node["meta:xdmType"] = derive(node)


def _integer_type(minimum: object, maximum: object) -> str:
    if not isinstance(maximum, int | float):
        return "int"
    if maximum > INTEGER_RANGES["int"][1]:
        return "long"
    for name in ("byte", "short"):
        lowest, highest = INTEGER_RANGES[name]
        if isinstance(minimum, int | float) and lowest <= minimum and maximum <= highest:
            return name
    return "int"
