"""Each rule, in each state."""

from tests.acceptance.definitions import PERSON, absent, custom_class, group, mapper, members, only, primary, schema
from tests.acceptance.runner import EVERY_STATE, Case
from tests.support import EVENT

LOYALTY = group("Loyalty", "id: string, tier: string")
BASE = [LOYALTY, members()]
KEYED = members(identities=primary("id"))


def tier(name, before, after, *rules):
    """One field before and after, beside one that stays."""
    old, new = (group("Loyalty", f"id: boolean, {fields}") for fields in (before, after))
    changes = [f"{rule} Loyalty: _tenant.tier" for rule in rules]
    return Case(name, [old, members()], [new], changes, EVERY_STATE, affects=["Members"])


def rule(name, before, after, *changes, **options):
    return Case(name, before, after, list(changes), EVERY_STATE, **options)


CASES = [
    tier("add a field", "", "tier: string", "add-field"),
    tier(
        "add an enum value", "tier: {type: string, enum: [a]}", "tier: {type: string, enum: [a, b]}", "add-enum-value"
    ),
    tier("edit a title", "tier: {type: string, title: A}", "tier: {type: string, title: B}", "edit-text"),
    tier("suggest a value", "tier: string", "tier: {type: string, suggestions: {a: A}}", "edit-suggestions"),
    tier("make optional", "tier: {type: string, required: true}", "tier: string", "make-optional"),
    tier("deprecate", "tier: string", "tier: {type: string, deprecated: true}", "deprecate-field"),
    tier("require", "tier: string", "tier: {type: string, required: true}", "add-required"),
    tier("loosen", "tier: {type: string, maxLength: 8}", "tier: {type: string, maxLength: 9}", "loosen-constraint"),
    tier("set a default", "tier: string", "tier: {type: string, default: a}", "change-default"),
    tier("drop an enum", "tier: {type: string, enum: [a]}", "tier: string", "drop-enum"),
    tier("remove a field", "tier: string", "", "remove-field"),
    tier("rename a field", "tier: string", "level: string", "rename-field"),
    tier("retype a field", "tier: string", "tier: int", "change-type"),
    tier("tighten", "tier: {type: string, maxLength: 9}", "tier: {type: string, maxLength: 8}", "tighten-constraint"),
    tier("add an enum", "tier: string", "tier: {type: string, enum: [a]}", "add-enum"),
    tier(
        "shrink an enum", "tier: {type: string, enum: [a, b]}", "tier: {type: string, enum: [a]}", "remove-enum-value"
    ),
    rule(
        "remove a field that the schema leaves out",
        [LOYALTY, members(only("Loyalty", "_tenant.id"))],
        [group("Loyalty", "id: string")],
        "remove-field Loyalty: _tenant.tier (hidden)",
    ),
    rule(
        "retype a field that the schema leaves out",
        [LOYALTY, members(only("Loyalty", "_tenant.id"))],
        [group("Loyalty", "id: string, tier: int")],
        "change-type Loyalty: _tenant.tier (hidden)",
    ),
    rule(
        "describe a field that the schema leaves out",
        [LOYALTY, members(only("Loyalty", "_tenant.id"))],
        [group("Loyalty", "id: string, tier: {type: string, title: Tier}")],
        "edit-text Loyalty: _tenant.tier (free)",
    ),
    rule("create", BASE, [group("Survey", "score: int")], "create Survey"),
    rule("attach a field group", BASE, [members("Loyalty", PERSON)], "add-fieldgroup Members"),
    rule("add an identity", BASE, [members(identities="{_tenant.id: Email}")], "add-descriptor Members: _tenant.id"),
    rule("add the first primary identity", BASE, [KEYED], "add-required Members: _tenant.id"),
    rule(
        "make an identity the first primary one",
        [LOYALTY, members(identities="{_tenant.id: Email}")],
        [KEYED],
        "add-required Members: _tenant.id",
    ),
    rule("require a field in one schema", BASE, [members(required=["_tenant"])], "add-required Members: _tenant"),
    rule(
        "stop requiring a field in one schema",
        [LOYALTY, members(required=["_tenant"])],
        [members()],
        "make-optional Members: _tenant",
    ),
    rule("enable Profile", [LOYALTY, KEYED], [KEYED | {"profile": True}], "enable-profile Members"),
    rule(
        "remove an identity",
        [LOYALTY, members(identities="{_tenant.id: Email}")],
        [members()],
        "remove-descriptor Members: _tenant.id",
    ),
    rule(
        "create a twin",
        BASE,
        [schema("Club", "Loyalty")],
        "create Club",
        "possible-retitle Club",
        unmanaged=["Members"],
        says='looks like "Members"',
    ),
    rule("detach a field group", [LOYALTY, members("Loyalty", PERSON)], [members()], "detach-fieldgroup Members"),
    rule("change the class", BASE, [members(base=EVENT)], "change-class Members"),
    rule(
        "change a class's behavior",
        [custom_class("Shop", "name: string"), LOYALTY, members(base="Shop")],
        [custom_class("Shop", "name: string", behavior="time-series")],
        "change-class Shop",
    ),
    rule(
        "move the primary identity",
        [LOYALTY, KEYED],
        [members(identities=primary("tier"))],
        "change-key Members: _tenant.id",
        "add-descriptor Members: _tenant.tier",
    ),
    rule("delete a schema", BASE, [absent("schema", "Members")], "delete-resource Members"),
    rule("disable Profile", [LOYALTY, KEYED | {"profile": True}], [KEYED], "disable-profile Members"),
    rule(
        "give a path two types",
        [LOYALTY, group("Survey", "score: int"), members("Loyalty", "Survey")],
        [group("Survey", "score: int, tier: int")],
        "add-field Survey: _tenant.tier",
        "type-conflict Survey: _tenant.tier",
        says='string in "Loyalty" and int in "Survey"',
    ),
    rule(
        "change a mapper's source",
        [*BASE, schema("Others", PERSON), mapper("output", schema="Members")],
        [mapper("output", schema="Others")],
        "change-mapper output",
    ),
]
