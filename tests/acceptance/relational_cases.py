"""Relational schemas and their keys."""

from tests.acceptance.definitions import table
from tests.acceptance.runner import Case

LOCKED, BOTH = ("locked",), ("free", "locked")
_REQUIRED = {"id": "string", "region": "string", "n": "long", "at": "date-time", "seen": "date-time"}
COLUMNS = ", ".join(f"{name}: {{type: {kind}, required: true}}" for name, kind in _REQUIRED.items()) + ", ref: string"
KEYS = {"primary_key": ["id"], "version_field": "seen"}
SERIES = {"behavior": "time-series", "primary_key": ["id", "at"], "timestamp_field": "at"}
NO_KEYS = {"primary_key": None, "version_field": None}


def rows(more="", title="Members", **keys):
    return table(title, f"{COLUMNS}, {more}", **{key: value for key, value in (KEYS | keys).items() if value})


ORDERS = rows(title="Orders")


def edit(name, before, after, *changes, states=("free",)):
    return Case(name, [ORDERS, before], [after], list(changes), states)


def invalid(name, message, more="", **keys):
    return Case(name, [], [ORDERS, rows(more, **keys)], invalid=message)


def doubtful(name, message, more="", **keys):
    return Case(name, [], [rows(more, **keys)], ["create Members"], warns=message)


def related(keys=""):
    return rows(relationships=f"{{ref: {{to: Orders, {keys}}}}}")


CASES = [
    Case(
        "tables that relate to each other and themselves",
        [],
        [
            rows(relationships="{ref: [Orders, {to: Members, cardinality: '1:0'}]}"),
            rows(title="Orders", relationships="{ref: {to: Members, field: id, name: buyer}}", **SERIES),
        ],
        ["create Members", "create Orders"],
    ),
    edit("a new column", rows(), rows("note: string"), "add-field Members: note", states=LOCKED),
    edit("a column goes", rows("note: string"), rows(), "remove-field Members: note", states=BOTH),
    edit(
        "keys come",
        rows(**NO_KEYS),
        rows(),
        "add-descriptor Members: id",
        "add-descriptor Members: seen",
        states=LOCKED,
    ),
    edit("keys go", rows(), rows(**NO_KEYS), "change-key Members: id", "change-key Members: seen", states=BOTH),
    edit("a key becomes composite", rows(), rows(primary_key=["id", "region"]), "change-key Members", states=BOTH),
    edit("a composite key in another order", rows(primary_key=["id", "n"]), rows(primary_key=["n", "id"])),
    edit(
        "the key and the version trade places",
        rows(primary_key=["n"]),
        rows(primary_key=["seen"], version_field="n"),
        "change-key Members: seen",
        "change-key Members: n",
    ),
    edit(
        "a record becomes a time series",
        rows(),
        rows(**SERIES),
        "change-class Members (blocked)",
        "change-key Members",
        "add-descriptor Members: at",
        states=BOTH,
    ),
    edit(
        "a time series becomes a record",
        rows(**SERIES),
        rows(),
        "change-class Members (blocked)",
        "change-key Members: id",
        "change-key Members: at",
    ),
    edit(
        "another timestamp",
        rows(**SERIES),
        rows(**SERIES | {"primary_key": ["id", "seen"], "timestamp_field": "seen", "version_field": "at"}),
        "change-key Members",
        "change-key Members: seen",
        "change-key Members: at",
    ),
    edit("a relationship comes", rows(), related(), "add-descriptor Members: ref", states=LOCKED),
    edit("another cardinality", related(), related("cardinality: '1:1'"), "remove-descriptor Members: ref"),
    edit("a relationship goes", related(), rows(), "remove-descriptor Members: ref", states=LOCKED),
    invalid("a key that is optional", "to be required", primary_key=["ref"]),
    invalid(
        "a key below the root", "at the root", "o: {fields: {k: {type: int, required: true}}}", primary_key=["o.k"]
    ),
    doubtful(
        "a key that is a list",
        "has ks of type array of int",
        "ks: {type: array, items: int, required: true}",
        primary_key=["ks"],
    ),
    doubtful("a key without a version", "has no version field", version_field=None),
    invalid("a version inside the key", "part of the primary key", primary_key=["id", "seen"]),
    invalid("a version that is text", "is of type string", version_field="region"),
    invalid("a timestamp outside the key", "lacks the timestamp", **SERIES | {"primary_key": ["id"]}),
    doubtful("a column that is a list", "in a relational schema", "tags: {items: string}"),
    doubtful("a time series without a timestamp", "has no timestamp field", behavior="time-series"),
    invalid("a timestamp on a record", "needs a time series", timestamp_field="at"),
    invalid("a relationship between two types of column", "joins long to string", relationships="{n: Orders}"),
    invalid("the union tag on a table", "cannot be enabled for Profile", profile=True),
]
