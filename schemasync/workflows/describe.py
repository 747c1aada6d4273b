"""`describe`: finding what a user names, in a sandbox, in the files or in Adobe's library."""

from collections.abc import Mapping
from dataclasses import replace

from schemasync.errors import ConfigError, InvalidFilesError
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.model.fields import Json
from schemasync.model.graph import ResourceGraph
from schemasync.model.refs import Kind, Ref, by_title, find_named
from schemasync.model.resources import Resource
from schemasync.model.spelling import suggestion
from schemasync.observing.matching import match
from schemasync.observing.snapshot import take_snapshot
from schemasync.project.project import Project
from schemasync.workflows.connection import Connection, Source
from schemasync.workflows.description import Description, description_of, union_description
from schemasync.workflows.load import usable_definitions
from schemasync.workflows.standard_source import StandardSource, names_standard
from schemasync.workflows.view import hidden_field_notes, view_of_definitions
from schemasync.xdm.live import Live


def describe(source: Source | None, name: str, *, union: bool = False) -> Description:
    """Describe a resource, or the Profile union of a class, as a project's files or a connection's sandbox has it.

    Without a source, it can describe only what the cached copy of Adobe's library has.
    """
    standard = StandardSource.of(source)
    if names_standard(name) and not union:
        description = description_of(standard.find(name), {}, standard)
        description.source = standard.name
        return description
    if source is None:
        raise ConfigError(f'"{name}" is not one of Adobe\'s resources. Pass a project or a connection to describe it.')
    if isinstance(source, Connection):
        return _describe_live(source, name, union, standard)
    return _describe_files(source, name, union, standard)


def _describe_live(connection: Connection, name: str, union: bool, standard: StandardSource) -> Description:
    """Describe what a sandbox has, or else what only the files have."""
    connection.progress.status(f'Reading the sandbox "{connection.sandbox.name}"')
    live, _ = match(take_snapshot(connection.sandbox), {}, connection.environment_name)
    if union:
        base = _find_by_id(name, live) or _find_class(name, live.resources, standard)
        description = union_description(base, live.resources, standard)
        description.id = f"{live.ids.get(base, base.name)}__union"
        description.notes += hidden_field_notes(live, [by_title("schema", title) for title in description.members])
        return description
    defined = connection.project.definitions.by_ref
    ref = _find_by_id(name, live) or find_named(name, {*live.resources, *defined})
    if ref is None:
        return _describe_unmanaged_external(connection, name, live, standard)
    if ref in live.resources:
        description = description_of(ref, live.resources, standard)
        description.id = live.ids[ref]
        description.notes += hidden_field_notes(live, [ref])
        _compare_with_files(description, connection, live)
        return description
    if not defined[ref].in_registry:
        return _describe_external(connection, defined[ref], live)
    resources = {**live.resources, **defined, ref: replace(defined[ref], absent=False)}
    description = description_of(ref, view_of_definitions(resources, standard).resources, standard)
    description.source = "files"
    description.only_in_files = True
    return description


def _describe_files(project: Project, name: str, union: bool, standard: StandardSource) -> Description:
    defined = usable_definitions(project).by_ref
    resources = view_of_definitions(defined, standard).resources
    if union:
        description = union_description(_find_class(name, resources, standard), resources, standard)
        parts = set(resources)
    else:
        ref = find_named(name, resources)
        if ref is None:
            guess = standard.prefix_hint(name) or suggestion(name, (other.name for other in resources))
            raise ConfigError(f'No file defines "{name}". {guess or "Leave out --files to look in the sandbox."}')
        description = _describe_definition(ref, resources, standard)
        parts = ResourceGraph(resources, {}).with_parts(ref)
    description.source = "files"
    for twin in sorted({other.ref for other, _ in project.definitions.elsewhere if other.ref in parts}):
        environments = ", ".join(defined[twin].environments)
        description.notes.append(f'"{twin}" differs between environments. This is its version for {environments}.')
    return description


def _describe_definition(ref: Ref, resources: Mapping[Ref, Resource], standard: StandardSource) -> Description:
    resource = resources[ref]
    if resource.in_registry:
        return description_of(ref, resources, standard)
    document = EXTERNAL_KINDS[resource.kind].write(resource)
    return Description(kind=resource.kind, title=resource.title, id=None, document=document)


def _find_by_id(name: str, live: Live) -> Ref | None:
    for ref, resource_id in live.ids.items():
        if name in (resource_id, live.document(ref).get("meta:altId")):
            return ref
    return None


def _find_class(name: str, resources: Mapping[Ref, Resource], standard: StandardSource) -> Ref:
    """Find a tenant's class by title, or else one of Adobe's."""
    own = by_title("class", name.removeprefix("class/"))
    if own in resources:
        return own
    return standard.find(name, ["class"])


def _compare_with_files(description: Description, connection: Connection, live: Live) -> None:
    """Note whether a plan would change a live resource, or one that it gets fields from."""
    definitions = connection.project.definitions
    not_compared = "The files have problems, so they were not compared with this. `schemasync plan` lists them."
    if definitions.problems:
        description.notes.append(not_compared)
        return
    paired, _ = match(live.snapshot, definitions.by_ref, connection.environment_name)
    refs = [ref for ref, resource_id in paired.ids.items() if resource_id == description.id]
    parts = ResourceGraph(paired.resources, {}).with_parts(*refs)
    if parts.isdisjoint(definitions.by_ref):
        return
    wanted = {ref: resource for ref, resource in definitions.by_ref.items() if resource.in_registry}
    try:
        changed = connection.observe(wanted, live.snapshot).comparison.changed
    except InvalidFilesError:
        description.notes.append(not_compared)
        return
    description.differs = not parts.isdisjoint(changed)


def _describe_external(connection: Connection, resource: Resource, live: Live) -> Description:
    sandbox = connection.sandbox
    kind = EXTERNAL_KINDS[resource.kind]
    observed = kind.observe(sandbox, [resource], live.dialect)
    document = observed.documents.get(resource.ref)
    if document is None:
        raise ConfigError(f'The sandbox "{sandbox.name}" has no "{resource.title}". Apply it first, or add --files.')
    description = _external_description(resource.kind, document)
    description.title = resource.title
    description.differs = observed.resources.get(resource.ref) != resource
    return description


def _describe_unmanaged_external(
    connection: Connection, name: str, live: Live, standard: StandardSource
) -> Description:
    """Describe what is outside the registry and has no file, by `KIND/TITLE` or by id."""
    sandbox = connection.sandbox
    kind_name, _, title = name.partition("/")
    if kind_name in EXTERNAL_KINDS and title:
        kind = EXTERNAL_KINDS[kind_name]
        found = [item for item in kind.fetch(sandbox) if title in (kind.title_of(item), kind.id_of(item))]
        if len(found) > 1:
            choices = ", ".join(f"{kind_name}/{kind.id_of(item)}" for item in found)
            raise ConfigError(f'"{name}" is the title of {len(found)} resources. Say which one: {choices}.')
        if found:
            return _external_description(kind_name, found[0])
    for kind in EXTERNAL_KINDS.values():
        document = kind.look_up(sandbox, name)
        if document:
            return _external_description(kind.name, document)
    message = f'The sandbox "{sandbox.name}" has no "{name}".'
    guess = standard.prefix_hint(name) or suggestion(name, (ref.name for ref in live.ids))
    if not guess and standard.needs_library:
        raise ConfigError(f"{message} `schemasync list` shows what it has. {standard.notes[0]}")
    raise ConfigError(f"{message} {guess or '`schemasync list` shows what it has.'}")


def _external_description(kind: Kind, document: Json) -> Description:
    title = EXTERNAL_KINDS[kind].title_of(document)
    return Description(kind=kind, title=title, id=EXTERNAL_KINDS[kind].id_of(document), document=document)
