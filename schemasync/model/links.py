"""The reference identity that a relationship brings with it."""

from collections.abc import Mapping
from dataclasses import replace

from schemasync.model.descriptors import LINKS, REFERENCE_IDENTITY, Descriptor, DescriptorKey
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource


def reference_key(link: Descriptor) -> DescriptorKey:
    """Return the key of the reference identity on a relationship's field."""
    return Descriptor(REFERENCE_IDENTITY, link.paths).key


def implied_namespace(link: Descriptor, resources: Mapping[Ref, Resource]) -> str | None:
    """Return the namespace that the relationship names, or else that of the other schema's primary identity."""
    if "xdm:destinationNamespace" in link.values:
        return str(link.values["xdm:destinationNamespace"])
    other = resources.get(link.destination) if link.destination else None
    if other and other.primary_identity:
        return other.primary_identity.namespace
    return None


def complete_references(resource: Resource, resources: Mapping[Ref, Resource]) -> Resource:
    """Give each reference identity that has no namespace yet the one that its relationship implies."""
    descriptors = resource.descriptors
    for link in resource.of_type(*LINKS):
        identity = descriptors.get(reference_key(link))
        namespace = implied_namespace(link, resources)
        if identity and namespace and not identity.namespace:
            completed = Descriptor(REFERENCE_IDENTITY, link.paths, {"xdm:identityNamespace": namespace})
            descriptors = descriptors | {completed.key: completed}
    if descriptors is resource.descriptors:
        return resource
    return replace(resource, descriptors=descriptors)
