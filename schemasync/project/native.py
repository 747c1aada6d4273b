"""Native XDM documents among the files: request bodies, replies, listings, exports and descriptors."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from schemasync.errors import Problem
from schemasync.model.fields import Json
from schemasync.model.resources import TENANT_ID, Kind, Resource, is_standard
from schemasync.project.definitions import Definitions
from schemasync.project.sources import Place, Source
from schemasync.xdm.descriptors import include, read_descriptor
from schemasync.xdm.layout import Location, MalformedError, holders, is_ad_hoc, kind_of
from schemasync.xdm.names import PLACEHOLDER_KEYS, Dialect, tenant_key_of
from schemasync.xdm.resources import read_resource

#: The top-level keys with a leading underscore that Adobe's own resources use most.
_ADOBE_KEYS = frozenset({"_id", "_type", "_repo", "_dc", "_schema", "_experience", "_channels", "_vendor"})
_FIX = "Correct the document, or export it again."


def unwrap(data: Any, prefix: Location = ()) -> Iterator[tuple[Location, Any]]:
    """The items of a document: itself, or those of an array, a listing or a descriptor listing."""
    if isinstance(data, list):
        for index, item in enumerate(data):
            yield from unwrap(item, (*prefix, index))
    elif isinstance(data, dict) and isinstance(data.get("results"), list) and "kind" not in data:
        yield from unwrap(data["results"], (*prefix, "results"))
    elif isinstance(data, dict) and data and all(k.startswith("xdm:") and isinstance(v, list) for k, v in data.items()):
        for key, items in data.items():
            yield from unwrap(items, (*prefix, key))
    else:
        yield prefix, data


def is_native(data: Json) -> bool:
    """Whether the registry could have written this, or would take it. A JSON Schema of other origin is not."""
    if "@type" in data:
        return "xdm:sourceSchema" in data
    if "$id" in data or "meta:resourceType" in data:
        return "ns.adobe.com" in str(data.get("$id")) or "meta:resourceType" in data
    return kind_of(data) is not None and ("$schema" not in data or any(key.startswith("meta:") for key in data))


def read_native(places: list[Place], into: Definitions) -> None:
    """Add the resources to the definitions. `$id`s only link these documents to each other."""
    described = [place for place in places if "@type" in place.data]
    kept = list(_tenant_resources([place for place in places if "@type" not in place.data], into))
    titles = {str(place.data["$id"]): _title(place.data) for place, _ in kept if "$id" in place.data}
    ids = {title: resource_id for resource_id, title in titles.items()}
    aliases = PLACEHOLDER_KEYS | {key for place in places if (key := tenant_key_of(place.data))}
    shared = Dialect(title_of=lambda ref: titles.get(ref, ref), id_of=lambda ref: ids.get(ref, ref), aliases=aliases)
    for place, kind in kept:
        try:
            dialect = replace(shared, tenant_key=_tenant_key(place.data, aliases))
            resource = read_resource(place.data, kind, dialect, _title(place.data))
            _check_shape(resource, place.data)
        except MalformedError as error:
            into.problems.append(Problem(str(error), _FIX, place.position(*error.location)))
            into.unreadable.add(_title(place.data))
            continue
        if resource.title != place.data.get("title"):
            resource.ids = {"*": str(place.data["$id"])}
        earlier = into.resources.get(resource.title)
        # Two exports may each hold a data type that they share.
        if earlier != resource or not into.sources[resource.title].dialect:
            into.add(resource, Source(place, dialect))
    left_out = {str(place.data.get("$id")) for place in places} - titles.keys()
    for place in described:
        _attach(place, shared, left_out, into)


def _tenant_resources(places: list[Place], into: Definitions) -> Iterator[tuple[Place, Kind]]:
    skipped: dict[str, list[Place]] = {}
    for place in places:
        data, kind = place.data, kind_of(place.data)
        if is_standard(str(data.get("$id", ""))) or data.get("meta:resourceType") == "unions":
            skipped.setdefault("Adobe's own, or a union, so it cannot be written", []).append(place)
        elif is_ad_hoc(data):
            skipped.setdefault("ad hoc, so an ingestion flow owns it", []).append(place)
        elif kind is None or not _title(data):
            message = "this XDM document has no title" if kind else "the kind of this XDM document is not clear"
            into.problems.append(Problem(message, "Give it a `title` and a `meta:resourceType`.", place.position()))
        else:
            yield place, kind
    for reason, group in skipped.items():
        others = f", and {len(group) - 1} more for the same reason" if len(group) > 1 else ""
        into.notes.append(Problem(f'skipped "{_title(group[0].data)}" ({reason}){others}', "", group[0].position()))


def _title(data: Json) -> str:
    title = data.get("title")
    if isinstance(title, str | int | float) and str(title).strip():
        return str(title)
    return f"Untitled ({data['$id'].rsplit('/', 1)[-1][:8]})" if TENANT_ID.fullmatch(str(data.get("$id"))) else ""


def _tenant_key(data: Json, aliases: frozenset[str]) -> str:
    """A request body does not say whose it is, but its fields sit under the one key that is not Adobe's."""
    if stated := tenant_key_of(data):
        return stated
    properties = (node.get("properties") for _, node in holders(data, (), data))
    keys = {key for names in properties if isinstance(names, dict) for key in names if key.startswith("_")}
    candidates = keys & aliases or (keys - _ADOBE_KEYS if kind_of(data) in ("class", "fieldgroup") else set())
    return candidates.pop() if len(candidates) == 1 else Dialect().tenant_key


def _check_shape(resource: Resource, data: Json) -> None:
    if resource.kind == "schema" and not resource.base:
        resolved = "properties" in data and "allOf" not in data
        raise MalformedError(
            "this is a resolved (xed-full) schema, which no longer says where its fields come from"
            if resolved
            else f'the schema "{resource.title}" names no class in allOf'
        )
    if resource.kind == "class" and not resource.behavior:
        raise MalformedError(f'the class "{resource.title}" names no behavior in allOf')
    if not any(key in data for key in ("allOf", "properties", "items")):
        raise MalformedError(f'"{resource.title}" has neither allOf nor properties, so it would have no fields')


def _attach(place: Place, shared: Dialect, left_out: set[str], into: Definitions) -> None:
    owner_id = str(place.data["xdm:sourceSchema"])
    title = shared.title_of(owner_id)
    if is_standard(owner_id) or owner_id in left_out:
        into.notes.append(Problem(f"skipped a descriptor of {owner_id}, which is not managed", "", place.position()))
    elif title in into.resources:
        source = into.sources[title]
        try:
            descriptors = read_descriptor(place.data, source.dialect or shared)
        except MalformedError as error:
            into.problems.append(Problem(str(error), _FIX, place.position()))
            return
        for descriptor in descriptors:
            source.descriptors.setdefault(include(into.resources[title].descriptors, descriptor), place)
    elif title not in into.unreadable:
        message = f"this descriptor belongs to {owner_id}, which no file defines"
        into.problems.append(
            Problem(message, "Add that schema's document, or remove the descriptor.", place.position())
        )
