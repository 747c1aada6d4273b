"""A sandbox's registry: the documents as it sent them, and their model."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from schemasync.model.descriptors import DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.refs import SCHEMA_KINDS, Kind, Ref
from schemasync.model.resources import Includes, Resource
from schemasync.xdm.descriptors import add_descriptor, read_descriptor
from schemasync.xdm.layout import MalformedError, is_ad_hoc, is_partly_hidden, metadata_of
from schemasync.xdm.names import PLACEHOLDER_KEYS, Dialect, tenant_key_of, title_of
from schemasync.xdm.resources import read_resource


@dataclass
class Snapshot:
    """Everything in a sandbox's tenant container, as the registry sent it. Mappings are by `$id`."""

    org: str
    sandbox: str
    tenant: str
    documents: dict[str, Json] = field(default_factory=dict)
    kinds: dict[str, Kind] = field(default_factory=dict)
    descriptors: list[Json] = field(default_factory=list)
    #: How many schemas the registry's own statistics count.
    schema_count: int = 0

    @property
    def lacks_schemas(self) -> bool:
        return sum(kind in SCHEMA_KINDS for kind in self.kinds.values()) < self.schema_count

    def add(self, kind: Kind, document: Json) -> None:
        self.documents[document["$id"]] = document
        self.kinds[document["$id"]] = kind

    def descriptors_by_owner(self) -> dict[str, list[Json]]:
        owned: dict[str, list[Json]] = {}
        for raw in self.descriptors:
            owned.setdefault(str(raw.get("xdm:sourceSchema")), []).append(raw)
        return owned


@dataclass
class Live:
    """The model of a snapshot. A resource has the title that the files give it, or else its live one made unique."""

    snapshot: Snapshot
    dialect: Dialect
    resources: dict[Ref, Resource] = field(default_factory=dict)
    #: The native descriptors that each of the model's was read from. One may give several, and several one.
    raw_descriptors: dict[Ref, dict[DescriptorKey, list[Json]]] = field(default_factory=dict)
    #: Why a resource could not be read in full. The model may hold no more than its references.
    unreadable: dict[Ref, str] = field(default_factory=dict)
    #: The live title of each resource that the files retitle.
    retitled: dict[Ref, str] = field(default_factory=dict)

    @property
    def ids(self) -> Mapping[Ref, str]:
        return self.dialect.ids

    def document(self, ref: Ref) -> Json:
        return self.snapshot.documents[self.ids[ref]]

    def is_ad_hoc(self, ref: Ref) -> bool:
        return ref in self.ids and is_ad_hoc(self.document(ref))

    def is_partly_hidden(self, ref: Ref) -> bool:
        return ref in self.ids and is_partly_hidden(self.document(ref))

    def title(self, ref: Ref) -> str:
        """Return the title that a resource has in the sandbox."""
        return title_of(self.document(ref))


def read_live(snapshot: Snapshot, refs: Mapping[str, Ref]) -> Live:
    """Build the model of the resources to whose `$id` `refs` gives an identity."""
    # A sandbox that was seeded verbatim may hold another tenant's documents.
    aliases = PLACEHOLDER_KEYS.union(filter(None, map(tenant_key_of, snapshot.documents.values())))
    ids = {ref: resource_id for resource_id, ref in refs.items()}
    live = Live(snapshot, Dialect(f"_{snapshot.tenant}", ids, refs, aliases))
    for resource_id, ref in refs.items():
        kind, document = snapshot.kinds[resource_id], snapshot.documents[resource_id]
        try:
            live.resources[ref] = read_resource(document, kind, live.dialect, ref.name)
        except MalformedError as error:
            live.unreadable[ref] = str(error)
            # Which of their fields it takes cannot be told, so it counts as taking all.
            parts = [other for other in refs_anywhere(document) if other in refs and other != resource_id]
            includes: Includes = {refs[part]: () for part in parts}
            live.resources[ref] = Resource(kind, ref.name, includes=includes)
    for raw in sorted(snapshot.descriptors, key=_age):
        owner = refs.get(str(raw.get("xdm:sourceSchema")))
        if owner:
            _attach(raw, owner, live)
    return live


def _attach(raw: Json, owner: Ref, live: Live) -> None:
    try:
        descriptors = read_descriptor(raw, live.dialect)
    except MalformedError as error:
        live.unreadable[owner] = f"its descriptor {raw.get('@id')}: {error}"
        return
    for descriptor in descriptors:
        key = add_descriptor(live.resources[owner].descriptors, descriptor)
        live.raw_descriptors.setdefault(owner, {}).setdefault(key, []).append(raw)


def _age(raw: Json) -> tuple[str, str]:
    """Sort descriptors oldest first: of two on one field, the older is more likely the one that the files mean."""
    return str(metadata_of(raw).get("repo:createdDate", raw.get("created"))), str(raw.get("@id"))


def refs_anywhere(document: Json) -> Iterator[str]:
    """Yield every `$ref` of a document, whatever its layout."""
    pending: list[Any] = [document]
    while pending:
        node = pending.pop()
        if isinstance(node, list):
            pending += node
        elif isinstance(node, dict):
            pending += node.values()
            if isinstance(node.get("$ref"), str):
                yield node["$ref"]
