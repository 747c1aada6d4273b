"""Adobe's standard resources as a plan needs them: by id, and by `adobe:TITLE`."""

from collections.abc import Container, Iterable, Mapping

from schemasync.model.refs import UNRESOLVED, Kind, Ref, by_id
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.planning.facts import Facts
from schemasync.xdm.standard_index import PREFIX, StandardEntry, find_by_title

#: The kinds that a title may stand for in each place, the likelier first. Adobe's own resources use field groups as
#: data types and the other way round, and behaviors as classes to fit.
_KINDS_BY_PLACE: dict[Kind, tuple[tuple[Kind, ...], ...]] = {
    "class": (("class",), ("behavior",)),
    "fieldgroup": (("fieldgroup",), ("datatype",)),
    "datatype": (("datatype",), ("fieldgroup",)),
    UNRESOLVED: (("fieldgroup", "datatype"),),
    "schema": (("schema",),),
}


def is_standard_title(ref: Ref) -> bool:
    return ref.name.startswith(PREFIX)


class StandardResources:
    """The standard resources that have been looked up so far. Each is asked for once."""

    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self.found: dict[Ref, Resource | None] = {}
        #: The id that each `adobe:TITLE` has turned out to stand for.
        self.ids: dict[Ref, Ref] = {}
        self._asked: set[Ref] = set()

    def look_up(self, needs: Mapping[Ref, Kind]) -> None:
        # A reference into another file's definitions cannot be looked up.
        new = {ref: kind for ref, kind in needs.items() if ref not in self._asked and "#" not in ref.name}
        if new:
            self._asked |= new.keys()
            self.found.update(self.facts.standard(new))

    def look_up_classes(self, refs: Iterable[Ref | None]) -> None:
        self.look_up({ref: "class" for ref in refs if ref and ref.is_standard})

    def with_ids(self, resource: Resource, own: Container[Ref]) -> Resource:
        """Put ids in place of `adobe:TITLE`, unless one of the tenant's `own` resources has just that title.

        A title that none or several have stays, for the checks to report. If Adobe's library is not at hand, a title
        counts as an id that cannot be looked up.
        """
        titles = {ref for ref in resource.references() if is_standard_title(ref) and not ref.is_id and ref not in own}
        for ref in titles - self.ids.keys():
            matches = self.titled(ref)
            if matches is None:
                self.ids[ref] = by_id(ref.name)
            elif len(matches) == 1:
                self.ids[ref] = by_id(matches[0].id)
        if not titles:
            return resource
        return renamed(resource, lambda ref: self.ids.get(ref, ref) if ref in titles else ref)

    def all_with_ids(self, resources: Mapping[Ref, Resource]) -> dict[Ref, Resource]:
        return {ref: self.with_ids(resource, resources) for ref, resource in resources.items()}

    def titled(self, ref: Ref) -> list[StandardEntry] | None:
        """Find what Adobe has with this title for the place where it stands. None if that cannot be told."""
        title = ref.name.removeprefix(PREFIX).strip()
        for kinds in _KINDS_BY_PLACE.get(ref.kind, ()):
            entries = self._entries(kinds)
            if entries is None:
                return None
            matches = find_by_title(entries, title, kinds)
            if matches:
                return matches
        return []

    def titles_for(self, place: Kind) -> list[str]:
        """List the references by title that are likely in a place."""
        if place not in _KINDS_BY_PLACE:
            return []
        entries = self._entries(_KINDS_BY_PLACE[place][0]) or {}
        return [PREFIX + entry.title for entry in entries.values()]

    def titles_in(self, resources: Iterable[Resource]) -> dict[Ref, str]:
        """Look up the titles of the standard resources that these use or fit."""
        needs: dict[Ref, Kind] = {}
        for resource in resources:
            needs |= dict.fromkeys(resource.classes, "class") | dict(resource.parts())
        self.look_up({ref: kind for ref, kind in needs.items() if ref.is_standard})
        titles = {}
        for ref in needs:
            found = self.found.get(ref)
            if found:
                titles[ref] = found.title
        return titles

    def shown(self, ref: Ref) -> Ref:
        """Name a standard resource that has been looked up by its title, for a reader."""
        found = self.found.get(ref)
        if found is None or found.title == ref.name:
            return ref
        return ref._replace(name=PREFIX + found.title)

    def _entries(self, kinds: Iterable[Kind]) -> dict[str, StandardEntry] | None:
        entries: dict[str, StandardEntry] = {}
        for kind in kinds:
            listed = self.facts.standard_entries(kind)
            if listed is None:
                return None
            entries |= listed
        return entries
