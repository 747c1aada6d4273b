"""One model, read from and written to both forms."""

import json

import pytest

from schemasync.model.links import complete_references
from schemasync.project.short_form import write_short
from schemasync.syntax import dump_yaml
from schemasync.xdm.descriptors import write_descriptor
from schemasync.xdm.names import Dialect
from schemasync.xdm.resources import write_resource
from tests.support import NS, PROFILE

LONG = 9007199254740991

FIELDS = [
    ("string", {"type": "string"}),
    ("int", {"type": "integer"}),
    ("long", {"type": "integer", "minimum": -LONG, "maximum": LONG}),
    ("short", {"type": "integer", "minimum": -32768, "maximum": 32767}),
    ("byte", {"type": "integer", "minimum": -128, "maximum": 127}),
    ("{type: long, minimum: 0}", {"type": "integer", "minimum": 0, "maximum": LONG}),
    ("{type: int, minimum: 1, maximum: 31}", {"type": "integer", "minimum": 1, "maximum": 31}),
    ("{type: number, minimum: 0.5, default: 1}", {"type": "number", "minimum": 0.5, "default": 1}),
    ("{type: boolean, default: false}", {"type": "boolean", "default": False}),
    ("date", {"type": "string", "format": "date"}),
    ("{type: string, format: date-time}", {"type": "string", "format": "date-time"}),
    ("{type: string, format: email, default: ''}", {"type": "string", "format": "email", "default": ""}),
    ("{enum: [NO, 010, 1.10, null]}", {"type": "string", "enum": ["NO", "010", "1.10", "null"]}),
    ("{enum: {a: A}, default: a}", {"type": "string", "enum": ["a"], "meta:enum": {"a": "A"}, "default": "a"}),
    ("{suggestions: [web]}", {"type": "string", "meta:enum": {"web": "web"}}),
    ("{type: string, title: 2024, default: 1.10}", {"type": "string", "title": "2024", "default": "1.10"}),
    ("{type: string, deprecated: true}", {"type": "string", "meta:status": "deprecated"}),
    ("{items: string, maxItems: 3}", {"type": "array", "items": {"type": "string"}, "maxItems": 3}),
    ("{values: int}", {"type": "object", "meta:xdmType": "map", "additionalProperties": {"type": "integer"}}),
    (f"{{ref: {NS}/xdm/common/address, title: Home}}", {"$ref": f"{NS}/xdm/common/address", "title": "Home"}),
    ("{type: string, extra: {'x:owner': {team: 7}}}", {"type": "string", "x:owner": {"team": 7}}),
    ("{type: any, extra: {oneOf: [{type: string}]}}", {"oneOf": [{"type": "string"}]}),
    (
        "{fields: {type: {type: string, required: true}, on: date}}",
        {
            "type": "object",
            "properties": {"type": {"type": "string"}, "on": {"type": "string", "format": "date"}},
            "required": ["type"],
        },
    ),
]


def native_type(workspace, field, **root):
    document = {"title": "T", "type": "object", "properties": {"x": field}, **root}
    workspace.write(json.dumps(document), "native.json")
    resource = workspace.resources()["T"]
    (workspace.root / "schemas" / "native.json").unlink()
    return resource


def by_ref(workspace):
    return {resource.ref: resource for resource in workspace.resources().values()}


def through_the_short_form(workspace, resources):
    for path in (workspace.root / "schemas").iterdir():
        path.unlink()
    workspace.write(dump_yaml([write_short(resource, resources) for resource in resources.values()]))
    again = by_ref(workspace)
    return {ref: complete_references(resource, again) for ref, resource in again.items()}


@pytest.mark.parametrize(("short", "native"), FIELDS)
def test_a_field_is_the_same_in_both_forms(workspace, short, native):
    from_native = native_type(workspace, native)
    workspace.write(f"kind: datatype\ntitle: T\nfields:\n  x: {short}\n")

    assert workspace.resources() == {"T": from_native}
    assert write_resource(from_native, Dialect())["definitions"]["customFields"]["properties"]["x"] == native
    assert through_the_short_form(workspace, {from_native.ref: from_native}) == {from_native.ref: from_native}


@pytest.mark.parametrize(
    ("plain", "noisy"),
    [
        (
            {"type": "integer"},
            {"type": "integer", "minimum": -2147483648, "maximum": 2147483647, "meta:xdmType": "int"},
        ),
        (FIELDS[4][1], {"type": "integer", "minimum": -128, "maximum": 128, "meta:xdmType": "byte"}),
        (FIELDS[2][1], {"type": "integer", "minimum": -LONG - 1, "maximum": LONG + 1}),
        ({"type": "string"}, {"type": "string", "required": [], "isRequired": False, "note": "", "meta:enum": {}}),
        ({"type": "string"}, {"type": "string", "description": "", "meta:ui": {"ref": f"{NS}/old/mixins/1"}}),
        ({"$ref": f"{NS}/xdm/common/address"}, {"$ref": f"{NS}/xdm/common/address", "type": "object"}),
        ({"type": "object", "properties": {"a": {"type": "string"}}}, {"properties": {"a": {"type": "string"}}}),
    ],
)
def test_differences_that_mean_nothing_vanish(workspace, plain, noisy):
    server = {"version": "1.68", "refs": [], "meta:allFieldAccess": True, "meta:registryMetadata": {"eTag": "1"}}
    assert native_type(workspace, noisy, **server) == native_type(workspace, plain)


def test_what_a_user_authored_survives_the_short_form(workspace):
    def wrapped(**properties):
        return {"type": "object", "properties": properties}

    group, schema = f"{NS}/org/mixins/1", f"{NS}/org/schemas/2"
    tenant = wrapped(a={"type": "string", "format": "string"}, b={"type": "integer", "enum": [1, 2]}) | {
        "title": "Ours"
    }
    definitions = {
        "one": wrapped(_org=tenant) | {"required": ["_org"]},
        "two": {"properties": {"person": wrapped(name=wrapped(_org=wrapped(nick={"type": "string"})))}},
    }
    entries = [{"$ref": "#/definitions/one"}, {"$ref": "#/definitions/two"}, {"$ref": f"{NS}/xdm/context/identitymap"}]
    partial = [
        {"$ref": group, "meta:refProperty": "/_org/a"},
        {"$ref": PROFILE},
        {"$ref": group, "meta:refProperty": ["/person"]},
    ]
    about = {"xdm:sourceSchema": schema, "xdm:sourceVersion": 1}
    documents = [
        {"$id": group, "title": "G", "definitions": definitions, "allOf": entries, "x:team": "crm"},
        {"$id": schema, "title": "S", "allOf": partial, "required": ["_id", "person"]},
        about | {"@type": "xdm:descriptorSearch", "xdm:sourceProperty": "/_org/a", "xdm:boost": 2},
        about | {"@type": "xdm:descriptorDeprecated", "xdm:sourceProperty": ["/person", "/xdm:personID"]},
    ]
    workspace.write(json.dumps(documents), "export.json")
    resources = by_ref(workspace)

    assert through_the_short_form(workspace, resources) == resources
    short = write_short(workspace.resources()["S"], resources)
    assert short["fieldgroups"] == [{"ref": "G", "only": ["_tenant.a", "person"]}]
    assert (short["deprecated_fields"], short["required"]) == (["person", "personID"], ["person"])
    assert short["descriptors"] == [
        {"@type": "xdm:descriptorSearch", "xdm:sourceProperty": "/_tenant/a", "xdm:boost": 2}
    ]
    written = write_resource(workspace.resources()["G"], Dialect("_acme"))
    assert written["x:team"] == "crm"
    assert "_acme" in written["definitions"]["customFields"]["properties"]["person"]["properties"]["name"]["properties"]


def test_the_example_is_the_same_in_native_xdm_and_in_the_short_form(workspace):
    workspace.copy_example()
    loaded = by_ref(workspace)
    resources = {ref: complete_references(r, loaded) for ref, r in loaded.items() if r.kind != "mapper"}
    assert through_the_short_form(workspace, resources) == resources

    folders = {"class": "classes", "fieldgroup": "mixins", "datatype": "datatypes"}
    ids = {ref: f"{NS}/org/{folders.get(r.kind, 'schemas')}/{n}" for n, (ref, r) in enumerate(resources.items())}
    dialect = Dialect("_org", ids)
    documents = [write_resource(resource, dialect) | {"$id": ids[ref]} for ref, resource in resources.items()]
    documents += [write_descriptor(d, ref, dialect) for ref, r in resources.items() for d in r.descriptors.values()]
    (workspace.root / "schemas" / "model.yaml").unlink()
    workspace.write(json.dumps({"results": documents}), "listing.json")

    assert by_ref(workspace) == resources


def test_native_xdm_in_yaml_keeps_text_as_typed(workspace):
    expected = native_type(workspace, {"type": "string", "title": "2024", "enum": ["NO", "1.10"], "maxLength": 4})
    workspace.write(
        "title: T\ntype: object\nproperties:\n  x: {type: string, title: 2024, enum: [NO, 1.10], maxLength: 4}"
    )

    assert workspace.resources() == {"T": expected}


def test_null_is_a_key_left_out_not_the_text_null(workspace):
    workspace.write("kind: relational\ntitle: T\nfields: {a: string}")
    plain = workspace.resources()
    workspace.write(
        "kind: relational\ntitle: T\nversion_field: null\nidentities:\nfields: {a: {type: string, note: ~}}"
    )

    assert workspace.resources() == plain


def test_a_tenant_object_titled_after_its_tenant_keeps_no_trace_of_it(workspace):
    tenant = {"type": "object", "title": "_org", "properties": {"a": {"type": "string"}}}
    workspace.write(json.dumps({"$id": f"{NS}/org/mixins/1", "title": "G", "properties": {"_org": tenant}}), "g.json")

    assert write_short(workspace.resources()["G"], {}) == {
        "kind": "fieldgroup",
        "title": "G",
        "fields": {"a": "string"},
    }


def test_a_pointer_that_misses_the_only_definition_still_means_it(workspace):
    expected = native_type(workspace, {"type": "string"})
    document = {"title": "T", "type": "object", "definitions": {"property": {"properties": {"x": {"type": "string"}}}}}
    workspace.write(json.dumps(document | {"allOf": [{"$ref": "#/definitions/customFields"}]}), "t.json")

    assert workspace.resources() == {"T": expected}


def test_a_relational_schema_is_never_taken_for_an_ad_hoc_one(workspace):
    marks = {"meta:extends": [f"{NS}/xdm/data/adhoc-v2"], "meta:datasetNamespace": "_abc"}

    assert native_type(workspace, {"type": "string"}, **marks).kind == "relational"
