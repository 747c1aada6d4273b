"""The differences between two versions of a resource, each with its rule."""

from collections.abc import Iterator

from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.paths import FieldPath, dotted, is_within
from schemasync.model.resources import KIND_NOUNS, Resource
from schemasync.model.spots import Spot
from schemasync.planning.edits import Edit, transition
from schemasync.planning.field_edits import contents, field_edits

_LINK_TITLES = ("xdm:sourceToDestinationTitle", "xdm:destinationToSourceTitle")


def resource_edits(before: Resource | None, after: Resource | None, old_title: str | None = None) -> Iterator[Edit]:
    if before and after:
        if old_title is not None:
            yield Edit("edit-text", "change", Spot(after.title), transition("title", old_title, after.title))
        if before.mapper != after.mapper:
            yield Edit("change-mapper", "change", Spot(after.title, "mapper"), "its source differs")
        yield from _composition_edits(before, after)
        yield from field_edits(after.title, before.root, after.root)
        yield from _descriptor_edits(before, after)
    elif before:
        rule = "change-mapper" if before.kind == "mapper" else "delete-resource"
        yield Edit(rule, "remove", Spot(before.title, "absent"), f"delete this {KIND_NOUNS[before.kind]}")
    elif after:
        yield Edit("create", "add", Spot(after.title), f"new {KIND_NOUNS[after.kind]}", contents=(*_contents(after),))
    if after and after.profile != bool(before and before.profile):
        spot = Spot(after.title, "profile")
        if after.profile:
            yield Edit("enable-profile", "add", spot, "enabled for Profile")
        else:
            yield Edit("disable-profile", "remove", spot, "no longer enabled for Profile")


def _contents(resource: Resource) -> Iterator[tuple[str, str]]:
    if resource.base:
        yield "class", resource.base
    if resource.behavior:
        yield "behavior", resource.behavior
    yield from ((_inclusion_noun(resource), ref + _only(only)) for ref, only in resource.includes.items())
    if resource.root.type != "object":
        yield "type", resource.root.label
    yield from contents(resource.root)
    for descriptor in resource.descriptors.values():
        yield dotted(_place(descriptor)) or "has", descriptor.label
    if source := resource.mapper:
        yield "source", source.schema or source.upload_name or source.sample_id or "a JSON Schema"


def _inclusion_noun(resource: Resource) -> str:
    return "field group" if resource.kind == "schema" else "includes"


def _only(paths: tuple[FieldPath, ...]) -> str:
    return f" (only {', '.join(map(dotted, paths))})" if paths else ""


def _composition_edits(before: Resource, after: Resource) -> Iterator[Edit]:
    title = after.title
    if before.base != after.base:
        yield Edit("change-class", "change", Spot(title, "class"), transition("class", before.base, after.base))
    if before.behavior != after.behavior:
        detail = transition("behavior", before.behavior, after.behavior)
        yield Edit("change-class", "change", Spot(title, "behavior"), detail)
    for ref in sorted(set(after.classes) - set(before.classes)):
        yield Edit("add-fieldgroup", "add", Spot(title, "classes"), f'fits the class "{ref}"')
    for ref in sorted(set(before.classes) - set(after.classes)):
        yield Edit("change-class", "remove", Spot(title, "classes"), f'no longer fits the class "{ref}"')
    for ref in {**before.includes, **after.includes}:
        old, new = before.includes.get(ref), after.includes.get(ref)
        spot, name = Spot(title, "include", ref=ref), f'{_inclusion_noun(after)} "{ref}"'
        if old is None:
            yield Edit("add-fieldgroup", "add", spot, name + _only(new or ()))
        elif new is None:
            yield Edit("detach-fieldgroup", "remove", spot, name + _only(old))
        else:
            if gained := _uncovered(new, old):
                yield Edit("add-fieldgroup", "add", spot, f"{name} also brings {gained}")
            if lost := _uncovered(old, new):
                yield Edit("detach-fieldgroup", "remove", spot, f"{name} no longer brings {lost}")


def _uncovered(paths: tuple[FieldPath, ...], cover: tuple[FieldPath, ...]) -> str:
    if not cover:
        return ""
    if not paths:
        return f"the fields other than {', '.join(map(dotted, cover))}"
    return ", ".join(dotted(path) for path in paths if not any(is_within(path, other) for other in cover))


def _place(descriptor: Descriptor) -> FieldPath:
    return descriptor.path if len(descriptor.paths) == 1 else ()


def _descriptor_edits(before: Resource, after: Resource) -> Iterator[Edit]:
    for key in {**before.descriptors, **after.descriptors}:
        old, new = before.descriptors.get(key), after.descriptors.get(key)
        if old == new:
            continue
        if old and new:
            spot = Spot(after.title, "descriptor", _place(new), key=key)
            yield Edit(_replacement_rule(old, new), "change", spot, _replacement_detail(old, new))
        elif new:
            rule = "deprecate-field" if new.type == types.DEPRECATED else "add-descriptor"
            yield Edit(rule, "add", Spot(after.title, "descriptor", _place(new), key=key), new.label)
        elif old:
            rule = "change-key" if old.primary or old.type in types.KEYS else "remove-descriptor"
            yield Edit(rule, "remove", Spot(after.title, "descriptor", _place(old), key=key), old.label)


def _replacement_rule(old: Descriptor, new: Descriptor) -> str:
    if old.primary or old.type in types.KEYS:
        return "change-key"
    differing = {key for key in {**old.values, **new.values} if old.values.get(key) != new.values.get(key)}
    if old.type == types.DISPLAY:
        return "edit-suggestions" if differing <= {"meta:enum", "xdm:excludeMetaEnum"} else "edit-text"
    if differing <= set(_LINK_TITLES):
        return "edit-text"
    more_labels = differing == {"xdm:labels"} and set(old.values.get("xdm:labels", ())) < set(
        new.values.get("xdm:labels", ())
    )
    return "add-descriptor" if more_labels or differing == {"xdm:isPrimary"} else "remove-descriptor"


def _replacement_detail(old: Descriptor, new: Descriptor) -> str:
    if old.label != new.label:
        return f"{old.label} -> {new.label}"
    if old.paths != new.paths:
        return transition(new.noun, dotted(old.path), dotted(new.path))
    keys = [key for key in {**old.values, **new.values} if old.values.get(key) != new.values.get(key)]
    edits = (transition(key.partition(":")[2] or key, old.values.get(key), new.values.get(key)) for key in keys)
    return f"{new.label}, {'; '.join(edits)}"
