"""Saving a resource: check it, add the registry's keys, store it, and check every resource that uses it."""

from schemasync.emulator.json_values import Json, as_list
from schemasync.emulator.registry import composition, unions
from schemasync.emulator.registry.body_checks import check_body
from schemasync.emulator.registry.descriptor_types import field_mismatch
from schemasync.emulator.registry.documents import alt_id, in_union, is_ad_hoc
from schemasync.emulator.registry.locks import check_additive, lock_reason
from schemasync.emulator.registry.resolver import Resolver
from schemasync.emulator.registry.storage_types import annotate
from schemasync.emulator.replies import SubError, breaking_change, descriptor_error, invalid, registry_error
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Sandbox

READ_ONLY = ("$id", "meta:altId", "meta:resourceType", "version", "meta:registryMetadata")
_IGNORED = (*READ_ONLY, "refs", "additionalInfo", "meta:descriptorStatus", "meta:descriptors")


def save(
    context: RequestContext, kind: str, resource_id: str, version: str, body: Json, previous: Json | None = None
) -> Json:
    """Store a resource, changing `body` in place. If a check refuses it afterwards, the transaction undoes that."""
    sandbox = context.sandbox
    check_body(kind, body, previous, sandbox.tenant_key)
    document = {"$id": resource_id, "meta:altId": alt_id(resource_id), "meta:resourceType": kind, "version": version}
    document.update((key, value) for key, value in body.items() if key not in _IGNORED)
    document.setdefault("type", "object")
    _check_title(sandbox, document, previous)
    _check_tags(document, previous)
    composition.check_references(sandbox, document, previous)
    composition.check_parts(sandbox, document)
    if kind == "classes" and is_ad_hoc(document):
        composition.rename_ad_hoc_namespace(document)
    annotate(document)
    document = _with_keys(
        document, composition.derived_keys(sandbox, document, previous) | _server_keys(context, kind, previous)
    )
    sandbox.put_resource(document)

    # Nothing can refer to a new resource, except what was loaded verbatim with a dangling $ref.
    reached = [(previous, document)]
    if previous:
        reached += [(dependant, _refresh(sandbox, dependant)) for dependant in sandbox.dependants(resource_id)]
    _check_affected(context, reached, previous)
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


def _check_affected(context: RequestContext, reached: list[tuple[Json | None, Json]], previous: Json | None) -> None:
    sandbox = context.sandbox
    before, after = Resolver(sandbox, instead=previous), Resolver(sandbox)
    trees = [(old, new, before.tree(new["$id"]) if old else {}, after.tree(new["$id"])) for old, new in reached]
    if cycles := after.cycles - before.cycles:
        raise invalid(SubError("", f"{min(cycles)} refers to itself, directly or through other resources."))
    if clashes := after.clashes - before.clashes:
        clash = min(clashes)
        if clash.what == "name":
            raise invalid(
                SubError(clash.path, f"{clash.first} and {clash.second} differ only in case, in {clash.resource}.")
            )
        detail = f"The path {clash.path} is both {clash.first} and {clash.second} in {clash.resource}."
        raise registry_error(1413, 400, "Merge schema error", detail)

    for old, new, old_tree, new_tree in trees:
        if (
            old
            and new["meta:resourceType"] == "schemas"
            and (reason := lock_reason(sandbox, old, context.lock_trigger))
        ):
            check_additive(sandbox, old, new, old_tree, new_tree, reason)
    for old, new, old_tree, new_tree in trees:
        if old:
            _check_descriptors(sandbox, old, new, old_tree, new_tree)
        if in_union(new):
            if not in_union(old or {}):
                unions.check_can_join(sandbox, new, new_tree)
            unions.check_merge(sandbox, new, unions.record_member(sandbox, new, new_tree))


def _check_descriptors(sandbox: Sandbox, old: Json, new: Json, old_tree: Json, new_tree: Json) -> None:
    for descriptor in sandbox.all("descriptors", owner=new["$id"]):
        error = field_mismatch(descriptor, new, new_tree)
        if error and not field_mismatch(descriptor, old, old_tree):
            reason = f"The change would break the descriptor {descriptor['@id']}. {error.reason} Delete it first."
            raise descriptor_error(reason, error.code)
