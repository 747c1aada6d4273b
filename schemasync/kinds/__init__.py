"""The kinds that live outside the Schema Registry. This table is the only place that lists them."""

from schemasync.kinds.interface import ExternalKind
from schemasync.kinds.mapper import Mapper
from schemasync.model.refs import REGISTRY_NOUNS, Kind

EXTERNAL_KINDS: dict[Kind, ExternalKind] = {kind.name: kind for kind in (Mapper(),)}

#: Every kind as a reader would say it, in the order in which plans list them.
KIND_NOUNS: dict[Kind, str] = REGISTRY_NOUNS | {name: kind.noun for name, kind in EXTERNAL_KINDS.items()}
