"""A set of resources seen together: who uses whom, and each resource's resulting fields."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import TypeVar

from schemasync.model.fields import Field
from schemasync.model.merging import Clash, merge, narrow
from schemasync.model.paths import FieldPath, overlaps
from schemasync.model.refs import Kind, Ref
from schemasync.model.resources import Resource

Node = TypeVar("Node", bound=Hashable)


def closure(starts: Iterable[Node], neighbours: Callable[[Node], Iterable[Node]]) -> set[Node]:
    """Return the starts and everything that can be reached from them."""
    found = set(starts)
    pending = list(found)
    while pending:
        for node in neighbours(pending.pop()):
            if node not in found:
                found.add(node)
                pending.append(node)
    return found


class ResourceGraph:
    """Tenant resources and the standard ones that they use. Fields resolve only when there is no cycle.

    A standard resource that maps to None does not exist; one that is missing could not be looked up. Neither brings
    fields, and `unknown_parts` tells when that leaves a gap.
    """

    def __init__(self, resources: Mapping[Ref, Resource], standard: Mapping[Ref, Resource | None]) -> None:
        self.resources = resources
        self.standard = standard
        self._parts: dict[Ref, dict[Ref, Kind]] = {}
        self._users_of: dict[Ref, set[Ref]] = {}
        self._resolved: dict[Ref, Field] = {}
        self._clashes: dict[Ref, list[Clash]] = {}

    def get(self, ref: Ref | None) -> Resource | None:
        if ref is None:
            return None
        return self.resources.get(ref) or self.standard.get(ref)

    def parts(self, ref: Ref) -> dict[Ref, Kind]:
        """Return the resources that this one gets fields from directly, each with its likely kind."""
        if ref not in self._parts:
            self._parts[ref] = dict(self.resources[ref].parts()) if ref in self.resources else {}
        return self._parts[ref]

    @cached_property
    def _direct_users(self) -> dict[Ref, list[Ref]]:
        users: dict[Ref, list[Ref]] = {}
        for user in self.resources:
            for part in self.parts(user):
                users.setdefault(part, []).append(user)
        return users

    @cached_property
    def referrers(self) -> dict[Ref, set[Ref]]:
        """For each resource, those that refer to it in any way."""
        found: dict[Ref, set[Ref]] = {}
        for referrer, resource in self.resources.items():
            for ref in resource.references():
                found.setdefault(ref, set()).add(referrer)
        return found

    def with_users(self, *refs: Ref) -> set[Ref]:
        """Return these, and every resource that gets fields from them."""
        return closure(refs, lambda ref: self._direct_users.get(ref, ()))

    def with_parts(self, *refs: Ref) -> set[Ref]:
        """Return these, and every resource that they get fields from."""
        return closure(refs, self.parts)

    def schemas_using(self, *refs: Ref) -> list[Ref]:
        """Return the schemas that are among these or get fields from them."""
        return sorted(ref for ref in self.with_users(*refs) if ref.kind == "schema" and ref in self.resources)

    def standard_parts(self, refs: Iterable[Ref]) -> dict[Ref, Kind]:
        """Return the standard resources behind these resources' fields, each with its likely kind."""
        found = {}
        for ref in self.with_parts(*refs):
            for part, kind in self.parts(ref).items():
                if part.is_standard:
                    found[part] = kind
        return found

    def unknown_parts(self, ref: Ref) -> set[Ref]:
        return {part for part in self.with_parts(ref) if not self.get(part)}

    def required_by_parts(self, ref: Ref) -> set[str]:
        """Return the top-level fields that a resource's class and inclusions require."""
        names: set[str] = set()
        for part in closure([ref], self._included) - {ref}:
            resource = self.get(part)
            if resource:
                names.update(name for name, child in resource.root.children.items() if child.required)
                names.update(resource.root.attributes.get("required") or ())
        return names

    def _included(self, ref: Ref) -> Iterable[Ref]:
        return self.resources[ref].inclusions() if ref in self.resources else ()

    def behavior(self, ref: Ref) -> str | None:
        resource = self.resources[ref]
        if not resource.base:
            return resource.behavior
        base = self.get(resource.base)
        return base.behavior if base else None

    def fields(self, ref: Ref) -> Field:
        """Return the resulting fields: data types expanded, inclusions narrowed and merged."""
        if ref not in self._resolved:
            self._resolved[ref] = self._resolve(ref)
        return self._resolved[ref]

    def clashes(self, ref: Ref) -> list[Clash]:
        """Return where the direct parts of one resource disagree."""
        self.fields(ref)
        return self._clashes.get(ref, [])

    def paths_in(self, schema: Ref, part: Ref, path: FieldPath) -> list[FieldPath]:
        """Return where a field of `part` lands among a schema's fields; nowhere if `only` leaves it out."""
        if part not in self._users_of:
            self._users_of[part] = self.with_users(part)
        return list(self._paths_in(schema, part, path))

    def _paths_in(self, user: Ref, part: Ref, path: FieldPath) -> Iterator[FieldPath]:
        if user == part:
            yield path
            return
        resource, users = self.resources[user], self._users_of[part]
        for included, only in _inclusions(resource):
            if included not in users:
                continue
            for found in self._paths_in(included, part, path):
                if not only or any(overlaps(found, kept) for kept in only):
                    yield found
        for prefix, node in resource.root.walk():
            if node.ref and node.ref in users:
                for found in self._paths_in(node.ref, part, path):
                    yield prefix + found

    def _resolve(self, ref: Ref) -> Field:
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


def _inclusions(resource: Resource) -> list[tuple[Ref, tuple[FieldPath, ...]]]:
    """List the class or behavior first, then the rest in an order that does not depend on how they were listed."""
    return sorted(resource.inclusions().items(), key=lambda item: (item[0] in resource.includes, item[0]))
