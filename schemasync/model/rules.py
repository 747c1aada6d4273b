"""The one table of evolution rules. Verdicts, `explain` and docs/rules.md all come from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from schemasync.errors import InvalidValueError
from schemasync.model.spelling import suggestion

Verdict = Literal["safe", "warn", "approve", "blocked"]
State = Literal["free", "bound", "locked"]

STATES: tuple[State, ...] = ("free", "bound", "locked")

_DOCS = "https://experienceleague.adobe.com/en/docs/experience-platform/"
_EVOLUTION = _DOCS + "xdm/schema/composition"
_ENUMS = _DOCS + "xdm/ui/fields/enum"
_SCHEMAS = _DOCS + "xdm/api/schemas"
_DESCRIPTORS = _DOCS + "xdm/api/descriptors"
_TROUBLE = _DOCS + "xdm/troubleshooting-guide"
_NAMESPACES = _DOCS + "identity/features/namespaces"
_DATASETS = _DOCS + "catalog/datasets/enable-for-profile"
_NEW_FIELD = "Keep the old field, optional and with `deprecated: true`, and add a new one beside it."
_NEW_SCHEMA = "Keep this schema as it is, and create a new one for new data."


RuleName = Literal[
    "create",
    "add-field",
    "add-fieldgroup",
    "add-enum-value",
    "add-descriptor",
    "edit-text",
    "edit-suggestions",
    "make-optional",
    "deprecate-field",
    "add-required",
    "loosen-constraint",
    "change-default",
    "enable-profile",
    "drop-enum",
    "remove-descriptor",
    "possible-retitle",
    "empty-dataset",
    "hidden-field",
    "remove-field",
    "rename-field",
    "change-type",
    "tighten-constraint",
    "add-enum",
    "remove-enum-value",
    "detach-fieldgroup",
    "change-class",
    "change-key",
    "delete-resource",
    "disable-profile",
    "type-conflict",
    "change-mapper",
    "create-namespace",
    "change-namespace",
    "create-dataset",
    "enable-dataset",
    "change-dataset",
]
Irreversible = Literal["never", "once locked", "always"]


@dataclass(frozen=True)
class Rule:
    name: RuleName
    free: Verdict
    locked: Verdict
    covers: str
    reason: str
    page: str
    way_round: str = ""
    #: Whether it takes a field away from a schema or retypes it, which makes the order of writes matter.
    destructive: bool = False
    #: Whether a later change could undo it.
    irreversible: Irreversible = "never"

    @property
    def depends_on_state(self) -> bool:
        return self.free != self.locked

    def verdict(self, state: State | None) -> Verdict:
        """Judge a change by its schemas' state. Bound counts as free; the planner then asks for `empty-dataset`."""
        return self.locked if state == "locked" else self.free

    def is_irreversible(self, state: State | None) -> bool:
        return self.irreversible == "always" or (self.irreversible == "once locked" and state == "locked")


def _safe(name: RuleName, covers: str, page: str = _EVOLUTION) -> Rule:
    return Rule(name, "safe", "safe", covers, "Every existing record stays valid.", page)


def _warn(
    name: RuleName, covers: str, reason: str, page: str, way_round: str, *, irreversible: Irreversible = "never"
) -> Rule:
    return Rule(name, "safe", "warn", covers, reason, page, way_round, irreversible=irreversible)


def _approve(
    name: RuleName, covers: str, reason: str, page: str, way_round: str, *, irreversible: Irreversible = "never"
) -> Rule:
    return Rule(name, "approve", "approve", covers, reason, page, way_round, irreversible=irreversible)


def _breaking(
    name: RuleName,
    covers: str,
    reason: str,
    way_round: str,
    page: str = _EVOLUTION,
    *,
    destructive: bool = False,
    irreversible: Irreversible = "never",
) -> Rule:
    return Rule(name, "approve", "blocked", covers, reason, page, way_round, destructive, irreversible)


def _never(name: RuleName, covers: str, reason: str, page: str, way_round: str) -> Rule:
    return Rule(name, "blocked", "blocked", covers, reason, page, way_round)


_TABLE = (
    _safe("create", "A resource that the sandbox does not have yet.", _SCHEMAS),
    _safe("add-field", "A new optional field."),
    _safe("add-fieldgroup", "A schema gains a field group or more of its fields, or a field group gains a class."),
    _safe("add-enum-value", "A new value in an existing enum.", _ENUMS),
    _safe("add-descriptor", "A new identity, key, relationship, label or other descriptor.", _DESCRIPTORS),
    _safe("edit-text", "A title, description, note, enum label or `extra` key changes."),
    _safe("edit-suggestions", "The suggested values of a field without an enum change.", _ENUMS),
    _safe("make-optional", "A required field becomes optional."),
    _safe(
        "deprecate-field", "A field's deprecation is added or removed.", _DOCS + "xdm/tutorials/field-deprecation-api"
    ),
    _warn(
        "add-required",
        "A new required field, an optional field becomes required, or a schema gets its first primary identity.",
        "The registry allows it, but from then on it rejects records that lack the field.",
        _EVOLUTION,
        "Make every source send the field first.",
    ),
    _warn(
        "loosen-constraint",
        "A range or length widens, or a pattern or format is removed, and the storage type stays the same.",
        "Old records stay valid, but Adobe does not say that the registry accepts it, and there is no way back.",
        _ENUMS,
        "Try it first in a sandbox whose schema holds data.",
        irreversible="once locked",
    ),
    _warn(
        "change-default",
        "A field's default value is added, changed or removed.",
        "Adobe does not say whether the registry accepts it once data exists.",
        _DOCS + "xdm/tutorials/custom-fields-api",
        "Try it first in a sandbox whose schema holds data.",
    ),
    _approve(
        "enable-profile",
        "A schema is enabled for Profile.",
        "This can never be undone. It locks the schema at once, and the schema can never be deleted.",
        _SCHEMAS,
        "Leave `profile` out until the fields and identities are final.",
        irreversible="always",
    ),
    _approve(
        "drop-enum",
        "A field loses its whole enum.",
        "Any text is accepted from then on, and once data exists the enum cannot come back.",
        _ENUMS,
        "Add the values that you need to the enum instead.",
        irreversible="once locked",
    ),
    _approve(
        "remove-descriptor",
        "An identity, relationship, label or other descriptor is removed, or replaced by a different one.",
        "Identity graphs, audiences and access policies may depend on it.",
        _DESCRIPTORS,
        "If someone added it in the sandbox on purpose, `schemasync pull` takes it into the files.",
    ),
    _approve(
        "possible-retitle",
        "A new resource looks like one in the sandbox that has another title and no file.",
        "Resources are matched by title, so a new title creates a copy and leaves the data with the old one.",
        _TROUBLE,
        "To retitle in place, name the old title under `previous_titles`.",
    ),
    _approve(
        "empty-dataset",
        "A breaking change affects a schema that has datasets, in which no data was seen.",
        "Adobe's pages disagree on whether a dataset alone locks a schema, and streamed data shows up an hour late.",
        _TROUBLE,
        "Delete the empty dataset first, or expect that the registry may refuse the write.",
    ),
    _approve(
        "hidden-field",
        "A breaking change affects a field that a locked schema leaves out with `only`.",
        "The schema does not have the field, but the registry may lock every field of a field group that it uses.",
        _DOCS + "xdm/tutorials/specific-fields-api",
        "Leave the field as it is, or expect that the registry may refuse the write.",
    ),
    _breaking(
        "remove-field",
        "A field is removed, or moves to another field group.",
        "Stored records would hold a field that their schema does not know.",
        "Keep the field, optional and with `deprecated: true`. If it was added in Adobe's UI, run `schemasync pull`.",
        destructive=True,
    ),
    _breaking(
        "rename-field",
        "A field seems to be renamed: one is removed and a similar one added. A change of letter case counts.",
        "To the registry this is a removal, and stored values do not follow the new name.",
        _NEW_FIELD,
        destructive=True,
    ),
    _breaking(
        "change-type",
        "A field's type, its data type, or an integer's storage type changes.",
        "Stored columns have the old type. An integer's bounds decide between byte, short, int and long.",
        _NEW_FIELD,
        destructive=True,
    ),
    _breaking(
        "tighten-constraint",
        "A range or length narrows, or a pattern or format is added or changed.",
        "Stored values may not meet the new constraint.",
        _NEW_FIELD,
    ),
    _breaking(
        "add-enum",
        "A field that has no enum gets one.",
        "Stored values may be outside the list.",
        "List the values under `suggestions`, which rejects nothing.",
        _ENUMS,
    ),
    _breaking(
        "remove-enum-value",
        "An enum loses some of its values.",
        "Stored records may hold that value.",
        "Keep the value. Its label can say that it is retired.",
        _ENUMS,
    ),
    _breaking(
        "detach-fieldgroup",
        "A schema loses a field group, or some of its fields through `only`.",
        "Its fields vanish from the schema.",
        "Keep the field group, and list the fields that are no longer wanted under `deprecated_fields`.",
        destructive=True,
    ),
    _breaking(
        "change-class",
        "A schema's class or behavior changes, or a field group loses one of its `classes`.",
        "The class decides what a record means and how it is stored. A relational schema's behavior never changes.",
        _NEW_SCHEMA,
        destructive=True,
    ),
    _breaking(
        "change-key",
        "A primary identity, primary key, version field or timestamp field is changed or removed.",
        "Stored records are found and merged by the old key.",
        "Keep the key. On a class-based schema, the other field can be a further identity that is not primary.",
        _DESCRIPTORS,
    ),
    _breaking(
        "delete-resource",
        "A resource has `absent: true`.",
        "Deleting is permanent. Any dataset prevents it, even an empty one, and so does Profile.",
        "Keep its definition, without `absent`. To stop managing it, remove the definition instead.",
        _DOCS + "xdm/ui/resources/schemas",
        destructive=True,
        irreversible="always",
    ),
    _never(
        "disable-profile",
        "A schema that is enabled for Profile lacks `profile: true`.",
        "Profile can never be switched off for a schema.",
        _SCHEMAS,
        "Keep `profile: true`. To stop feeding Profile, disable the datasets in Adobe's UI.",
    ),
    _never(
        "type-conflict",
        "One path would have two types, in one schema or among the Profile-enabled schemas of one class.",
        "The registry cannot merge them.",
        _TROUBLE,
        "Give both the same type, or give the new field another name.",
    ),
    _never(
        "change-mapper",
        "The files change an existing mapper schema's source, or give it `absent: true`.",
        "The Data Prep API can neither update nor delete a mapper schema.",
        _DOCS + "data-prep/api/schemas",
        "Add a mapper with a new title, and remove the old one's definition.",
    ),
    Rule(
        "create-namespace",
        "warn",
        "warn",
        "An identity namespace that the sandbox does not have yet.",
        "A namespace can never be deleted, and its code and type stay as they are.",
        _NAMESPACES,
        "Check its code and its type before you apply.",
        irreversible="always",
    ),
    _never(
        "change-namespace",
        "The files change an existing namespace's type or code, or give it `absent: true`.",
        "A namespace can be neither retyped nor deleted, and no two can have one title.",
        _NAMESPACES,
        "Keep its code and type as the sandbox has them. For another type, add a namespace with a new code and title.",
    ),
    _approve(
        "create-dataset",
        "A dataset that the sandbox does not have yet.",
        "From then on its schema cannot be deleted, and may take only additive changes.",
        _DOCS + "catalog/datasets/create",
        "Leave the dataset out until the schema has settled.",
    ),
    _approve(
        "enable-dataset",
        "A dataset gets `profile: true`.",
        "Its records join Profile and the identity graph. Switching that off removes them, and `upsert` cannot change.",
        _DATASETS,
        "Leave `profile` out until the identities have been checked.",
        irreversible="always",
    ),
    _never(
        "change-dataset",
        "The files change an existing dataset's schema or `upsert`, remove its `profile`, or give it `absent: true`.",
        "A dataset's schema cannot change. The other changes would lose its records, or take them out of Profile.",
        _DATASETS,
        "Keep this dataset as the sandbox has it. For another schema or other settings, add one with a new title.",
    ),
)

RULES: dict[str, Rule] = {rule.name: rule for rule in _TABLE}
#: The rules under which a whole resource comes to be.
CREATIONS: tuple[RuleName, ...] = ("create", "create-namespace", "create-dataset")
APPROVABLE = tuple(rule.name for rule in _TABLE if rule.free == "approve")


def strictest(states: Iterable[State]) -> State:
    return max(states, key=STATES.index, default="free")


def approvable(name: str) -> str:
    """Return `name` if an approval can name it, and raise InvalidValueError if not."""
    if name not in RULES:
        hint = suggestion(name, APPROVABLE) or "See `schemasync explain`."
        raise InvalidValueError(f'there is no rule "{name}"', hint)
    if RULES[name].free == "blocked":
        raise InvalidValueError(f"nothing approves {name}", RULES[name].way_round)
    return name
