"""The world before and after the files are applied."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from schemasync.model.alignment import align
from schemasync.model.descriptors import NAMESPACE_KEYS
from schemasync.model.links import complete_references
from schemasync.model.resources import Kind, Resource, is_standard
from schemasync.model.world import World
from schemasync.planning.facts import Facts


class Comparison:
    """A resource without a file stays as it is. `changed` holds the titles that need any write."""

    def __init__(
        self,
        wanted: Mapping[str, Resource],
        current: Mapping[str, Resource],
        retitled: Mapping[str, str],
        facts: Facts,
    ) -> None:
        self.wanted = wanted
        self.retitled = retitled
        self.facts = facts
        self._standard: dict[str, Resource | None] = {}
        self._asked: set[str] = set()
        before, after = dict(current), {**current, **wanted}
        after = {title: resource for title, resource in after.items() if not resource.absent}
        differing = [title for title in wanted if title in after and after[title] != before.get(title)]
        for title in differing:
            after[title] = self._aligned(complete_references(after[title], after), before.get(title))
            if (inherited := after[title].classes) and not wanted[title].classes:
                # Classes that only the sandbox names stay, but must not keep one from being deleted.
                kept = tuple(ref for ref in inherited if ref not in wanted or not wanted[ref].absent)
                after[title] = replace(after[title], classes=kept)
        differing = [title for title in differing if after[title] != before.get(title)]
        self._ask({after[t].base or "": "class" for t in differing if is_standard(after[t].base or "")})
        for title in differing:
            after[title] = self._with_true_class(after[title])
        if any(_namespaces_differ(after[t], before.get(t)) for t in differing) and (codes := facts.namespaces()):
            # All of them, because a relationship's namespace is compared with that of a schema which may not change.
            for side in (before, after):
                side.update({title: respelled(r, codes) for title, r in side.items() if r.descriptors})
        self.before, self.after = World(before, self._standard), World(after, self._standard)
        self.changed = sorted(t for t in wanted if t in retitled or before.get(t) != after.get(t))

    def learn(self, titles: Iterable[str]) -> None:
        """Look up the standard resources that these depend on, before or after. Call it before resolving them."""
        titles = list(titles)
        needs = self.before.standard_needs(titles) | self.after.standard_needs(titles)
        for title in titles:
            if resource := self.after.resources.get(title):
                needs |= {ref: "class" for ref in resource.classes if is_standard(ref)}
        self._ask(needs)

    def _ask(self, needs: Mapping[str, Kind]) -> None:
        # A reference into another file's definitions cannot be looked up.
        if new := {ref: kind for ref, kind in needs.items() if ref not in self._asked and "#" not in ref}:
            self._asked |= new.keys()
            self._standard.update(self.facts.standard(new))

    @staticmethod
    def _aligned(wanted: Resource, current: Resource | None) -> Resource:
        return align(wanted, current) if current else wanted

    def _with_true_class(self, resource: Resource) -> Resource:
        """A request body does not say which entry of `allOf` is the class, so reading it may have guessed wrong."""
        guessed = self._standard.get(resource.base or "")
        if not resource.base or not guessed or guessed.kind == "class":
            return resource
        self._ask({ref: "class" for ref in resource.includes if is_standard(ref)})
        for ref in resource.includes:
            if (included := self._standard.get(ref)) and included.kind == "class":
                includes = {other: only for other, only in resource.includes.items() if other != ref}
                return replace(resource, base=ref, includes=includes | {resource.base: ()})
        return resource


def _namespaces_differ(after: Resource, before: Resource | None) -> bool:
    known = before.descriptors if before else {}
    return any(d != known.get(key) and d.values.keys() & NAMESPACE_KEYS for key, d in after.descriptors.items())


def respelled(resource: Resource, codes: Mapping[str, str]) -> Resource:
    """With each namespace as the sandbox lists it, whether it was given by id or in another letter case."""
    descriptors = {}
    for key, descriptor in resource.descriptors.items():
        given = {name: descriptor.values[name] for name in NAMESPACE_KEYS if name in descriptor.values}
        listed = {name: codes.get(namespace.lower(), namespace) for name, namespace in given.items()}
        descriptors[key] = replace(descriptor, values=descriptor.values | listed) if descriptor.known else descriptor
    return replace(resource, descriptors=descriptors)
