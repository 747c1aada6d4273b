"""The way round a blocked change, as an edit of the definitions that keeps what the user wrote."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from schemasync.model.descriptors import DEPRECATED, Descriptor, DescriptorKey
from schemasync.model.edits import Edit
from schemasync.model.fields import Field, Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.merging import narrow
from schemasync.model.paths import CONTAINED, FieldPath, is_within, overlaps
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.verdicts.reach import Reach

_MAX_DEPRECATED_PATHS = 12


class Fixer:
    """Applies fixes one after another. `fixed` holds each definition that they have changed."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._before, self._after = comparison.before, comparison.after
        self._settled: set[tuple[Ref, FieldPath]] = set()
        self.fixed: dict[Ref, Resource] = {}

    def fix(self, reach: Reach, is_moved: bool = False) -> None:
        """Change the definitions so that this edit is no longer blocked, if there is one right way to do that."""
        edit, location = reach.edit, reach.edit.location
        if reach.indirect or edit.subject == "type conflict":
            self._rename_new_field(reach)
            return
        old = self._before.resources.get(edit.resource)
        if old is None or not old.in_registry:
            return
        if edit.subject == "resource":
            self.fixed[edit.resource] = old
        elif location.part == "field":
            self._fix_field(edit, is_moved)
        elif location.included:
            self._keep_inclusion(old, location.included)
        elif location.descriptor:
            self._keep_key(old, location.descriptor)
        elif location.part == "classes":
            self._update(old.ref, classes=tuple(sorted({*old.classes, *self._current(old.ref).classes})))
        elif location.part == "profile":
            self._update(old.ref, profile=True)
        else:
            self._update(old.ref, base=old.base, behavior=old.behavior)

    def _current(self, ref: Ref) -> Resource:
        return self.fixed.get(ref) or self._after.resources[ref]

    def _update(self, ref: Ref, **changes: object) -> None:
        self.fixed[ref] = replace(self._current(ref), **changes)  # type: ignore[arg-type]

    def _fix_field(self, edit: Edit, is_moved: bool) -> None:
        ref, path = edit.resource, _outside_containers(edit.path)
        if not path or any(other == ref and is_within(path, settled) for other, settled in self._settled):
            return
        old, new = self._before.resources[ref].root.find(path), self._current(ref).root.find(path)
        if old is None:
            return
        if edit.rule in ("add-enum", "remove-enum-value"):
            self._set_field(ref, edit.path, _accepting_old_values(edit, self._before, self._current(ref)))
            return
        self._settled.add((ref, path))
        if edit.is_respelling:
            self._move_field(ref, (*path[:-1], edit.name), path)
            return
        if new:
            self._move_field(ref, path, self._free_path(ref, path))
        elif edit.subject == "field name":
            self._copy_descriptors_back(ref, path)
        stays_visible = is_moved or is_needed(self._comparison, ref, path)
        self._set_field(ref, path, old if stays_visible else _retired(old))

    def _rename_new_field(self, reach: Reach) -> None:
        """Give another name to the new field that clashes with, or narrows, one that a schema has."""
        for ref in self._comparison.changed:
            old, new = self._comparison.sides(ref)
            if new is None or new.kind not in ("class", "fieldgroup"):
                continue
            path = _outside_containers(reach.edit.path)
            is_new = len(path) > 1 and self._current(ref).root.find(path) and not (old and old.root.find(path))
            if is_new and set(reach.affects) & self._after.with_users(ref):
                self._move_field(ref, path, self._free_path(ref, path))
                return

    def _keep_inclusion(self, old: Resource, included: Ref) -> None:
        current = self._current(old.ref)
        descriptors = dict(current.descriptors)
        lost = self._lost_fields(old, included) if old.is_schema else []
        if len(lost) <= _MAX_DEPRECATED_PATHS:
            for path in lost:
                deprecation = Descriptor(DEPRECATED, (path,))
                descriptors[deprecation.key] = deprecation
        kept, wanted = old.includes[included], current.includes.get(included, old.includes[included])
        only = tuple(sorted({*kept, *wanted})) if kept and wanted else ()
        self._update(old.ref, includes=current.includes | {included: only}, descriptors=descriptors)

    def _lost_fields(self, schema: Resource, included: Ref) -> list[FieldPath]:
        """List the fields that the schema would lose with an inclusion, and that records need not hold."""
        brought = narrow(self._before.fields(included), schema.includes[included])
        remaining = self._after.fields(schema.ref)
        lost = []
        for path, node in brought.named_fields():
            is_lost = not node.children and not remaining.find(path)
            if is_lost and not node.required and not _is_named_by(schema, path):
                lost.append(path)
        return lost

    def _keep_key(self, old: Resource, key: DescriptorKey) -> None:
        descriptors = dict(self._current(old.ref).descriptors)
        if old.descriptors[key].primary:
            # The identity that was meant to take its place stays, as one that is not primary.
            for other_key, other in descriptors.items():
                values = {name: value for name, value in other.values.items() if name != "xdm:isPrimary"}
                descriptors[other_key] = replace(other, values=values)
        self._update(old.ref, descriptors=descriptors | {key: old.descriptors[key]})

    def _free_path(self, ref: Ref, path: FieldPath) -> FieldPath:
        """Find a name beside this field that neither the resource nor any schema that uses it has."""
        taken = _names_beside(self._current(ref).root, path)
        for graph in (self._before, self._after):
            if ref in graph.resources:
                taken |= _names_beside(graph.resources[ref].root, path)
            for schema in graph.schemas_using(ref):
                for found in graph.paths_in(schema, ref, path):
                    taken |= _names_beside(graph.fields(schema), found)
        name = next(f"{path[-1]}V{number}" for number in count(2) if f"{path[-1]}v{number}".lower() not in taken)
        return (*path[:-1], name)

    def _set_field(self, ref: Ref, path: FieldPath, field: Field | None) -> None:
        self._update(ref, root=_with_field(self._current(ref).root, path, field))

    def _move_field(self, ref: Ref, source: FieldPath, target: FieldPath) -> None:
        """Rename a field of the files. The descriptors that the files add to it go along."""
        field = self._current(ref).root.find(source)
        self._set_field(ref, target, field)
        self._set_field(ref, source, None)
        for user in sorted(self._after.with_users(ref) & self._comparison.wanted.keys()):
            for found in self._after.paths_in(user, ref, source):
                self._move_descriptors(user, found, (*found[:-1], target[-1]))

    def _move_descriptors(self, owner: Ref, source: FieldPath, target: FieldPath) -> None:
        existing = self._before.resources[owner].descriptors if owner in self._before.resources else {}
        descriptors = {}
        for descriptor in self._current(owner).descriptors.values():
            if descriptor.key not in existing or descriptor.paths != existing[descriptor.key].paths:
                paths = [target + path[len(source) :] if is_within(path, source) else path for path in descriptor.paths]
                descriptor = replace(descriptor, paths=tuple(paths))
            descriptors[descriptor.key] = descriptor
        if descriptors != self._current(owner).descriptors:
            self._update(owner, descriptors=descriptors)

    def _copy_descriptors_back(self, ref: Ref, path: FieldPath) -> None:
        """Keep the descriptors of a field that was renamed, since the field stays beside the new one."""
        for user in sorted(
            self._before.with_users(ref) & self._after.resources.keys() & self._comparison.wanted.keys()
        ):
            paths = self._before.paths_in(user, ref, path)
            kept = {}
            for key, descriptor in self._before.resources[user].descriptors.items():
                if not descriptor.is_key and any(is_within(descriptor.path, found) for found in paths):
                    kept[key] = descriptor
            if kept.keys() - self._current(user).descriptors.keys():
                self._update(user, descriptors=kept | self._current(user).descriptors)


def is_needed(comparison: Comparison, ref: Ref, path: FieldPath) -> bool:
    """Tell whether a schema has a key, an identity or a requirement of its own on this field or below it."""
    for schema in comparison.before.schemas_using(ref):
        for found in comparison.before.paths_in(schema, ref, path):
            if any(_is_named_by(version, found) for version in comparison.sides(schema) if version):
                return True
    return False


def _outside_containers(path: FieldPath) -> FieldPath:
    """Go up from an array's items or a map's values, which cannot be deprecated or renamed on their own."""
    while path and path[-1] in CONTAINED:
        path = path[:-1]
    return path


def _is_named_by(schema: Resource, path: FieldPath) -> bool:
    paths: list[FieldPath] = [(name,) for name in schema.root.attributes.get("required") or () if len(path) == 1]
    for descriptor in schema.descriptors.values():
        if descriptor.is_key or descriptor.namespace or descriptor.destination:
            paths += descriptor.paths
    return any(overlaps(path, named) for named in paths)


def _names_beside(root: Field, path: FieldPath) -> set[str]:
    parent = root.find(path[:-1])
    return {name.lower() for name in parent.children} if parent else set()


def _with_field(node: Field, path: FieldPath, field: Field | None) -> Field:
    """Copy a tree with the field at this path replaced, added or, for None, removed."""
    children = dict(node.children)
    if len(path) > 1:
        children[path[0]] = _with_field(children.get(path[0], Field("object")), path[1:], field)
    elif field:
        children[path[0]] = field
    else:
        del children[path[0]]
    return replace(node, children=children)


def _retired(field: Field) -> Field:
    return replace(_optional(field), attributes=field.attributes | {"meta:status": "deprecated"})


def _optional(field: Field) -> Field:
    return replace(field, required=False, children={name: _optional(child) for name, child in field.children.items()})


def _accepting_old_values(edit: Edit, before: ResourceGraph, resource: Resource) -> Field | None:
    """Turn a new enum into suggestions, or give an enum back the values that it lost."""
    old, new = before.resources[edit.resource].root.find(edit.path), resource.root.find(edit.path)
    if old is None or new is None:
        return new
    attributes: Json = dict(new.attributes)
    if edit.rule == "add-enum":
        values: Iterable[object] = attributes.pop("enum")
        attributes["meta:enum"] = {str(value): str(value) for value in values} | attributes.get("meta:enum", {})
        return replace(new, attributes=attributes)
    attributes["enum"] = [*attributes["enum"], *edit.before]
    labels = {value: label for value, label in old.attributes.get("meta:enum", {}).items() if value in edit.before}
    if labels:
        attributes["meta:enum"] = attributes.get("meta:enum", {}) | labels
    return replace(new, attributes=attributes)
