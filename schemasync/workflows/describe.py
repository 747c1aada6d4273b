"""`describe`: one resource's resulting fields and descriptors."""

from typing import Any

from pydantic import SerializerFunctionWrapHandler, model_serializer

from schemasync.errors import ConfigError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.descriptors import Descriptor
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.links import complete_references
from schemasync.model.paths import dotted
from schemasync.model.refs import Ref, by_id, find_named, is_standard
from schemasync.model.renaming import with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.matching import match
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.plan import Data, Kind
from schemasync.platform import Sandbox
from schemasync.workflows.connection import Connection
from schemasync.xdm.live import Live

DESCRIPTION_FORMAT = 1


class DescribedField(Data):
    path: str
    type: str
    required: bool
    attributes: Json


class DescribedDescriptor(Data):
    type: str
    paths: list[str]
    detail: str
    values: Json


class Description(Data):
    format: int = DESCRIPTION_FORMAT
    kind: Kind
    title: str
    #: None for a resource that is only in the files.
    id: str | None
    description: str = ""
    #: A schema's class.
    base: str | None = None
    includes: list[str] = []
    classes: list[str] = []
    profile: bool = False
    fields: list[DescribedField] = []
    descriptors: list[DescribedDescriptor] = []
    #: References that lead nowhere, and whose fields are therefore not shown.
    missing: list[str] = []
    #: A resource outside the registry, as its service returns it.
    document: Json | None = None

    @model_serializer(mode="wrap")
    def _document_under_its_kind(self, serialize: SerializerFunctionWrapHandler) -> Any:
        """Give the JSON one key for each kind outside the registry, of which this resource's holds its document."""
        data = serialize(self)
        document = data.pop("document")
        return data | {kind: document if kind == self.kind else None for kind in EXTERNAL_KINDS}


def describe(connection: Connection, name: str) -> Description:
    """Describe a live resource by title or id, a standard one by id, or one that is only in the files."""
    sandbox = connection.sandbox
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    if is_standard(name):
        return _describe_standard(sandbox, by_id(name))
    live, _ = match(take_snapshot(sandbox), {}, connection.environment_name)
    defined = connection.project.definitions.by_ref
    ref = _find_by_id(name, live) or find_named(name, {*live.resources, *defined})
    if ref is None:
        return _describe_external_by_id(sandbox, name, live)
    if ref in live.resources:
        return _describe_tenant(sandbox, ref, live.resources, live.ids[ref])
    if defined[ref].in_registry:
        known = live.resources | defined
        resources = {other: with_includes_resolved(resource, known) for other, resource in known.items()}
        return _describe_tenant(sandbox, ref, resources, None)
    return _describe_external(sandbox, defined[ref], live)


def _find_by_id(name: str, live: Live) -> Ref | None:
    for ref, resource_id in live.ids.items():
        if name in (resource_id, live.document(ref).get("meta:altId")):
            return ref
    return None


def _describe_standard(sandbox: Sandbox, ref: Ref) -> Description:
    standard = SandboxFacts(sandbox, {}).standard({ref: "fieldgroup"})
    resource = standard[ref]
    if resource is None:
        raise ConfigError(f"Adobe's library has no {ref}. Try `schemasync list --standard --search TEXT`.")
    return _description(resource, ref.name, ResourceGraph({}, standard), ref)


def _describe_tenant(
    sandbox: Sandbox, ref: Ref, resources: dict[Ref, Resource], resource_id: str | None
) -> Description:
    standard = SandboxFacts(sandbox, {}).standard(ResourceGraph(resources, {}).standard_parts([ref]))
    graph = ResourceGraph(resources, standard)
    for finding in shape_findings(graph, [ref]):
        raise ConfigError(f"{finding.message}. {finding.hint}")
    return _description(complete_references(resources[ref], resources), resource_id, graph, ref)


def _describe_external(sandbox: Sandbox, resource: Resource, live: Live) -> Description:
    observed = EXTERNAL_KINDS[resource.kind].observe(sandbox, [resource], live.dialect)
    document = observed.documents.get(resource.ref)
    if document is None:
        raise ConfigError(f'The sandbox "{sandbox.name}" has no "{resource.title}". Apply it first.')
    return Description(kind=resource.kind, title=resource.title, id=str(document["id"]), document=document)


def _describe_external_by_id(sandbox: Sandbox, name: str, live: Live) -> Description:
    for kind in EXTERNAL_KINDS.values():
        document = kind.look_up(sandbox, name)
        if document:
            return Description(kind=kind.name, title=kind.title_of(document), id=str(document["id"]), document=document)
    hint = suggestion(name, (ref.name for ref in live.ids)) or "`schemasync list` shows what it has."
    raise ConfigError(f'The sandbox "{sandbox.name}" has no "{name}". {hint}')


def _description(resource: Resource, resource_id: str | None, graph: ResourceGraph, ref: Ref) -> Description:
    fields = [
        DescribedField(path=dotted(path), type=node.label, required=node.required, attributes=node.attributes)
        for path, node in graph.fields(ref).named_fields()
    ]
    return Description(
        kind=resource.kind,
        title=resource.title,
        id=resource_id,
        description=str(resource.root.attributes.get("description", "")),
        base=resource.base.name if resource.base else None,
        includes=[part.name for part in resource.includes],
        classes=[fitted.name for fitted in resource.classes],
        profile=resource.profile,
        fields=fields,
        descriptors=[_described(descriptor) for descriptor in resource.descriptors.values()],
        missing=sorted(part.name for part in graph.unknown_parts(ref)),
    )


def _described(descriptor: Descriptor) -> DescribedDescriptor:
    paths = [dotted(path) for path in descriptor.paths]
    return DescribedDescriptor(type=descriptor.type, paths=paths, detail=descriptor.label, values=descriptor.values)
