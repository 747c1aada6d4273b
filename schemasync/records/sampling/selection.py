"""Choosing the optional fields that samples show. One standard field group alone has thousands."""

from itertools import zip_longest

from schemasync.model.fields import Field
from schemasync.model.paths import TENANT, FieldPath
from schemasync.records.identities import IDENTITY_MAP
from schemasync.records.sampling import meanings
from schemasync.records.schema import RecordSchema

OWN_FIELDS = 300
STANDARD_FIELDS = 50

#: A record may hold 20 identities, and its identityMap takes some.
_IDENTITIES = 15
#: Adobe fills these in.
_SYSTEM_FIELDS = frozenset(
    {
        "_repo",
        "createdByBatchID",
        "modifiedByBatchID",
        "repositoryCreatedBy",
        "repositoryLastModifiedBy",
        "eventMergeId",
        "producedBy",
    }
)
#: The fields that people fill in first, where one of Adobe's data types offers dozens.
_USUAL_FIELDS = frozenset(
    {"street1", "city", "postalCode", "countryCode", "address", "number", "name", "firstName", "lastName"}
    | {"SKU", "quantity", "priceTotal", "currencyCode", "purchaseID", "URL"}
)


def chosen_paths(schema: RecordSchema, standard_fields: int = STANDARD_FIELDS) -> set[FieldPath]:
    """Choose the identities, the tenant's own fields and some standard ones, with the parents of each."""
    # A sandbox lists its descriptors in no fixed order.
    identities = sorted(identity.path for identity in schema.identities)
    own: list[list[FieldPath]] = []
    standard: list[list[FieldPath]] = []
    for name, child in schema.root.children.items():
        if name == TENANT:
            own += (_leaves(field, (TENANT, below)) for below, field in child.children.items())
        elif schema.relational:
            own.append(_leaves(child, (name,)))
        else:
            standard.append(sorted(_leaves(child, (name,)), key=_rank))
    # The shortest lists first, so that the fields at the root are not crowded out.
    leaves = _in_turns(own)[:OWN_FIELDS] + _in_turns(sorted(standard, key=len))[:standard_fields]
    leaves = [path for path in leaves if path not in identities]
    leaves += [path for path in identities if _is_current(schema.root, path)][:_IDENTITIES]
    leaves += [("_id",), (IDENTITY_MAP,)]
    paths: set[FieldPath] = set()
    for path in leaves:
        paths.update(path[:length] for length in range(1, len(path) + 1))
    return paths


def _leaves(field: Field, path: FieldPath) -> list[FieldPath]:
    """List the fields that hold a value, apart from those that nobody should send."""
    if field.deprecated or path[-1] in _SYSTEM_FIELDS or path[-1] in (IDENTITY_MAP, "_id"):
        return []
    if not field.children and field.type != "object":
        return [path]
    leaves = []
    for name, child in field.children.items():
        leaves += _leaves(child, (*path, name))
    return leaves


def _rank(path: FieldPath) -> int:
    """Put fields near the root first, and those whose name says what they hold."""
    if path[-1] in _USUAL_FIELDS:
        return len(path) - 2
    phrase = meanings.phrase_of(path)
    if meanings.texts_named(phrase) or meanings.numbers_named(phrase):
        return len(path)
    return len(path) + 2


def _in_turns(groups: list[list[FieldPath]]) -> list[FieldPath]:
    """Take the first path of each group, then the second of each, and so on."""
    paths: list[FieldPath] = []
    for turn in zip_longest(*groups):
        paths += filter(None, turn)
    return paths


def _is_current(root: Field, path: FieldPath) -> bool:
    along = [root.find(path[:length]) for length in range(1, len(path) + 1)]
    return all(field and not field.deprecated for field in along)
