"""Descriptors of class-based schemas, and Profile."""

from tests.acceptance.definitions import IDENTITY_MAP, PERSON, group, members, primary, schema
from tests.acceptance.runner import Case
from tests.support import EVENT

LOCKED = ("locked",)
LOYALTY = group("Loyalty", "id: string, mail: string, store: string, points: int")
STORE = group("Store", "code: string, size: int")
STORES = schema("Stores", STORE["title"], identities=primary("code", "Phone"))
SHOPS = schema("Shops", STORE["title"], identities=primary("code", "ECID"))
OTHERS = [LOYALTY, STORE, STORES]
ID, MAIL, LINK = "Members: _tenant.id", "Members: _tenant.mail", "Members: _tenant.store"


def described(**keys):
    return members("Loyalty", PERSON, **keys)


def life(key, first, second, place, update, added="add-descriptor", count=1):
    """A descriptor is created, updated and removed, all on a schema that holds data."""
    none, one, other = described(), described(**{key: first}), described(**{key: second})
    name = f"{key} {first}"
    return [
        Case(f"create {name}", [*OTHERS, none], [one], [f"{added} {place}"] * count, LOCKED),
        *([Case(f"update {name}", [*OTHERS, one], [other], [f"{update} {place}"], LOCKED)] if update else []),
        Case(f"remove {name}", [*OTHERS, one], [none], [f"remove-descriptor {place}"] * count, LOCKED),
    ]


def edit(name, before, after, *changes, others=OTHERS, **options):
    return Case(name, [*others, described(**before)], [described(**after)], list(changes), **options)


def invalid(name, message, **keys):
    return edit(name, {}, keys, invalid=message)


def doubtful(name, message, *changes, **keys):
    return edit(name, {}, keys, *changes, warns=message)


def link(keys):
    return f"{{_tenant.store: {{to: Stores, {keys}}}}}"


ENABLED = {"identities": primary("id"), "profile": True}

CASES = [
    *life("identities", "{_tenant.id: Email}", "{_tenant.id: Phone}", ID, "remove-descriptor"),
    *life("reference_identities", "{_tenant.store: Phone}", "{}", LINK, None),
    *life("relationships", link(""), link("field: _tenant.code"), LINK, "remove-descriptor", count=2),
    *life("relationships", link("cardinality: 'M:1'"), link("cardinality: 'M:1', title: Home"), LINK, "edit-text"),
    *life(
        "display", "{person.gender: {title: A}}", "{person.gender: {title: B}}", "Members: person.gender", "edit-text"
    ),
    *life("deprecated_fields", "[person.gender]", "[]", "Members: person.gender", None, "deprecate-field"),
    *life("labels", "{_tenant.id: core/I1}", "{_tenant.id: [core/I1, core/C2]}", ID, "add-descriptor"),
    Case(
        "labels on a field group",
        [LOYALTY | {"labels": {"_tenant.id": ["core/I1", "core/C2"]}}],
        [LOYALTY | {"labels": {"_tenant.id": "core/I1", "*": "core/C1"}}],
        ["remove-descriptor Loyalty: _tenant.id", "add-descriptor Loyalty"],
    ),
    *(
        Case(f"{name} a granularity", [LOYALTY, members(base=EVENT, **old)], [members(base=EVENT, **new)], [change])
        for name, old, new, change in (
            ("create", {}, {"granularity": "day"}, "add-descriptor Members"),
            ("update", {"granularity": "day"}, {"granularity": "week"}, "remove-descriptor Members"),
            ("remove", {"granularity": "day"}, {}, "remove-descriptor Members"),
        )
    ),
    edit("a namespace in another case", {"identities": primary("id")}, {"identities": primary("id", "eMAIL")}),
    edit(
        "the primary identity passes to an identity that exists",
        {"identities": primary("mail") | {"_tenant.id": "Phone"}},
        {"identities": primary("id", "Phone") | {"_tenant.mail": "Email"}},
        f"change-key {MAIL}",
        f"add-descriptor {ID}",
    ),
    edit(
        "a primary identity's namespace",
        {"identities": primary("id")},
        {"identities": primary("id", "Phone")},
        f"change-key {ID}",
        states=("free", "locked"),
    ),
    edit(
        "a relationship turns to another union member",
        ENABLED | {"relationships": "{_tenant.store: Stores}"},
        ENABLED | {"relationships": "{_tenant.store: Shops}"},
        *[f"remove-descriptor {LINK}"] * 2,
        others=[LOYALTY, STORE, STORES | {"profile": True}, SHOPS | {"profile": True}],
    ),
    Case(
        "a destination's namespace changes, and the reference identity with it",
        [*OTHERS, described(relationships=link(""))],
        [SHOPS | {"title": "Stores"}],
        ["change-key Stores: _tenant.code", f"remove-descriptor {LINK}"],
    ),
    Case(
        "schemas in the union relate to each other and themselves",
        [],
        [
            LOYALTY,
            STORE,
            described(**ENABLED, relationships="{_tenant.store: Stores, _tenant.mail: Members}"),
            schema(
                "Stores",
                "Store",
                "Loyalty",
                identities=primary("code"),
                profile=True,
                relationships="{_tenant.id: Members}",
            ),
        ],
        [
            *(f"create {title}" for title in ("Loyalty", "Store", "Members", "Stores")),
            "enable-profile Members",
            "enable-profile Stores",
        ],
    ),
    Case(
        "Profile by identityMap",
        [LOYALTY, members()],
        [members("Loyalty", IDENTITY_MAP, profile=True), schema("Clicks", base=EVENT, profile=True)],
        ["add-fieldgroup Members", "enable-profile Members", "create Clicks", "enable-profile Clicks"],
    ),
    Case(
        "a field goes before Profile locks the schema",
        [LOYALTY, members()],
        [group("Loyalty", "id: string, mail: string, store: string"), members(**ENABLED)],
        ["remove-field Loyalty: _tenant.points", f"add-required {ID}", "enable-profile Members"],
    ),
    *(
        Case(
            f"a path has another type in an unmanaged union member, {name}",
            [LOYALTY, group("Old", "id: string, points: long"), schema("Legacy", "Old", **ENABLED), *before],
            after,
            changes,
            unmanaged=["Old", "Legacy"],
            says='long in "Legacy"',
        )
        for name, before, after, changes in (
            (
                "on joining",
                [members(identities=primary("id"))],
                [members(**ENABLED)],
                ["enable-profile Members", "type-conflict Members: _tenant.points"],
            ),
            (
                "on adding a field",
                [STORE, members("Store", identities=primary("code"), profile=True)],
                [group("Store", "code: string, size: int, points: int")],
                ["add-field Store: _tenant.points", "type-conflict Store: _tenant.points"],
            ),
        )
    ),
    Case(
        "one field in an array, spelled two ways",
        [],
        [
            group("Loyalty", "cards: {type: array, items: {fields: {id: string}}}"),
            members(identities={"_tenant.cards[*].id": "Email", "_tenant.cards.id": "Phone"}),
        ],
        ["create Loyalty", "create Members"],
        warns="repeats the one on",
        refused="XDM-1811",
    ),
    Case(
        "a label on a map's values",
        [],
        [group("Loyalty", "scores: {type: map, values: int}", labels={"_tenant.scores{*}": "core/C1"})],
        invalid="on the map itself",
    ),
    invalid("Profile without an identity", "neither a primary identity nor identityMap", profile=True),
    invalid("two primary identities", "one primary identity", identities=primary("id") | primary("mail")),
    invalid("an identity on no field", "`_tenant.mail`?", identities=primary("mial")),
    invalid("an identity on a number", "must be a string", identities=primary("points")),
    invalid("an unknown namespace", "`Email`?", identities=primary("id", "Emial")),
    invalid("a label on the tenant object", "_tenant itself", labels="{_tenant: core/I1}"),
    invalid("a relationship to no identity", "has no primary identity", relationships="{_tenant.store: Members}"),
    doubtful(
        "a relationship in another namespace",
        "refers by Email",
        *[f"add-descriptor {LINK}"] * 2,
        relationships=link("namespace: Email"),
    ),
    edit(
        "a relationship in another namespace between union members",
        ENABLED,
        ENABLED | {"relationships": link("namespace: Email")},
        others=[LOYALTY, STORE, STORES | {"profile": True}],
        invalid="same namespace",
    ),
    invalid("a relationship to no field", "does not have", relationships=link("field: _tenant.nothing")),
    doubtful(
        "a one-to-one relationship between two types",
        "joins string to int",
        *[f"add-descriptor {LINK}"] * 2,
        relationships=link("field: _tenant.size"),
    ),
    invalid(
        "a many-to-one relationship between two types",
        "joins string to int",
        relationships=link("field: _tenant.size, cardinality: 'M:1'"),
    ),
    invalid(
        "a one-to-one relationship on a number", "is on a field of type int", relationships="{_tenant.points: Stores}"
    ),
    invalid("a relationship to a field group", "is a field group", relationships="{_tenant.store: Store}"),
    doubtful(
        "a relationship from the primary identity",
        "own primary",
        f"add-required {LINK}",
        *[f"add-descriptor {LINK}"] * 2,
        identities=primary("store"),
        relationships=link(""),
    ),
    edit(
        "a relationship between numbers brings no reference identity",
        {},
        {"relationships": "{_tenant.points: {to: Stores, cardinality: 'M:1', field: _tenant.size}}"},
        "add-descriptor Members: _tenant.points",
    ),
    doubtful(
        "a reference identity on a number",
        "is on a field of type int",
        *["add-descriptor Members: _tenant.points"] * 2,
        relationships={
            "_tenant.points": {
                "to": "Stores",
                "cardinality": "M:1",
                "field": "_tenant.size",
                "reference_identity": True,
            }
        },
    ),
    doubtful(
        "a relationship in the union without a reference identity",
        "has no reference identity",
        f"add-required {ID}",
        f"add-descriptor {LINK}",
        "enable-profile Members",
        **ENABLED,
        relationships=link("reference_identity: false"),
    ),
]
