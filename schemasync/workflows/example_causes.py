"""Finding the line of a definition that makes a schema refuse a record."""

from collections.abc import Iterator

from schemasync.errors import Position
from schemasync.model.fields import Field
from schemasync.model.graph import ResourceGraph
from schemasync.model.locations import Location
from schemasync.model.paths import FieldPath, is_within, parse_path
from schemasync.model.refs import Ref
from schemasync.project.definitions import Definitions
from schemasync.records.report import RecordFinding


def cause_of(finding: RecordFinding, graph: ResourceGraph, schema: Ref, definitions: Definitions) -> Position | None:
    """Return the line that sets the rule which a finding is about, or else the line that brings in its field."""
    path = parse_path(finding.path)
    if finding.cause == "unknown-field":
        # Nothing defines the field, so the nearest thing is the object that lacks it.
        path = path[:-1]
    if not path:
        return None
    own = list(_definitions_of(path, graph, schema))
    if finding.cause == "unknown-field" and len(own) > 1:
        # Several field groups share that object, and any of them could be the one.
        return None
    locations = [location for location, field in own if _sets_rule(field, finding.cause)]
    if finding.cause == "required":
        locations += _requirements(path, graph, schema)
    locations += [location for location, _ in own]
    locations += _standard_parts(path, graph, schema)
    return definitions.locate(locations[0]) if locations else None


def _sets_rule(field: Field, cause: str) -> bool:
    if cause == "required":
        return field.required
    return cause in field.attributes


def _definitions_of(path: FieldPath, graph: ResourceGraph, schema: Ref) -> Iterator[tuple[Location, Field]]:
    """Yield each place in the tenant's resources that defines the field at this path of the schema."""
    for part in sorted(graph.with_parts(schema) & graph.resources.keys()):
        for start in graph.paths_in(schema, part, ()):
            own_path = path[len(start) :]
            field = graph.resources[part].root.find(own_path)
            if own_path and field and is_within(path, start):
                yield Location(part, "field", own_path), field


def _requirements(path: FieldPath, graph: ResourceGraph, schema: Ref) -> Iterator[Location]:
    """Yield the schema's own reasons to require a field: its `required`, its primary identity and its keys."""
    resource = graph.resources[schema]
    if len(path) == 1 and path[0] in (resource.root.attributes.get("required") or ()):
        yield Location(schema, "field", path)
    for key, descriptor in resource.descriptors.items():
        if descriptor.is_key and any(is_within(key_path, path) for key_path in descriptor.paths):
            yield Location(schema, "descriptor", descriptor=key)


def _standard_parts(path: FieldPath, graph: ResourceGraph, schema: Ref) -> Iterator[Location]:
    """Yield where a standard field comes in: a field that uses a data type, the class, or a field group."""
    for length in range(len(path) - 1, 0, -1):
        for location, field in _definitions_of(path[:length], graph, schema):
            if field.ref:
                yield location
    resource = graph.resources[schema]
    if resource.base and graph.fields(resource.base).find(path):
        yield Location(schema, "class")
    for included in resource.includes:
        if graph.fields(included).find(path):
            yield Location(schema, "include", included=included)
