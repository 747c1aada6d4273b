"""Following the fields that a user has moved to another field group or data type since the last import."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from schemasync.model.fields import Field
from schemasync.model.graph import closure
from schemasync.model.paths import TENANT, FieldPath
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource


class Place(NamedTuple):
    """A path among a resource's own fields."""

    ref: Ref
    path: FieldPath = ()

    def child(self, name: str) -> "Place":
        return Place(self.ref, (*self.path, name))


@dataclass
class Arrangement:
    """Imported resources, with each field where the project keeps it."""

    resources: dict[Ref, Resource] = field(default_factory=dict)
    #: Where each imported field is now.
    places: dict[Place, Place] = field(default_factory=dict)

    def moves(self) -> dict[tuple[Ref, Ref], list[FieldPath]]:
        """List the outermost imported paths that went from one resource to another."""
        found: dict[tuple[Ref, Ref], list[FieldPath]] = {}
        for origin, place in self.places.items():
            parent = self.places.get(Place(origin.ref, origin.path[:-1]), origin)
            if place.ref not in (origin.ref, parent.ref):
                found.setdefault((origin.ref, place.ref), []).append(origin.path)
        return found


def arrange(imported: Mapping[Ref, Resource], existing: Mapping[Ref, Resource]) -> Arrangement:
    """Hand each imported field to the resource that has it in the project. A new field goes where its parent is."""
    arranger = _Arranger(imported, existing)
    for ref, resource in imported.items():
        others = [Place(other) for other in arranger.neighbours(ref)]
        arranger.hand_out(Place(ref), resource.root, Place(ref), others)
    arranger.drop_emptied()
    return arranger.result


class _Arranger:
    def __init__(self, imported: Mapping[Ref, Resource], existing: Mapping[Ref, Resource]) -> None:
        self._imported = imported
        self._existing = existing
        self.result = Arrangement()
        for ref, resource in imported.items():
            self.result.resources[ref] = replace(resource, root=replace(resource.root, children={}))
        #: The schemas of the project that each field group or class is in, or is about to be in.
        self._schemas: dict[Ref, set[Ref]] = {}
        for schema in (*existing.values(), *imported.values()):
            if schema.kind == "schema" and schema.ref in existing:
                for part in self._with_included(*schema.inclusions()):
                    self._schemas.setdefault(part, set()).add(schema.ref)

    def neighbours(self, ref: Ref) -> list[Ref]:
        """List the resources of the project that a field of this one may have been moved to."""
        found = self._with_included(ref)
        if ref.kind in ("fieldgroup", "class") and ref in self._schemas:
            found |= self._with_included(*self._schemas[ref])
        elif ref.kind == "fieldgroup":
            # With no schema to go by: the groups that are in none either, if this one has been imported before.
            candidates = self._existing if ref in self._existing else self._imported
            found |= {other for other in candidates if other.kind == "fieldgroup" and other not in self._schemas}
        return sorted(other for other in found if other != ref and other in self._existing)

    def hand_out(self, origin: Place, node: Field, home: Place, others: list[Place]) -> None:
        """Place the children of the imported `node`. They go below `home`, unless one of the `others` has them."""
        for name, child in node.children.items():
            candidates = [other.child(name) for other in others if self._at(other.child(name))]
            place = self._choose(child, home.child(name), candidates)
            self.result.places[origin.child(name)] = place
            inner = self._put(place, child)
            if child.children:
                inner_others = [found for candidate in (place, *candidates) for found in self._inside(candidate)]
                self.hand_out(origin.child(name), child, inner, [found for found in inner_others if found != inner])

    def drop_emptied(self) -> None:
        """Remove the objects, and the new field groups, whose fields all turned out to be elsewhere."""
        for origin, place in reversed(self.result.places.items()):
            parent = self.result.resources[place.ref].root.find(place.path[:-1])
            node = parent and parent.children.get(place.path[-1])
            had = self._imported[origin.ref].root.find(origin.path)
            if parent and node and had and had.children and not node.children and not self._at(place):
                del parent.children[place.path[-1]]
        resources = self.result.resources
        emptied = set()
        for ref, resource in self._imported.items():
            is_empty = resource.root.children and not resources[ref].root.children and not resource.includes
            if ref.kind == "fieldgroup" and ref not in self._existing and is_empty:
                emptied.add(ref)
                del resources[ref]
        for resource in resources.values():
            resource.includes = {ref: only for ref, only in resource.includes.items() if ref not in emptied}

    def _choose(self, node: Field, home: Place, candidates: list[Place]) -> Place:
        if home.path == (TENANT,) or self._at(home):
            return home
        for candidate in candidates:
            if not self._is_imported(candidate) and self._shares_a_field(candidate, node):
                return candidate
        return home

    def _put(self, place: Place, node: Field) -> Place:
        """Give a field, without its children, to the resource at `place`. Returns where its children belong."""
        current = self._at(place)
        datatype = self._existing.get(current.ref) if current and current.ref else None
        parent = self._node(Place(place.ref, place.path[:-1]))
        name = place.path[-1]
        if datatype and node.children and datatype.root.type == node.type:
            shared = datatype.root.attributes | {"title": datatype.title}
            own = {key: value for key, value in node.attributes.items() if shared.get(key) != value}
            parent.children[name] = Field("ref", own, required=node.required, ref=datatype.ref)
            return Place(datatype.ref)
        earlier = parent.children.get(name)
        children = earlier.children if earlier and earlier.type == node.type else {}
        parent.children[name] = replace(node, children=children)
        return place

    def _node(self, place: Place) -> Field:
        """Return the arranged field at a place. What the import lacks on the way is taken from the project."""
        resources = self.result.resources
        if place.ref not in resources:
            # The import says nothing about the rest of this resource, so that is no difference.
            resources[place.ref] = replace(self._existing[place.ref], root=_copy(self._existing[place.ref].root))
        node = resources[place.ref].root
        for depth, name in enumerate(place.path, 1):
            if name not in node.children:
                node.children[name] = replace(self._at(Place(place.ref, place.path[:depth])) or node, children={})
            node = node.children[name]
        return node

    def _inside(self, place: Place) -> Iterator[Place]:
        """Yield the places that hold the children of a field in the project: itself, or its data type."""
        node = self._at(place)
        if node and node.ref:
            yield from (Place(ref) for ref in sorted(self._with_included(node.ref)) if ref in self._existing)
        elif node:
            yield place

    def _shares_a_field(self, place: Place, node: Field) -> bool:
        """Tell whether the project has this field at the place. An object of the same name is not enough."""
        if not node.children:
            return self._at(place) is not None
        for inner in self._inside(place):
            if any(self._shares_a_field(inner.child(name), child) for name, child in node.children.items()):
                return True
        return False

    def _at(self, place: Place) -> Field | None:
        resource = self._existing.get(place.ref)
        return resource.root.find(place.path) if resource else None

    def _is_imported(self, place: Place) -> bool:
        return place.ref in self._imported and self._imported[place.ref].root.find(place.path) is not None

    def _with_included(self, *refs: Ref) -> set[Ref]:
        return closure(refs, lambda ref: self._existing[ref].inclusions() if ref in self._existing else ())


def _copy(node: Field) -> Field:
    return replace(node, children={name: _copy(child) for name, child in node.children.items()})
