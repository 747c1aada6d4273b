"""A schema and its field group, for records of a given shape."""

import re
from collections.abc import Collection
from pathlib import Path

from schemasync.errors import UPDATE_LIBRARY, InvalidFilesError, Position, Problem
from schemasync.importing.adobe import Adobe
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.draft import Draft, Request
from schemasync.importing.remarks import Remark, Remarks
from schemasync.importing.shapes.fields import FieldMaker
from schemasync.importing.shapes.keys import has_xdm_keys, tenant_key, with_field_names, with_tenant
from schemasync.importing.shapes.placing import Placer
from schemasync.importing.shapes.schema_class import class_facts, likely_class, stated_class
from schemasync.importing.shapes.shape import OMITTED, Shape
from schemasync.importing.shapes.standard_groups import StandardGroups
from schemasync.model.paths import TENANT
from schemasync.model.refs import Ref, by_title, fold
from schemasync.model.resources import Resource
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources

_ENDINGS = re.compile(r"(?:\.(?:schema|jsonl?|ndjson|ya?ml|txt|parquet|gz))+\Z", re.IGNORECASE)

_TENANT_KEY = Remark("written as _tenant, since it is taken for the tenant's key")
_GUESSED_CLASS = Remark("the schema's class is a guess", "If it is wrong, undo this import and give --class.")


def draft_of(record: Shape, name: str, request: Request, position: Position, is_xdm: bool = False) -> Draft:
    """Make a schema and a field group named after `name`. `is_xdm` says that the records were made for XDM."""
    remarks = Remarks(Draft())
    is_xdm = is_xdm or has_xdm_keys(record)
    record = with_field_names(record, remarks, position)
    schema_title, group_title = _titles(name, request)
    schema = Resource("schema", schema_title)
    defined_as = _defined_as(schema.ref, request)
    schema.base = stated_class(request, defined_as)
    if schema.base is None:
        schema.base = likely_class(record)
        remarks.comment(schema.ref, (), "guess: the class")
        remarks.note(_GUESSED_CLASS, CLASS_TITLES[schema.base], position)
    facts = class_facts(schema.base, request)
    groups = StandardGroups(Adobe(request.library), facts.lineage, _groups_in_use(defined_as, request))

    key = tenant_key(record, groups, is_xdm, position)
    if key and key != TENANT:
        remarks.note(_TENANT_KEY, key, position)
    placer = Placer(facts.root, groups, is_xdm or key is not None, remarks, position)
    custom = placer.custom_part(with_tenant(record, key))

    group = Resource("fieldgroup", group_title, classes=(schema.base,))
    maker = FieldMaker(remarks, position, keep_names=key is not None, existing=request.existing)
    group.root = maker.root(custom, group.ref)
    if any(shape.type != OMITTED and TENANT in path[:-1] for path, shape in custom.walk()):
        remarks.draft.resources[group.ref] = group
        schema.includes[group.ref] = ()
    schema.includes |= groups.includes(placer.standard)
    if not schema.includes:
        raise InvalidFilesError([_nothing_to_import(request, position)])
    if "description" in record.attributes:
        schema.root.attributes["description"] = record.attributes["description"]
    remarks.draft.resources[schema.ref] = schema.requiring(placer.required)
    return remarks.finish()


def title_from_name(path: Path) -> str:
    """Make a title from a file's name, without endings such as `.schema.json` and `.jsonl.gz`."""
    return _ENDINGS.sub("", path.name).strip() or path.name


def _titles(name: str, request: Request) -> tuple[str, str]:
    """Title the schema and its group apart. `--title` is the group's, unless the project has a schema of that title."""
    defined = _defined_as(by_title("schema", name), request)
    if request.title and defined not in request.existing:
        return f"{name} Schema", name
    own_groups = [ref for ref in _groups_in_use(defined, request) if ref in request.existing]
    if len(own_groups) == 1 and not _is_shared(own_groups[0], request):
        return name, own_groups[0].name
    return name, f"{name.removesuffix(' Schema')} Fields"


def _is_shared(group: Ref, request: Request) -> bool:
    return sum(group in resource.includes for resource in request.existing.values()) > 1


def _nothing_to_import(request: Request, position: Position) -> Problem:
    hint = "The class's own fields are left out, and so are recursive ones and keys that look like data."
    if request.library is None:
        hint += f" If the file has Adobe's standard fields, run {UPDATE_LIBRARY} first."
    return Problem("no field is left to import", hint, position)


def _defined_as(schema: Ref, request: Request) -> Ref:
    """Find the project's schema of this title, which may have another letter case or a new title by now."""
    if schema in request.existing:
        return schema
    for ref, resource in request.existing.items():
        if resource.kind == "schema" and fold(schema.name) in map(fold, (resource.title, *resource.previous_titles)):
            return ref
    return schema


def _groups_in_use(schema: Ref, request: Request) -> Collection[Ref]:
    """List what the project's schema of this title includes, so that a later import chooses the same groups."""
    if schema not in request.existing:
        return ()
    standard = StandardResources(OfflineFacts(request.library))
    return standard.with_ids(request.existing[schema], request.existing).includes
