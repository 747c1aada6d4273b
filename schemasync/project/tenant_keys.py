"""Finding the tenant key in native documents that do not name their tenant, such as request bodies."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress

from schemasync.model.fields import Json
from schemasync.model.paths import TENANT
from schemasync.model.resources import Resource
from schemasync.xdm.layout import MalformedError, dig, kind_of, listed, local_parts
from schemasync.xdm.names import tenant_key_of

#: The keys with a leading underscore that Adobe's own resources use most.
ADOBE_KEYS = frozenset({"_id", "_type", "_repo", "_dc", "_schema", "_experience", "_channels", "_vendor"})


def tenant_key_in(data: Json, known: Collection[str]) -> str | None:
    """Return the key that a resource states, or else its outermost one with an underscore that is not Adobe's."""
    stated = tenant_key_of(data)
    if stated:
        return stated
    for names in _names_by_depth(data):
        keys = {name for name in names if name.startswith("_")}
        candidates = keys.intersection(known)
        if not candidates and kind_of(data) in ("class", "fieldgroup", "schema"):
            candidates = keys - ADOBE_KEYS
        if candidates:
            return candidates.pop() if len(candidates) == 1 else None
    return None


def _names_by_depth(data: Json) -> Iterator[list[str]]:
    nodes = []
    with suppress(MalformedError):
        nodes = [node for _, node in local_parts(data, (), data)]
    while nodes:
        properties: list[tuple[str, Json]] = []
        for node in nodes:
            found = dig(node, ("properties",)) or dig(node, ("items", "properties"))
            if isinstance(found, dict):
                properties += found.items()
        yield [name for name, _ in properties]
        nodes = [child for _, child in properties]


def tenant_keys_in_paths(documents: Iterable[Json], resources: Iterable[Resource]) -> set[str]:
    """Find the keys under which descriptors and partial inclusions name a field that the files have under _tenant."""
    tenant_fields: set[str] = set()
    for resource in resources:
        if TENANT in resource.root.children:
            tenant_fields.update(resource.root.children[TENANT].children)
    keys = set()
    for data in documents:
        for pointer in _pointers(data):
            key, _, rest = str(pointer).lstrip("/").partition("/")
            field = rest.partition("/")[0].partition("[")[0]
            if key.startswith("_") and key not in ADOBE_KEYS and field in tenant_fields:
                keys.add(key)
    return keys


def _pointers(data: Json) -> Iterator[object]:
    for key in ("xdm:sourceProperty", "xdm:destinationProperty", "xdm:excludeProperty"):
        yield from listed(data.get(key))
    for entry in listed(data.get("allOf")):
        yield from listed(dig(entry, ("meta:refProperty",)))
