"""Names, paths and references, between XDM's spelling and the model's."""

import re
from collections.abc import Collection, Container, Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from schemasync.model.fields import Json
from schemasync.model.paths import ITEMS, TENANT, FieldPath
from schemasync.model.refs import NS, TENANT_ID, Kind, Ref, reference, resolve_include

#: What exports and Adobe's examples put in place of a tenant key.
PLACEHOLDER_KEYS = frozenset({TENANT, "_<XDM_TENANTID_PLACEHOLDER>", "_{TENANT_ID}"})

_QUALIFIED = re.compile(r"[:@]")


@dataclass(frozen=True)
class Dialect:
    """One tenant's way to write the model: its namespace key, and its ids."""

    tenant_key: str = TENANT
    #: The `$id` of each resource that has one here.
    ids: Mapping[Ref, str] = field(default_factory=dict)
    #: The same, the other way round.
    refs: Mapping[str, Ref] = field(default_factory=dict)
    #: Further keys that are read as the tenant's.
    aliases: Collection[str] = PLACEHOLDER_KEYS
    #: The resources that a title in place of an `$id` may stand for.
    known: Container[Ref] = ()
    #: Whether the document is in resolved (xed-full) form, where a data type's fields stand in place of its `$ref`.
    resolved: bool = False

    def read_ref(self, text: str, expected: Kind) -> Ref:
        """Read a `$ref`, which in a file may also be the title of a resource of the expected kind."""
        return self.refs.get(text) or resolve_include(reference(expected, text), self.known)

    def write_ref(self, ref: Ref) -> str:
        return self.ids.get(ref, ref.name)

    def read_name(self, name: str) -> FieldPath:
        """Read a property name as the registry serves it: a namespace becomes a parent object."""
        names = served_names(name) if _QUALIFIED.search(name) else (name,)
        if names[0] == self.tenant_key or names[0] in self.aliases:
            return (TENANT, *names[1:])
        return names

    def write_name(self, name: str) -> str:
        return self.tenant_key if name == TENANT else name

    def read_path(self, pointer: str) -> FieldPath:
        path: list[str] = []
        for segment in filter(None, pointer.split("/")):
            name = unescape(segment)
            arrays = []
            while name.endswith(ITEMS):
                name = name.removesuffix(ITEMS)
                arrays.append(ITEMS)
            path += [*self.read_name(name), *arrays]
        return tuple(path)

    def write_path(self, path: FieldPath) -> str:
        return "".join(name if name == ITEMS else "/" + escape(self.write_name(name)) for name in path)


def escape(key: str) -> str:
    """Write a key as one segment of a JSON pointer."""
    return key.replace("~", "~0").replace("/", "~1")


def unescape(segment: str) -> str:
    return segment.replace("~1", "/").replace("~0", "~")


def served_names(name: str) -> FieldPath:
    """Convert a name from standard notation to the served one.

    `xdm:sku` is `sku`, `@id` is `_id`, `repo:etag` is `_repo.etag`, and a URI gives a parent for each segment.
    """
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
    """Return the namespace key of the tenant that a document came from, if it says."""
    match = TENANT_ID.fullmatch(str(document.get("$id") or document.get("xdm:sourceSchema")))
    if match:
        return "_" + match["tenant"]
    stated = document.get("meta:tenantNamespace")
    return stated if isinstance(stated, str) else None


def title_of(document: Json) -> str:
    return str(document.get("title") or "")


def with_id_suffix(title: str, resource_id: str, length: int | None = 8) -> str:
    """Add the start of an id's last segment to a title that is empty or repeated."""
    return f"{title.strip() or 'Untitled'} ({resource_id.rsplit('/', 1)[-1][:length]})"
