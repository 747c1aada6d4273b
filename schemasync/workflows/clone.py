"""`emulator clone`: reading all that a plan depends on, as plain data for the emulator to load."""

from dataclasses import dataclass, field

from schemasync.errors import InvalidFilesError, PlatformError
from schemasync.kinds.mapper import Mapper
from schemasync.model.fields import Json
from schemasync.model.refs import is_standard
from schemasync.model.resources import Resource
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.parallel import in_parallel
from schemasync.observing.snapshot import whole_snapshot
from schemasync.planning.standard import StandardResources
from schemasync.platform import Dataset, Sandbox
from schemasync.workflows.connection import Connection
from schemasync.workflows.load import usable_definitions
from schemasync.xdm.layout import listed
from schemasync.xdm.live import Snapshot, refs_anywhere

_STANDARD_COLLECTIONS = ("fieldgroups", "datatypes", "classes", "behaviors", "schemas")
_AUTHOR_KEYS = ("createdUser", "updatedUser", "createdClient", "updatedClient")
_METADATA_KEYS = ("repo:createdDate", "repo:lastModifiedDate", "eTag", "meta:globalLibVersion")
_NAMESPACE_KEYS = ("id", "code", "name", "description", "idType", "status", "custom", "namespaceType", "createTime")
_DATASET_KEYS = ("name", "description", "schemaRef", "created")
_DATASET_TAGS = ("unifiedProfile", "unifiedIdentity")
_MAPPER_KEYS = ("id", "version", "name", "jsonSchema", "schemaRef")


@dataclass
class Clone:
    """A sandbox's contents in the form in which the services serve them, without user ids."""

    tenant_id: str
    org: str
    resources: list[Json]
    descriptors: list[Json]
    standard: list[Json] = field(default_factory=list)
    namespaces: list[Json] = field(default_factory=list)
    datasets: dict[str, Json] = field(default_factory=dict)
    batches: dict[str, dict[str, Json]] = field(default_factory=dict)
    mappers: list[Json] = field(default_factory=list)
    #: What the copy lacks.
    warnings: list[str] = field(default_factory=list)


def read_clone(connection: Connection) -> Clone:
    """Read a sandbox. Only its mappers may be unreadable: without anything else, the copy would give other verdicts."""
    sandbox = connection.sandbox
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    snapshot = whole_snapshot(sandbox)
    resources = [_without_authors(document) for document in snapshot.documents.values()]
    descriptors = [_without_authors(document) for document in snapshot.descriptors]
    clone = Clone(snapshot.tenant, snapshot.org, resources, descriptors)
    try:
        _add_usage(clone, sandbox)
    except PlatformError as error:
        message = f"Nothing was copied: without Catalog, schemas that hold data would look free.\n{error}"
        raise PlatformError(message, status=error.status, code=error.code) from error
    clone.namespaces = [_only(document, _NAMESPACE_KEYS) for document in sandbox.namespaces.documents()]
    try:
        defined = list(usable_definitions(connection.project).by_ref.values())
    except InvalidFilesError:
        defined = []
        clone.warnings.append("The files are invalid, so standard resources that only they use were not copied.")
    clone.standard = _standard_resources(sandbox, snapshot, defined)
    try:
        clone.mappers = _mappers(sandbox, defined)
    except PlatformError as error:
        clone.warnings.append(f"Mappers were not copied: {error.in_one_line}")
    return clone


def _only(document: Json, keys: tuple[str, ...]) -> Json:
    return {key: document[key] for key in keys if key in document}


def _without_authors(document: Json) -> Json:
    kept = {key: value for key, value in document.items() if key not in _AUTHOR_KEYS}
    if isinstance(kept.get("meta:registryMetadata"), dict):
        kept["meta:registryMetadata"] = _only(kept["meta:registryMetadata"], _METADATA_KEYS)
    return kept


def _add_usage(clone: Clone, sandbox: Sandbox) -> None:
    """Add the datasets. One stand-in batch takes the place of whatever data a dataset holds."""
    doubtful = []
    for document in sandbox.catalog.documents():
        dataset = Dataset.from_document(document)
        copy = _only(document, _DATASET_KEYS)
        if isinstance(document.get("tags"), dict):
            copy["tags"] = _only(document["tags"], _DATASET_TAGS)
        if dataset.has_data:
            copy["lastSuccessfulBatch"] = f"batch-{dataset.id}"
        elif dataset.schema_id:
            doubtful.append(dataset.id)
        clone.datasets[dataset.id] = copy
    answers = in_parallel(sandbox.catalog.has_batches, doubtful, sandbox.read_parallelism)
    for dataset_id, has_batches in zip(doubtful, answers, strict=True):
        if has_batches:
            batch = {"status": "success", "relatedObjects": [{"type": "dataSet", "id": dataset_id}]}
            clone.batches[dataset_id] = {f"batch-{dataset_id}": batch}


def _standard_resources(sandbox: Sandbox, snapshot: Snapshot, defined: list[Resource]) -> list[Json]:
    """Look up the standard resources that the sandbox or the files use."""
    named: set[str] = set()
    for document in snapshot.documents.values():
        named.update(refs_anywhere(document))
        named.update(map(str, listed(document.get("meta:intendedToExtend"))))
    named.update(str(descriptor.get("xdm:destinationSchema")) for descriptor in snapshot.descriptors)
    standard = StandardResources(SandboxFacts(sandbox, {}))
    for resource in defined:
        named.update(ref.name for ref in standard.with_ids(resource, ()).references())
    ids = sorted(name for name in named - snapshot.documents.keys() if is_standard(name) and "#" not in name)
    found = in_parallel(
        lambda name: sandbox.registry.standard(name, _STANDARD_COLLECTIONS), ids, sandbox.read_parallelism
    )
    return [_without_authors(document) for document in found if document]


def _mappers(sandbox: Sandbox, defined: list[Resource]) -> list[Json]:
    """List the mappers. Data Prep may leave names out of its replies, so it is asked for those that the files use."""
    mappers = {document["id"]: _only(document, _MAPPER_KEYS) for document in sandbox.mappers.list()}
    for resource in defined:
        if resource.kind == Mapper.name:
            for document in sandbox.mappers.list(resource.title):
                mappers.get(document["id"], {}).setdefault("name", resource.title)
    return list(mappers.values())
