"""What `describe` says about a resource or a Profile union."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import SerializerFunctionWrapHandler, model_serializer

from schemasync.errors import ConfigError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.descriptors import IDENTITY, Descriptor
from schemasync.model.fields import Field, Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.links import complete_references
from schemasync.model.merging import Clash, merge
from schemasync.model.paths import CONTAINED, TENANT, dotted
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.checks.conflicts import Conflict
from schemasync.planning.plan import Data, Kind
from schemasync.workflows.standard_source import StandardSource

DESCRIPTION_FORMAT = 1

Source = Literal["sandbox", "files", "library"]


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
    #: In a union, the schema that has it.
    member: str | None = None


class Description(Data):
    format: int = DESCRIPTION_FORMAT
    kind: Kind
    title: str
    #: None for the files' version of a resource.
    id: str | None
    source: Source = "sandbox"
    #: Whether the sandbox was read and does not have it.
    only_in_files: bool = False
    #: Whether the files would change this live resource or its parts. None if they were not compared.
    differs: bool | None = None
    description: str = ""
    #: A schema's class.
    base: str | None = None
    includes: list[str] = []
    classes: list[str] = []
    #: The title of each standard resource above, by id.
    titles: dict[str, str] = {}
    profile: bool = False
    #: The schemas in a Profile union.
    members: list[str] = []
    fields: list[DescribedField] = []
    descriptors: list[DescribedDescriptor] = []
    #: References that lead nowhere, and whose fields are therefore not shown.
    missing: list[str] = []
    notes: list[str] = []
    #: Whether `library update` would show more.
    needs_library: bool = False
    #: A resource outside the registry, as its service returns it.
    document: Json | None = None

    @model_serializer(mode="wrap")
    def _document_under_its_kind(self, serialize: SerializerFunctionWrapHandler) -> Any:
        """Give the JSON one key for each kind outside the registry, of which this resource's holds its document."""
        data = serialize(self)
        document = data.pop("document")
        return data | {kind: document if kind == self.kind else None for kind in EXTERNAL_KINDS}


def description_of(ref: Ref, resources: Mapping[Ref, Resource], standard: StandardSource) -> Description:
    """Describe one of the resources, or a standard one. The caller says where it came from."""
    graph = standard.graph(resources, [ref])
    resource = graph.get(ref)
    if resource is None:
        raise standard.not_found(f"resource {ref}")
    resource = complete_references(resource, resources)
    description = Description(
        kind=resource.kind,
        title=resource.title,
        id=ref.name if ref.is_id else None,
        description=str(resource.root.attributes.get("description", "")),
        base=resource.base.name if resource.base else None,
        includes=[part.name for part in resource.includes],
        classes=[fitted.name for fitted in resource.classes],
        titles=_standard_titles(resource, graph, standard),
        profile=resource.profile,
        fields=_described_fields(graph.fields(ref)),
        descriptors=[_described(descriptor) for descriptor in resource.descriptors.values()],
        missing=sorted(part.name for part in graph.unknown_parts(ref)),
    )
    if graph.standard_parts([ref]) or ref.is_standard:
        description.notes = standard.notes
        description.needs_library = standard.needs_library
    return description


def union_description(base: Ref, resources: Mapping[Ref, Resource], standard: StandardSource) -> Description:
    """Describe what the Profile-enabled schemas of a class add up to."""
    members = sorted(ref for ref, resource in resources.items() if resource.profile and resource.base == base)
    if not members:
        raise ConfigError(
            f"No schema of the class {base} is enabled for Profile, so it has no union. "
            "A schema joins it with `profile: true`."
        )
    graph = standard.graph(resources, members)
    clashes: list[Clash] = []
    merged = merge([(member, graph.fields(member)) for member in members], clashes)
    identities = []
    missing: set[str] = set()
    for member in members:
        identities += [_described(identity, member.name) for identity in resources[member].of_type(IDENTITY)]
        missing.update(part.name for part in graph.unknown_parts(member))
    notes = [f"{dotted(clash.path)} is {Conflict(base, True, clash).sides}." for clash in clashes]
    base_class = graph.get(base)
    return Description(
        kind="class",
        title=base_class.title if base_class else base.name,
        id=None,
        profile=True,
        members=[member.name for member in members],
        fields=_described_fields(merged),
        descriptors=identities,
        missing=sorted(missing),
        notes=notes + standard.notes,
        needs_library=standard.needs_library,
    )


def _standard_titles(resource: Resource, graph: ResourceGraph, standard: StandardSource) -> dict[str, str]:
    titles = {}
    for ref in filter(None, (resource.base, *resource.includes)):
        part = graph.standard.get(ref)
        if part:
            titles[ref.name] = part.title
    for fitted in resource.classes:
        if fitted.is_standard and fitted.name in standard.entries:
            titles[fitted.name] = standard.entries[fitted.name].title
    return titles


def _described_fields(root: Field) -> list[DescribedField]:
    """List the fields. The tenant object counts as one only if it is required, since records must then have it."""
    fields = []
    required_by_schema = [(name,) for name in root.attributes.get("required") or ()]
    for path, node in root.walk():
        required = node.required or path in required_by_schema
        if path[-1] in CONTAINED or (path[-1] == TENANT and not required):
            continue
        fields.append(DescribedField(path=dotted(path), type=node.label, required=required, attributes=node.attributes))
    return fields


def _described(descriptor: Descriptor, member: str | None = None) -> DescribedDescriptor:
    paths = [dotted(path) for path in descriptor.paths]
    return DescribedDescriptor(
        type=descriptor.type, paths=paths, detail=descriptor.label, values=descriptor.values, member=member
    )
