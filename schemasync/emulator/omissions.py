"""Lasting faults: replies that succeed, but leave something out."""

from collections.abc import Iterable

from schemasync.emulator.faults import Fault
from schemasync.emulator.json_values import Json, as_list, as_object
from schemasync.emulator.registry.notation import rebuild

_USUALLY_UNLISTED = ("xdm:descriptorVersion", "xdm:descriptorTimestamp")


class Omissions:
    """Says what the replies to one request leave out. A fault without a target applies to everything of its sort."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self._faults = list(faults)

    def of_kind(self, kind: str) -> list[Fault]:
        return [fault for fault in self._faults if fault.kind == kind]

    def resource_is_unlisted(self, resource: Json) -> bool:
        return bool(self._aimed_at("unlisted", _names(resource)))

    def descriptor_is_unlisted(self, descriptor: Json) -> bool:
        names = (descriptor["@id"], descriptor["@type"], descriptor["@type"].removeprefix("xdm:"))
        for fault in self.of_kind("unlisted-descriptor"):
            if fault.target in names or (fault.target is None and descriptor["@type"] in _USUALLY_UNLISTED):
                return True
        return False

    def dataset_is_unlisted(self, dataset_id: str, dataset: Json) -> bool:
        return bool(self._faults and self._aimed_at("unlisted-dataset", [dataset_id, dataset.get("name")]))

    def without_hidden_fields(self, resource: Json) -> Json:
        """Return the resource as a caller sees it whom access labels keep from some of its fields."""
        hidden = {fault.field for fault in self._aimed_at("hidden-field", _names(resource))}
        if not hidden:
            return resource
        return {**_without_fields(resource, hidden), "meta:allFieldAccess": False}

    def _aimed_at(self, kind: str, names: list[object]) -> list[Fault]:
        return [fault for fault in self.of_kind(kind) if fault.target is None or fault.target in names]


def _names(resource: Json) -> list[object]:
    return [resource.get(key) for key in ("$id", "meta:altId", "title")]


def _without_fields(node: Json, hidden: set[str | None]) -> Json:
    result = rebuild(node, lambda child: _without_fields(child, hidden))
    if "properties" in result:
        fields = as_object(result["properties"])
        result["properties"] = {name: field for name, field in fields.items() if name not in hidden}
    if "required" in result:
        result["required"] = [name for name in as_list(result["required"]) if str(name) not in hidden]
    return result
