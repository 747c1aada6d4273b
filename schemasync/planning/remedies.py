"""The legal route round a refused change, as YAML to paste."""

from dataclasses import replace

from schemasync.documents import dump_yaml
from schemasync.files.short_form import write_short
from schemasync.model.fields import Field, Json
from schemasync.model.merging import narrow
from schemasync.model.paths import CONTAINED, FieldPath, dotted
from schemasync.model.resources import Resource
from schemasync.planning.comparison import Comparison
from schemasync.planning.edits import Edit

_MAX_PATHS = 12


def remedy_yaml(edit: Edit, comparison: Comparison, keep: bool = False) -> str:
    """The keys of the resource's definition that would pass. `keep` asks for a field just as it was."""
    title = edit.spot.title
    before, after = comparison.before.resources.get(title), comparison.after.resources.get(title)
    keys: Json = {}
    if before is None or before.kind == "mapper":
        return ""
    if after is None:
        keys = {"title": f"{title} (retired)", "previous_titles": [title]}
    elif edit.spot.part == "field" and edit.before:
        keys = _field_route(edit, before, after, keep)
    elif edit.spot.part == "include":
        keys = _include_route(edit.spot.ref, before, comparison)
    elif edit.spot.key:
        same_type = {key: value for key, value in before.descriptors.items() if key[0] == edit.spot.key[0]}
        keys = _keys(Resource(before.kind, title, descriptors=same_type))
    elif edit.spot.part in ("class", "classes", "behavior", "profile"):
        keys = {edit.spot.part: _keys(before).get(edit.spot.part)}
    return dump_yaml([keys]) if keys else ""


def _keys(resource: Resource) -> Json:
    return {key: value for key, value in write_short(resource, {}).items() if key not in ("kind", "title")}


def _field_route(edit: Edit, before: Resource, after: Resource, keep: bool) -> Json:
    path = edit.path
    # An array's items cannot be deprecated on their own, so the route concerns the array.
    while path and path[-1] in CONTAINED:
        path = path[:-1]
    old, new = before.root.find(path), edit.after if path == edit.path else after.root.find(path)
    if not path or old is None:
        return {}
    name = path[-1]
    if edit.rule == "add-enum" and new and path == edit.path:
        values = {str(value): str(value) for value in new.attributes["enum"]}
        fields = {
            name: replace(old, attributes=old.attributes | {"meta:enum": new.attributes.get("meta:enum", values)})
        }
    elif keep or edit.rule == "remove-enum-value":
        fields = {name: old}
    else:
        fields = {name: replace(old, attributes=old.attributes | {"meta:status": "deprecated"})}
        if new:
            usable = edit.new_name and edit.new_name.lower() != name.lower()
            fields[edit.new_name if usable else f"{name}V2"] = new
    return _keys(Resource(before.kind, before.title, _nested(before.root, path[:-1], fields)))


def _nested(node: Field, path: FieldPath, fields: dict[str, Field]) -> Field:
    children = {path[0]: _nested(node.children[path[0]], path[1:], fields)} if path else fields
    return Field(node.type, children=children)


def _include_route(ref: str, before: Resource, comparison: Comparison) -> Json:
    keys = _keys(Resource(before.kind, before.title, includes={ref: before.includes[ref]}))
    brought = narrow(comparison.before.fields(ref), before.includes[ref])
    remaining = comparison.after.fields(before.title)
    lost = [dotted(path) for path, node in brought.named_fields() if not node.children and not remaining.find(path)]
    return keys | ({"deprecated_fields": lost} if before.is_schema and 0 < len(lost) <= _MAX_PATHS else {})
