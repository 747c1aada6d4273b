"""The one way in for a resource: check it, add the registry's keys, store it, and judge all that it reaches."""

from schemasync.emulator import composition, unions
from schemasync.emulator.call import Call
from schemasync.emulator.descriptor_rules import field_problem
from schemasync.emulator.evolution import check_evolution, lock_reason
from schemasync.emulator.replies import breaking_change, descriptor_error, invalid, registry_error
from schemasync.emulator.resolver import Resolver
from schemasync.emulator.sandbox import Sandbox
from schemasync.emulator.storage_types import annotate
from schemasync.emulator.validation import check_body
from schemasync.emulator.vocabulary import RESOURCE_KINDS, Json, alt_id, as_list, in_union, is_ad_hoc

READ_ONLY = ("$id", "meta:altId", "meta:resourceType", "version", "meta:registryMetadata")
_IGNORED = (*READ_ONLY, "refs", "additionalInfo", "meta:descriptorStatus", "meta:descriptors")


def save(call: Call, kind: str, resource_id: str, version: str, body: Json, previous: Json | None = None) -> Json:
    """Takes `body` over. A refusal may come after the write, and relies on the transaction to undo it."""
    sandbox = call.sandbox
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
    document = _with(document, composition.derived_keys(sandbox, document, previous) | _stamps(call, kind, previous))
    sandbox.put_resource(document)

    # Nothing can refer to a new resource, except what was loaded verbatim with a dangling $ref.
    reached = [(previous, document)]
    if previous:
        reached += [(dependant, _refresh(sandbox, dependant)) for dependant in sandbox.dependants(resource_id)]
    _judge(call, reached, previous)
    return document


def _stamps(call: Call, kind: str, previous: Json | None) -> Json:
    return {
        "imsOrg": call.org,
        "meta:extensible": kind != "schemas",
        "meta:abstract": kind != "schemas",
        "meta:registryMetadata": call.metadata(previous),
        **call.sandbox.placement(),
        "meta:tenantNamespace": call.sandbox.tenant_key,
        "meta:allFieldAccess": True,
    }


def _with(document: Json, keys: Json) -> Json:
    return {key: value for key, value in (document | keys).items() if value is not None or key not in keys}


def _check_title(sandbox: Sandbox, document: Json, previous: Json | None) -> None:
    title = document.get("title", "")
    if (previous is None or title != previous.get("title", "")) and (holders := sandbox.titled(title, *RESOURCE_KINDS)):
        detail = f"The title '{title}' is already used by {holders[0]}. Titles are unique within a sandbox."
        raise registry_error(1521, 400, "Title not unique", detail)


def _check_tags(document: Json, previous: Json | None) -> None:
    for tag in as_list((previous or {}).get("meta:immutableTags")):
        if tag not in document.get("meta:immutableTags", []):
            problem = ("/meta:immutableTags", f"The tag {tag} cannot be removed.")
            raise breaking_change(f"The tags of {document['$id']} are immutable.", problem)


def _refresh(sandbox: Sandbox, dependant: Json) -> Json:
    """A dependant's derived keys follow its parts. Its version does not."""
    refreshed = _with(dependant, composition.derived_keys(sandbox, dependant, dependant))
    if refreshed != dependant:
        sandbox.put_resource(refreshed)
    return refreshed


def _judge(call: Call, reached: list[tuple[Json | None, Json]], previous: Json | None) -> None:
    sandbox = call.sandbox
    before, after = Resolver(sandbox, instead=previous), Resolver(sandbox)
    trees = [(old, new, before.tree(new["$id"]) if old else {}, after.tree(new["$id"])) for old, new in reached]
    if cycles := after.cycles - before.cycles:
        raise invalid(("", f"{min(cycles)} refers to itself, directly or through other resources."))
    if clashes := after.clashes - before.clashes:
        clash = min(clashes)
        if clash.what == "name":
            raise invalid((clash.path, f"{clash.first} and {clash.second} differ only in case, in {clash.resource}."))
        detail = f"The path {clash.path} is both {clash.first} and {clash.second} in {clash.resource}."
        raise registry_error(1413, 400, "Merge schema error", detail)

    for old, new, old_tree, new_tree in trees:
        if old and new["meta:resourceType"] == "schemas" and (reason := lock_reason(sandbox, old, call.lock_trigger)):
            check_evolution(sandbox, old, new, old_tree, new_tree, reason)
    for old, new, old_tree, new_tree in trees:
        if old:
            _check_descriptors(sandbox, old, new, old_tree, new_tree)
        if in_union(new):
            if not in_union(old or {}):
                unions.check_entry(sandbox, new, new_tree)
            unions.check_merge(sandbox, new, unions.record_member(sandbox, new, new_tree))


def _check_descriptors(sandbox: Sandbox, old: Json, new: Json, old_tree: Json, new_tree: Json) -> None:
    for descriptor in sandbox.all("descriptors", owner=new["$id"]):
        problem = field_problem(descriptor, new, new_tree)
        if problem and not field_problem(descriptor, old, old_tree):
            reason = f"The change would break the descriptor {descriptor['@id']}. {problem.reason} Delete it first."
            raise descriptor_error(reason, problem.code)
