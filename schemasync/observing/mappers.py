"""The live mapper schemas that the files' mappers stand for."""

from collections.abc import Iterable

from schemasync.model.fields import Json
from schemasync.model.resources import Resource
from schemasync.planning.mappers import content_title, made_from, mapper_body, mapper_source
from schemasync.platform import Sandbox
from schemasync.xdm.names import Dialect

_NO_SUCH_NAME = "schemasync-probe-for-a-name-that-nothing-has"


def match_mappers(
    sandbox: Sandbox, wanted: Iterable[Resource], dialect: Dialect
) -> tuple[dict[str, Resource], list[Json]]:
    """The live side of each wanted mapper that has one, and the live mappers that no file stands for."""
    others = sandbox.mappers.list()
    current, unmatched = {}, []
    for resource in wanted:
        body = mapper_body(resource.title, resource.mapper, dialect) if resource.mapper else None
        if body and (copies := [mapper for mapper in others if made_from(mapper, body)]):
            current[resource.title] = resource
            others = [mapper for mapper in others if mapper not in copies]
        else:
            unmatched.append(resource)
    for resource in unmatched if others else ():
        if namesake := _namesake(sandbox, resource, others):
            current[resource.title] = Resource("mapper", resource.title, mapper=mapper_source(namesake, dialect))
            others.remove(namesake)
    return current, others


def _namesake(sandbox: Sandbox, resource: Resource, candidates: list[Json]) -> Json | None:
    """A mapper with this one's name, or with the same title inside its JSON Schema, but another source."""
    own_title = content_title(resource.mapper.content) if resource.mapper else resource.title
    for mapper in candidates:
        same_title = own_title and "schemaRef" not in mapper and content_title(mapper.get("jsonSchema")) == own_title
        if mapper.get("name") == resource.title or same_title:
            return mapper
    # A listing may hide names and yet filter by them. The probe tells a working filter from an ignored one.
    named = {mapper["id"] for mapper in sandbox.mappers.list(resource.title) if "name" not in mapper}
    hit = next((mapper for mapper in candidates if mapper["id"] in named), None)
    return hit if hit and not sandbox.mappers.list(_NO_SUCH_NAME) else None
