"""A sandbox's documents as a model, named the way the files name them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from schemasync.model.descriptors import DescriptorKey
from schemasync.model.fields import Json
from schemasync.model.resources import KIND_NOUNS, Kind, Resource, fold
from schemasync.model.spots import Spot
from schemasync.planning.findings import Finding
from schemasync.planning.plan import Target
from schemasync.xdm.descriptors import include, read_descriptor
from schemasync.xdm.layout import MalformedError, is_ad_hoc, metadata_of, refs_in
from schemasync.xdm.names import PLACEHOLDER_KEYS, Dialect, tenant_key_of, unique_titles
from schemasync.xdm.resources import read_resource


@dataclass
class Snapshot:
    """Everything in a sandbox's tenant container, as the registry sent it."""

    target: Target
    documents: dict[str, tuple[Kind, Json]]
    descriptors: list[Json]

    def descriptors_by_owner(self) -> dict[str, list[Json]]:
        owned: dict[str, list[Json]] = {}
        for raw in self.descriptors:
            owned.setdefault(str(raw.get("xdm:sourceSchema")), []).append(raw)
        return owned


@dataclass
class Live:
    """All mappings are by name: the title in the files, or else the live one made unique."""

    snapshot: Snapshot
    dialect: Dialect
    ids: dict[str, str]
    resources: dict[str, Resource] = field(default_factory=dict)
    #: The live descriptors behind each of a resource's, which may be several, and may be shared.
    holders: dict[str, dict[DescriptorKey, list[Json]]] = field(default_factory=dict)
    #: Why a resource is in the model only with its references.
    unreadable: dict[str, str] = field(default_factory=dict)
    #: The live title of each resource that the files retitle.
    retitled: dict[str, str] = field(default_factory=dict)

    def document(self, name: str) -> Json:
        return self.snapshot.documents[self.ids[name]][1]

    def is_ad_hoc(self, name: str) -> bool:
        return name in self.ids and is_ad_hoc(self.document(name))

    def title(self, name: str) -> str:
        return str(self.document(name).get("title") or "")


def read_live(snapshot: Snapshot, names: Mapping[str, str]) -> Live:
    """The model of the resources that `names` gives a name by `$id`."""
    ids = {name: resource_id for resource_id, name in names.items()}
    # A sandbox that was seeded verbatim may hold another tenant's documents.
    aliases = PLACEHOLDER_KEYS | {
        key for _, document in snapshot.documents.values() if (key := tenant_key_of(document))
    }
    dialect = Dialect("_" + snapshot.target.tenant, lambda r: names.get(r, r), lambda r: ids.get(r, r), aliases)
    live = Live(snapshot, dialect, ids)
    for resource_id, name in names.items():
        kind, document = snapshot.documents[resource_id]
        try:
            live.resources[name] = read_resource(document, kind, dialect, name)
        except MalformedError as error:
            live.unreadable[name] = str(error)
            # Which of their fields it takes cannot be told, so it counts as taking all.
            includes = {names[ref]: () for ref in _refs_anywhere(document) if ref in names and ref != resource_id}
            live.resources[name] = Resource(kind, name, includes=dict(includes))
    for raw in sorted(snapshot.descriptors, key=_age):
        if (owner := names.get(str(raw.get("xdm:sourceSchema")))) is None:
            continue
        try:
            for descriptor in read_descriptor(raw, dialect):
                place = include(live.resources[owner].descriptors, descriptor)
                live.holders.setdefault(owner, {}).setdefault(place, []).append(raw)
        except MalformedError as error:
            live.unreadable[owner] = f"its descriptor {raw.get('@id')}: {error}"
    return live


def _age(raw: Json) -> tuple[str, str]:
    """Of two descriptors in one place, the older is more likely the one that the files mean."""
    return str(metadata_of(raw).get("repo:createdDate", raw.get("created"))), str(raw.get("@id"))


def _refs_anywhere(document: Json) -> Iterator[str]:
    pending: list[object] = [document]
    while pending:
        node = pending.pop()
        if isinstance(node, dict) and isinstance(node.get("$ref"), str):
            yield node["$ref"]
        pending += node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()


def match(snapshot: Snapshot, wanted: Mapping[str, Resource], environment: str) -> tuple[Live, list[Finding]]:
    """Pair the files' resources with live ones: by `ids`, by title, then by previous title."""
    matcher = _Matcher(snapshot)
    registered = [resource for resource in wanted.values() if resource.kind != "mapper"]
    unpinned = [r for r in registered if not matcher.by_id(r, r.ids.get(environment) or r.ids.get("*"))]
    for resource in unpinned:
        matcher.by_title(resource)
    names = dict(matcher.claims)
    for resource_id, name in matcher.unique.items():
        if resource_id not in names:
            names[resource_id] = f"{name} ({resource_id.rsplit('/', 1)[-1]})" if name in wanted else name
    live = read_live(snapshot, names | _ad_hoc_users(snapshot))
    for resource_id, title in matcher.claims.items():
        actual = live.title(title)
        # A title that is empty or repeated is the reason for `ids`, not an edit.
        if actual != title and (matcher.unique[resource_id] == actual or actual in wanted[title].previous_titles):
            live.retitled[title] = actual
        kind = live.resources[title].kind
        if title in live.unreadable:
            matcher.refuse(title, f"cannot be read in the sandbox: {live.unreadable[title]}", "Mend it in Adobe's UI.")
        elif kind != wanted[title].kind:
            matcher.refuse(
                title, f"is a {KIND_NOUNS[kind]} in the sandbox", "Titles are unique across kinds. Retitle it."
            )
    return live, matcher.findings


def _ad_hoc_users(snapshot: Snapshot) -> dict[str, str]:
    """Ad hoc resources stay out of the model, unless one uses a resource that is in it and so can lock it."""
    ad_hoc = {ref: document for ref, (_, document) in snapshot.documents.items() if is_ad_hoc(document)}
    others = snapshot.documents.keys() - ad_hoc.keys()
    users = {ref for ref, document in ad_hoc.items() if not others.isdisjoint(_refs_anywhere(document))}
    users |= {ref for ref, document in ad_hoc.items() if users.intersection(refs_in(document))}
    return {ref: f"{ad_hoc[ref].get('title')} (ad hoc, {ref.rsplit('/', 1)[-1]})" for ref in users}


class _Matcher:
    def __init__(self, snapshot: Snapshot) -> None:
        documents = [document for _, document in snapshot.documents.values()]
        self.unique = unique_titles(document for document in documents if not is_ad_hoc(document))
        self.claims: dict[str, str] = {}
        self.findings: list[Finding] = []
        self._by_title: dict[str, list[Json]] = {}
        for document in documents:
            self._by_title.setdefault(fold(str(document.get("title") or "")), []).append(document)

    def refuse(self, title: str, message: str, hint: str) -> None:
        self.findings.append(Finding(Spot(title), f'"{title}" {message}', hint))

    def by_id(self, resource: Resource, resource_id: str | None) -> bool:
        if resource_id not in self.unique:
            return False
        if self.claims.setdefault(resource_id, resource.title) != resource.title:
            self.refuse(resource.title, f'has the same id as "{self.claims[resource_id]}"', "Correct `ids`.")
        return True

    def by_title(self, resource: Resource) -> None:
        for title in (resource.title, *resource.previous_titles):
            similar = [doc for doc in self._by_title.get(fold(title), ()) if doc["$id"] not in self.claims]
            known = [doc for doc in similar if doc.get("title") in (resource.title, *resource.previous_titles)]
            if len(similar) > 1:
                ids = ", ".join(document["$id"] for document in similar)
                self.refuse(resource.title, f"matches several live resources: {ids}", "Say which one under `ids`.")
            elif similar and similar[0]["$id"] not in self.unique:
                self.refuse(resource.title, "is the title of an ad hoc resource in the sandbox", "Retitle yours.")
            elif known:
                self.claims[known[0]["$id"]] = resource.title
            elif similar:
                message = f'differs from the live "{similar[0]["title"]}" only in letter case or spaces'
                self.refuse(resource.title, message, "Use that spelling, or list it under `previous_titles`.")
            if similar:
                return
