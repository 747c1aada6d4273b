"""Patches are minimal, and fit the layout that the live document has."""

import pytest

from tests.acceptance.definitions import datatype, deploy, group, members, only, write
from tests.planning.live_documents import (
    STRING,
    defined,
    document,
    id_of,
    live_group,
    live_schema,
    load,
    settle,
    tenant,
)

RESIDUE = STRING | {
    "isRequired": False,
    "required": [],
    "note": "",
    "meta:ui": {"x": 1},
    "description": "",
}
CUSTOM = "/definitions/customFields/properties/_acme/properties"
#: Each holds the field `id`, under the path beside it.
LAYOUTS = {
    "another name": (defined(property=tenant(id=STRING)), "/definitions/property/properties/_acme/properties"),
    "a name with a slash": (
        {"definitions": {"a/b": tenant(id=STRING)}, "allOf": [{"$ref": "#/definitions/a~1b"}]},
        "/definitions/a~1b/properties/_acme/properties",
    ),
    "an empty definition first": (defined(empty={}, customFields=tenant(id=STRING)), CUSTOM),
    "a definition that nothing uses": (
        {"definitions": {"old": tenant(x=STRING), "customFields": tenant(id=STRING)}}
        | {"allOf": [{"$ref": "#/definitions/customFields"}]},
        CUSTOM,
    ),
    "root properties": (tenant(id=STRING), "/properties/_acme/properties"),
    "inline in allOf": ({"allOf": [tenant(id=STRING)]}, "/allOf/0/properties/_acme/properties"),
    "editor residue": (defined(customFields=tenant(id=RESIDUE)), CUSTOM),
}


def operations(workspace, *allow):
    (step,) = settle(workspace, *allow).steps
    return [(operation["op"], operation["path"]) for operation in step.patch]


@pytest.mark.parametrize(("layout", "fields"), LAYOUTS.values(), ids=LAYOUTS)
def test_each_edit_is_one_operation_in_the_live_layout(workspace, layout, fields):
    load(workspace, live_group(**layout))
    write(workspace, group("Loyalty", "id: string"))
    assert workspace.plan().changes == []

    write(workspace, group("Loyalty", "id: string, tier: int"))
    assert operations(workspace) == [("add", f"{fields}/tier")]

    write(workspace, group("Loyalty", "id: {type: string, title: ID}, tier: int"))
    assert operations(workspace) == [("add", f"{fields}/id/title")]

    write(workspace, group("Loyalty", "tier: int"))
    assert operations(workspace, "remove-field") == [("remove", f"{fields}/id")]


@pytest.mark.parametrize(
    ("definition", "path"),
    [
        (tenant(), f"{CUSTOM}/id"),
        ({"properties": {"_acme": {"type": "object"}}}, CUSTOM),
        ({"properties": {}}, "/definitions/customFields/properties/_acme"),
        ({}, "/definitions/customFields/properties"),
    ],
)
def test_the_first_field_is_one_add_however_empty_the_group_is(workspace, definition, path):
    load(workspace, live_group(**defined(customFields=definition)))
    write(workspace, group("Loyalty", "id: string"))

    assert operations(workspace) == [("add", path)]


def test_a_field_is_patched_in_every_definition_that_has_it(workspace):
    load(workspace, live_group(**defined(one=tenant(id=STRING, a=STRING), two=tenant(id=STRING, b=STRING))))
    write(workspace, group("Loyalty", "a: string, b: {type: string, required: true}"))

    assert operations(workspace, "remove-field") == [
        ("remove", "/definitions/one/properties/_acme/properties/id"),
        ("remove", "/definitions/two/properties/_acme/properties/id"),
        ("add", "/definitions/two/properties/_acme/required"),
    ]


def test_one_definition_may_require_a_field_of_another(workspace):
    one = tenant(a=STRING)
    one["properties"]["_acme"]["required"] = ["b"]
    load(workspace, live_group(**defined(one=one, two=tenant(b=STRING))))
    write(workspace, group("Loyalty", "a: string, b: {type: string, required: true}"))
    assert workspace.plan().changes == []

    write(workspace, group("Loyalty", "a: string, b: string"))
    assert operations(workspace) == [("remove", "/definitions/one/properties/_acme/required")]


def test_a_field_that_shares_a_definition_is_changed_alone(workspace):
    shared = {"$ref": "#/definitions/text"}
    layout = defined(customFields=tenant(a=shared, b=shared))
    layout["definitions"]["text"] = STRING
    load(workspace, live_group(**layout))
    write(workspace, group("Loyalty", "a: string, b: {type: string, title: B}"))

    assert operations(workspace) == [("replace", f"{CUSTOM}/b")]


def test_a_data_type_keeps_its_root_properties(workspace):
    load(workspace, document("datatypes", "Card", properties={"number": STRING}, required=["number"]))
    write(workspace, datatype("Card", "number: {type: string, required: true}, cvc: {type: int, required: true}"))

    assert operations(workspace) == [("add", "/properties/cvc"), ("add", "/required/-")]


def test_keys_that_only_the_sandbox_has_stay_until_the_files_clear_them(workspace):
    load(workspace, live_group(**defined(customFields=tenant(id=STRING | {"meta:usereditable": False}))))
    write(workspace, group("Loyalty", "id: {type: string, title: ID}"))
    assert operations(workspace) == [("add", f"{CUSTOM}/id/title")]

    write(workspace, group("Loyalty", "id: {type: string, title: ID, extra: {'meta:usereditable': null}}"))
    assert operations(workspace) == [("remove", f"{CUSTOM}/id/meta:usereditable")]


@pytest.mark.parametrize(
    ("bounds", "name"),
    [
        ({"minimum": -2147483648, "maximum": 2147483647, "meta:xdmType": "int"}, "int"),
        ({"minimum": -128, "maximum": 128, "meta:xdmType": "byte"}, "byte"),
        ({"minimum": -9007199254740992, "maximum": 9007199254740992, "meta:xdmType": "long"}, "long"),
    ],
)
def test_bounds_that_only_restate_a_type_are_no_change(workspace, bounds, name):
    load(workspace, live_group(**defined(customFields=tenant(n={"type": "integer"} | bounds))))
    write(workspace, group("Loyalty", f"n: {name}"))

    assert workspace.plan().changes == []


def test_several_entries_for_one_group_add_up(workspace):
    entries = [{"$ref": id_of("mixins"), "meta:refProperty": f"/_acme/{name}"} for name in "ab"]
    load(workspace, live_group(**defined(own=tenant(a=STRING, b=STRING, c=STRING))), live_schema(*entries))
    write(workspace, members(only("Loyalty", "_tenant.b", "_tenant.a")))
    assert workspace.plan().changes == []

    write(workspace, members(only("Loyalty", "_tenant.b", "_tenant.c")))
    assert operations(workspace, "detach-fieldgroup") == [("replace", "/allOf")]
    assert workspace.resolved(id_of("schemas"))["properties"]["_acme"]["properties"].keys() == {"b", "c"}


def test_additions_to_arrays_are_appended_and_a_rename_is_no_move(workspace):
    others = group("Survey", "score: int")
    deploy(workspace, group("Loyalty", "tier: {type: string, enum: [a]}, old: int"), others, members())
    write(
        workspace,
        group("Loyalty", "tier: {type: string, enum: [b, a]}, new: int"),
        others,
        members("Survey", "Loyalty"),
    )

    steps = settle(workspace, "rename-field").steps

    assert [(operation["op"], operation["path"]) for step in steps for operation in step.patch] == [
        ("add", f"{CUSTOM}/tier/enum/-"),
        ("remove", f"{CUSTOM}/old"),
        ("add", f"{CUSTOM}/new"),
        ("add", "/allOf/-"),
    ]


@pytest.mark.parametrize(
    "field",
    [STRING | {"meta:enum": {}}, {"type": "array", "items": STRING | {"meta:enum": {}}}],
    ids=["on a field", "on items"],
)
def test_a_patch_takes_empty_suggestions_with_it(workspace, field):
    spec = "{items: string}" if "items" in field else "string"
    load(workspace, live_group(**defined(own=tenant(id=field))))
    write(workspace, group("Loyalty", f"id: {spec}"))
    assert workspace.plan().steps == []

    write(workspace, group("Loyalty", f"id: {spec}", description="Tidied"))
    settle(workspace)

    assert "meta:enum" not in str(workspace.live("fieldgroups", "Loyalty"))


def test_the_last_suggestion_leaves_no_empty_mapping(workspace):
    load(workspace, live_group(**defined(own=tenant(id=STRING | {"meta:enum": {"a": "A"}}))))
    write(workspace, group("Loyalty", "id: string"))

    settle(workspace)

    assert "meta:enum" not in str(workspace.live("fieldgroups", "Loyalty"))


def test_a_value_that_looks_like_empty_suggestions_is_left_alone(workspace):
    load(workspace, live_group(**defined(own=tenant(id={"type": "object", "default": {"meta:enum": {}}}))))
    write(workspace, group("Loyalty", "id: {type: object, extra: {default: {'meta:enum': {}}}}, tier: int"))

    assert operations(workspace) == [("add", "/definitions/own/properties/_acme/properties/tier")]
