"""Short-form documents, to and from the model."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import cast

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.fields import Field, Json
from schemasync.model.links import implied_namespace
from schemasync.model.merging import merge
from schemasync.model.paths import ITEMS, TENANT, dotted, parse_path
from schemasync.model.resources import Kind, MapperSource, Resource, add_include
from schemasync.model.spelling import suggestion
from schemasync.project import specs
from schemasync.project.short_descriptors import read_descriptors, write_descriptors
from schemasync.project.short_fields import Complain, read_contained, read_extra, read_fields, write_field, write_fields
from schemasync.project.validation import MismatchError, validated
from schemasync.syntax import Document, typed
from schemasync.xdm.layout import Location
from schemasync.xdm.resources import NOT_ROOT_ATTRIBUTES

#: Gives the name and content of the file that a mapper uploads, or raises ValueError with what and what next.
Upload = Callable[[str], MapperSource]


class FlawedError(InvalidFilesError):
    """`resource` is as much as could be read."""

    def __init__(self, problems: list[Problem], resource: Resource) -> None:
        super().__init__(problems)
        self.resource = resource


def read_short(data: Json, document: Document, prefix: Location, upload: Upload) -> Resource:
    """The resource that `data`, found at `prefix` in the document, defines; or every problem with it."""
    problems: list[Problem] = []

    def complain(at: Location, message: str, hint: str) -> None:
        problems.append(Problem(message, hint, document.position(*prefix, *at)))

    kind = str(data["kind"])
    if kind not in specs.SPECS:
        hint = suggestion(kind, specs.SPECS) or f"Use one of: {', '.join(specs.SPECS)}."
        raise InvalidFilesError([Problem(f'there is no kind "{kind[:60]}"', hint, document.position(*prefix, "kind"))])
    try:
        spec = validated(specs.SPECS[kind], data, document, prefix)
    except MismatchError as error:
        # Going on without the fields at fault lets the others' problems show in the same run.
        problems += error.problems
        try:
            spec = validated(specs.SPECS[kind], _without_fields(data, error.locations), document, prefix)
        except InvalidFilesError:
            raise error from None
    resource = Resource(cast(Kind, kind), spec.title, absent=spec.absent, previous_titles=tuple(spec.previous_titles))
    if isinstance(spec, specs.ResourceSpec):
        resource.ids = spec.ids
        if not spec.absent:
            _read_body(spec, resource, complain)
    elif isinstance(spec, specs.MapperSpec) and (not spec.absent or _sources(spec)):
        resource.mapper = _read_mapper(spec, upload, complain)
    if problems:
        raise FlawedError(problems, resource)
    return resource


def _without_fields(data: Json, locations: list[Location]) -> Json:
    data = deepcopy(data)
    for section, name, *_ in (location for location in locations if len(location) > 1):
        if section in ("fields", "root_fields") and isinstance(data[section], dict):
            data[section].pop(name, None)
    return data


def _read_body(spec: specs.ResourceSpec, resource: Resource, complain: Complain) -> None:
    resource.root = _read_root(spec, complain)
    resource.descriptors = read_descriptors(spec, resource.kind == "relational", complain)
    for include in getattr(spec, "fieldgroups", None) or getattr(spec, "include", ()):
        add_include(resource.includes, include.ref, tuple(map(parse_path, include.only or ())))
    resource.classes = tuple(sorted(set(getattr(spec, "classes", ()))))
    resource.behavior = getattr(spec, "behavior", None)
    resource.profile = getattr(spec, "profile", False)
    if isinstance(spec, specs.SchemaSpec):
        resource.base = spec.base
        if not spec.base:
            complain((), f'the schema "{spec.title}" has no `class`', "Add a class's title, or a standard $id.")


def _read_root(spec: specs.ResourceSpec, complain: Complain) -> Field:
    attributes: Json = {"description": spec.description} if spec.description else {}
    for key in spec.extra.keys() & (NOT_ROOT_ATTRIBUTES - {"required"}):
        complain(("extra", key), f"`{key}` is set by the registry or by another key", "Remove it from extra.")
    attributes |= read_extra(spec.extra, ("extra",), complain, set(NOT_ROOT_ATTRIBUTES))
    children = read_fields(getattr(spec, "fields", {}), ("fields",), complain)
    if isinstance(spec, specs.DataTypeSpec) and spec.items:
        if children or spec.include:
            complain(("items",), "a data type is an array or an object, not both", "Keep `items` or `fields`.")
        return Field("array", attributes, {ITEMS: read_contained(spec.items, ("items",), complain)})
    if isinstance(spec, specs.NamespacedSpec):
        if TENANT in children:
            complain(
                ("fields", TENANT), "`fields` already sit under _tenant", "Move its fields up, or use root_fields."
            )
        own = read_fields(spec.root_fields, ("root_fields",), complain)
        if children:
            wrapper = own.get(TENANT, Field("object"))
            for name in children.keys() & wrapper.children.keys():
                complain(("fields", name), f"{name} is under root_fields too", "Keep one of the two.")
            if wrapper.type != "object":
                complain(("root_fields", TENANT), "_tenant is no object here", "Move `fields` into its data type.")
            own[TENANT] = merge([("", wrapper), ("", Field("object", children=children))], [])
        children = own
    return Field("object", attributes, children)


def _sources(spec: specs.MapperSpec) -> int:
    return sum(value is not None for value in (spec.source, spec.json_schema, spec.file, spec.sample_id))


def _read_mapper(spec: specs.MapperSpec, upload: Upload, complain: Complain) -> MapperSource:
    if _sources(spec) != 1:
        message = f'the mapper "{spec.title}" needs exactly one source'
        complain((), message, "Give one of schema, json_schema, file and sample_id.")
    elif spec.file:
        try:
            return upload(spec.file)
        except ValueError as error:
            message, _, hint = str(error).partition("\n")
            complain(("file",), message, hint)
    return MapperSource(spec.source, spec.sample_id, typed(spec.json_schema))


def write_short(resource: Resource, others: Mapping[str, Resource]) -> Json:
    """`others` holds the schemas that this one relates to."""
    attributes = dict(resource.root.attributes)
    document: Json = {"kind": resource.kind, "title": resource.title}
    if resource.mapper:
        source = resource.mapper
        given = {"schema": source.schema, "sample_id": source.sample_id, "json_schema": source.content}
        return document | {key: value for key, value in given.items() if value is not None}
    includes = [
        {"ref": ref, "only": [dotted(path) for path in only]} if only else ref
        for ref, only in resource.includes.items()
    ]
    optional = {
        "ids": resource.ids,
        "description": attributes.pop("description") if isinstance(attributes.get("description"), str) else None,
        "behavior": resource.behavior,
        "class": resource.base,
        "classes": list(resource.classes),
        "fieldgroups" if resource.kind == "schema" else "include": includes,
        **_write_root(resource),
        "profile": resource.profile,
        **write_descriptors(resource, lambda link: implied_namespace(link, others)),
        "extra": attributes,
    }
    return document | {key: value for key, value in optional.items() if value}


def _write_root(resource: Resource) -> Json:
    children = dict(resource.root.children)
    if resource.root.type == "array" and children:
        return {"items": write_field(children[ITEMS])}
    if resource.kind not in ("class", "fieldgroup"):
        return {"fields": write_fields(children)}
    wrapper = children.get(TENANT, Field("object"))
    if wrapper.type != "object":
        return {"root_fields": write_fields(children)}
    children[TENANT] = Field("object", wrapper.attributes, required=wrapper.required)
    if children[TENANT] == Field("object"):
        del children[TENANT]
    return {"fields": write_fields(wrapper.children), "root_fields": write_fields(children)}
