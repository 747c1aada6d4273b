"""Whether the identity namespaces that new descriptors name exist."""

from collections.abc import Iterator

from schemasync.model.descriptors import Descriptor
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.planning.checks.findings import Finding, about_descriptor
from schemasync.planning.diff.comparison import Comparison

_CREATE = "Create it under Identities in Adobe's UI, or in an embedded environment's `namespaces`."


def namespace_findings(comparison: Comparison) -> Iterator[Finding]:
    for resource, descriptor in _new_descriptors(comparison):
        for namespace in descriptor.namespaces:
            codes = comparison.facts.namespaces()
            if codes is not None and namespace.lower() not in codes:
                predicate = f"names the namespace {namespace}, which does not exist"
                hint = suggestion(namespace, codes.values()) or _CREATE
                yield about_descriptor(resource, descriptor).error(predicate, hint)


def _new_descriptors(comparison: Comparison) -> Iterator[tuple[Resource, Descriptor]]:
    for ref in comparison.changed:
        before, after = comparison.sides(ref)
        if after is None:
            continue
        for key, descriptor in after.descriptors.items():
            if descriptor.known and (before is None or before.descriptors.get(key) != descriptor):
                yield after, descriptor
