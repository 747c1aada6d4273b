"""A set of resources seen together: who uses whom, and each resource's resulting fields."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from schemasync.model.fields import Field
from schemasync.model.merging import Clash, merge, narrow
from schemasync.model.paths import FieldPath, overlaps
from schemasync.model.resources import Kind, Resource, is_standard


def closure(starts: Iterable[str], neighbours: Callable[[str], Iterable[str]]) -> set[str]:
    """The starts and everything that can be reached from them."""
    found = set(starts)
    pending = list(found)
    while pending:
        for name in neighbours(pending.pop()):
            if name not in found:
                found.add(name)
                pending.append(name)
    return found


class World:
    """Tenant resources by title and standard ones by `$id`. Fields resolve only when there is no cycle.

    A standard `$id` that maps to None does not exist; one that is missing could not be looked up. Neither brings
    fields, and `is_complete` tells when that leaves a gap.
    """

    def __init__(self, resources: Mapping[str, Resource], standard: Mapping[str, Resource | None]) -> None:
        self.resources = resources
        self.standard = standard
        self._parts: dict[str, dict[str, Kind]] = {}
        self._carriers: dict[str, set[str]] = {}
        self._resolved: dict[str, Field] = {}
        self._clashes: dict[str, list[Clash]] = {}

    def get(self, ref: str) -> Resource | None:
        return self.resources.get(ref) or self.standard.get(ref)

    def parts(self, ref: str) -> dict[str, Kind]:
        if ref not in self._parts:
            self._parts[ref] = dict(self.resources[ref].parts()) if ref in self.resources else {}
        return self._parts[ref]

    @cached_property
    def _users(self) -> dict[str, list[str]]:
        users: dict[str, list[str]] = {}
        for title in self.resources:
            for ref in self.parts(title):
                users.setdefault(ref, []).append(title)
        return users

    @cached_property
    def referrers(self) -> dict[str, set[str]]:
        """For each reference of any sort, the titles that make it."""
        found: dict[str, set[str]] = {}
        for title, resource in self.resources.items():
            for ref, _ in resource.references():
                found.setdefault(ref, set()).add(title)
        return found

    def above(self, *refs: str) -> set[str]:
        """These, and every resource that gets fields from them."""
        return closure(refs, lambda ref: self._users.get(ref, ()))

    def below(self, *refs: str) -> set[str]:
        """These, and every resource that they get fields from."""
        return closure(refs, self.parts)

    def schemas_above(self, *refs: str) -> list[str]:
        return sorted(t for t in self.above(*refs) if t in self.resources and self.resources[t].is_schema)

    def standard_needs(self, titles: Iterable[str]) -> dict[str, Kind]:
        """The standard resources behind these resources' fields."""
        return {
            ref: kind for title in self.below(*titles) for ref, kind in self.parts(title).items() if is_standard(ref)
        }

    def is_complete(self, ref: str) -> bool:
        return all(self.get(part) for part in self.below(ref))

    def behavior(self, title: str) -> str | None:
        resource = self.resources[title]
        holder = self.get(resource.base) if resource.base else resource
        return holder.behavior if holder else None

    def fields(self, ref: str) -> Field:
        """The resulting fields: data types expanded, inclusions narrowed and merged."""
        if ref not in self._resolved:
            self._resolved[ref] = self._resolve(ref)
        return self._resolved[ref]

    def clashes(self, title: str) -> list[Clash]:
        """Where the direct parts of one resource disagree."""
        self.fields(title)
        return self._clashes.get(title, [])

    def mounts(self, schema: str, title: str, path: FieldPath) -> list[FieldPath]:
        """Where `path` of resource `title` lands among a schema's fields; nowhere if `only` leaves it out."""
        if title not in self._carriers:
            self._carriers[title] = self.above(title)
        return list(self._mounts(schema, title, path, self._carriers[title]))

    def _mounts(self, holder: str, title: str, path: FieldPath, carriers: set[str]) -> Iterator[FieldPath]:
        if holder == title:
            yield path
            return
        resource = self.resources[holder]
        for ref, only in _inclusions(resource):
            if ref in carriers:
                for mounted in self._mounts(ref, title, path, carriers):
                    if not only or any(overlaps(mounted, kept) for kept in only):
                        yield mounted
        for at, node in resource.root.walk():
            if node.ref in carriers:
                yield from (at + mounted for mounted in self._mounts(node.ref, title, path, carriers))

    def _resolve(self, ref: str) -> Field:
        if ref not in self.resources:
            standard = self.standard.get(ref)
            return standard.root if standard else Field("object")
        resource = self.resources[ref]
        if resource.root.type != "object":
            return self._expand(resource.root)
        parts = [(part, narrow(self.fields(part), only)) for part, only in _inclusions(resource)]
        parts.append((ref, self._expand(resource.root)))
        merged = merge(parts, self._clashes.setdefault(ref, []))
        return Field("object", resource.root.attributes, merged.children)

    def _expand(self, node: Field) -> Field:
        if node.ref:
            if self.get(node.ref) is None:
                return node
            target = self.fields(node.ref)
            return Field(target.type, target.attributes | node.attributes, target.children, node.required)
        if not node.children:
            return node
        children = {name: self._expand(child) for name, child in node.children.items()}
        return Field(node.type, node.attributes, children, node.required)


def _inclusions(resource: Resource) -> list[tuple[str, tuple[FieldPath, ...]]]:
    """The class or behavior first, then in an order that does not depend on how they were listed."""
    return sorted(resource.inclusions().items(), key=lambda item: (item[0] in resource.includes, item[0]))
