"""The global container: standard resources, as the registry serves them."""

import hashlib
from collections.abc import Mapping
from functools import cached_property

from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry.documents import BEHAVIORS, LIBRARY_VERSION, NS, alt_id, included
from schemasync.emulator.registry.notation import to_served
from schemasync.emulator.registry.storage_types import annotate

_RELEASED = 1_735_689_600_000


class Library:
    """Serves the documents of `sources`, which maps `$id` to document, and otherwise those of `fallback`.

    A document with `meta:resourceType` is served as it is. Any other is in the notation of adobe/xdm, and is
    converted on first use. `sources` is iterated only for a listing, or to search for an unusual alternative id.
    """

    def __init__(self, sources: Mapping[str, Json], fallback: "Library | None" = None) -> None:
        self._sources = sources
        self._fallback = fallback
        self._served: dict[str, Json] = {}
        self.resolved: dict[str, Json] = {}
        """Field trees by `$ref`, kept for the resolver: standard resources never change."""

    def __contains__(self, resource_id: str) -> bool:
        if resource_id in self._served or resource_id in self._sources:
            return True
        return self._fallback is not None and resource_id in self._fallback

    def get(self, resource_id: str) -> Json | None:
        if resource_id in self._served:
            return self._served[resource_id]
        if resource_id in self._sources:
            self._served[resource_id] = self._serve(resource_id)
            return self._served[resource_id]
        if self._fallback:
            return self._fallback.get(resource_id)
        return None

    def find(self, reference: str) -> Json | None:
        """Return the resource with this id or alternative id."""
        if not reference.startswith("_"):
            return self.get(reference)
        likely = self.get(f"{NS}/{reference[1:].replace('.', '/')}")
        return likely or self.get(self._ids.get(reference, ""))

    def all(self, kind: str) -> list[Json]:
        return [self.get(key) or {} for key in self._ids.values() if self._kind(key) == kind]

    @cached_property
    def _ids(self) -> dict[str, str]:
        """Every id, by alternative id."""
        ids = {alt_id(resource_id): resource_id for resource_id in self._sources}
        if self._fallback:
            return self._fallback._ids | ids
        return ids

    def _source(self, resource_id: str) -> Json:
        if resource_id in self._sources:
            return self._sources[resource_id]
        if self._fallback:
            return self._fallback._source(resource_id)
        return {}

    def _kind(self, resource_id: str) -> str:
        source = self._source(resource_id)
        if "meta:resourceType" in source:
            return str(source["meta:resourceType"])
        if resource_id in BEHAVIORS:
            return "behaviors"
        if "meta:class" in source:
            return "schemas"
        if _extends_behavior(source):
            return "classes"
        if "meta:intendedToExtend" in source:
            return "mixins"
        if any(_extends_behavior(self._source(part)) for part in included(source)):
            return "schemas"
        return "datatypes"

    def _serve(self, resource_id: str) -> Json:
        source = self._sources[resource_id]
        identity = {
            "$id": resource_id,
            "meta:altId": alt_id(resource_id),
            "meta:resourceType": self._kind(resource_id),
            "version": LIBRARY_VERSION,
        }
        if "meta:resourceType" in source:
            return identity | source
        digest = hashlib.sha256(resource_id.encode()).hexdigest()
        moment = _RELEASED + int(digest[:6], 16)
        document = {
            **identity,
            **to_served(source),
            "meta:containerId": "global",
            "meta:registryMetadata": {
                "repo:createdDate": moment,
                "repo:lastModifiedDate": moment,
                "eTag": digest,
                "meta:globalLibVersion": LIBRARY_VERSION,
            },
        }
        annotate(document, standard=True)
        return document


def _extends_behavior(source: Json) -> bool:
    return any(parent in BEHAVIORS for parent in (*as_list(source.get("meta:extends")), *included(source)))
