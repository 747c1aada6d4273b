"""Which schemas judge an edit, and how parts fit together."""

from tests.acceptance.definitions import PERSON, custom_class, datatype, group, members, only, schema
from tests.acceptance.runner import Case
from tests.support import EVENT, NS, PROFILE

LOCKED, BOTH = ("locked",), ("free", "locked")
CARD, LESS = datatype("Card", "number: string, cvc: int"), datatype("Card", "number: string")
LOYALTY, NO_TIER = group("Loyalty", "id: string, tier: string"), group("Loyalty", "id: string")
BASE = [LOYALTY, members()]


def through(name, *holders, mark="", **options):
    options.setdefault("affects", [] if mark else ["Members"])
    return Case(f"reach {name}", [CARD, *holders], [LESS], [f"remove-field Card: cvc{mark}"], LOCKED, **options)


def uses(spec):
    return group("Loyalty", f"id: string, card: {spec}")


CASES = [
    through("through a data type", uses("{ref: Card}"), members(), says='"Members" uses this field'),
    through("through nested data types", datatype("Wallet", "main: {ref: Card}"), uses("{ref: Wallet}"), members()),
    through("through an array", uses("{type: array, items: {ref: Card}}"), members()),
    through("through an array data type", datatype("Cards", items="{ref: Card}"), uses("{ref: Cards}"), members()),
    through("through an included data type", datatype("Gold", include=["Card"]), uses("{ref: Gold}"), members()),
    through("through an included group", uses("{ref: Card}"), group("All", include=["Loyalty"]), members("All")),
    through("through a class", custom_class("Shop", "card: {ref: Card}"), schema("Members", base="Shop")),
    through("what only takes whole", uses("{ref: Card}"), members(only("Loyalty", "_tenant.card"))),
    through("not what only leaves out", uses("{ref: Card}"), members(only("Loyalty", "_tenant.id")), mark=" (hidden)"),
    through(
        "not a sibling of what only takes",
        uses("{ref: Card}"),
        members(only("Loyalty", "_tenant.card.number")),
        mark=" (hidden)",
    ),
    through("no schema that does not use it", *BASE, mark=" (free)"),
    through("an unmanaged schema", uses("{ref: Card}"), members(), unmanaged=["Members", "Loyalty"]),
    through(
        "every schema, the strictest deciding",
        uses("{ref: Card}"),
        members(),
        schema("Drafts", "Loyalty"),
        affects=["Drafts", "Members"],
    ),
    Case(
        "a removal counts though another group has the field",
        [LOYALTY, group("Copy", "tier: string"), members("Loyalty", "Copy")],
        [NO_TIER],
        ["remove-field Loyalty: _tenant.tier"],
        BOTH,
    ),
    Case(
        "a group that joins narrows a field",
        [*BASE, group("Strict", "tier: {type: string, enum: [a]}")],
        [members("Loyalty", "Strict")],
        ["add-fieldgroup Members", "add-enum Members: _tenant.tier"],
        LOCKED,
    ),
    Case(
        "a group joins and loses a field that the schema never had",
        [*BASE, group("Survey", "score: int, old: int")],
        [members("Loyalty", "Survey"), group("Survey", "score: int")],
        ["add-fieldgroup Members", "remove-field Survey: _tenant.old (free)"],
        LOCKED,
    ),
    Case(
        "only takes more of a group that loses a field",
        [group("Loyalty", "id: string, tier: string, points: int"), members(only("Loyalty", "_tenant.id"))],
        [group("Loyalty", "id: string, points: int"), members()],
        ["add-fieldgroup Members", "remove-field Loyalty: _tenant.tier (hidden)"],
        LOCKED,
    ),
    Case(
        "only takes less",
        BASE,
        [members(only("Loyalty", "_tenant.id"))],
        ["detach-fieldgroup Members"],
        BOTH,
        says="no longer brings",
    ),
    Case(
        "only takes more of a standard group",
        [members(only(PERSON, "person.name.firstName"))],
        [members(only(PERSON, "person.name.firstName", "person.birthDate"))],
        ["add-fieldgroup Members"],
        LOCKED,
    ),
    Case(
        "only takes more of the first of two groups that share a field",
        [LOYALTY, group("Short", "id: {type: string, maxLength: 5}"), members(only("Loyalty", "_tenant.id"), "Short")],
        [members("Loyalty", "Short")],
        ["add-fieldgroup Members"],
        LOCKED,
    ),
    Case(
        "only names no field",
        [LOYALTY],
        [members(only("Loyalty", "_tenant.id", "_tenant.teir"))],
        ["create Members"],
        warns="has no such field",
    ),
    Case(
        "a field that an unmanaged schema picks is removed",
        [LOYALTY, members(only("Loyalty", "_tenant.tier"))],
        [NO_TIER],
        ["remove-field Loyalty: _tenant.tier"],
        unmanaged=["Members"],
        warns="takes only _tenant.tier",
    ),
    Case(
        "a tenant field under a standard object",
        BASE,
        [
            LOYALTY
            | group("Loyalty", root_fields="{person: {type: object, fields: {_tenant: {fields: {nick: string}}}}}")
        ],
        ["add-field Loyalty: person"],
        LOCKED,
    ),
    Case(
        "two groups spell a name differently",
        [*BASE, group("Survey", "Tier: string")],
        [members("Loyalty", "Survey")],
        invalid="Names ignore letter case",
    ),
    Case("a standard id that does not exist", BASE, [members(f"{NS}/xdm/context/nothing")], invalid="standard library"),
    Case(
        "a standard group of another class",
        BASE,
        [members("Loyalty", f"{NS}/xdm/context/experienceevent-web")],
        ["add-fieldgroup Members"],
        warns="does not fit",
    ),
    Case("a standard group as the class", BASE, [schema("Clicks", base=PERSON)], invalid="is a field group"),
    Case("a standard class as a group", BASE, [members("Loyalty", EVENT)], invalid="is a class"),
    Case("a title that nothing has", BASE, [members("Loyalti")], invalid="`Loyalty`?"),
    Case("a data type as a group", [*BASE, CARD], [members("Loyalty", "Card")], invalid="is a data type"),
    Case(
        "data types in a cycle",
        [CARD, datatype("Wallet", "card: {ref: Card}")],
        [datatype("Card", "number: string, cvc: int, wallet: {ref: Wallet}")],
        unmanaged=["Wallet"],
        invalid="form a cycle",
    ),
    Case(
        "a class includes a group meant for it",
        [],
        [
            custom_class("Shop", "name: string", include=["Hours"]),
            group("Hours", "opens: string", classes=["Shop"]),
            schema("Members", base="Shop"),
        ],
        ["create Shop", "create Hours", "create Members"],
    ),
    Case(
        "a live group becomes meant for a new class that includes it",
        [group("Hours", "opens: string", classes=[PROFILE])],
        [custom_class("Shop", include=["Hours"]), group("Hours", "opens: string", classes=[PROFILE, "Shop"])],
        ["create Shop", "add-fieldgroup Hours"],
    ),
    Case(
        "a class gets its first field",
        [custom_class("Shop"), schema("Members", base="Shop")],
        [custom_class("Shop", "name: string")],
        ["add-field Shop: _tenant.name"],
        LOCKED,
    ),
    Case(
        "a group stops fitting a class",
        [LOYALTY | {"classes": [PROFILE, EVENT]}, members()],
        [LOYALTY | {"classes": [PROFILE]}],
        ["change-class Loyalty"],
        BOTH,
    ),
]
