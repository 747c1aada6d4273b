"""The HTTP client for Adobe Experience Platform. It deals in raw JSON and knows nothing of the model."""

from schemasync.platform.calls import Json
from schemasync.platform.catalog import Catalog, Dataset
from schemasync.platform.credentials import Credentials, load_credentials
from schemasync.platform.management import Management
from schemasync.platform.mappers import Mappers
from schemasync.platform.namespaces import Namespace, Namespaces
from schemasync.platform.refusals import ConflictError, DuplicateDescriptorError, LockedError, NotFoundError
from schemasync.platform.registry import Registry, Tenant
from schemasync.platform.sandbox import Sandbox, connect, connect_embedded
from schemasync.platform.waiting import StoppedError, Waiter

__all__ = [
    "Catalog",
    "ConflictError",
    "Credentials",
    "Dataset",
    "DuplicateDescriptorError",
    "Json",
    "LockedError",
    "Management",
    "Mappers",
    "Namespace",
    "Namespaces",
    "NotFoundError",
    "Registry",
    "Sandbox",
    "StoppedError",
    "Tenant",
    "Waiter",
    "connect",
    "connect_embedded",
    "load_credentials",
]
