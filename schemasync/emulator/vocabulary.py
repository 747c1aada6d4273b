"""The registry's fixed names, and questions that a document can answer by itself."""

import json
import secrets
from collections.abc import Iterator
from typing import Any

Json = dict[str, Any]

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


def dump(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def new_hex(digits: int) -> str:
    return secrets.token_hex(digits // 2)


def alt_id(resource_id: str) -> str:
    path = resource_id.split("://")[-1].removeprefix("ns.adobe.com/")
    return "_" + path.replace("/", ".")


def as_list(value: object) -> list[Any]:
    """Several keys hold one value or an array of them."""
    if value is None:
        return []
    return value if isinstance(value, list) else [value]


def as_object(value: object) -> Json:
    return value if isinstance(value, dict) else {}


def in_union(document: Json) -> bool:
    return "union" in as_list(document.get("meta:immutableTags"))


def is_relational(document: Json) -> bool:
    return RELATIONAL in as_list(document.get("meta:extends"))


def is_ad_hoc(document: Json) -> bool:
    return AD_HOC in as_list(document.get("meta:extends")) or AD_HOC in included(document)


def behavior(document: Json) -> str | None:
    if is_relational(document):
        return TIME_SERIES if document.get("meta:behaviorType") == "time-series" else RECORD
    return next((name for name in as_list(document.get("meta:extends")) if name in BEHAVIORS), None)


def included(document: Json) -> list[str]:
    """The whole resources that `allOf` names."""
    refs = (as_object(entry).get("$ref") for entry in as_list(document.get("allOf")))
    return list(dict.fromkeys(ref for ref in refs if isinstance(ref, str) and "#" not in ref))


def nodes(node: Json, pointer: str = "") -> Iterator[tuple[str, Json]]:
    """Every JSON Schema node with its pointer. Position tells keywords from fields that share their names."""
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
    """The ids of the other resources that a document points at."""
    refs = (node.get("$ref") for _, node in nodes(document))
    return list(dict.fromkeys(ref.partition("#")[0] for ref in refs if isinstance(ref, str) and ref[:1] != "#"))
