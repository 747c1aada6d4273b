"""The finer points of one field's definition."""

from tests.acceptance.definitions import datatype, group, members
from tests.acceptance.runner import Case

FREE, LOCKED, BOTH = ("free",), ("locked",), ("free", "locked")


def field(name, before, after, *changes, states=LOCKED, **options):
    """A change is a rule, followed by a path below the field if it has one."""
    old, new = (group("Loyalty", f"id: boolean, f: {spec}") for spec in (before, after))
    lines = [f"{rule} Loyalty: _tenant.f{path}" for rule, _, path in (change.partition(" ") for change in changes)]
    return Case(name, [datatype("Card", "x: string"), old, members()], [new], lines, states, **options)


def bounded(low, high):
    return f"{{type: int, minimum: {low}, maximum: {high}}}"


def string(keys):
    return f"{{type: string, {keys}}}"


CASES = [
    field("wider bounds in one storage type", bounded(0, 50), bounded(0, 100), "loosen-constraint"),
    field("wider bounds, another storage type", bounded(0, 100), bounded(0, 1000), "change-type", says="storage type"),
    field("bounds dropped", bounded(0, 100), "int", "change-type", states=BOTH),
    field("a bound on a long", "long", "{type: long, minimum: 0}", "tighten-constraint", states=BOTH),
    field("a long loses its bound", "{type: long, minimum: 0}", "long", "loosen-constraint"),
    field("a date gains a time", "date", "date-time", "change-type", states=BOTH),
    field("a pattern changes", string("pattern: a"), string("pattern: b"), "tighten-constraint"),
    field("a pattern goes", string("pattern: a"), "string", "loosen-constraint"),
    field("a format comes", "string", string("format: email"), "tighten-constraint"),
    field("a minLength that rejects nothing", "string", string("minLength: 0"), "loosen-constraint"),
    field("enum order means nothing", string("enum: [a, b]"), string("enum: [b, a]")),
    field("an enum label", string("enum: {a: A}"), string("enum: {a: B}"), "edit-text"),
    field(
        "an enum value swapped", string("enum: [a, b]"), string("enum: [a, c]"), "add-enum-value", "remove-enum-value"
    ),
    field("an enum becomes suggestions", string("enum: {a: A}"), string("suggestions: {a: A}"), "drop-enum"),
    field("suggestions become an enum", string("suggestions: {a: A}"), string("enum: {a: A}"), "add-enum"),
    field(
        "a suggestion with a slash goes",
        string("suggestions: [a, b/c]"),
        string("suggestions: [a]"),
        "edit-suggestions",
    ),
    field("no longer deprecated", string("deprecated: true"), "string", "deprecate-field"),
    field("a default that is false", "boolean", "{type: boolean, default: false}", "change-default"),
    field(
        "an array's items",
        "{type: array, items: string}",
        "{type: array, items: int}",
        "change-type [*]",
        states=BOTH,
    ),
    field("a map's values", "{type: map, values: string}", "{type: map, values: int}", "change-type {*}", states=BOTH),
    field(
        "inline fields for a data type",
        "{type: object, fields: {x: string}}",
        "{ref: Card}",
        "change-type",
        states=BOTH,
    ),
    field(
        "letter case is a rename",
        "{type: object, fields: {code: string}}",
        "{type: object, fields: {Code: int}}",
        "rename-field .code",
        states=BOTH,
    ),
    field(
        "a new required field",
        "{type: object, fields: {x: string}}",
        "{type: object, fields: {x: string, y: {type: int, required: true}}}",
        "add-required .y",
    ),
    field(
        "fields named like keywords",
        "{type: object, fields: {type: string, required: int}}",
        "{type: object, fields: {type: string, properties: {type: string, required: true}}}",
        "remove-field .required",
        "add-required .properties",
        states=FREE,
    ),
    field(
        "a minimum above the maximum",
        bounded(0, 1),
        bounded(5, 1),
        "tighten-constraint",
        states=FREE,
        warns="minimum above its maximum",
    ),
    field(
        "a default outside the enum",
        string("enum: [a]"),
        string("enum: [a], default: b"),
        "change-default",
        states=FREE,
        warns="outside its enum",
    ),
    field("a map of maps", "int", "{type: map, values: {type: map, values: int}}", states=FREE, invalid="cannot nest"),
    field("a map of numbers", "int", "{type: map, values: number}", "change-type", states=FREE, warns="neither"),
    field(
        "a new name with a dash",
        "{fields: {x: int}}",
        "{fields: {x: int, a-b: int}}",
        "add-field .a-b",
        warns="may refuse",
    ),
    field(
        "a new name with a digit first",
        "{fields: {x: int}}",
        "{fields: {x: int, 4wd: int}}",
        "add-field .4wd",
        warns="may refuse",
    ),
    field(
        "a new name with a space", "int", "{type: object, fields: {a b: int}}", states=FREE, invalid="not a valid name"
    ),
    field(
        "siblings that differ in case",
        "int",
        "{type: object, fields: {code: int, Code: int}}",
        states=FREE,
        invalid="only in letter case",
    ),
]
