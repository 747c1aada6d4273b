"""Makes a sandbox the copy of another, from what Adobe's services answered about the original."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from schemasync.emulator import datasets, mapper, namespaces, seeding
from schemasync.emulator.database import check_tenant_id
from schemasync.emulator.json_values import Json
from schemasync.emulator.sandbox import ORIGIN, Sandbox
from schemasync.errors import ConfigError


@dataclass(frozen=True, kw_only=True)
class SandboxCopy:
    """Everything is in the form in which its service serves it."""

    tenant_id: str | None = None
    org: str | None = None
    sandbox_type: str | None = None
    documents: Sequence[Json] = ()
    """Tenant resources as stored (`xed`), and descriptors."""
    standard: Sequence[Json] = ()
    """Standard resources with `meta:resourceType`, resolved (`xed-full`) or not. They win over the library."""
    namespaces: Sequence[Json] = ()
    """Each has at least a `code`. They win over the built-in ones."""
    datasets: Mapping[str, Json] = field(default_factory=dict)
    batches: Mapping[str, Mapping[str, Json]] = field(default_factory=dict)
    """By dataset id, then by batch id."""
    mappers: Sequence[Json] = ()
    """Each has an `id` and a `jsonSchema`, and its `name` if that is known."""


def store_origin(sandbox: Sandbox, copy: SandboxCopy) -> None:
    """Empty the sandbox, and store what it takes on when it is next opened: tenant, org and standard resources."""
    check_tenant_id(copy.tenant_id)
    _demand_text(copy.standard, "standard resource", "$id", "meta:resourceType")
    sandbox.clear()
    for document in copy.standard:
        sandbox.put_standard(document)
    standard_ids = [document["$id"] for document in copy.standard]
    origin = {"tenantId": copy.tenant_id, "imsOrg": copy.org, "type": copy.sandbox_type, "standard": standard_ids}
    sandbox.put(ORIGIN, ORIGIN, origin)


def store_contents(sandbox: Sandbox, copy: SandboxCopy) -> None:
    _demand_text(copy.namespaces, "namespace", "code")
    _demand_text(copy.mappers, "mapper schema", "id")
    seeding.load(sandbox, copy.documents)
    # Those that bring an id go first, so that no id that is made up here can clash with one.
    for namespace in sorted(copy.namespaces, key=lambda namespace: "id" not in namespace):
        namespaces.put(sandbox, namespace)
    for dataset_id, dataset in copy.datasets.items():
        datasets.put(sandbox, dataset_id, dataset)
    for dataset_id, batches in copy.batches.items():
        for batch_id, batch in batches.items():
            sandbox.put("batches", batch_id, batch, owner=dataset_id)
    for schema in copy.mappers:
        mapper.put(sandbox, schema)


def _demand_text(documents: Sequence[Json], what: str, *keys: str) -> None:
    for number, document in enumerate(documents, start=1):
        for key in keys:
            if not isinstance(document.get(key), str):
                raise ConfigError(f"Cannot copy {what} number {number}: it has no {key}.")
