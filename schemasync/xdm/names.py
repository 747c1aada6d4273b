"""How XDM spells names, paths and references, against how the model does."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from urllib.parse import urlsplit

from schemasync.model.fields import Json
from schemasync.model.paths import ITEMS, TENANT, FieldPath
from schemasync.model.resources import NS, TENANT_ID, fold

#: What exports and Adobe's examples put in place of a tenant key.
PLACEHOLDER_KEYS = frozenset({TENANT, "_<XDM_TENANTID_PLACEHOLDER>", "_{TENANT_ID}"})

_QUALIFIED = re.compile(r"[:@]")


def _unchanged(ref: str) -> str:
    return ref


@dataclass(frozen=True)
class Dialect:
    """One tenant's way to write the model: its namespace key, and its ids."""

    tenant_key: str = TENANT
    title_of: Callable[[str], str] = _unchanged
    id_of: Callable[[str], str] = _unchanged
    #: Further keys that are read as the tenant's.
    aliases: Collection[str] = PLACEHOLDER_KEYS

    def read_name(self, name: str) -> FieldPath:
        """A property name as the registry serves it: a namespace becomes a parent object."""
        names = served_names(name) if _QUALIFIED.search(name) else (name,)
        return (TENANT, *names[1:]) if names[0] == self.tenant_key or names[0] in self.aliases else names

    def write_name(self, name: str) -> str:
        return self.tenant_key if name == TENANT else name

    def read_path(self, pointer: str) -> FieldPath:
        path: list[str] = []
        for segment in filter(None, pointer.split("/")):
            name = segment.replace("~1", "/").replace("~0", "~")
            depth = 0
            while name.endswith(ITEMS):
                name, depth = name.removesuffix(ITEMS), depth + 1
            path += [*self.read_name(name), *[ITEMS] * depth]
        return tuple(path)

    def write_path(self, path: FieldPath) -> str:
        return "".join(name if name == ITEMS else "/" + escape(self.write_name(name)) for name in path)


def escape(key: str) -> str:
    """One segment of a JSON pointer."""
    return key.replace("~", "~0").replace("/", "~1")


def served_names(name: str) -> FieldPath:
    """`xdm:sku` is `sku`, `@id` is `_id`, `repo:etag` is `_repo.etag`, and a URI gives a parent for each segment."""
    if name.startswith("@"):
        return ("_" + name[1:],)
    if name.startswith(("https://", "http://")):
        if name.startswith(NS + "/"):
            names = name.removeprefix(NS + "/").split("/")
        else:
            url = urlsplit(name.replace("[", "").replace("]", ""))
            names = [*url.netloc.split("."), *url.path.split("/")]
    else:
        names = name.split(":")
    names = [part for part in names if part]
    if names[:1] == ["xdm"]:
        names = names[1:]
    if len(names) > 1:
        return ("_" + names[0], *names[1:])
    return (names[0] if names else name,)


def tenant_key_of(document: Json) -> str | None:
    """The namespace key of the tenant that a document came from, if it says."""
    match = TENANT_ID.fullmatch(str(document.get("$id") or document.get("xdm:sourceSchema")))
    stated = document.get("meta:tenantNamespace")
    return "_" + match["tenant"] if match else stated if isinstance(stated, str) else None


def unique_titles(documents: Iterable[Json]) -> dict[str, str]:
    """A name for each `$id`: its title, with a piece of the id added where the title is empty or repeated."""
    titles = {document["$id"]: str(document.get("title") or "") for document in documents}
    holders: dict[str, list[str]] = {}
    for resource_id, title in titles.items():
        holders.setdefault(fold(title), []).append(resource_id)
    for folded, ids in holders.items():
        if len(ids) > 1 or not folded:
            tails = [resource_id.rsplit("/", 1)[-1] for resource_id in ids]
            length = 8 if len({tail[:8] for tail in tails}) == len(tails) else None
            for resource_id, tail in zip(ids, tails, strict=True):
                titles[resource_id] = f"{titles[resource_id].strip() or 'Untitled'} ({tail[:length]})"
    return titles
