"""Following a change of name through a resource's references."""

from collections.abc import Callable, Container
from dataclasses import replace

from schemasync.model.descriptors import Descriptor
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
        root=_renamed_field(resource.root, rename),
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


def _renamed_field(field: Field, rename: Rename) -> Field:
    children = {name: _renamed_field(child, rename) for name, child in field.children.items()}
    return replace(field, children=children, ref=rename(field.ref) if field.ref else None)


def _renamed_descriptor(descriptor: Descriptor, rename: Rename) -> Descriptor:
    if not descriptor.destination:
        return descriptor
    return replace(
        descriptor, values=descriptor.values | {"xdm:destinationSchema": rename(descriptor.destination).name}
    )
