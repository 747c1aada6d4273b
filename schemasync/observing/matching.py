"""Pairing the resources of the files with a sandbox's: by `ids`, by title, then by previous title."""

from collections.abc import Mapping

from schemasync.kinds import KIND_NOUNS
from schemasync.model.locations import Location
from schemasync.model.refs import Kind, Ref, by_title, fold
from schemasync.model.resources import Resource
from schemasync.planning.checks.findings import Finding
from schemasync.xdm.layout import is_ad_hoc, refs_in
from schemasync.xdm.live import Live, Snapshot, read_live, refs_anywhere
from schemasync.xdm.names import title_of, with_id_suffix


def match(snapshot: Snapshot, wanted: Mapping[Ref, Resource], environment: str) -> tuple[Live, list[Finding]]:
    """Model the sandbox with the files' names for its resources, and list the pairs that cannot be made."""
    matcher = _Matcher(snapshot)
    unpinned = []
    for resource in wanted.values():
        if resource.in_registry and not matcher.claim_by_id(resource, environment):
            unpinned.append(resource)
    for resource in unpinned:
        matcher.claim_by_title(resource)

    refs = dict(matcher.claims)
    for resource_id, ref in matcher.unique.items():
        if resource_id in refs:
            continue
        if ref in wanted:
            # The files use this title for another resource.
            refs[resource_id] = Ref(with_id_suffix(ref.name, resource_id, None), ref.kind)
        else:
            refs[resource_id] = ref
    live = read_live(snapshot, refs | _ad_hoc_users(snapshot))
    for resource_id, ref in matcher.claims.items():
        if matcher.is_retitled(resource_id, wanted[ref]):
            live.retitled[ref] = live.title(ref)
        kind = live.resources[ref].kind
        if ref in live.unreadable:
            matcher.refuse(ref, f"cannot be read in the sandbox: {live.unreadable[ref]}", "Fix it in Adobe's UI.")
        elif kind != wanted[ref].kind:
            hint = "A resource cannot change its kind. Correct `kind`, or give yours another title."
            matcher.refuse(ref, f"is a {KIND_NOUNS[kind]} in the sandbox", hint)
    return live, matcher.findings


def _ad_hoc_users(snapshot: Snapshot) -> dict[str, Ref]:
    """Name the ad hoc resources that use an ordinary one, and so can lock it. The others stay out of the model."""
    ad_hoc = {resource_id: document for resource_id, document in snapshot.documents.items() if is_ad_hoc(document)}
    ordinary = snapshot.documents.keys() - ad_hoc.keys()
    direct = {resource_id for resource_id in ad_hoc if not ordinary.isdisjoint(refs_anywhere(ad_hoc[resource_id]))}
    refs = {}
    for resource_id, document in ad_hoc.items():
        if resource_id in direct or direct.intersection(refs_in(document)):
            title = f"{title_of(document)} (ad hoc, {resource_id.rsplit('/', 1)[-1]})"
            refs[resource_id] = by_title(snapshot.kinds[resource_id], title)
    return refs


class _Matcher:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        #: The live ids by kind and folded title.
        self._ids: dict[Ref, list[str]] = {}
        for resource_id, kind in snapshot.kinds.items():
            self._ids.setdefault(by_title(kind, fold(self._title(resource_id))), []).append(resource_id)
        #: An identity for each live resource that is not ad hoc.
        self.unique: dict[str, Ref] = {}
        for folded, ids in self._ids.items():
            ordinary = [resource_id for resource_id in ids if not is_ad_hoc(snapshot.documents[resource_id])]
            self.unique |= self._named_apart(folded.kind, ordinary)
        #: The resource of the files that each live one stands for.
        self.claims: dict[str, Ref] = {}
        self.findings: list[Finding] = []

    def refuse(self, ref: Ref, predicate: str, hint: str) -> None:
        self.findings.append(Finding(Location(ref), f'"{ref}" {predicate}', hint))

    def claim_by_id(self, resource: Resource, environment: str) -> bool:
        """Pair a resource with the live one that its `ids` names, and tell whether there is one."""
        resource_id = resource.ids.get(environment) or resource.ids.get("*")
        if resource_id not in self.unique:
            return False
        live_kind = self._snapshot.kinds[resource_id]
        if self.unique[resource_id].kind != resource.ref.kind:
            self.refuse(resource.ref, f"has the id of a {KIND_NOUNS[live_kind]}", "Correct `ids`.")
        elif self.claims.setdefault(resource_id, resource.ref) != resource.ref:
            self.refuse(resource.ref, f'has the same id as "{self.claims[resource_id]}"', "Correct `ids`.")
        return True

    def claim_by_title(self, resource: Resource) -> None:
        ref, titles = resource.ref, (resource.title, *resource.previous_titles)
        for title in titles:
            similar = self._unclaimed(ref.kind, title)
            if similar:
                break
        else:
            return
        if len(similar) > 1:
            self.refuse(ref, f"matches several live resources: {', '.join(similar)}", "Say which one under `ids`.")
        elif similar[0] not in self.unique:
            self.refuse(ref, "is the title of an ad hoc resource in the sandbox", "Retitle yours.")
        elif self._title(similar[0]) in titles:
            self.claims[similar[0]] = ref
        else:
            predicate = f'differs from the live "{self._title(similar[0])}" only in letter case or spaces'
            self.refuse(ref, predicate, "Use that spelling, or list it under `previous_titles`.")

    def is_retitled(self, resource_id: str, resource: Resource) -> bool:
        """Tell whether the files give a live resource a new title, and not just a name to tell it from another."""
        live_title = self._title(resource_id)
        if live_title == resource.title:
            return False
        if live_title in resource.previous_titles:
            return True
        if resource.title in (with_id_suffix(live_title, resource_id), with_id_suffix(live_title, resource_id, None)):
            return False
        # Where the live title is empty, repeated or another kind's too, the files' title only tells them apart.
        kinds = ("datatype", "class", "fieldgroup", "schema")
        is_shared = sum(Ref(fold(live_title), kind) in self._ids for kind in kinds) > 1
        return self.unique[resource_id].name == live_title and not is_shared

    def _title(self, resource_id: str) -> str:
        return title_of(self._snapshot.documents[resource_id])

    def _unclaimed(self, kind: Kind, title: str) -> list[str]:
        return [found for found in self._ids.get(Ref(fold(title), kind), ()) if found not in self.claims]

    def _named_apart(self, kind: Kind, ids: list[str]) -> dict[str, Ref]:
        """Name resources of one kind and title: by that title, with an id suffix if it is empty or repeated."""
        if len(ids) == 1 and self._title(ids[0]).strip():
            return {ids[0]: Ref(self._title(ids[0]), kind)}
        short_suffixes = {with_id_suffix("", resource_id) for resource_id in ids}
        length = 8 if len(short_suffixes) == len(ids) else None
        return {found: Ref(with_id_suffix(self._title(found), found, length), kind) for found in ids}
