"""`records sample`: made-up records that a schema accepts."""

from collections.abc import Iterator
from typing import Any

from schemasync.errors import ConfigError
from schemasync.model.descriptors import PRIMARY_KEY
from schemasync.records.schema import RecordSchema
from schemasync.records.tenants import require_valid_tenant
from schemasync.workflows.connection import Source
from schemasync.workflows.view import view_of


def sample_records(
    source: Source, schema: str, *, count: int = 1, seed: int = 0, tenant: str | None = None
) -> Iterator[dict[str, Any]]:
    """Make records for a schema of a project, or of a connection's sandbox. The same seed gives the same records.

    The tenant's fields are under the key of `tenant`, or the sandbox's, or else under `_tenant`. The schema is read
    at once, so the connection may be closed before the records are taken.
    """
    from schemasync.records.sampling.sampler import samples

    if count < 0:
        raise ConfigError(f"{count} is not a number of records. Give 0 or more.")
    require_valid_tenant(tenant)
    view = view_of(source)
    ref = view.find_schema(schema)
    record_schema = RecordSchema.of(view.graph([ref]), ref)
    primary_key = next((key.paths for key in view.resources[ref].of_type(PRIMARY_KEY)), ())
    return samples(record_schema, count, seed, tenant or view.tenant_key, primary_key)
