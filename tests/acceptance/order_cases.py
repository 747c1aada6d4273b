"""Changes that work in one order only: moves, retitles and deletes."""

from tests.acceptance.definitions import absent, custom_class, datatype, group, members, only, primary, schema
from tests.acceptance.runner import EVERY_STATE, Case

LOCKED = ("locked",)
A, B, BOTH = group("A", "a: boolean, x: string"), group("B", "b: date, y: int"), members("A", "B")
A_WITHOUT, B_WITH = group("A", "a: boolean"), group("B", "b: date, y: int, x: string")
MOVE = ["remove-field A: _tenant.x", "add-field B: _tenant.x"]
KEYED = members("A", "B", identities=primary("x"), labels="{_tenant.x: core/I1}")
CARD, PAYING = datatype("Card", "number: string"), group("Paying", "card: {ref: Card}")
STORES = [group("Store", "code: string"), schema("Stores", "Store", identities=primary("code"))]
LINKED = members("A", relationships="{_tenant.x: Stores}")

CASES = [
    Case("a field moves", [A, B, BOTH], [A_WITHOUT, B_WITH], MOVE, EVERY_STATE, says='moves to "B"'),
    Case("a field moves and is retyped", [A, B, BOTH], [A_WITHOUT, group("B", "b: date, y: int, x: int")], MOVE),
    Case("a field moves with its descriptors", [A, B, KEYED], [A_WITHOUT, B_WITH], MOVE),
    Case(
        "a field moves while its descriptor changes",
        [A, B, members("A", "B", identities="{_tenant.x: Email}")],
        [A_WITHOUT, B_WITH, members("A", "B", identities="{_tenant.x: Phone}")],
        [*MOVE, "remove-descriptor Members: _tenant.x"],
    ),
    Case(
        "a field moves to a new group",
        [A, members("A", identities=primary("x"))],
        [A_WITHOUT, group("B", "x: string"), members("A", "B", identities=primary("x"))],
        ["remove-field A: _tenant.x", "create B", "add-fieldgroup Members"],
    ),
    Case(
        "two fields swap groups and types",
        [A, B, BOTH],
        [group("A", "a: boolean, y: number"), group("B", "b: date, x: long")],
        [*MOVE, "remove-field B: _tenant.y", "add-field A: _tenant.y"],
    ),
    Case(
        "two identities swap groups",
        [A, group("B", "y: string"), members("A", "B", identities="{_tenant.x: Email, _tenant.y: Phone}")],
        [group("A", "a: boolean, y: string"), group("B", "x: string")],
        ["rename-field A: _tenant.x", "rename-field B: _tenant.y"],
    ),
    Case(
        "a shared field is retyped in both groups",
        [A, B_WITH, BOTH],
        [group("A", "a: boolean, x: int"), group("B", "b: date, y: int, x: int")],
        ["change-type A: _tenant.x", "change-type B: _tenant.x"],
    ),
    Case(
        "a labelled field moves and is retyped",
        [A, B, members("A", "B", labels="{_tenant.x: core/I1}")],
        [A_WITHOUT, group("B", "b: date, y: int, x: int")],
        MOVE,
    ),
    Case(
        "a picked field is renamed",
        [A, members(only("A", "_tenant.x"))],
        [group("A", "a: boolean, z: string"), members(only("A", "_tenant.z"))],
        ["rename-field A: _tenant.x", "add-fieldgroup Members", "detach-fieldgroup Members"],
    ),
    Case(
        "a picked field moves as the schema takes the whole group",
        [A, B, members(only("A", "_tenant.x"), "B")],
        [A_WITHOUT, B_WITH, BOTH],
        [*MOVE, "add-fieldgroup Members"],
    ),
    Case(
        "a field that is picked from both groups is retyped",
        [A, B_WITH, members(only("A", "_tenant.x"), only("B", "_tenant.x"))],
        [group("A", "a: boolean, x: int"), group("B", "b: date, y: int, x: int")],
        invalid="no order of writes",
    ),
    Case(
        "a field that a group labels is retyped in both groups",
        [A | {"labels": {"_tenant.x": "core/C1"}}, B_WITH | {"labels": {"_tenant.x": "core/C1"}}, BOTH],
        [
            group(title, f"{own}, x: int", labels="{_tenant.x: core/C1}")
            for title, own in (("A", "a: boolean"), ("B", "b: date, y: int"))
        ],
        ["change-type A: _tenant.x", "change-type B: _tenant.x"],
    ),
    Case(
        "a field goes with its descriptors",
        [A, B, KEYED],
        [A_WITHOUT, BOTH],
        ["remove-field A: _tenant.x", "change-key Members: _tenant.x", "remove-descriptor Members: _tenant.x"],
    ),
    Case("a field goes without its descriptors", [A, B, KEYED], [A_WITHOUT], invalid="points at no field"),
    Case(
        "an inclusion turns round",
        [A | {"include": ["B"]}, B],
        [A, B | {"include": ["A"]}],
        ["detach-fieldgroup A", "add-fieldgroup B"],
    ),
    Case(
        "every kind is retitled",
        [CARD, PAYING, members("Paying")],
        [
            CARD | {"title": "Bank Card", "previous_titles": ["Card"]},
            group("Payment", "card: {ref: Bank Card}", previous_titles=["Paying"]),
            schema("Club", "Payment", previous_titles=["Long Gone", "Members"]),
        ],
        ["edit-text Bank Card", "edit-text Payment", "edit-text Club"],
        LOCKED,
    ),
    Case(
        "a relationship's destination is retitled",
        [A, *STORES, LINKED],
        [
            STORES[1] | {"title": "Shops", "previous_titles": ["Stores"]},
            members("A", relationships="{_tenant.x: Shops}"),
        ],
        ["edit-text Shops"],
        LOCKED,
    ),
    Case(
        "a missing file deletes nothing", [A, B, BOTH], [group("C", "c: int")], ["create C"], unmanaged=["Members", "B"]
    ),
    Case("a title in another letter case", [A], [A | {"title": "a"}], unmanaged=["A"], invalid="only in letter case"),
    Case(
        "a title of another kind",
        [A],
        [datatype("A", "x: string")],
        ["create A"],
        warns="has the title of a field group",
    ),
    Case("what is absent already", [A], [absent("fieldgroup", "Z")]),
    Case(
        "dependants are deleted first",
        [CARD, PAYING, custom_class("Shop", include=["Paying"]), A, members("A", base="Shop", identities=primary("x"))],
        [
            absent("datatype", "Card"),
            absent("fieldgroup", "Paying"),
            absent("class", "Shop"),
            absent("schema", "Members"),
        ],
        [f"delete-resource {title}" for title in ("Card", "Paying", "Shop", "Members")],
    ),
    Case(
        "a group is detached and deleted",
        [A, B, BOTH],
        [members("A"), absent("fieldgroup", "B")],
        ["detach-fieldgroup Members", "delete-resource B"],
        EVERY_STATE,
    ),
    Case(
        "an unused group is deleted",
        [A, B, members("A")],
        [absent("fieldgroup", "B")],
        ["delete-resource B (free)"],
        LOCKED,
    ),
    Case(
        "a delete while an unmanaged schema uses it",
        [A, B, BOTH],
        [absent("fieldgroup", "B")],
        ["delete-resource B (blocked)"],
        unmanaged=["Members"],
        says='"Members" still refers to it, and has no file',
    ),
    Case(
        "a delete while an unmanaged schema relates to it",
        [A, *STORES, LINKED],
        [absent("schema", "Stores")],
        ["delete-resource Stores (blocked)"],
        unmanaged=["Members"],
        says='"Members" still refers to it',
    ),
    Case(
        "a delete of a schema in the union",
        [A, B, KEYED | {"profile": True}],
        [absent("schema", "Members")],
        ["delete-resource Members (blocked)"],
        says="enabled for Profile",
    ),
    Case(
        "schemas that relate to each other are deleted",
        [
            A,
            group("Store", "code: string"),
            schema("Stores", "A", "Store", identities=primary("code"), relationships="{_tenant.x: Members}"),
            members("A", "Store", identities=primary("x"), relationships="{_tenant.code: Stores}"),
        ],
        [absent("schema", "Stores"), absent("schema", "Members")],
        ["delete-resource Stores", "delete-resource Members"],
    ),
    Case(
        "a class and the group meant for it are deleted",
        [custom_class("Shop", include=["A"]), A | {"classes": ["Shop"]}],
        [absent("class", "Shop"), absent("fieldgroup", "A")],
        ["delete-resource Shop", "delete-resource A"],
    ),
    Case(
        "a class is deleted that a group no longer names",
        [custom_class("Shop"), A | {"classes": ["Shop"]}],
        [absent("class", "Shop"), A],
        ["delete-resource Shop", "change-class A"],
    ),
    Case(
        "a group takes over a name from a deleted one that included it",
        [A | {"include": ["B"]}, B, members("A")],
        [absent("fieldgroup", "A"), group("B", "b: date, y: int, x: int"), members("B")],
        [
            "delete-resource A",
            "add-field B: _tenant.x",
            "change-type Members: _tenant.x",
            "detach-fieldgroup Members",
            "add-fieldgroup Members",
        ],
    ),
    Case(
        "a relationship leaves a schema that is deleted",
        [A, *STORES, schema("Shops", "Store", identities=primary("code")), LINKED],
        [absent("schema", "Stores"), members("A", relationships="{_tenant.x: Shops}")],
        ["delete-resource Stores", "remove-descriptor Members: _tenant.x"],
    ),
]
