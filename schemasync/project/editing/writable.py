"""Which resources can be written as definitions, and why the others cannot."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

from schemasync.errors import InvalidFilesError, InvalidValueError
from schemasync.model.alignment import align
from schemasync.model.fields import Json
from schemasync.model.links import complete_references
from schemasync.model.refs import Ref
from schemasync.model.renaming import with_includes_resolved
from schemasync.model.resources import Resource
from schemasync.project.short_form import read_short, write_short
from schemasync.syntax import Document, dump_yaml, parse
from schemasync.syntax.limits import within_limits

_NO_TEXT = parse(b"{}", "pulled.yaml")[0]


@dataclass(frozen=True)
class Obstacle:
    reason: str
    #: The tenant resource that it refers to by id, if that is the reason.
    missing: Ref | None = None


def unwritable(
    refs: Collection[Ref], resources: Mapping[Ref, Resource], known: Mapping[Ref, str]
) -> dict[Ref, Obstacle]:
    """Find which of these cannot be written: those in `known`, those with an obstacle, and those that need them."""
    obstacles = {}
    for ref in sorted(refs):
        obstacle = Obstacle(known[ref]) if ref in known else _obstacle(resources[ref], resources)
        if obstacle:
            obstacles[ref] = obstacle
    users: dict[Ref, list[Ref]] = {}
    for ref in sorted(refs):
        for needed in resources[ref].references():
            users.setdefault(needed, []).append(ref)
    pending = list(obstacles)
    for skipped in pending:
        for user in users.get(skipped, ()):
            if user not in obstacles:
                obstacles[user] = Obstacle(f'it needs "{skipped}", which was skipped')
                pending.append(user)
    return obstacles


def _obstacle(resource: Resource, resources: Mapping[Ref, Resource]) -> Obstacle | None:
    for ref in resource.references():
        if ref.is_id and not ref.is_standard:
            is_related = any(descriptor.destination == ref for descriptor in resource.descriptors.values())
            verb = "has a relationship" if is_related else "refers"
            return Obstacle(f"it {verb} to {ref}, which is missing", ref)
    loss = _loss(resource, resources) if resource.in_registry else ""
    if loss:
        return Obstacle(f"the short form cannot hold it ({loss}); keep it as native XDM")
    return None


def _loss(resource: Resource, resources: Mapping[Ref, Resource]) -> str:
    """Read back what would be written, so that nothing is ever dropped without a word."""
    data = write_short(resource, resources)
    # YAML gives back all data that is within its limits, so the text is needed only to say what is wrong.
    with suppress(InvalidFilesError):
        if within_limits(data) and reads_as(data, _NO_TEXT, resource, resources):
            return ""
    try:
        document = parse(dump_yaml([data]).encode(), "pulled.yaml")[0]
        same = reads_as(document.data, document, resource, resources)
    except InvalidFilesError as error:
        return error.problems[0].message
    return "" if same else "it reads back differently"


def reads_as(data: Json, document: Document, wanted: Resource, resources: Mapping[Ref, Resource]) -> bool:
    """Tell whether short-form data plans to nothing against `wanted`. Raises InvalidFilesError if invalid."""
    resource = read_short(data, document, (), lambda name: (name, {}))
    try:
        resource = with_includes_resolved(resource, resources)
    except InvalidValueError:
        return False
    return align(complete_references(resource, resources), wanted) == wanted
