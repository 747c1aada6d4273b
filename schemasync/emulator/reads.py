"""Listings and lookups of resources, in both containers."""

import json
from collections.abc import Callable, Iterable, Iterator

from werkzeug.wrappers import Response

from schemasync.emulator import unions
from schemasync.emulator.accept import Form, listing_form, lookup_form
from schemasync.emulator.call import Call
from schemasync.emulator.listing import Query
from schemasync.emulator.notation import served_path, to_standard, without_text
from schemasync.emulator.replies import not_found, reply
from schemasync.emulator.resolver import Resolver, field_at
from schemasync.emulator.sandbox import Row, Sandbox
from schemasync.emulator.vocabulary import Json, as_list, dump

_SUMMARY = ("$id", "meta:altId", "version", "title")
_RESOLVED = {"full", "desc", "deprecatefield", "deprecated", "flat"}


def list_resources(call: Call, container: str, kind: str) -> Response:
    form, query, sandbox = listing_form(call), Query(call), call.sandbox
    keys = [key for key in call.request.args.get("properties", "").split(",") if key]
    if container == "global":
        rows = query.given(sandbox.library.all(kind))
    elif kind == "unions":
        rows = query.given(unions.union_of(sandbox, class_id) for class_id in sandbox.union_classes())
    else:
        rows = _lagging(call, query.stored(kind, summary="id" in form.options and not keys))
    convert: Callable[[Json], Json] | None = None
    if keys or "id" in form.options:
        convert = _picker(keys or _SUMMARY)
    elif form.notation == "xdm" and container == "global":
        convert = to_standard
    links = {}
    if (container, kind) == ("tenant", "schemas"):
        links["global_schemas"] = {"href": call.request.base_url.replace("/tenant/", "/global/")}
    return query.page(rows, convert, links)


def look_up(call: Call, container: str, kind: str, reference: str) -> Response:
    form = lookup_form(call)
    # aepp finds standard classes under /tenant, so that container evidently sees both.
    document = _tenant_resource(call, kind, reference) if container == "tenant" else None
    if document is None:
        document = call.sandbox.library.get(reference)
        if document is None or document["meta:resourceType"] != kind:
            raise not_found(kind, reference)
    return reply(_render(call.sandbox, document, form))


def resolved(sandbox: Sandbox, document: Json) -> Json:
    """The `-full` form: one tree of properties in place of `allOf` and `definitions`."""
    tree = Resolver(sandbox, instead=document).tree(document["$id"])
    if "required" in tree:
        names = (served_path(str(name))[0] for name in as_list(tree["required"]))
        tree = {**tree, "required": list(dict.fromkeys(names))}
    return tree


def _tenant_resource(call: Call, kind: str, reference: str) -> Json | None:
    sandbox = call.sandbox
    if kind in ("schemas", "unions") and reference.endswith(unions.SUFFIX):
        return unions.find_union(sandbox, reference)
    row = sandbox.locate(reference, kind)
    if row is None or call.backlog.hides("lookup", sandbox.name, row.id):
        return None
    document: Json = json.loads(call.backlog.stale_text(sandbox.name, row.id) or row.text)
    return document


def _lagging(call: Call, rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if not call.backlog:
            yield row
        elif not call.backlog.hides("listing", call.sandbox.name, row.id):
            yield row._replace(text=call.backlog.stale_text(call.sandbox.name, row.id) or row.text)


def _picker(keys: Iterable[str]) -> Callable[[Json], Json]:
    return lambda document: {key: document[key] for key in keys if key in document}


def _render(sandbox: Sandbox, document: Json, form: Form) -> Json:
    if form.options & _RESOLVED:
        document = resolved(sandbox, document)
    if form.options & {"deprecatefield", "deprecated"}:
        document = _mark_deprecated(sandbox, document)
    if "desc" in form.options:
        document = {**document, "meta:descriptors": sandbox.all("descriptors", owner=document["$id"])}
    if "notext" in form.options:
        document = without_text(document)
    return to_standard(document) if form.notation == "xdm" else document


def _mark_deprecated(sandbox: Sandbox, tree: Json) -> Json:
    # A round trip through text separates the branches that the resolver shares; deepcopy would keep them shared.
    marked: Json = json.loads(dump(tree))
    for descriptor in sandbox.all("descriptors", owner=tree["$id"]):
        if descriptor["@type"] == "xdm:descriptorDeprecated":
            for path in as_list(descriptor.get("xdm:sourceProperty")):
                if field := field_at(marked, str(path)):
                    field["meta:status"] = "deprecated"
    return marked
