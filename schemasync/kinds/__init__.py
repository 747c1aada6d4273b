"""The kinds that live outside the Schema Registry. This table is the only place that lists them."""

from collections.abc import Iterable, Iterator, Mapping

from schemasync.kinds.dataset import Dataset
from schemasync.kinds.interface import ExternalKind
from schemasync.kinds.mapper import Mapper
from schemasync.kinds.namespace import Namespace
from schemasync.model.refs import REGISTRY_NOUNS, Kind, Ref
from schemasync.model.resources import Resource

EXTERNAL_KINDS: dict[Kind, ExternalKind] = {kind.name: kind for kind in (Mapper(), Namespace(), Dataset())}

#: Every kind as a reader would say it, in the order in which plans list them.
KIND_NOUNS: dict[Kind, str] = (
    {name: kind.noun for name, kind in EXTERNAL_KINDS.items() if kind.phase == "first"}
    | REGISTRY_NOUNS
    | {name: kind.noun for name, kind in EXTERNAL_KINDS.items()}
)


def namespaces_among(resources: Iterable[Resource]) -> dict[str, Ref]:
    """Find the resources that define an identity namespace, by its code."""
    found = {}
    for resource in resources:
        if not resource.in_registry and not resource.absent:
            code = EXTERNAL_KINDS[resource.kind].namespace_code(resource)
            if code:
                found[code] = resource.ref
    return found


def namespaces_used(resource: Resource, namespaces: Mapping[str, Ref]) -> Iterator[Ref]:
    """Yield those of the namespaces that a resource's descriptors name, in any letter case."""
    named = {code.lower() for descriptor in resource.descriptors.values() for code in descriptor.namespaces}
    return (ref for code, ref in namespaces.items() if code.lower() in named)
