"""Which function answers which call."""

from collections.abc import Callable, Mapping
from typing import Any

from werkzeug.routing import Map, Rule
from werkzeug.wrappers import Request, Response

from schemasync.emulator import catalog, mapper, namespaces, sandbox_management
from schemasync.emulator.registry import descriptors, reads, rpc, stats, writes

Handler = Callable[..., Response]

_REGISTRY = "/data/foundation/schemaregistry"
_CONTAINER = f"{_REGISTRY}/<any(tenant,global):container>"
_READABLE = f"{_CONTAINER}/<any(classes,mixins,fieldgroups,datatypes,schemas,behaviors,unions):kind>"
_WRITABLE = f"{_REGISTRY}/tenant/<any(classes,mixins,fieldgroups,datatypes,schemas):kind>"
_CATALOG = "/data/foundation/catalog"
_MAPPER = "/data/foundation/conversion/schemas"

_ROUTES: list[tuple[str, str, Handler]] = [
    ("GET", f"{_REGISTRY}/stats", stats.read),
    ("GET", _READABLE, reads.list_resources),
    ("GET", f"{_READABLE}/<path:reference>", reads.look_up),
    ("POST", _WRITABLE, writes.create),
    ("PUT", f"{_WRITABLE}/<path:reference>", writes.replace),
    ("PATCH", f"{_WRITABLE}/<path:reference>", writes.patch),
    ("DELETE", f"{_WRITABLE}/<path:reference>", writes.delete),
    ("GET", f"{_CONTAINER}/descriptors", descriptors.list_descriptors),
    ("GET", f"{_REGISTRY}/tenant/descriptors/<descriptor_id>", descriptors.look_up),
    ("POST", f"{_REGISTRY}/tenant/descriptors", descriptors.create),
    ("PUT", f"{_REGISTRY}/tenant/descriptors/<descriptor_id>", descriptors.replace),
    ("DELETE", f"{_REGISTRY}/tenant/descriptors/<descriptor_id>", descriptors.delete),
    ("GET", f"{_REGISTRY}/rpc/export/<path:reference>", rpc.export),
    ("POST", f"{_REGISTRY}/rpc/import", rpc.import_),
    ("GET", f"{_REGISTRY}/rpc/auditlog/<path:reference>", rpc.audit_log),
    ("GET", f"{_REGISTRY}/rpc/sampledata/<path:reference>", rpc.sample_data),
    ("GET", "/data/foundation/sandbox-management", sandbox_management.list_sandboxes),
    ("GET", "/data/foundation/sandbox-management/sandboxes", sandbox_management.list_sandboxes),
    ("GET", "/data/foundation/sandbox-management/sandboxes/<name>", sandbox_management.look_up_sandbox),
    ("GET", f"{_CATALOG}/<any(dataSets,datasets,batches):collection>", catalog.list_objects),
    ("GET", f"{_CATALOG}/<any(dataSets,datasets,batches):collection>/<object_id>", catalog.look_up),
    ("POST", f"{_CATALOG}/dataSets", catalog.create_dataset),
    ("PATCH", f"{_CATALOG}/dataSets/<dataset_id>", catalog.patch_dataset),
    ("DELETE", f"{_CATALOG}/dataSets/<dataset_id>", catalog.delete_dataset),
    ("GET", f"{_CATALOG}/lastBatches", catalog.last_batches),
    ("GET", "/data/core/idnamespace/identities", namespaces.list_namespaces),
    ("GET", "/data/core/idnamespace/identities/<namespace_id>", namespaces.look_up),
    ("POST", "/data/core/idnamespace/identities", namespaces.create),
    ("GET", _MAPPER, mapper.list_schemas),
    ("POST", _MAPPER, mapper.create),
    ("POST", f"{_MAPPER}/upload", mapper.upload),
    ("GET", f"{_MAPPER}/<schema_id>", mapper.look_up),
]
# Built at import, because compiling rules in several threads at once can crash Python 3.11's parser.
# A decoded $id holds "//", which must not be merged.
_RULES = Map([Rule(path, methods=[method], endpoint=handler) for method, path, handler in _ROUTES], merge_slashes=False)


def route(request: Request) -> tuple[Handler, Mapping[str, Any]]:
    """Return the request's handler and its arguments. Raises Werkzeug's 404 or 405 if there is none."""
    handler, arguments = _RULES.bind("").match(request.path.rstrip("/") or "/", request.method)
    if arguments.get("kind") == "fieldgroups":
        arguments = {**arguments, "kind": "mixins"}
    return handler, arguments
