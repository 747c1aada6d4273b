"""Following a change of name through a resource's references."""

from collections.abc import Callable, Container
from dataclasses import replace

from schemasync.model.descriptors import Descriptor
from schemasync.model.edits import Edit
from schemasync.model.fields import Field
from schemasync.model.refs import UNRESOLVED, Ref, resolve_include
from schemasync.model.resources import Includes, Resource, add_include

Rename = Callable[[Ref], Ref]


def renamed(resource: Resource, rename: Rename) -> Resource:
    """Return a copy with its own title and each of its references passed through `rename`."""
    descriptors = [_renamed_descriptor(descriptor, rename) for descriptor in resource.descriptors.values()]
    return replace(
        resource,
        title=rename(resource.ref).name,
        root=renamed_field(resource.root, rename),
        base=rename(resource.base) if resource.base else None,
        includes=_renamed_includes(resource.includes, rename),
        classes=tuple(sorted(map(rename, resource.classes))),
        descriptors={descriptor.key: descriptor for descriptor in descriptors},
        uses={key: rename(ref) for key, ref in resource.uses.items()},
    )


def with_includes_resolved(resource: Resource, known: Container[Ref]) -> Resource:
    """Give each name under `include` its kind. Raises InvalidValueError for one that could mean two resources."""
    if all(ref.kind != UNRESOLVED for ref in resource.includes):
        return resource
    return replace(resource, includes=_renamed_includes(resource.includes, lambda ref: resolve_include(ref, known)))


def _renamed_includes(includes: Includes, rename: Rename) -> Includes:
    result: Includes = {}
    for ref, only in includes.items():
        add_include(result, rename(ref), only)
    return result


def renamed_field(field: Field, rename: Rename) -> Field:
    """Pass the references at and below a field through `rename`. What has none is shared, not copied."""
    if not field.children:
        return replace(field, ref=rename(field.ref)) if field.ref else field
    children = {name: renamed_field(child, rename) for name, child in field.children.items()}
    return replace(field, children=children, ref=rename(field.ref) if field.ref else None)


def renamed_edit(edit: Edit, rename: Rename) -> Edit:
    """Pass the references that an edit shows through `rename`."""

    def side(value: object) -> object:
        if isinstance(value, Resource):
            return renamed(value, rename)
        if isinstance(value, Field):
            return renamed_field(value, rename)
        return rename(value) if isinstance(value, Ref) else value

    location = edit.location
    if location.included:
        location = replace(location, included=rename(location.included))
    return replace(edit, location=location, before=side(edit.before), after=side(edit.after))


def _renamed_descriptor(descriptor: Descriptor, rename: Rename) -> Descriptor:
    if not descriptor.destination:
        return descriptor
    return replace(
        descriptor, values=descriptor.values | {"xdm:destinationSchema": rename(descriptor.destination).name}
    )
