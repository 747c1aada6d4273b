"""The differences between two field trees."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from schemasync.model.edits import Edit
from schemasync.model.fields import Field
from schemasync.model.locations import Location
from schemasync.model.paths import CONTAINED, TENANT, FieldPath
from schemasync.model.refs import Ref
from schemasync.planning.diff.attributes import attribute_edits, required_edit

_TEXT_KEYS = ("title", "description", "note")


def field_edits(resource: Ref, before: Field, after: Field, path: FieldPath = ()) -> Iterator[Edit]:
    if before is after or before == after:
        return
    location = Location(resource, "field", path)
    if _shape(before) != _shape(after):
        yield Edit("change-type", "change", location, "field type", before, after)
        return
    if before.required != after.required:
        yield required_edit(location, after.required)
    yield from attribute_edits(location, before.attributes, after.attributes)
    yield from _child_edits(resource, before, after, path)


def _shape(field: Field) -> object:
    return field.type, field.ref, [name for name in CONTAINED if name in field.children]


def _child_edits(resource: Ref, before: Field, after: Field, path: FieldPath) -> Iterator[Edit]:
    old, new = dict(before.children), dict(after.children)
    # The tenant object comes and goes with the fields in it, and is not a field of its own.
    tenant = old.get(TENANT) or new.get(TENANT)
    if tenant and tenant.type == "object" and tenant.children:
        old.setdefault(TENANT, Field("object", tenant.attributes))
        new.setdefault(TENANT, Field("object", tenant.attributes))
    removed = {name: field for name, field in old.items() if name not in new}
    added = {name: field for name, field in new.items() if name not in old}
    renames = _renames(removed, added) if removed and added else {}
    for name in {**new, **old}:
        location = Location(resource, "field", (*path, name))
        if name in renames:
            yield Edit("rename-field", "change", location, "field name", old[name], new[renames[name]], renames[name])
        elif name in removed:
            yield Edit("remove-field", "remove", location, "field", before=old[name])
        elif name not in added:
            yield from field_edits(resource, old[name], new[name], location.path)
        elif name not in renames.values():
            yield _addition(location, new[name])


def _addition(location: Location, field: Field) -> Edit:
    return Edit("add-required" if field.required else "add-field", "add", location, "field", after=field)


def _renames(removed: dict[str, Field], added: dict[str, Field]) -> dict[str, str]:
    """Pair old names with new ones that differ only in case, or that are alone in having the same definition."""
    by_lower = {name.lower(): name for name in added}
    renames = {name: by_lower.pop(name.lower()) for name in removed if name.lower() in by_lower}
    old_names = _by_definition({name: field for name, field in removed.items() if name not in renames})
    new_names = _by_definition({name: field for name, field in added.items() if name not in renames.values()})
    for definition, old in old_names.items():
        new = new_names.get(definition, [])
        if len(old) == len(new) == 1:
            renames[old[0]] = new[0]
    return renames


def without_guesses(edits: Iterable[Edit]) -> Iterator[Edit]:
    """Turn each guessed rename back into the removal and the addition that it was guessed from."""
    for edit in edits:
        if edit.subject == "field name" and not edit.is_respelling:
            yield Edit("remove-field", "remove", edit.location, "field", before=edit.before)
            yield _addition(replace(edit.location, path=(*edit.path[:-1], edit.name)), edit.after)
        else:
            yield edit


def _by_definition(fields: dict[str, Field]) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    for name, field in fields.items():
        attributes = {key: value for key, value in sorted(field.attributes.items()) if key not in _TEXT_KEYS}
        names.setdefault(repr(replace(field, attributes=attributes)), []).append(name)
    return names
