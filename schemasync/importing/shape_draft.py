"""A schema and its field group, for records of a given shape."""

import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from schemasync.errors import UPDATE_LIBRARY, InvalidFilesError, Position, Problem
from schemasync.importing.classes import CLASS_TITLES
from schemasync.importing.draft import Draft, Request
from schemasync.importing.placing import Placer
from schemasync.importing.remarks import RENAMED, Remark, Remarks
from schemasync.importing.shape_class import class_facts, likely_class, stated_class
from schemasync.importing.shape_fields import FieldMaker
from schemasync.importing.shapes import OMITTED, Guess, Shape, either, free_name
from schemasync.importing.sheets.adobe import Adobe
from schemasync.importing.standard_groups import StandardGroups
from schemasync.model.paths import TENANT
from schemasync.model.refs import Ref
from schemasync.model.resources import Resource
from schemasync.planning.facts import OfflineFacts
from schemasync.planning.standard import StandardResources
from schemasync.project.tenant_keys import ADOBE_KEYS
from schemasync.xdm.names import PLACEHOLDER_KEYS, served_names

#: Adobe adds these to records, or reads them at ingestion. No schema has them.
_SYSTEM_KEYS = ("_acp_system_metadata", "_ACP_BATCHID", "_change_request_type")
#: Web APIs and databases use these, so they are not taken for a tenant's key.
_COMMON_KEYS = ("_links", "_embedded", "_page", "_meta", "_metadata", "_source", "_attributes", "_attachments")
_XDM_KEYS = ("identityMap", "_experience")
_ENDINGS = re.compile(r"(?:\.(?:schema|jsonl?|ndjson|ya?ml|txt|parquet|gz))+\Z", re.IGNORECASE)

_SYSTEM = Remark("left out, since Adobe adds or reads this itself")
_TENANT_KEY = Remark("written as _tenant, since it is taken for the tenant's key")
_QUALIFIED = Problem(
    "names such as xdm:person and @id were read as person and _id", "Ingestion takes records only with the short names."
)
_NOT_THE_TENANT = Guess('renamed from "_tenant"', RENAMED)
_GUESSED_CLASS = Remark(
    "the schema's class is a guess", "If it is wrong, remove the new files and import again with --class."
)


def draft_of(record: Shape, title: str, request: Request, position: Position, is_xdm: bool = False) -> Draft:
    """Make a schema and a field group with this title. `is_xdm` says that the records were made for XDM."""
    remarks = Remarks(Draft())
    if any(name.startswith("xdm:") for name in record.children):
        remarks.draft.notes.append(replace(_QUALIFIED, position=position))
        record, is_xdm = _with_served_names(record), True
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
    placer = Placer(facts.root, groups, is_xdm or key is not None, remarks, position)
    custom = placer.custom_part(_with_tenant(record, key))

    group = Resource("fieldgroup", title, classes=(schema.base,))
    group.root = FieldMaker(remarks, position, keep_names=key is not None).root(custom, group.ref)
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


def _nothing_to_import(request: Request, position: Position) -> Problem:
    hint = "The class's own fields are left out, and so are recursive ones and keys that look like data."
    if request.library is None:
        hint += f" If the file has Adobe's standard fields, run {UPDATE_LIBRARY} first."
    return Problem("no field is left to import", hint, position)


def _groups_in_use(schema: Ref, request: Request) -> Collection[Ref]:
    """List what the project's schema of this title includes, so that a later import chooses the same groups."""
    if schema not in request.existing:
        return ()
    standard = StandardResources(OfflineFacts(request.library))
    return standard.with_ids(request.existing[schema], request.existing).includes


def _with_served_names(shape: Shape) -> Shape:
    """Copy a shape with the names that the registry serves in place of those of Adobe's library."""
    children: dict[str, Shape] = {}
    for name, original in shape.children.items():
        first, *rest = served_names(name)
        child = _with_served_names(original)
        for inner in reversed(rest):
            child = Shape("object", children={inner: child})
        children[first] = either([children.get(first, child), child])
    return replace(shape, children=children)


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


def _with_tenant(shape: Shape, key: str | None) -> Shape:
    """Copy a shape with `_tenant` in place of the tenant's key, wherever that stands, and nowhere else."""
    children: dict[str, Shape] = {}
    for name, original in shape.children.items():
        child = _with_tenant(original, key)
        if name in (key, TENANT) and child.type == "object":
            children[TENANT] = either([children.get(TENANT, child), child])
        elif name == TENANT:
            children[free_name("tenant", shape.children)] = replace(child, guesses=[*child.guesses, _NOT_THE_TENANT])
        else:
            children[name] = child
    return replace(shape, children=children)
