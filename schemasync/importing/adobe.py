"""Adobe's classes and field groups, as far as they are known: all with its library, and the common ones without."""

from collections.abc import Iterable
from typing import NamedTuple

from schemasync.errors import UPDATE_LIBRARY, InvalidValueError
from schemasync.importing.classes import CLASS_TITLES, EVENT, PROFILE
from schemasync.model.fields import Field
from schemasync.model.paths import CONTAINED, ITEMS, FieldPath, dotted
from schemasync.model.refs import NS, Kind, Ref, by_id, fold, is_id
from schemasync.model.resources import BEHAVIORS, Resource
from schemasync.model.spelling import suggestion
from schemasync.xdm.standard import Library
from schemasync.xdm.standard_index import PREFIX, find_by_title


class Common(NamedTuple):
    """A standard resource that sheets often take fields from."""

    ref: Ref
    title: str
    #: The class whose schemas mostly use it. None for one that suits both.
    base: Ref | None
    #: Its top-level fields.
    names: list[str]


def _group(base: Ref | None, id_end: str, title: str, names: str) -> Common:
    return Common(by_id(f"{NS}/xdm/{id_end}"), title, base, names.split())


_CONTACT = "personalEmail mobilePhone homePhone faxPhone homeAddress mailingAddress billingAddress shippingAddress"
_AUDIT = "_repo createdByBatchID modifiedByBatchID repositoryCreatedBy repositoryLastModifiedBy"
COMMON = (
    _group(PROFILE, "context/profile", CLASS_TITLES[PROFILE], f"_id personID {_AUDIT}"),
    _group(
        EVENT,
        "context/experienceevent",
        CLASS_TITLES[EVENT],
        "_id timestamp eventType eventMergeId producedBy identityMap",
    ),
    _group(None, "context/identitymap", "IdentityMap", "identityMap"),
    _group(None, "context/profile-person-details", "Demographic Details", "person"),
    _group(
        None,
        "context/profile-personal-details",
        "Personal Contact Details",
        f"{_CONTACT} billingAddressPhone shippingAddressPhone",
    ),
    _group(PROFILE, "context/profile-work-details", "Work Contact Details", "workEmail workPhone workAddress"),
    _group(PROFILE, "mixins/profile/profile-loyalty-details", "Loyalty Details", "loyalty"),
    _group(PROFILE, "mixins/profile-consents", "Consent and Preference Details", "consents"),
    _group(PROFILE, "context/profile-preferences-details", "Preference Details", "preferredLanguage timeZone"),
    _group(PROFILE, "context/profile-segmentation", "Segment Membership Details", "segmentMembership"),
    _group(PROFILE, "context/profile-test-profile", "Profile test details", "testProfile"),
    _group(EVENT, "context/experienceevent-commerce", "Commerce Details", "commerce productListItems"),
    _group(EVENT, "context/experienceevent-web", "Web Details", "web"),
    _group(
        EVENT, "context/experienceevent-environment-details", "Environment Details", "device environment placeContext"
    ),
    _group(EVENT, "context/experienceevent-application", "Application Details", "application"),
    _group(EVENT, "context/experienceevent-channel", "Channel Details", "channel"),
    _group(EVENT, "context/experienceevent-enduserids", "End User ID Details", "endUserIDs"),
    _group(EVENT, "context/experienceevent-marketing", "Campaign Marketing Details", "marketing"),
    _group(EVENT, "context/experienceevent-search", "Search Details", "search"),
)
#: The top-level fields whose names people also give to objects of their own.
EVERYDAY_NAMES = ("loyalty", "device", "environment", "application", "channel", "marketing", "search")
#: The arrays among those top-level fields.
ARRAYS = ("productListItems",)

_SPELLINGS = {name.lower(): name for common in COMMON for name in common.names}
_CLASS_WORDS = {
    **dict.fromkeys(("xdmindividualprofile", "individualprofile", "profile"), PROFILE),
    **dict.fromkeys(("xdmexperienceevent", "experienceevent", "event"), EVENT),
}
_CHOICES_SHOWN = 5

IF_OWN = "If it is your own, start its path with _tenant."


def common_with(name: str) -> list[Common]:
    """List the common resources that have a top-level field of this name, in any letter case."""
    spelling = _SPELLINGS.get(name.lower())
    return [common for common in COMMON if spelling in common.names]


def common_groups_with(name: str) -> dict[Ref, Common]:
    """Do as `common_with` does, without the classes."""
    return {common.ref: common for common in common_with(name) if common.ref not in CLASS_TITLES}


class Adobe:
    """Looks standard resources up, each once."""

    def __init__(self, library: Library | None) -> None:
        self.library = library
        self._resources: dict[Ref, Resource | None] = {}
        self._titled: dict[tuple[str, Kind], list[Ref]] = {}
        self._by_path: dict[str, list[Ref]] = {}
        self._by_fields: dict[frozenset[str], list[Ref]] = {}

    def get(self, ref: Ref) -> Resource | None:
        if ref not in self._resources:
            self._resources[ref] = self.library.get(ref.name) if self.library else None
        return self._resources[ref]

    def field(self, ref: Ref | None, path: FieldPath) -> Field | None:
        resource = self.get(ref) if ref else None
        return resource.root.find(path) if resource else None

    def title(self, ref: Ref) -> str:
        resource = self.get(ref)
        if resource:
            return resource.title
        return next((common.title for common in COMMON if common.ref == ref), ref.name.removeprefix(PREFIX))

    def titled(self, text: str, kind: Kind) -> list[Ref]:
        """List the resources that are known to have this title or id."""
        if is_id(text):
            return [by_id(text)]
        if (text, kind) not in self._titled:
            self._titled[text, kind] = self._find_titled(text.removeprefix(PREFIX).strip(), kind)
        return self._titled[text, kind]

    def _find_titled(self, title: str, kind: Kind) -> list[Ref]:
        word = "".join(fold(title).split())
        if kind == "class" and word in _CLASS_WORDS:
            return [_CLASS_WORDS[word]]
        if self.library:
            entries = find_by_title(self.library.entries(), title, [kind])
            return [by_id(entry.id) for entry in sorted(entries, key=lambda entry: entry.deprecated)]
        groups = [common for common in COMMON if kind == "fieldgroup" and common.ref not in CLASS_TITLES]
        return [common.ref for common in groups if fold(common.title) == fold(title)]

    def spelled(self, ref: Ref, path: FieldPath) -> FieldPath | None:
        """Spell a path as a resource does, with the marks of its arrays. None if it is known to lack the field."""
        resource = self.get(ref)
        if resource:
            return _spelled_in(resource.root, path)
        first, rest = _SPELLINGS.get(path[0].lower(), path[0]), path[1:]
        if first in ARRAYS and rest and rest[0] != ITEMS:
            rest = (ITEMS, *rest)
        return (first, *rest)

    def entered(self, ref: Ref, path: FieldPath) -> FieldPath:
        """Return the path of a standard field's items if it is an array, and else its own."""
        if self.field(ref, (*path, ITEMS)) or (len(path) == 1 and path[0] in ARRAYS):
            return (*path, ITEMS)
        return path

    def fitting(self, refs: Iterable[Ref], base: Ref) -> list[Ref]:
        """Keep the field groups that are meant for a class, or for any."""
        known = self.get(base)
        lineage = {base, *(known.ancestors if known else BEHAVIORS.values())}
        groups = [(ref, self.get(ref)) for ref in refs]
        return [ref for ref, group in groups if not group or not group.classes or lineage.intersection(group.classes)]

    def group_with(self, path: FieldPath, base: Ref, preferred: Iterable[Ref]) -> Ref:
        """Find the field group that has a field. Raises InvalidValueError unless one stands out."""
        likely = list(common_groups_with(path[0]))
        for ref in [*filter(self.get, preferred), *self.fitting(likely, base)]:
            if self.spelled(ref, path):
                return ref
        if self.library is None:
            message = f"{dotted(path)} is outside the tenant key, and it is not known which standard group has it"
            raise InvalidValueError(message, f"Run {UPDATE_LIBRARY}, or name its field group. {IF_OWN}")
        everywhere = self._groups_by_path(self.library).get(_path_key(dotted(path)), [])
        found = self.fitting(everywhere, base)
        if len(found) == 1:
            return found[0]
        if likely and not everywhere:
            raise self.missing_field(likely[0], path)
        if not everywhere:
            raise InvalidValueError(f"no standard field group has {dotted(path)}", f"Check its spelling. {IF_OWN}")
        titles = ", ".join(sorted({f'"{self.title(ref)}"' for ref in found or everywhere})[:_CHOICES_SHOWN])
        if not found:
            message = f"no standard field group for the class {self.title(base)} has {dotted(path)}"
            raise InvalidValueError(message, f"With another --class, it can come from {titles}. {IF_OWN}")
        hint = f"Name one in a column Field group, such as {titles}. {IF_OWN}"
        raise InvalidValueError(f"{len(found)} standard field groups have {dotted(path)}", hint)

    def data_types_with(self, paths: set[str]) -> list[Ref]:
        """List the data types that have exactly these fields. The paths are dotted, without marks of arrays."""
        if self.library and not self._by_fields:
            for entry in self.library.entries().values():
                if entry.kind == "datatype" and not entry.deprecated:
                    fields = frozenset(map(_path_key, self.library.field_paths(entry.id)))
                    self._by_fields.setdefault(fields, []).append(by_id(entry.id))
        return self._by_fields.get(frozenset(map(_path_key, paths)), [])

    def missing_field(self, ref: Ref, path: FieldPath) -> InvalidValueError:
        resource = self.get(ref)
        paths = [dotted(found) for found, _ in resource.root.named_fields()] if resource else []
        hint = f"{suggestion(dotted(path), paths)} {IF_OWN}"
        return InvalidValueError(f'"{self.title(ref)}" has no field {dotted(path)}', hint.strip())

    def has(self, ref: Ref, path: FieldPath) -> bool:
        """Tell whether a resource may have a field. Without the library, only a common one's top level is known."""
        if self.get(ref) is None and any(common.ref == ref for common in COMMON) and common_with(path[0]):
            return any(common.ref == ref for common in common_with(path[0]))
        return self.spelled(ref, path) is not None

    def _groups_by_path(self, library: Library) -> dict[str, list[Ref]]:
        if not self._by_path:
            for entry in library.entries().values():
                if entry.kind == "fieldgroup" and not entry.deprecated:
                    for key in set(map(_path_key, library.field_paths(entry.id))):
                        self._by_path.setdefault(key, []).append(by_id(entry.id))
        return self._by_path


def _path_key(text: str) -> str:
    return text.replace(ITEMS, "").lower()


def _spelled_in(node: Field, path: FieldPath) -> FieldPath | None:
    spelled: list[str] = []
    for name in path:
        while name not in CONTAINED and ITEMS in node.children:
            spelled.append(ITEMS)
            node = node.children[ITEMS]
        if name not in node.children:
            name = next((other for other in node.children if other.lower() == name.lower()), "")
        if not name:
            return None
        spelled.append(name)
        node = node.children[name]
    return tuple(spelled)
