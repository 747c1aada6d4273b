"""Short-form documents, to and from the model."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from schemasync.errors import InvalidFilesError, Problem
from schemasync.kinds import EXTERNAL_KINDS
from schemasync.kinds.interface import ReadAttachment, Report
from schemasync.model.fields import Field, Json
from schemasync.model.merging import merge_own
from schemasync.model.paths import ITEMS, TENANT, FieldPath, dotted, parse_path
from schemasync.model.refs import (
    EVENT_CLASS,
    NAMESPACED_KINDS,
    UNRESOLVED,
    Ref,
    included_kind,
    reference,
)
from schemasync.model.resources import Resource, add_include
from schemasync.model.spelling import choices_hint
from schemasync.project import specs
from schemasync.project.short_descriptors import optional_descriptors, read_descriptors, write_descriptors
from schemasync.project.short_fields import read_contained, read_extra, read_fields, write_field, write_fields
from schemasync.project.spec_problems import MismatchError, validated
from schemasync.syntax import Document
from schemasync.syntax.specs import DefinitionSpec
from schemasync.xdm.layout import KeyPath
from schemasync.xdm.resources import INHERITED_REQUIRED, NOT_ROOT_ATTRIBUTES

_EXPERIENCE_EVENT = (EVENT_CLASS, "adobe:XDM ExperienceEvent")


class PartlyReadError(InvalidFilesError):
    """A definition has problems. `resource` is as much of it as could be read."""

    def __init__(self, problems: list[Problem], resource: Resource) -> None:
        super().__init__(problems)
        self.resource = resource


def read_short(data: Json, document: Document, prefix: KeyPath, read_attachment: ReadAttachment) -> Resource:
    """Read the definition `data`, found at `prefix` in the document. Raises InvalidFilesError with every problem."""
    spec, problems = _read_spec(data, document, prefix)

    def report(keys: KeyPath, message: str, hint: str) -> None:
        problems.append(Problem(message, hint, document.position(*prefix, *keys)))

    resource = Resource(str(data["kind"]), spec.title, absent=spec.absent, previous_titles=tuple(spec.previous_titles))
    resource.environments = tuple(spec.environments)
    if isinstance(spec, specs.ResourceSpec):
        resource.ids = spec.ids
        if not spec.absent:
            _read_body(spec, resource, report)
    else:
        EXTERNAL_KINDS[resource.kind].read(spec, resource, report, read_attachment)
    if problems:
        raise PartlyReadError(problems, resource)
    return resource


def _read_spec(data: Json, document: Document, prefix: KeyPath) -> tuple[DefinitionSpec, list[Problem]]:
    """Validate a definition. It goes on without the fields at fault, so that the others' problems show too."""
    kind = str(data["kind"])
    if kind not in specs.SPECS:
        hint = choices_hint(kind, specs.SPECS)
        raise InvalidFilesError([Problem(f'there is no kind "{kind[:60]}"', hint, document.position(*prefix, "kind"))])
    try:
        return validated(specs.SPECS[kind], data, document, prefix), []
    except MismatchError as error:
        try:
            return validated(specs.SPECS[kind], _without_fields(data, error.keys), document, prefix), error.problems
        except InvalidFilesError:
            raise error from None


def _without_fields(data: Json, at_fault: list[KeyPath]) -> Json:
    data = deepcopy(data)
    for keys in at_fault:
        if len(keys) > 1 and keys[0] in ("fields", "root_fields") and isinstance(data[str(keys[0])], dict):
            data[str(keys[0])].pop(keys[1], None)
    return data


def _read_body(spec: specs.ResourceSpec, resource: Resource, report: Report) -> None:
    resource.root = _read_root(spec, report)
    resource.descriptors = read_descriptors(spec, report)
    resource.optional_descriptors = optional_descriptors(spec)
    for include in getattr(spec, "fieldgroups", None) or getattr(spec, "include", ()):
        ref = reference(included_kind(resource.kind), include.ref)
        add_include(resource.includes, ref, tuple(map(parse_path, include.only or ())))
    resource.classes = tuple(sorted({reference("class", name) for name in getattr(spec, "classes", ())}))
    resource.behavior = getattr(spec, "behavior", None)
    resource.profile = getattr(spec, "profile", False)
    if isinstance(spec, specs.SchemaSpec):
        resource.without_identity = not spec.primary_identity
        _read_required(spec, resource.root.attributes, report)
        if spec.base:
            resource.base = reference("class", spec.base)
        else:
            report(
                (), f'the schema "{spec.title}" has no `class`', "Add a class's title, adobe:TITLE or a standard $id."
            )


def _read_required(spec: specs.SchemaSpec, attributes: Json, report: Report) -> None:
    """Add the names under `required` to those that `extra` gave."""
    names = set(attributes.pop("required", None) or ())
    for index, text in enumerate(spec.required):
        path = parse_path(text)
        if len(path) != 1:
            message = f"required: {text} is not a top-level field, and Adobe's form for a nested one is not known"
            hint = "For a custom field, set `required: true` where it is defined. Otherwise name its top-level parent."
            report(("required", index), message, hint)
        elif text in INHERITED_REQUIRED and spec.base not in _EXPERIENCE_EVENT:
            message = (
                f"required: {text} cannot be managed, because the registry also lists it for a class that needs it"
            )
            report(("required", index), message, "Remove it from the list.")
        else:
            names.add(path[0])
    if names - INHERITED_REQUIRED:
        attributes["required"] = sorted(names - INHERITED_REQUIRED)


def _read_root(spec: specs.ResourceSpec, report: Report) -> Field:
    attributes: Json = {"description": spec.description} if spec.description else {}
    for key in spec.extra.keys() & (NOT_ROOT_ATTRIBUTES - {"required"}):
        report(("extra", key), f"`{key}` is set by the registry or by another key", "Remove it from extra.")
    attributes |= read_extra(spec.extra, ("extra",), report, set(NOT_ROOT_ATTRIBUTES))
    children = read_fields(getattr(spec, "fields", {}), ("fields",), report)
    if isinstance(spec, specs.DataTypeSpec) and spec.items:
        if children or spec.include:
            report(("items",), "a data type is an array or an object, not both", "Keep `items` or `fields`.")
        return Field("array", attributes, {ITEMS: read_contained(spec.items, ("items",), report)})
    if isinstance(spec, specs.NamespacedSpec):
        children = _under_tenant(children, read_fields(spec.root_fields, ("root_fields",), report), report)
    return Field("object", attributes, children)


def _under_tenant(fields: dict[str, Field], root_fields: dict[str, Field], report: Report) -> dict[str, Field]:
    """Put a class's or field group's `fields` under _tenant, among its `root_fields`."""
    if TENANT in fields:
        report(("fields", TENANT), "`fields` already sit under _tenant", "Move its fields up, or use root_fields.")
    if not fields:
        return root_fields
    if TENANT not in root_fields:
        return root_fields | {TENANT: Field("object", children=fields)}
    tenant = root_fields[TENANT]
    for name in fields.keys() & tenant.children.keys():
        report(("fields", name), f"{name} is under root_fields too", "Keep one of the two.")
    if tenant.type != "object":
        report(("root_fields", TENANT), "_tenant is not an object here", "Move `fields` into its data type.")
    return root_fields | {TENANT: merge_own([tenant, Field("object", children=fields)], [])}


def write_short(resource: Resource, others: Mapping[Ref, Resource]) -> Json:
    """Write a resource's definition. `others` holds the resources that it includes or relates to."""
    document: Json = {"kind": resource.kind, "title": resource.title}
    if not resource.in_registry:
        return document | EXTERNAL_KINDS[resource.kind].write(resource)
    extra = dict(resource.root.attributes)
    description = extra.pop("description") if isinstance(extra.get("description"), str) else None
    required = extra.pop("required", None) if resource.kind == "schema" else None
    includes = [_write_include(ref, only, resource, others) for ref, only in resource.includes.items()]
    optional = {
        "ids": resource.ids,
        "description": description,
        "behavior": resource.behavior,
        "class": resource.base and resource.base.name,
        "classes": [ref.name for ref in resource.classes],
        "fieldgroups" if resource.kind == "schema" else "include": includes,
        **_write_root(resource),
        "required": required and [dotted((name,)) for name in required],
        "profile": resource.profile,
        **write_descriptors(resource, others),
        "extra": extra,
    }
    document |= {key: value for key, value in optional.items() if value}
    if resource.without_identity:
        document["primary_identity"] = False
    return document


def _write_include(ref: Ref, only: tuple[FieldPath, ...], includer: Resource, others: Mapping[Ref, Resource]) -> Any:
    name = ref.name
    if included_kind(includer.kind) == UNRESOLVED and not ref.is_id:
        namesakes = {Ref(ref.name, "fieldgroup"), Ref(ref.name, "datatype")} - {ref}
        if ref.kind != UNRESOLVED and any(other in others for other in namesakes):
            name = ref.qualified
    return {"ref": name, "only": [dotted(path) for path in only]} if only else name


def _write_root(resource: Resource) -> Json:
    children = dict(resource.root.children)
    if resource.root.type == "array" and children:
        return {"items": write_field(children[ITEMS])}
    if resource.kind not in NAMESPACED_KINDS:
        return {"fields": write_fields(children)}
    tenant = children.get(TENANT, Field("object"))
    if tenant.type != "object":
        return {"root_fields": write_fields(children)}
    children[TENANT] = Field("object", tenant.attributes, required=tenant.required)
    if children[TENANT] == Field("object"):
        del children[TENANT]
    return {"fields": write_fields(tenant.children), "root_fields": write_fields(children)}
