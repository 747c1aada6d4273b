"""The data dictionary of a project's files or of a sandbox."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import partial

from schemasync.errors import ConfigError, PlatformError
from schemasync.kinds.dataset import Dataset
from schemasync.model import descriptors as types
from schemasync.model.descriptors import Descriptor
from schemasync.model.graph import ResourceGraph, closure
from schemasync.model.merging import Clash, merge
from schemasync.model.paths import FieldPath, dotted, parse_path
from schemasync.model.refs import REGISTRY_NOUNS, Kind, Ref, by_id, find_named, is_standard
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.facts import SandboxFacts
from schemasync.observing.usage import read_usage
from schemasync.planning.checks.conflicts import Conflict
from schemasync.project.project import Project
from schemasync.workflows.connection import Connection, Source
from schemasync.workflows.dictionary_data import (
    Component,
    Dictionary,
    End,
    Inclusion,
    Named,
    Relationship,
    Schema,
    Union,
)
from schemasync.workflows.dictionary_fields import (
    FieldLister,
    Origins,
    add_origin,
    entries_of,
    identity_of,
    labels_of,
    type_text,
)
from schemasync.workflows.standard_source import names_standard
from schemasync.workflows.view import View, view_of
from schemasync.xdm.layout import listed
from schemasync.xdm.live import Live

_COMPONENT_KINDS = ("class", "fieldgroup", "datatype")


def dictionary_of(source: Source, titles: Sequence[str] = ()) -> Dictionary:
    """Describe every schema, or those with these titles and those that use a class, field group or data type."""
    view = view_of(source)
    chosen = chosen_resources(view, titles)
    schemas = [ref for ref in view.schemas if ref in chosen]
    links = _links_touching(view, chosen)
    ends = {ref for schema, link in links for ref in (schema.ref, link.destination) if ref and ref in view.resources}
    lister = FieldLister(view.graph(sorted(chosen | ends)))

    relationships = [_relationship(lister.graph, schema, link) for schema, link in links]
    outgoing: dict[str, list[Relationship]] = {}
    for relationship in relationships:
        outgoing.setdefault(relationship.source.schema, []).append(relationship)
    dictionary = Dictionary(
        origin="files",
        name="",
        tenant=None,
        schemas=[_schema(lister, view.resources[ref], outgoing.get(ref.name, [])) for ref in schemas],
        components=_components(lister, chosen),
        unions=_unions(lister, schemas, view),
        relationships=relationships,
        notes=[],
        needs_library=False,
    )
    _note_unknown_parts(dictionary, view)
    if isinstance(source, Project):
        _add_from_files(dictionary, source, view)
    elif view.live:
        _add_from_sandbox(dictionary, source, view.live)
    return dictionary


def chosen_resources(view: View, titles: Sequence[str]) -> set[Ref]:
    """Find the tenant's resources with these titles and the schemas that use them. No titles means all."""
    shown = {ref for ref in _in_registry(view) if not (view.live and view.live.is_ad_hoc(ref))}
    if not titles:
        return shown
    graph = ResourceGraph(view.resources, {})
    named = [find_resource(view, title) for title in titles]
    users = shown.intersection(graph.schemas_using(*named))
    for title, ref in zip(titles, named, strict=True):
        if ref.is_standard and not graph.schemas_using(ref):
            raise ConfigError(f'No schema uses "{title}". Name a schema, or one of its parts.')
        if view.live and view.live.is_ad_hoc(ref):
            raise ConfigError(f'"{title}" is ad hoc, and those are not exported. `schemasync describe` shows it.')
    return users | shown.intersection(named)


def _in_registry(view: View) -> list[Ref]:
    return [ref for ref, resource in view.resources.items() if resource.in_registry]


def find_resource(view: View, title: str) -> Ref:
    """Find a schema, class, field group or data type by `TITLE`, `KIND/TITLE`, `adobe:TITLE` or id."""
    refs = _in_registry(view)
    ref = find_named(title, refs)
    if ref is None and view.live:
        ref = view.live.dialect.refs.get(title)
    if ref is not None:
        return ref
    if is_standard(title):
        return by_id(title)
    if names_standard(title):
        return view.standard.find(title)
    what = f'schema, class, field group or data type "{title}"'
    guess = suggestion(title, (ref.name for ref in refs))
    if view.live:
        hint = guess or "`schemasync list` shows what it has."
        raise ConfigError(f'The sandbox "{view.live.snapshot.sandbox}" has no {what}. {hint}')
    raise ConfigError(f"No file defines a {what}. {guess or 'Check the title.'}")


def _links_touching(view: View, chosen: Collection[Ref]) -> list[tuple[Resource, Descriptor]]:
    links = []
    for ref in view.schemas:
        schema = view.resources[ref]
        for link in sorted(schema.of_type(*types.LINKS), key=lambda link: link.key):
            if link.destination and (ref in chosen or link.destination in chosen):
                links.append((schema, link))
    return links


def _relationship(graph: ResourceGraph, schema: Resource, link: Descriptor) -> Relationship:
    assert link.destination
    other = graph.resources.get(link.destination)
    paths = tuple(map(parse_path, listed(link.values.get("xdm:destinationProperty"))))
    if other and not paths:
        paths = other.primary_identity.paths if other.primary_identity else _primary_key(other)
    return Relationship(
        source=_end(graph, schema.ref, link.paths),
        target=_end(graph, link.destination, paths),
        cardinality=str(link.values.get("xdm:cardinality") or "M:1"),
        title=str(link.values.get("xdm:sourceToDestinationTitle") or ""),
        descriptor=link,
    )


def _end(graph: ResourceGraph, schema: Ref, paths: Sequence[FieldPath]) -> End:
    nodes = [graph.fields(schema).find(path) for path in paths]
    return End(schema.name, tuple(map(dotted, paths)), tuple(type_text(node) if node else "" for node in nodes))


def _primary_key(schema: Resource) -> tuple[FieldPath, ...]:
    keys = schema.of_type(types.PRIMARY_KEY)
    return keys[0].paths if keys else ()


def _schema(lister: FieldLister, schema: Resource, relationships: list[Relationship]) -> Schema:
    graph = lister.graph
    kinds = _part_kinds(graph, [schema.ref])
    fields = lister.schema_fields(schema, relationships)
    whole_labels = {label for found in schema.of_type(types.LABEL) if not found.paths for label in labels_of(found)}
    return Schema(
        ref=schema.ref,
        title=schema.title,
        kind=schema.kind,
        description=_description(schema),
        base=lister.named(schema.base, "class") if schema.base else None,
        behavior=graph.behavior(schema.ref),
        profile=schema.profile,
        field_groups=_inclusions(lister, schema),
        fields=fields,
        primary_key=tuple(map(dotted, _primary_key(schema))),
        labels=tuple(sorted(whole_labels)),
        unknown=[lister.named(part, kinds[part]) for part in sorted(graph.unknown_parts(schema.ref))],
        partly_taken=frozenset(kinds) - closure([schema.ref], partial(_whole_inclusions, graph)),
    )


def _whole_inclusions(graph: ResourceGraph, ref: Ref) -> list[Ref]:
    """List what a resource includes without `only`."""
    if ref not in graph.resources:
        return []
    return [part for part, only in graph.resources[ref].inclusions().items() if not only]


def _part_kinds(graph: ResourceGraph, refs: Iterable[Ref]) -> dict[Ref, Kind]:
    """Return all that these get fields from, each with its likely kind."""
    kinds: dict[Ref, Kind] = {}
    for ref in sorted(graph.with_parts(*refs)):
        kinds.update(graph.parts(ref))
    return kinds


def _description(resource: Resource) -> str:
    return str(resource.root.attributes.get("description") or "")


def _inclusions(lister: FieldLister, resource: Resource) -> list[Inclusion]:
    inclusions = []
    for part, only in resource.includes.items():
        kind = lister.graph.parts(resource.ref).get(part, "fieldgroup")
        inclusions.append(Inclusion(lister.named(part, kind), tuple(map(dotted, only))))
    return inclusions


def _components(lister: FieldLister, chosen: set[Ref]) -> list[Component]:
    graph = lister.graph
    kinds = {ref: ref.kind for ref in chosen} | _part_kinds(graph, chosen)
    users: dict[Ref, list[Ref]] = {}
    schemas: dict[Ref, list[str]] = {}
    for ref in sorted(kinds):
        for part in graph.parts(ref):
            users.setdefault(part, []).append(ref)
        if ref.kind == "schema":
            for part in graph.with_parts(ref):
                schemas.setdefault(part, []).append(ref.name)

    components = []
    for ref, kind in kinds.items():
        named = lister.named(ref, kind)
        if named.kind not in _COMPONENT_KINDS:
            continue
        resource = graph.get(ref) or Resource(kind, named.title)
        component = Component(
            named=named,
            description=_description(resource),
            behavior=resource.behavior,
            classes=[lister.named(fitted, "class") for fitted in resource.classes],
            includes=_inclusions(lister, resource),
            fields=lister.fields(ref, kind),
            used_by=[lister.named(user, user.kind) for user in users.get(ref, [])],
            schemas=schemas.get(ref, []),
        )
        components.append(component)
    return sorted(components, key=_component_order)


def _component_order(component: Component) -> tuple[int, bool, str, Ref]:
    named = component.named
    return _COMPONENT_KINDS.index(named.kind), named.standard, named.title.casefold(), named.ref


def _unions(lister: FieldLister, schemas: list[Ref], view: View) -> list[Union]:
    """Describe the union of each class that has a Profile-enabled schema among these."""
    members: dict[Ref, list[Resource]] = {}
    for ref in schemas:
        schema = view.resources[ref]
        if schema.profile and schema.base:
            members.setdefault(schema.base, []).append(schema)
    sizes = Counter(schema.base for schema in view.resources.values() if schema.profile)
    unions = []
    for base, found in members.items():
        union = _union(lister, base, found)
        if len(found) < sizes[base]:
            union.notes.append(f"This dictionary has only {len(found)} of the union's {sizes[base]} schemas.")
        unions.append(union)
    return sorted(unions, key=lambda union: (union.base.title.casefold(), union.base.ref))


def _union(lister: FieldLister, base: Ref, members: list[Resource]) -> Union:
    clashes: list[Clash] = []
    merged = merge([(member.ref, lister.graph.fields(member.ref)) for member in members], clashes)
    origins: Origins = {}
    holders: dict[FieldPath, list[Named]] = {}
    identities = []
    for member in members:
        named = lister.named(member.ref, member.kind)
        for path, origin in lister.origins(member.ref, member.kind).items():
            add_origin(origins, path, origin._replace(sources=()))
            holders.setdefault(path, []).append(named)
        identities += [identity_of(identity, member.title) for identity in member.of_type(types.IDENTITY)]
    by_path = {identity.path: identity for identity in sorted(identities, key=lambda identity: identity.primary)}
    fields = entries_of(merged, origins, frozenset(map(parse_path, by_path)))
    for entry in fields:
        entry.sources = tuple(holders[entry.segments])
        entry.identity = by_path.get(entry.path)
    notes = [f"{dotted(clash.path)} is {Conflict(base, True, clash).sides}." for clash in clashes]
    return Union(lister.named(base, "class"), [member.title for member in members], fields, identities, notes)


def _note_unknown_parts(dictionary: Dictionary, view: View) -> None:
    unknown = {part for schema in dictionary.schemas for part in schema.unknown}
    unknown.update(component.named for component in dictionary.components if not component.named.known)
    uses_adobe = any(component.named.standard for component in dictionary.components)
    if view.standard.needs_library and (uses_adobe or any(part.standard for part in unknown)):
        dictionary.needs_library = True
        dictionary.notes.append(f"Standard fields are missing. {view.standard.notes[0]}")
    for part in sorted(unknown, key=lambda part: part.ref):
        if not (part.standard and dictionary.needs_library):
            noun = REGISTRY_NOUNS.get(part.kind, "resource")
            dictionary.notes.append(f'The {noun} "{part.title}" was not found, so its fields are missing.')


def _add_from_files(dictionary: Dictionary, project: Project, view: View) -> None:
    dictionary.name = project.root.name
    schemas = {schema.ref: schema for schema in dictionary.schemas}
    for _, resource in sorted(view.resources.items()):
        if resource.kind == Dataset.name and resource.uses["schema"] in schemas:
            schemas[resource.uses["schema"]].datasets.append(resource.title)
    shown = {*schemas, *(component.named.ref for component in dictionary.components)}
    for twin in sorted({other.ref for other, _ in project.definitions.elsewhere if other.ref in shown}):
        environments = ", ".join(view.resources[twin].environments)
        dictionary.notes.append(f'"{twin}" differs between environments. This is its version for {environments}.')


def _add_from_sandbox(dictionary: Dictionary, connection: Connection, live: Live) -> None:
    dictionary.origin = "sandbox"
    dictionary.name = live.snapshot.sandbox
    dictionary.tenant = live.snapshot.tenant
    described: dict[Ref, Schema | Component] = {schema.ref: schema for schema in dictionary.schemas}
    described |= {found.named.ref: found for found in dictionary.components if found.named.ref in live.ids}
    locks, failures = read_usage(connection.sandbox, live, [live.ids[ref] for ref in described], connection.lock)
    dictionary.notes += failures
    for ref, item in described.items():
        item.lock = locks[live.ids[ref]]
        if ref in live.unreadable:
            dictionary.notes.append(f'"{ref}" could not be read in full: {live.unreadable[ref]}.')
        if live.is_partly_hidden(ref):
            dictionary.notes.append(f'Access labels hide some fields of "{ref}" from this credential.')
    if failures:
        return
    datasets = SandboxFacts(connection.sandbox, {}).datasets
    if isinstance(datasets, PlatformError):
        dictionary.notes.append(f"Catalog could not be read, so no datasets are listed: {datasets.in_one_line}")
        return
    for schema in dictionary.schemas:
        schema.datasets = sorted(dataset.name for dataset in datasets.get(live.ids[schema.ref], []))
