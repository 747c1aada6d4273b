"""The ids that the registry defines, and what can be read from a single resource document."""

from collections.abc import Iterator

from schemasync.emulator.json_values import Json, as_list, as_object

NS = "https://ns.adobe.com"
RECORD = f"{NS}/xdm/data/record"
TIME_SERIES = f"{NS}/xdm/data/time-series"
AD_HOC = f"{NS}/xdm/data/adhoc"
RELATIONAL = f"{NS}/xdm/data/adhoc-v2"
BEHAVIORS = (RECORD, TIME_SERIES, AD_HOC)
JSON_LD_CONTEXT = f"{NS}/xdm/common/extensible#/definitions/@context"
TENANT_PLACEHOLDER = "<XDM_TENANTID_PLACEHOLDER>"
RESOURCE_KINDS = ("classes", "mixins", "datatypes", "schemas")
LIBRARY_VERSION = "1.57.1"


def alt_id(resource_id: str) -> str:
    path = resource_id.split("://")[-1].removeprefix("ns.adobe.com/")
    return "_" + path.replace("/", ".")


def in_union(document: Json) -> bool:
    return "union" in as_list(document.get("meta:immutableTags"))


def is_relational(document: Json) -> bool:
    return RELATIONAL in as_list(document.get("meta:extends"))


def is_ad_hoc(document: Json) -> bool:
    return AD_HOC in as_list(document.get("meta:extends")) or AD_HOC in included(document)


def behavior(document: Json) -> str | None:
    """Return the id of the behavior of a class or schema."""
    if is_relational(document):
        if document.get("meta:behaviorType") == "time-series":
            return TIME_SERIES
        return RECORD
    for parent in as_list(document.get("meta:extends")):
        if parent in BEHAVIORS:
            return str(parent)
    return None


def included(document: Json) -> list[str]:
    """Return the ids of the whole resources that `allOf` names."""
    refs = (as_object(entry).get("$ref") for entry in as_list(document.get("allOf")))
    return list(dict.fromkeys(ref for ref in refs if isinstance(ref, str) and "#" not in ref))


def nodes(node: Json, pointer: str = "") -> Iterator[tuple[str, Json]]:
    """Yield every JSON Schema node with its pointer. A field that is named like a keyword is still a field."""
    yield pointer, node
    for keyword in ("definitions", "properties"):
        if keyword in node:
            for name, child in as_object(node[keyword]).items():
                if isinstance(child, dict):
                    yield from nodes(child, f"{pointer}/{keyword}/{name}")
    for keyword in ("items", "additionalProperties"):
        if isinstance(node.get(keyword), dict):
            yield from nodes(node[keyword], f"{pointer}/{keyword}")
    if "allOf" in node:
        for index, child in enumerate(as_list(node["allOf"])):
            if isinstance(child, dict):
                yield from nodes(child, f"{pointer}/allOf/{index}")


def references(document: Json) -> list[str]:
    """Return the ids of the other resources that a document points at."""
    refs = (node.get("$ref") for _, node in nodes(document))
    return list(dict.fromkeys(ref.partition("#")[0] for ref in refs if isinstance(ref, str) and ref[:1] != "#"))
