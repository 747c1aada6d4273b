"""A schema and its field group, for records of a given shape."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.draft import Draft, Request
from schemasync.importing.placing import Placer
from schemasync.importing.remarks import Remark, Remarks
from schemasync.importing.shape_class import class_facts, likely_class, stated_class
from schemasync.importing.shape_fields import FieldMaker
from schemasync.importing.shapes import OMITTED, Shape
from schemasync.importing.sheets.adobe import Adobe
from schemasync.importing.standard_groups import StandardGroups
from schemasync.model.paths import TENANT
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.project.tenant_keys import ADOBE_KEYS
from schemasync.xdm.names import PLACEHOLDER_KEYS

#: Adobe adds these to records, or reads them at ingestion. No schema has them.
_SYSTEM_KEYS = ("_acp_system_metadata", "_ACP_BATCHID", "_change_request_type")
#: Web APIs and databases use these, so they are not taken for a tenant's key.
_COMMON_KEYS = ("_links", "_embedded", "_page", "_meta", "_metadata", "_source", "_attributes", "_attachments")
_XDM_KEYS = ("identityMap", "_experience")
_ENDINGS = re.compile(r"(?:\.(?:schema|jsonl?|ndjson|ya?ml|txt|parquet|gz))+\Z", re.IGNORECASE)

_SYSTEM = Remark("left out, since Adobe adds or reads this itself")
_TENANT_KEY = Remark("written as _tenant, since it is taken for the tenant's key")
_GUESSED_CLASS = Remark(
    "the schema's class is a guess", "If it is wrong, remove the new files and import again with --class."
)


def draft_of(record: Shape, title: str, request: Request, position: Position, is_xdm: bool = False) -> Draft:
    """Make a schema and a field group with this title. `is_xdm` says that the records were made for XDM."""
    remarks = Remarks(Draft())
    schema = Resource("schema", title)
    schema.base = stated_class(request, schema.ref)
    if schema.base is None:
        schema.base = likely_class(record)
        remarks.comment(schema.ref, (), "guess: the class")
        remarks.note(_GUESSED_CLASS, CLASS_TITLES[schema.base], position)
    facts = class_facts(schema.base, request)
    groups = StandardGroups(Adobe(request.library), facts.lineage, _groups_in_use(schema.ref, request))

    record = _without_system_keys(record, remarks, position)
    is_xdm = is_xdm or not record.children.keys().isdisjoint(_XDM_KEYS)
    key = _tenant_key(record, groups, is_xdm, position)
    if key and key != TENANT:
        remarks.note(_TENANT_KEY, key, position)
        record = _with_tenant(record, key)
    placer = Placer(facts.root, groups, is_xdm or key is not None, remarks, position)
    custom = placer.custom_part(record)

    group = Resource("fieldgroup", title, classes=(schema.base,))
    group.root = FieldMaker(remarks, position, keep_names=key is not None).root(custom, group.ref)
    if any(shape.type != OMITTED and TENANT in path[:-1] for path, shape in custom.walk()):
        remarks.draft.resources[group.ref] = group
        schema.includes[group.ref] = ()
    schema.includes |= groups.includes(placer.standard)
    if not schema.includes:
        raise InvalidFilesError([_nothing_to_import(position), *remarks.finish().notes])
    if "description" in record.attributes:
        schema.root.attributes["description"] = record.attributes["description"]
    remarks.draft.resources[schema.ref] = schema.requiring(placer.required)
    return remarks.finish()


def title_from_name(path: Path) -> str:
    """Make a title from a file's name, without endings such as `.schema.json` and `.jsonl.gz`."""
    return _ENDINGS.sub("", path.name).strip() or path.name


def _nothing_to_import(position: Position) -> Problem:
    hint = "Give a file with fields that the class does not have."
    return Problem("no field is left to import", hint, position)


def _groups_in_use(schema: Ref, request: Request) -> Collection[Ref]:
    """List what the project's schema of this title includes, so that a later import chooses the same groups."""
    if schema not in request.existing:
        return ()
    standard = StandardResources(OfflineFacts(request.library))
    return standard.with_ids(request.existing[schema], request.existing).includes


def _without_system_keys(record: Shape, remarks: Remarks, position: Position) -> Shape:
    children = dict(record.children)
    for key in _SYSTEM_KEYS:
        if children.pop(key, None):
            remarks.note(_SYSTEM, key, position)
    return replace(record, children=children)


def _tenant_key(record: Shape, groups: StandardGroups, is_xdm: bool, position: Position) -> str | None:
    """Find the outermost object whose name starts with an underscore, and is not known as someone else's."""
    by_depth: dict[int, set[str]] = {}
    for path, shape in record.walk():
        name = path[-1]
        if shape.type != "object" or not name.startswith("_") or name.startswith("__"):
            continue
        if name in ADOBE_KEYS or name in _COMMON_KEYS or groups.find(path):
            continue
        if len(path) == 1 or (is_xdm and path[0] != "identityMap") or groups.find(path[:-1]):
            by_depth.setdefault(len(path), set()).add(name)
    if not by_depth:
        return None
    keys = by_depth[min(by_depth)]
    keys = keys & PLACEHOLDER_KEYS or keys
    if len(keys) > 1:
        message = f"any of {', '.join(sorted(keys))} could be the tenant's key"
        hint = "Rename the tenant's key to _tenant in the file. Import files of several orgs one by one, with --update."
        raise InvalidFilesError([Problem(message, hint, position)])
    return keys.pop()


def _with_tenant(shape: Shape, key: str) -> Shape:
    """Copy a shape with `_tenant` in place of the tenant's key, wherever that stands."""
    children = {}
    for name, child in shape.children.items():
        if name == key and child.type == "object" and TENANT not in shape.children:
            name = TENANT
        children[name] = _with_tenant(child, key)
    return replace(shape, children=children)
