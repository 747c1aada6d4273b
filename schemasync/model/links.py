"""The reference identity that a relationship brings with it."""

from collections.abc import Mapping
from dataclasses import replace

from schemasync.model.descriptors import LINKS, REFERENCE_IDENTITY, Descriptor
from schemasync.model.resources import Resource


def implied_namespace(link: Descriptor, resources: Mapping[str, Resource]) -> str | None:
    """The namespace that the relationship names, or else that of the other schema's primary identity."""
    other = resources.get(link.destination or "")
    primary = other.primary_identity if other else None
    return link.values.get("xdm:destinationNamespace") or (primary.namespace if primary else None)


def complete_references(resource: Resource, resources: Mapping[str, Resource]) -> Resource:
    """Give each reference identity that has no namespace yet the one that its relationship implies."""
    completed = {}
    for link in resource.of_type(*LINKS):
        key = (REFERENCE_IDENTITY, link.paths, "")
        reference, namespace = resource.descriptors.get(key), implied_namespace(link, resources)
        if reference and namespace and not reference.namespace and key not in completed:
            completed[key] = Descriptor(REFERENCE_IDENTITY, link.paths, {"xdm:identityNamespace": namespace})
    return replace(resource, descriptors=resource.descriptors | completed) if completed else resource
