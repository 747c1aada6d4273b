"""How resources are named: a tenant's by kind and title, and any other by its `$id`."""

import re
import unicodedata
from collections.abc import Container, Iterable
from typing import NamedTuple

from schemasync.errors import InvalidValueError

#: A registry kind, or one from the table in `schemasync.kinds`.
Kind = str

REGISTRY_NOUNS: dict[Kind, str] = {
    "datatype": "data type",
    "class": "class",
    "fieldgroup": "field group",
    "schema": "schema",
    "relational": "relational schema",
}
SCHEMA_KINDS = ("schema", "relational")
#: The kinds whose custom fields sit under the tenant's object.
NAMESPACED_KINDS = ("class", "fieldgroup")

#: In place of a kind: the name is an `$id`.
BY_ID = "id"
#: In place of a kind: the name stands under `include`, and no resource has been found for it yet.
UNRESOLVED = "unresolved"

NS = "https://ns.adobe.com"
PROFILE_CLASS = f"{NS}/xdm/context/profile"
EVENT_CLASS = f"{NS}/xdm/context/experienceevent"
# Adobe's own ids have the shape of a tenant's under these two prefixes.
TENANT_ID = re.compile(
    r"https://ns\.adobe\.com/(?!xdm/|experience/)(?P<tenant>[^/]+)/(?P<folder>classes|mixins|datatypes|schemas)/[^/]+"
)

_INCLUDABLE_KINDS = ("fieldgroup", "datatype")


class Ref(NamedTuple):
    """A resource's identity, and what refers to it. It prints as its name: a title or an `$id`."""

    name: str
    kind: Kind

    def __str__(self) -> str:
        return self.name

    @property
    def qualified(self) -> str:
        """The `KIND/TITLE` form, which tells it from a resource of another kind with the same title."""
        return f"{self.kind}/{self.name}"

    @property
    def is_id(self) -> bool:
        return self.kind == BY_ID

    @property
    def is_standard(self) -> bool:
        return self.kind == BY_ID and not TENANT_ID.fullmatch(self.name)


def by_title(kind: Kind, title: str) -> Ref:
    """Return the identity of a tenant resource. Schemas and relational schemas share one set of titles."""
    if kind == "relational":
        return Ref(title, "schema")
    return Ref(title, kind)


def by_id(resource_id: str) -> Ref:
    return Ref(resource_id, BY_ID)


def reference(kind: Kind, text: str) -> Ref:
    """Read an `$id` or a title that stands where a resource of this kind is expected."""
    if is_id(text):
        return by_id(text)
    return by_title(kind, text)


def included_kind(includer: Kind) -> Kind:
    """Return the kind that a resource of this kind includes. Classes and field groups include two kinds."""
    if includer == "schema":
        return "fieldgroup"
    if includer in NAMESPACED_KINDS:
        return UNRESOLVED
    return "datatype"


def resolve_include(ref: Ref, known: Container[Ref]) -> Ref:
    """Find the field group or data type that an unresolved name stands for. It stays unresolved if none is known."""
    if ref.kind != UNRESOLVED:
        return ref
    candidates = [Ref(ref.name, kind) for kind in _INCLUDABLE_KINDS]
    found = _only_one(ref.name, [candidate for candidate in candidates if candidate in known])
    if found:
        return found
    kind, _, title = ref.name.partition("/")
    if kind in _INCLUDABLE_KINDS and title:
        return Ref(title, kind)
    return ref


def find_named(text: str, refs: Iterable[Ref]) -> Ref | None:
    """Find the resource that a user means by `TITLE` or `KIND/TITLE`. Raises InvalidValueError if there are two."""
    refs = list(refs)
    found = _only_one(text, [ref for ref in refs if ref.name == text])
    if found:
        return found
    kind, _, title = text.partition("/")
    qualified = by_title(kind, title)
    return qualified if qualified in refs else None


def _only_one(title: str, matches: list[Ref]) -> Ref | None:
    if len(matches) > 1:
        choices = " or ".join(f'"{ref.qualified}"' for ref in sorted(matches))
        raise InvalidValueError(f'"{title}" is the title of {len(matches)} resources', f"Say which one: {choices}.")
    return matches[0] if matches else None


def typed_name(ref: Ref, refs: Iterable[Ref]) -> str:
    """Return what a user must type for this resource: its title, or `KIND/TITLE` if one of `refs` shares it."""
    if any(other.name == ref.name and other != ref for other in refs):
        return ref.qualified
    return ref.name


def shared_titles(refs: Iterable[Ref]) -> set[str]:
    """Return the titles that resources of more than one kind have."""
    kinds: dict[str, Kind] = {}
    shared = set()
    for ref in refs:
        if kinds.setdefault(ref.name, ref.kind) != ref.kind:
            shared.add(ref.name)
    return shared


def is_id(text: str) -> bool:
    return text.startswith(("https://", "http://"))


def is_standard(text: str) -> bool:
    return is_id(text) and not TENANT_ID.fullmatch(text)


def fold(title: str) -> str:
    """Drop differences of letter case and spacing, which the registry may ignore; Adobe does not say."""
    return " ".join(unicodedata.normalize("NFC", title).casefold().split())
