"""The way round a blocked change, as an edit of the definitions that keeps what the user wrote."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import count

from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.descriptors import DEPRECATED, TIMESTAMP, Descriptor, DescriptorKey
from schemasync.model.edits import Edit
from schemasync.model.fields import Field, Json, enum_labels
from schemasync.model.graph import ResourceGraph
from schemasync.model.merging import narrow
from schemasync.model.paths import CONTAINED, FieldPath, dotted, is_within, overlaps
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.model.rules import RULES
from schemasync.planning.diff.comparison import Comparison
from schemasync.planning.diff.fields import field_edits
from schemasync.planning.verdicts.reach import Reach

ENUM_RULES = ("add-enum", "remove-enum-value")

_MAX_DEPRECATED_PATHS = 12


class Fixer:
    """Applies fixes one after another. `fixed` holds each definition that they have changed."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison = comparison
        self._before, self._after = comparison.before, comparison.after
        #: The fields that are fixed, each with the remedy to give for any further edit at or below it.
        self._settled: dict[tuple[Ref, FieldPath], str] = {}
        #: The paths of schemas from which a new field has been moved away, each with its remedy.
        self._cleared: dict[FieldPath, str] = {}
        self.fixed: dict[Ref, Resource] = {}

    def fix(self, reach: Reach, is_moved: bool) -> str:
        """Change the definitions so that this edit is no longer blocked, if there is one right way to do that.

        Returns the fix in words where it is not the way round of the edit's rule, and otherwise an empty text.
        """
        edit, location = reach.edit, reach.edit.location
        if reach.indirect or edit.subject == "type conflict":
            return self._rename_new_field(reach)
        old = self._before.resources.get(edit.resource)
        if old is None:
            return ""
        if not old.in_registry:
            self._unblock_external(old)
        elif edit.subject == "resource":
            self._keep_resource(old)
        elif location.part == "field":
            return self._fix_field(edit, is_moved)
        elif location.included:
            self._keep_inclusion(old, location.included)
        elif location.descriptor:
            self._keep_key(old, location.descriptor)
        elif location.part == "classes":
            self._update(old.ref, classes=tuple(sorted({*old.classes, *self._current(old.ref).classes})))
        elif location.part == "profile":
            self._update(old.ref, profile=True)
        else:
            self._keep_class(old)
        return ""

    def _current(self, ref: Ref) -> Resource:
        return self.fixed.get(ref) or self._after.resources[ref]

    def _update(self, ref: Ref, **changes: object) -> None:
        current = self._current(ref)
        changed = replace(current, **changes)  # type: ignore[arg-type]
        if changed != current:
            self.fixed[ref] = changed

    def _unblock_external(self, old: Resource) -> None:
        stated = self._comparison.as_defined(old.ref)
        unblocked = EXTERNAL_KINDS[old.kind].unblocked(old, stated)
        if unblocked != stated:
            self.fixed[old.ref] = unblocked

    def _keep_resource(self, old: Resource) -> None:
        """Drop `absent`. A definition that has only its kind and title gets the sandbox's content."""
        wanted = self._comparison.wanted[old.ref]
        self.fixed[old.ref] = replace(wanted, absent=False) if has_content(wanted) else old

    def _keep_class(self, old: Resource) -> None:
        descriptors = self._current(old.ref).descriptors
        if old.behavior == "record":
            # Only a time series has a timestamp field.
            descriptors = {key: descriptor for key, descriptor in descriptors.items() if descriptor.type != TIMESTAMP}
        self._update(old.ref, base=old.base, behavior=old.behavior, descriptors=descriptors)

    def _fix_field(self, edit: Edit, is_moved: bool) -> str:
        ref, path = edit.resource, _outside_containers(edit.path)
        for (other, settled), words in self._settled.items():
            if other == ref and is_within(path, settled):
                return words
        if edit.rule in ENUM_RULES and edit.path:
            self._set_field(ref, edit.path, _accepting_old_values(edit, self._before, self._current(ref)))
            return ""
        old = self._before.resources[ref].root.find(path)
        if old is None:
            return ""
        if not path:
            self._update(ref, root=old)
            return "Take this edit back, and define a new data type for a new field."
        if edit.is_respelling:
            self._move_field(ref, (*path[:-1], edit.name), path)
            if not _breaks_field_itself(edit):
                return ""
        if self._current(ref).root.find(path):
            self._move_field(ref, path, self._free_path(ref, path))
        words = f"Keep {dotted(path)} as the sandbox defines it, and give yours another name."
        self._settled[ref, path] = words
        self._keep_descriptors_on(ref, path)
        stays_visible = is_moved or is_needed(self._comparison, ref, path)
        self._set_field(ref, path, old if stays_visible else _retired(old))
        return words if edit.is_respelling else ""

    def _rename_new_field(self, reach: Reach) -> str:
        """Give another name to the new field that clashes with, or narrows, one that a schema has."""
        clashing = _outside_containers(reach.edit.path)
        if clashing in self._cleared:
            return self._cleared[clashing]
        for ref in self._comparison.changed:
            for path in self._new_fields(ref):
                if self._brings(ref, path, clashing, reach.affects):
                    self._move_field(ref, path, self._free_path(ref, path))
                    words = f'Give the new field of "{ref}" another name, or define it like the one that it meets.'
                    self._cleared[clashing] = words
                    return words
        return ""

    def _new_fields(self, ref: Ref) -> list[FieldPath]:
        """List the fields that the files add to a part of a schema."""
        old, new = self._comparison.sides(ref)
        if new is None or new.is_schema:
            return []
        paths = [path for path, _ in self._current(ref).root.named_fields() if new.root.find(path)]
        return [path for path in paths if not (old and old.root.find(path))]

    def _brings(self, ref: Ref, path: FieldPath, resulting: FieldPath, schemas: list[Ref]) -> bool:
        """Tell whether a field is at this path of any of the schemas, or has a data type that is."""
        field = self._current(ref).root.find(path)
        for schema in self._after.with_users(ref).intersection(schemas):
            for found in self._after.paths_in(schema, ref, path):
                if found == resulting or (field and field.ref and is_within(resulting, found)):
                    return True
        return False

    def _keep_inclusion(self, old: Resource, included: Ref) -> None:
        lost = self._lost_fields(old, included) if old.is_schema else {}
        self._keep_descriptors(old.ref, lost)
        current = self._current(old.ref)
        descriptors = dict(current.descriptors)
        unwanted = [path for path, field in lost.items() if self._may_deprecate(old.ref, path, field)]
        if len(unwanted) <= _MAX_DEPRECATED_PATHS:
            for path in unwanted:
                deprecation = Descriptor(DEPRECATED, (path,))
                descriptors[deprecation.key] = deprecation
        kept = old.includes[included]
        wanted = current.includes.get(included, kept)
        only = tuple(sorted({*kept, *wanted})) if kept and wanted else ()
        self._update(old.ref, includes=current.includes | {included: only}, descriptors=descriptors)

    def _lost_fields(self, schema: Resource, included: Ref) -> dict[FieldPath, Field]:
        """Find the fields that the schema would lose with an inclusion."""
        brought = narrow(self._before.fields(included), schema.includes[included])
        remaining = self._after.fields(schema.ref)
        now = self._after.fields(included)
        lost = {}
        for path, field in brought.named_fields():
            if not remaining.find(path):
                lost[path] = replace(field, required=field.required or _is_required(now, path))
        return lost

    def _may_deprecate(self, schema: Ref, path: FieldPath, field: Field) -> bool:
        """Tell whether a field has no fields of its own, and records need not hold it."""
        has_fields = any(field.named_fields())
        return not (has_fields or field.required or is_needed(self._comparison, schema, path))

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

    def _keep_descriptors_on(self, ref: Ref, path: FieldPath) -> None:
        """Keep the descriptors of a field that stays, in every resource of the files that has the field."""
        defined = self._after.resources.keys() & self._comparison.wanted.keys()
        for user in sorted(self._before.with_users(ref) & defined):
            self._keep_descriptors(user, self._before.paths_in(user, ref, path))

    def _keep_descriptors(self, owner: Ref, paths: Collection[FieldPath]) -> None:
        """Bring back the descriptors that went with these fields. A key has a blocked change of its own."""
        kept = {}
        for key, descriptor in self._before.resources[owner].descriptors.items():
            if not descriptor.is_key and any(is_within(descriptor.path, path) for path in paths):
                kept[key] = descriptor
        self._update(owner, descriptors=kept | self._current(owner).descriptors)


def has_content(resource: Resource) -> bool:
    """Tell whether a definition says more than its kind and title."""
    return bool(resource.root.children or resource.base or resource.includes)


def is_needed(comparison: Comparison, ref: Ref, path: FieldPath) -> bool:
    """Tell whether a schema has a key, an identity or a requirement of its own on this field or below it."""
    for schema in comparison.before.schemas_using(ref):
        for found in comparison.before.paths_in(schema, ref, path):
            if any(_is_named_by(version, found) for version in comparison.sides(schema) if version):
                return True
    return False


def _breaks_field_itself(rename: Edit) -> bool:
    """Tell whether a renamed field is also retyped or narrowed."""
    for edit in field_edits(rename.resource, rename.before, rename.after):
        if not _outside_containers(edit.path) and RULES[edit.rule].locked == "blocked":
            return True
    return False


def _outside_containers(path: FieldPath) -> FieldPath:
    """Go up from an array's items or a map's values, which cannot be deprecated or renamed on their own."""
    while path and path[-1] in CONTAINED:
        path = path[:-1]
    return path


def _is_named_by(schema: Resource, path: FieldPath) -> bool:
    if len(path) == 1 and path[0] in (schema.root.attributes.get("required") or ()):
        return True
    paths: list[FieldPath] = []
    for descriptor in schema.descriptors.values():
        if descriptor.is_key or descriptor.namespace or descriptor.destination:
            paths += descriptor.paths
    return any(overlaps(path, named) for named in paths)


def _is_required(root: Field, path: FieldPath) -> bool:
    field = root.find(path)
    return field is not None and field.required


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
        attributes["meta:enum"] = {str(value): str(value) for value in values} | enum_labels(attributes)
        return replace(new, attributes=attributes)
    attributes["enum"] = [*attributes["enum"], *edit.before]
    labels = {value: label for value, label in enum_labels(old.attributes).items() if value in edit.before}
    if labels:
        attributes["meta:enum"] = enum_labels(attributes) | labels
    return replace(new, attributes=attributes)
