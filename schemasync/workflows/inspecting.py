"""`list` and `describe`: what a sandbox or Adobe's library holds."""

from schemasync.errors import ConfigError
from schemasync.model.fields import Json
from schemasync.model.links import complete_references
from schemasync.model.paths import dotted
from schemasync.model.resources import Kind, Resource, is_standard
from schemasync.model.spelling import suggestion
from schemasync.model.world import World
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.parallel import in_parallel
from schemasync.observing.snapshot import take_snapshot
from schemasync.planning.checks.structure import shape_findings
from schemasync.planning.inventory import DescribedDescriptor, DescribedField, Description, Entry, Listing
from schemasync.planning.live import Live, match
from schemasync.planning.mappers import content_title, made_from, mapper_body
from schemasync.workflows.connection import Connection
from schemasync.xdm.layout import COLLECTIONS, is_ad_hoc

_STANDARD_KINDS: tuple[Kind, ...] = ("class", "fieldgroup", "datatype")


def list_resources(connection: Connection, kind: Kind | None, standard: bool, search: str) -> Listing:
    sandbox = connection.sandbox
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    if standard:
        if kind and kind not in _STANDARD_KINDS:
            raise ConfigError(f"--standard lists {', '.join(_STANDARD_KINDS)}; Adobe's library has no {kind}.")
        kinds = [kind] if kind else _STANDARD_KINDS
        pages = in_parallel(
            lambda k: [*sandbox.registry.list(COLLECTIONS[k], container="global", summary=True)],
            kinds,
            sandbox.parallelism,
        )
        entries = [_entry(k, document) for k, page in zip(kinds, pages, strict=True) for document in page]
    elif kind == "mapper":
        entries = [
            Entry(kind="mapper", title=mapper_title(mapper), id=mapper["id"]) for mapper in sandbox.mappers.list()
        ]
    else:
        documents = take_snapshot(sandbox).documents.values()
        entries = [_entry(k, document) for k, document in documents if kind in (None, k)]
    found = [entry for entry in entries if search.casefold() in f"{entry.title} {entry.id}".casefold()]
    return Listing(resources=sorted(found, key=lambda entry: (entry.kind, entry.title.casefold())))


def _entry(kind: Kind, document: Json) -> Entry:
    return Entry(kind=kind, title=str(document.get("title") or ""), id=document["$id"], ad_hoc=is_ad_hoc(document))


def mapper_title(mapper: Json) -> str:
    return str(mapper.get("name") or content_title(mapper.get("jsonSchema")))


def describe(connection: Connection, name: str) -> Description:
    """A live resource by title or id, a standard one by id, a mapper by id, or one that is only in the files."""
    sandbox = connection.sandbox
    connection.progress.status(f'Reading the sandbox "{sandbox.name}"')
    if is_standard(name):
        if standard := SandboxFacts(sandbox, {}).standard({name: "fieldgroup"})[name]:
            return _described(standard, name, World({name: standard}, {}), name)
        raise ConfigError(f"Adobe's library has no {name}. Try `schemasync list --standard --search TEXT`.")
    live, _ = match(take_snapshot(sandbox), {}, connection.environment_name)
    by_id = {ref: title for title, own in live.ids.items() for ref in (own, live.document(title).get("meta:altId"))}
    title = by_id.get(name, name)
    resources = live.resources
    if title not in resources:
        defined = connection.project.definitions.resources
        if title not in defined or defined[title].kind == "mapper":
            return _mapper(connection, name, live)
        resources = resources | defined
    world = World(resources, SandboxFacts(sandbox, {}).standard(World(resources, {}).standard_needs([title])))
    if misshapen := shape_findings(world, [title]):
        raise ConfigError(f"{misshapen[0].message}. {misshapen[0].hint}")
    return _described(complete_references(resources[title], resources), live.ids.get(title), world, title)


def _described(resource: Resource, resource_id: str | None, world: World, key: str) -> Description:
    return Description(
        kind=resource.kind,
        title=resource.title,
        id=resource_id,
        description=str(resource.root.attributes.get("description", "")),
        base=resource.base,
        includes=list(resource.includes),
        classes=list(resource.classes),
        profile=resource.profile,
        fields=[
            DescribedField(path=dotted(path), type=node.label, required=node.required, attributes=node.attributes)
            for path, node in world.fields(key).named_fields()
        ],
        descriptors=[
            DescribedDescriptor(type=d.type, paths=[dotted(path) for path in d.paths], detail=d.label, values=d.values)
            for d in resource.descriptors.values()
        ],
        missing=sorted(ref for ref in world.below(key) if not world.get(ref) and not is_standard(key)),
    )


def _mapper(connection: Connection, name: str, live: Live) -> Description:
    mappers = connection.sandbox.mappers
    resource = connection.project.definitions.resources.get(name)
    if resource:
        body = mapper_body(name, resource.mapper, live.dialect) if resource.mapper else {}
        mapper = next((mapper for mapper in mappers.list() if body and made_from(mapper, body)), None)
    else:
        mapper = mappers.get(name) if len(name) == 32 and name.isalnum() else None
    if mapper is None:
        hint = "Apply it first." if resource else suggestion(name, live.ids) or "`schemasync list` shows what it has."
        raise ConfigError(f'The sandbox "{connection.sandbox.name}" has no "{name}". {hint}')
    return Description(kind="mapper", title=name if resource else mapper_title(mapper), id=mapper["id"], mapper=mapper)
