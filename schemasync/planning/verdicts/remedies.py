"""The legal route round a refused change, as YAML to paste."""

from dataclasses import replace
from itertools import count

from schemasync.model.edits import Edit
from schemasync.model.fields import Field, Json
from schemasync.model.merging import narrow
from schemasync.model.paths import CONTAINED, FieldPath, dotted
from schemasync.model.refs import Ref
from schemasync.model.renaming import renamed
from schemasync.model.resources import Resource
from schemasync.planning.diff.comparison import Comparison
from schemasync.project.short_form import write_short
from schemasync.syntax import dump_yaml

_MAX_PATHS = 12


def remedy_yaml(edit: Edit, comparison: Comparison, keep: bool = False) -> str:
    """Write the keys of the resource's definition that would pass. `keep` asks for a field just as it was."""
    ref, location = edit.resource, edit.location
    before, after = comparison.sides(ref)
    keys: Json = {}
    if before is None or not before.in_registry:
        return ""
    if after is None:
        # Others name a part by its title, so only a schema can be retired by one edit.
        retired = renamed(before, lambda other: Ref(f"{ref} (retired)", ref.kind) if other == ref else other)
        keys = write_short(retired, {}) | {"previous_titles": [ref.name]} if before.is_schema else {}
    elif location.part == "field":
        keys = _field_route(edit, before, after, keep)
    elif location.included:
        keys = _include_route(location.included, before, comparison)
    elif location.descriptor:
        same_type = {key: value for key, value in before.descriptors.items() if key[0] == location.descriptor[0]}
        keys = _keys(Resource(before.kind, ref.name, descriptors=same_type))
    elif location.part in ("class", "classes", "behavior", "profile"):
        keys = {location.part: _keys(before).get(location.part)}
    respelling = f"# In place of {edit.name}:\n" if _is_respelling(edit) else ""
    return respelling + dump_yaml([keys]) if keys else ""


def _is_respelling(edit: Edit) -> bool:
    return edit.subject == "field name" and edit.name.lower() == edit.path[-1].lower()


def _keys(resource: Resource) -> Json:
    return {key: value for key, value in write_short(resource, {}).items() if key not in ("kind", "title")}


def _field_route(edit: Edit, before: Resource, after: Resource, keep: bool) -> Json:
    path = edit.path
    # An array's items cannot be deprecated on their own, so the route concerns the array.
    while path and path[-1] in CONTAINED:
        path = path[:-1]
    old, new = before.root.find(path), edit.after if edit.subject == "field name" else after.root.find(path)
    if old is None:
        return {}
    if not path:
        return _keys(Resource(before.kind, before.title, old))
    name = path[-1]
    if edit.rule == "add-enum" and new and path == edit.path:
        values = {str(value): str(value) for value in new.attributes["enum"]}
        fields = {
            name: replace(old, attributes=old.attributes | {"meta:enum": new.attributes.get("meta:enum", values)})
        }
    elif keep or edit.rule == "remove-enum-value" or (_is_respelling(edit) and new == old):
        fields = {name: old}
    else:
        fields = {name: replace(old, attributes=old.attributes | {"meta:status": "deprecated"})}
        if new:
            usable = edit.subject == "field name" and not _is_respelling(edit)
            fields[edit.name if usable else _next_name(path, before, after)] = new
    return _keys(Resource(before.kind, before.title, _nested(before.root, path[:-1], fields)))


def _next_name(path: FieldPath, *resources: Resource) -> str:
    parents = filter(None, (resource.root.find(path[:-1]) for resource in resources))
    taken = {name.lower() for parent in parents for name in parent.children}
    return next(name for number in count(2) if (name := f"{path[-1]}V{number}").lower() not in taken)


def _nested(node: Field, path: FieldPath, fields: dict[str, Field]) -> Field:
    children = {path[0]: _nested(node.children[path[0]], path[1:], fields)} if path else fields
    return Field(node.type, children=children)


def _include_route(ref: Ref, before: Resource, comparison: Comparison) -> Json:
    includes = comparison.after.resources[before.ref].includes | {ref: before.includes[ref]}
    keys = _keys(Resource(before.kind, before.title, includes=includes))
    brought = narrow(comparison.before.fields(ref), before.includes[ref])
    remaining = comparison.after.fields(before.ref)
    lost = [dotted(path) for path, node in brought.named_fields() if not node.children and not remaining.find(path)]
    return keys | ({"deprecated_fields": lost} if before.is_schema and 0 < len(lost) <= _MAX_PATHS else {})
