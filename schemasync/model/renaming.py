"""Following a change of name through a resource's references."""

from collections.abc import Callable
from dataclasses import replace

from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Field
from schemasync.model.resources import Resource


def renamed(resource: Resource, name: Callable[[str], str]) -> Resource:
    """With its own title and each of its references passed through `name`."""

    def field(node: Field) -> Field:
        children = {key: field(child) for key, child in node.children.items()}
        return replace(node, children=children, ref=node.ref and name(node.ref))

    def descriptor(old: Descriptor) -> Descriptor:
        destination = {"xdm:destinationSchema": name(old.destination)} if old.destination else {}
        return replace(old, values=old.values | destination)

    mapper = resource.mapper
    return replace(
        resource,
        title=name(resource.title),
        root=field(resource.root),
        base=resource.base and name(resource.base),
        includes={name(ref): only for ref, only in resource.includes.items()},
        classes=tuple(sorted(map(name, resource.classes))),
        descriptors={new.key: new for new in map(descriptor, resource.descriptors.values())},
        mapper=replace(mapper, schema=name(mapper.schema)) if mapper and mapper.schema else mapper,
    )
