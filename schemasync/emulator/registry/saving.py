"""Saving a resource: check it, add the registry's keys, store it, and check every resource that uses it."""

from typing import NamedTuple

from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry import composition, doubtful, unions
from schemasync.emulator.registry.body_checks import check_body
from schemasync.emulator.registry.documents import alt_id, behavior, in_union, is_ad_hoc, is_relational
from schemasync.emulator.registry.field_placement import check_placement
from schemasync.emulator.registry.locks import check_additive, check_class_kept, lock_reason
from schemasync.emulator.registry.resolver import Resolver
from schemasync.emulator.registry.storage_types import annotate
from schemasync.emulator.replies import SubError, breaking_change, invalid, registry_error
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox

READ_ONLY = ("$id", "meta:altId", "meta:resourceType", "version", "meta:registryMetadata")
_IGNORED = (*READ_ONLY, "refs", "additionalInfo", "meta:descriptorStatus", "meta:descriptors")


class _Affected(NamedTuple):
    """A resource that a write reaches, and its resolved fields. `old` is empty for a new resource."""

    old: Json
    new: Json
    old_tree: Json
    new_tree: Json


def save(
    context: RequestContext, kind: str, resource_id: str, version: str, body: Json, previous: Json | None = None
) -> Json:
    """Store a resource, changing `body` in place. If a check refuses it afterwards, the transaction undoes that."""
    sandbox = context.sandbox
    check_body(kind, body, previous)
    if context.strictness.refuse_doubtful:
        doubtful.check_fields(kind, body, previous, sandbox.tenant_key)
    document = {"$id": resource_id, "meta:altId": alt_id(resource_id), "meta:resourceType": kind, "version": version}
    document.update((key, value) for key, value in body.items() if key not in _IGNORED)
    document.setdefault("type", "object")
    _check_title(sandbox, document, previous)
    _check_tags(document, previous)
    composition.check_references(sandbox, document, previous)
    composition.check_parts(sandbox, document)
    check_placement(sandbox, document, previous)
    if kind == "classes" and is_ad_hoc(document):
        composition.rename_ad_hoc_namespace(document)
    annotate(document)
    document = _with_keys(
        document, composition.derived_keys(sandbox, document, previous) | _server_keys(context, kind, previous)
    )
    sandbox.put_resource(document)

    # Nothing can refer to a new resource, except what was loaded verbatim with a dangling $ref.
    reached = [(previous or {}, document)]
    if previous:
        reached += [(dependant, _refresh(sandbox, dependant)) for dependant in sandbox.dependants(resource_id)]
    _check_affected(context, reached, previous)
    if previous and is_relational(previous) and behavior(previous) != behavior(document):
        raise invalid(SubError("/meta:behaviorType", "The behavior of a relational schema cannot change."))
    if in_union(document) and not in_union(previous or {}):
        context.delayed.joined_union(sandbox.name, resource_id)
    return document


def _server_keys(context: RequestContext, kind: str, previous: Json | None) -> Json:
    return {
        "imsOrg": context.org,
        "meta:extensible": kind != "schemas",
        "meta:abstract": kind != "schemas",
        "meta:registryMetadata": context.metadata(previous),
        **context.sandbox.placement(),
        "meta:tenantNamespace": context.sandbox.tenant_key,
        "meta:allFieldAccess": True,
    }


def _with_keys(document: Json, keys: Json) -> Json:
    """Copy a document with these keys set, or removed where their value is None."""
    result = document | keys
    for key, value in keys.items():
        if value is None:
            del result[key]
    return result


def _check_title(sandbox: Sandbox, document: Json, previous: Json | None) -> None:
    title = document.get("title", "")
    if previous is not None and title == previous.get("title", ""):
        return
    existing = sandbox.titled(title, document["meta:resourceType"])
    if existing:
        detail = f"The title '{title}' is already used by {existing[0]}. Titles are unique within a kind."
        raise registry_error(1521, 400, "Title not unique", detail)


def _check_tags(document: Json, previous: Json | None) -> None:
    for tag in as_list((previous or {}).get("meta:immutableTags")):
        if tag not in document.get("meta:immutableTags", []):
            error = SubError("/meta:immutableTags", f"The tag {tag} cannot be removed.")
            raise breaking_change(f"The tags of {document['$id']} are immutable.", error)


def _refresh(sandbox: Sandbox, dependant: Json) -> Json:
    """Update a dependant's derived keys, without raising its version."""
    refreshed = _with_keys(dependant, composition.derived_keys(sandbox, dependant, dependant))
    if refreshed != dependant:
        sandbox.put_resource(refreshed)
    return refreshed


def _check_affected(context: RequestContext, reached: list[tuple[Json, Json]], previous: Json | None) -> None:
    sandbox = context.sandbox
    before, after = Resolver(sandbox, instead=previous), Resolver(sandbox)
    affected = []
    for old, new in reached:
        old_tree = {}
        if old:
            old_tree = before.tree(new["$id"])
        affected.append(_Affected(old, new, old_tree, after.tree(new["$id"])))
    _check_resolves(before, after)
    for resource in affected:
        if previous and resource.new["meta:resourceType"] == "schemas":
            _check_lock(context, resource, previous)
    for resource in affected:
        if resource.old and context.strictness.refuse_doubtful:
            doubtful.check_descriptors_still_fit(sandbox, *resource)
        if resource.new["meta:resourceType"] == "schemas" and in_union(resource.new):
            _check_union_member(context, resource)


def _check_resolves(before: Resolver, after: Resolver) -> None:
    """Refuse the cycles and clashes that the write brings."""
    cycles = after.cycles - before.cycles
    if cycles:
        raise invalid(SubError("", f"{min(cycles)} refers to itself, directly or through other resources."))
    clashes = after.clashes - before.clashes
    if not clashes:
        return
    clash = min(clashes)
    if clash.what == "name":
        message = f"{clash.first} and {clash.second} differ only in case, in {clash.resource}."
        raise invalid(SubError(clash.path, message))
    detail = f"The path {clash.path} is both {clash.first} and {clash.second} in {clash.resource}."
    raise registry_error(1413, 400, "Merge schema error", detail)


def _check_lock(context: RequestContext, schema: _Affected, previous: Json) -> None:
    sandbox, schema_id = context.sandbox, schema.new["$id"]
    reason = lock_reason(sandbox, schema.old, context.strictness.lock_trigger)
    if reason is None:
        return
    check_additive(sandbox, schema.new, schema.old_tree, schema.new_tree, reason)
    check_class_kept(sandbox, schema.old, schema.new, reason)
    if context.strictness.lock_hidden_fields and previous["$id"] != schema_id:
        old_tree = Resolver(sandbox, instead=previous, whole_groups=True).tree(schema_id)
        new_tree = Resolver(sandbox, whole_groups=True).tree(schema_id)
        check_additive(sandbox, schema.new, old_tree, new_tree, reason)


def _check_union_member(context: RequestContext, schema: _Affected) -> None:
    sandbox = context.sandbox
    if not in_union(schema.old):
        if context.strictness.refuse_doubtful:
            doubtful.check_has_identity(sandbox, schema.new, schema.new_tree)
        unions.check_can_join(sandbox, schema.new)
    unions.check_merge(sandbox, schema.new, unions.record_member(sandbox, schema.new, schema.new_tree))
