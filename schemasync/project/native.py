"""Native XDM documents among the files: request bodies, replies, listings, exports and descriptors."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from schemasync.errors import InvalidFilesError, Problem
from schemasync.model.fields import Json
from schemasync.model.refs import TENANT_ID, Kind, Ref, by_title, is_standard
from schemasync.model.resources import Resource
from schemasync.project.definitions import Definitions
from schemasync.project.misplaced_keys import (
    misplaced_field_keys,
    misplaced_root_keys,
    read_management_keys,
    without_management_keys,
)
from schemasync.project.resolved import is_resolved, with_all_of
from schemasync.project.sources import Item, Source
from schemasync.project.tenant_keys import tenant_key_in, tenant_keys_in_paths
from schemasync.syntax import Bare, typed
from schemasync.xdm.descriptors import add_descriptor, read_descriptor
from schemasync.xdm.layout import KeyPath, MalformedError, is_ad_hoc, kind_of
from schemasync.xdm.names import PLACEHOLDER_KEYS, Dialect, tenant_key_of, with_id_suffix
from schemasync.xdm.resources import read_resource

_TEXT_KEYS = frozenset({"title", "description", "note", "pattern", "required", "meta:enum", "xdm:namespace"})


def unwrap(data: Any, prefix: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Yield the items of a document: itself, or those of an array, a listing or a descriptor listing."""
    if isinstance(data, list):
        for index, item in enumerate(data):
            yield from unwrap(item, (*prefix, index))
    elif isinstance(data, dict) and isinstance(data.get("results"), list) and "kind" not in data:
        yield from unwrap(data["results"], (*prefix, "results"))
    elif isinstance(data, dict) and _is_descriptor_listing(data):
        for key, items in data.items():
            yield from unwrap(items, (*prefix, key))
    else:
        yield prefix, data


def _is_descriptor_listing(data: Json) -> bool:
    return bool(data) and all(key.startswith("xdm:") and isinstance(value, list) for key, value in data.items())


def is_native(data: Json) -> bool:
    """Tell whether the registry could have written this, or would take it. A JSON Schema of other origin is not."""
    if "@type" in data:
        return "xdm:sourceSchema" in data
    if "meta:resourceType" in data:
        return True
    if "$id" in data:
        return "ns.adobe.com" in str(data["$id"])
    return kind_of(data) is not None and ("$schema" not in data or any(key.startswith("meta:") for key in data))


def read_native(items: list[Item], into: Definitions) -> None:
    """Add the resources and their descriptors to the definitions. `$id`s only link these documents to each other."""
    for item in items:
        if item.path.suffix.lower() != ".json":
            item.data = _with_json_types(item.data)
    resources = list(_tenant_resources([item for item in items if "@type" not in item.data], into))
    refs = {str(item.data["$id"]): by_title(kind, _title(item.data)) for item, kind in resources if "$id" in item.data}
    ids = {ref: resource_id for resource_id, ref in refs.items()}
    dialect = Dialect(ids=ids, refs=refs, aliases=_tenant_keys(items, into))
    # Schemas come last, because one in resolved form is rebuilt from its parts.
    for item, kind in sorted(resources, key=lambda pair: pair[1] == "schema"):
        _add_resource(item, kind, dialect, into)
    skipped_ids = {str(item.data.get("$id")) for item in items} - refs.keys()
    for item in items:
        if "@type" in item.data:
            _add_descriptor(item, dialect, skipped_ids, into)


def _with_json_types(value: Any, is_text: bool = False) -> Any:
    """Give the scalars of native XDM that was written as YAML their JSON types, except where XDM expects text."""
    if isinstance(value, list):
        return [_with_json_types(item, is_text) for item in value]
    if not isinstance(value, dict):
        return str(value) if is_text and isinstance(value, Bare) else typed(value)
    text_keys = _TEXT_KEYS | {"enum", "default"} if value.get("type") == "string" else _TEXT_KEYS
    result = {}
    for key, item in value.items():
        holds_text = (is_text and isinstance(item, str)) or (key in text_keys and not _is_field(item))
        result[key] = _with_json_types(item, holds_text)
    return result


def _is_field(value: Any) -> bool:
    return isinstance(value, dict) and ("type" in value or "$ref" in value)


def _tenant_resources(items: list[Item], into: Definitions) -> Iterator[tuple[Item, Kind]]:
    """Yield the documents that can be managed, and report or note the others."""
    skipped: dict[str, list[Item]] = {}
    for item in items:
        data, kind = item.data, kind_of(item.data)
        if is_standard(str(data.get("$id", ""))) or data.get("meta:resourceType") == "unions":
            skipped.setdefault("Adobe's own, or a union, so it cannot be written", []).append(item)
        elif is_ad_hoc(data):
            skipped.setdefault("ad hoc, so an ingestion flow owns it", []).append(item)
        elif kind is None or not _title(data):
            message = "this XDM document has no title" if kind else "the kind of this XDM document is not clear"
            into.problems.append(Problem(message, "Give it a `title` and a `meta:resourceType`.", item.position()))
        else:
            yield item, kind
    for reason, (first, *rest) in skipped.items():
        message = f'skipped "{_title(first.data)}" ({reason})'
        if rest:
            message += f", and {len(rest)} more for the same reason"
        into.notes.append(Problem(message, "", first.position()))


def _title(data: Json) -> str:
    title = data.get("title")
    if isinstance(title, str | int | float) and str(title).strip():
        return str(title)
    if TENANT_ID.fullmatch(str(data.get("$id"))):
        return with_id_suffix("", data["$id"])
    return ""


def _tenant_keys(items: list[Item], definitions: Definitions) -> frozenset[str]:
    """Collect the keys that stand for the tenant in any of the documents. Their descriptors use the same ones."""
    keys = PLACEHOLDER_KEYS.union(filter(None, (tenant_key_of(item.data) for item in items)))
    keys = keys.union(filter(None, (tenant_key_in(item.data, keys) for item in items)))
    return keys | tenant_keys_in_paths((item.data for item in items), definitions.by_ref.values())


def _add_resource(item: Item, kind: Kind, shared: Dialect, into: Definitions) -> None:
    tenant_key = tenant_key_in(item.data, shared.aliases) or _only_tenant_key(shared)
    dialect = replace(shared, tenant_key=tenant_key, resolved=is_resolved(item.data))
    try:
        resource = _read_resource(item, kind, dialect, into)
    except InvalidFilesError as error:
        into.problems += error.problems
        into.unreadable.add(_title(item.data))
        return
    into.warnings += misplaced_field_keys(item)
    # Two exports may each hold a data type that they share.
    is_repeat = into.by_ref.get(resource.ref) == resource and into.sources[resource.ref].dialect
    if not is_repeat or into.by_ref[resource.ref].environments != resource.environments:
        into.add(resource, Source(item, dialect))


def _only_tenant_key(dialect: Dialect) -> str:
    """Return the key with which to write paths into a document that has no field of its own."""
    keys = set(dialect.aliases) - PLACEHOLDER_KEYS
    return keys.pop() if len(keys) == 1 else dialect.tenant_key


def _read_resource(item: Item, kind: Kind, dialect: Dialect, into: Definitions) -> Resource:
    misplaced = list(misplaced_root_keys(item))
    if misplaced:
        raise InvalidFilesError(misplaced)
    try:
        if kind == "schema" and dialect.resolved:
            item.data = with_all_of(item.data, dialect, {other.ref: other for other, _ in into.elsewhere} | into.by_ref)
        resource = read_resource(without_management_keys(item.data), kind, dialect, _title(item.data))
        read_management_keys(item, resource)
        if not resource.absent:
            _check_shape(resource, item.data)
    except MalformedError as error:
        raise InvalidFilesError([Problem(str(error), error.hint, item.position(*error.keys))]) from None
    if resource.title != item.data.get("title") and "$id" in item.data:
        resource.ids.setdefault("*", str(item.data["$id"]))
    return resource


def _check_shape(resource: Resource, data: Json) -> None:
    if resource.kind == "schema" and not resource.base:
        hint = "Add a $ref to its class; a behavior is not one. If it is meant as a class, remove `meta:class`."
        raise MalformedError(f'the schema "{resource.title}" names no class in allOf', hint=hint)
    if resource.kind == "class" and not resource.behavior:
        raise MalformedError(f'the class "{resource.title}" names no behavior in allOf')
    if not any(key in data for key in ("allOf", "properties", "items")):
        raise MalformedError(f'"{resource.title}" has neither allOf nor properties, so it would have no fields')


def _add_descriptor(item: Item, shared: Dialect, skipped_ids: set[str], into: Definitions) -> None:
    written = str(item.data["xdm:sourceSchema"])
    if is_standard(written) or written in skipped_ids:
        into.notes.append(Problem(f"skipped a descriptor of {written}, which is not managed", "", item.position()))
        return
    if "environments" in item.data:
        hint = "Put the key on its schema's document. The descriptor goes wherever that does."
        into.problems.append(Problem("a descriptor cannot have `environments`", hint, item.position("environments")))
        return
    owner = shared.refs.get(written) or _owner_by_title(written, into)
    if _belongs_elsewhere(written, into.sources.get(owner), into):
        return
    if owner not in into.by_ref:
        if owner.name not in into.unreadable:
            message = f"this descriptor belongs to {written}, which no file defines"
            hint = "Add that schema's document, or remove the descriptor."
            into.problems.append(Problem(message, hint, item.position()))
        return
    source = into.sources[owner]
    try:
        descriptors = read_descriptor(item.data, source.dialect or shared)
    except MalformedError as error:
        into.problems.append(Problem(str(error), error.hint, item.position()))
        return
    for descriptor in descriptors:
        source.descriptors.setdefault(add_descriptor(into.by_ref[owner].descriptors, descriptor), item)


def _belongs_elsewhere(written: str, owner: Source | None, definitions: Definitions) -> bool:
    """Tell whether an `xdm:sourceSchema` names a document that only other environments have."""
    if owner and owner.item.data.get("$id") == written:
        return False
    for resource, source in definitions.elsewhere:
        if source.item.data.get("$id") == written:
            return True
        if owner is None and written in (resource.title, resource.ref.qualified):
            return True
    return False


def _owner_by_title(text: str, definitions: Definitions) -> Ref:
    """Find the resource that an `xdm:sourceSchema` names: a schema if one has that title, or `KIND/TITLE`."""
    kind, _, title = text.partition("/")
    candidates = [by_title(other, text) for other in ("schema", "fieldgroup", "class", "datatype")]
    candidates.append(by_title(kind, title))
    return next((ref for ref in candidates if ref in definitions.by_ref), candidates[0])
