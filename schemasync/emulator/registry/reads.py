"""Listings and lookups of resources, in both containers."""

import json
from collections.abc import Callable, Iterable, Iterator

from werkzeug.wrappers import Response

from schemasync.emulator.json_values import Json, as_list, dump, only_keys
from schemasync.emulator.registry import unions
from schemasync.emulator.registry.accept_header import Form, listing_form, lookup_form
from schemasync.emulator.registry.listing import Query
from schemasync.emulator.registry.notation import served_path, to_standard, without_text
from schemasync.emulator.registry.resolver import Resolver, field_at
from schemasync.emulator.replies import not_found, reply
from schemasync.emulator.request_context import RequestContext
from schemasync.emulator.sandbox import Row, Sandbox

_SUMMARY = ("$id", "meta:altId", "version", "title")
_RESOLVED = {"full", "desc", "deprecatefield", "deprecated", "flat"}


def list_resources(context: RequestContext, container: str, kind: str) -> Response:
    form, query, sandbox = listing_form(context), Query(context), context.sandbox
    keys = [key for key in context.request.args.get("properties", "").split(",") if key]
    if container == "global":
        rows = query.given(sandbox.library.all(kind))
    elif kind == "unions":
        rows = query.given(unions.union_of(sandbox, class_id) for class_id in sandbox.union_classes())
    else:
        rows = _lagging(context, query.stored(kind, summary="id" in form.options and not keys))
        rows = _with_omissions(context, rows)
    convert: Callable[[Json], Json] | None = None
    if keys or "id" in form.options:
        convert = _picker(keys or _SUMMARY)
    elif form.notation == "xdm" and container == "global":
        convert = to_standard
    links = {}
    if (container, kind) == ("tenant", "schemas"):
        links["global_schemas"] = {"href": context.request.base_url.replace("/tenant/", "/global/")}
    return query.page(rows, convert, links)


def look_up(context: RequestContext, container: str, kind: str, reference: str) -> Response:
    form = lookup_form(context)
    # aepp finds standard classes under /tenant, so that container evidently sees both.
    document = None
    if container == "tenant":
        document = _tenant_resource(context, kind, reference)
    if document is None:
        document = _standard_resource(context.sandbox, reference)
        if document is None or document["meta:resourceType"] != kind:
            raise not_found(kind, reference)
    rendered = _render(context.sandbox, document, form)
    if document["$id"] not in context.sandbox.library:
        rendered = context.omissions.without_hidden_fields(rendered)
    return reply(rendered)


def resolved(sandbox: Sandbox, document: Json) -> Json:
    """Return the `-full` form: one tree of properties in place of `allOf` and `definitions`."""
    tree = Resolver(sandbox, instead=document).tree(document["$id"])
    if "required" in tree:
        names = (served_path(str(name))[0] for name in as_list(tree["required"]))
        tree = {**tree, "required": list(dict.fromkeys(names))}
    return tree


def _tenant_resource(context: RequestContext, kind: str, reference: str) -> Json | None:
    sandbox = context.sandbox
    if kind in ("schemas", "unions") and reference.endswith(unions.SUFFIX):
        return unions.find_union(sandbox, reference)
    row = sandbox.locate(reference, kind)
    if row is None or context.delayed.hides("lookup", sandbox.name, row.id):
        return None
    document: Json = json.loads(context.delayed.stale_text(sandbox.name, row.id) or row.text)
    return document


def _standard_resource(sandbox: Sandbox, reference: str) -> Json | None:
    # Searching for an unknown alternative id reads the whole library, which a tenant's id does not warrant.
    if reference.startswith(f"{sandbox.tenant_key}."):
        return None
    # One of Adobe's ids ends in a slash, which routing has dropped.
    return sandbox.library.find(reference) or sandbox.library.get(f"{reference}/")


def _lagging(context: RequestContext, rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if not context.delayed:
            yield row
        elif not context.delayed.hides("listing", context.sandbox.name, row.id):
            yield row._replace(text=context.delayed.stale_text(context.sandbox.name, row.id) or row.text)


def _with_omissions(context: RequestContext, rows: Iterable[Row]) -> Iterator[Row]:
    omissions = context.omissions
    if not omissions.of_kind("unlisted") and not omissions.of_kind("hidden-field"):
        yield from rows
        return
    for row in rows:
        resource = json.loads(row.text)
        if not omissions.resource_is_unlisted(resource):
            yield row._replace(text=dump(omissions.without_hidden_fields(resource)))


def _picker(keys: Iterable[str]) -> Callable[[Json], Json]:
    return lambda document: only_keys(document, keys)


def _render(sandbox: Sandbox, document: Json, form: Form) -> Json:
    if form.options & _RESOLVED:
        document = resolved(sandbox, document)
    if form.options & {"deprecatefield", "deprecated"}:
        document = _mark_deprecated(sandbox, document)
    if "desc" in form.options:
        document = {**document, "meta:descriptors": sandbox.all("descriptors", owner=document["$id"])}
    if "notext" in form.options:
        document = without_text(document)
    if form.notation == "xdm":
        document = to_standard(document)
    return document


def _mark_deprecated(sandbox: Sandbox, tree: Json) -> Json:
    # A round trip through text separates the branches that the resolver shares; deepcopy would keep them shared.
    marked: Json = json.loads(dump(tree))
    for descriptor in sandbox.all("descriptors", owner=tree["$id"]):
        if descriptor["@type"] == "xdm:descriptorDeprecated":
            for path in as_list(descriptor.get("xdm:sourceProperty")):
                field = field_at(marked, str(path))
                if field:
                    field["meta:status"] = "deprecated"
    return marked
