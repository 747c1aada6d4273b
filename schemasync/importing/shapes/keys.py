"""The keys of a record that are not plain field names: the tenant's, Adobe's own, and those with a namespace."""

from dataclasses import replace

from schemasync.errors import InvalidFilesError, Position, Problem
from schemasync.importing.remarks import RENAMED, Caveat, Remark, Remarks
from schemasync.importing.shapes.shape import Shape, either, free_name
from schemasync.importing.shapes.standard_groups import StandardGroups
from schemasync.model.paths import TENANT
from schemasync.project.tenant_keys import ADOBE_KEYS
from schemasync.xdm.names import PLACEHOLDER_KEYS, served_names

#: Adobe adds these to records, or reads them at ingestion. No schema has them.
_SYSTEM_KEYS = ("_acp_system_metadata", "_ACP_BATCHID", "_change_request_type")
#: Web APIs and databases use these, so they are not taken for a tenant's key.
_COMMON_KEYS = ("_links", "_embedded", "_page", "_meta", "_metadata", "_source", "_attributes", "_attachments")
_XDM_KEYS = ("identityMap", "_experience")

_SYSTEM = Remark("left out, since Adobe adds or reads this itself")
_QUALIFIED = Problem(
    "names such as xdm:person and @id were read as person and _id", "Ingestion takes records only with the short names."
)
_NOT_THE_TENANT = Caveat('renamed from "_tenant"', RENAMED)


def has_xdm_keys(record: Shape) -> bool:
    """Tell whether a record has a key that only one made for XDM would have, apart from the tenant's."""
    return _is_qualified(record) or not record.children.keys().isdisjoint(_XDM_KEYS)


def with_field_names(record: Shape, remarks: Remarks, position: Position) -> Shape:
    """Copy a record with its keys as the registry serves them, and without those that no schema has."""
    if _is_qualified(record):
        remarks.draft.notes.append(replace(_QUALIFIED, position=position))
        record = _with_served_names(record)
    children = dict(record.children)
    for key in _SYSTEM_KEYS:
        if children.pop(key, None):
            remarks.note(_SYSTEM, key, position)
    return replace(record, children=children)


def _is_qualified(record: Shape) -> bool:
    return any(name.startswith("xdm:") for name in record.children)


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


def tenant_key(record: Shape, groups: StandardGroups, is_xdm: bool, position: Position) -> str | None:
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


def with_tenant(shape: Shape, key: str | None) -> Shape:
    """Copy a shape with `_tenant` in place of the tenant's key, wherever that stands, and nowhere else."""
    children: dict[str, Shape] = {}
    for name, original in shape.children.items():
        child = with_tenant(original, key)
        if name in (key, TENANT) and child.type == "object":
            children[TENANT] = either([children.get(TENANT, child), child])
        elif name == TENANT:
            children[free_name("tenant", shape.children)] = replace(child, caveats=[*child.caveats, _NOT_THE_TENANT])
        else:
            children[name] = child
    return replace(shape, children=children)
