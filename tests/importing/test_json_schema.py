"""`import` of JSON Schema."""

import datetime
import enum
import json
from typing import Annotated, Any, Literal

import pydantic
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import schemasync
from schemasync.errors import InvalidFilesError
from schemasync.importing.draft import Request
from schemasync.importing.json_schema import read_json_schema, reader
from schemasync.planning.checks.review import static_findings
from schemasync.planning.facts import OfflineFacts
from schemasync.reports.export import export
from schemasync.workflows.validate import validate
from tests.importing.importing_json import Imported, assert_applies_cleanly, written_files
from tests.support import NS, PROFILE

STRING, INTEGER, NULL = {"type": "string"}, {"type": "integer"}, {"type": "null"}


def record(**properties):
    return {"type": "object", "properties": properties}


def ref(name):
    return {"$ref": f"#/$defs/{name}"}


def imported(workspace, schema, **options):
    return Imported(workspace, schema, "json-schema", **options)


EXACT = [
    (INTEGER, "long"),
    ({"type": "integer", "format": "int32"}, "int"),
    ({"type": "integer", "format": "int64", "minimum": 0}, {"type": "long", "minimum": 0}),
    ({"type": "integer", "exclusiveMinimum": 0}, {"type": "long", "minimum": 1}),
    ({"type": "integer", "minimum": 0, "exclusiveMinimum": True}, {"type": "long", "minimum": 1}),
    ({"type": "integer", "minimum": 0.5, "exclusiveMinimum": False}, {"type": "long", "minimum": 1}),
    ({"type": "number", "format": "double", "maximum": 1.5}, {"type": "number", "maximum": 1.5}),
    ({"type": ["integer", "number"]}, "number"),
    ({"allOf": [{"type": "number"}, INTEGER]}, "long"),
    ({"type": "string", "format": "date"}, "date"),
    ({"type": ["null", "string"], "format": "date-time"}, "date-time"),
    ({"format": "email"}, {"type": "string", "format": "email"}),
    ({"anyOf": [{"maxLength": 5}, NULL], "default": None}, {"type": "string", "maxLength": 5}),
    (
        {"maxLength": 9, "allOf": [{"maxLength": 5, "pattern": "^a"}]},
        {"type": "string", "pattern": "^a", "maxLength": 5},
    ),
    ({"enum": ["010", "no", None], "default": "no"}, {"type": "string", "enum": ["010", "no"], "default": "no"}),
    ({"const": "a"}, {"type": "string", "enum": ["a"]}),
    ({"oneOf": [{"const": "a", "title": "A"}, {"const": "b"}]}, {"type": "string", "enum": {"a": "A", "b": "b"}}),
    ({"type": "boolean", "deprecated": True, "x-own": 1, "examples": [True]}, {"type": "boolean", "deprecated": True}),
    ({"items": STRING, "minItems": 1}, {"type": "array", "minItems": 1, "items": "string"}),
    ({"type": "object", "additionalProperties": INTEGER}, {"type": "map", "values": "long"}),
    ({"$ref": f"{NS}/xdm/common/address"}, {"ref": f"{NS}/xdm/common/address"}),
    ({"type": "string", "required": True}, {"type": "string", "required": True}),
]

MARKED = [
    ({}, "string", "allows any value"),
    (True, "string", "allows any value"),
    ({"type": "object"}, {"type": "map", "values": "string"}, "allows any value"),
    ({"type": "array"}, {"type": "array", "items": "string"}, "allows any value"),
    ({"type": ["string", "integer"]}, "string", "has string and long"),
    ({"anyOf": [STRING, {"items": STRING}]}, {"type": "array", "items": "string"}, "has string and array"),
    ({"anyOf": [{"enum": ["a"]}, STRING]}, {"type": "string", "suggestions": {"a": "a"}}, "alternatives"),
    ({"type": "integer", "minimum": 0, "exclusiveMaximum": 10}, {"type": "byte", "minimum": 0, "maximum": 9}, "byte"),
    ({"type": "integer", "maximum": 2**63}, "long", "a maximum beyond"),
    ({"type": "integer", "minimum": -(2**40), "maximum": 0}, {"type": "long", "minimum": -(2**40)}, "make it an int"),
    ({"type": "number", "exclusiveMinimum": 0}, {"type": "number", "minimum": 0}, "itself is excluded"),
    ({"type": "number", "multipleOf": 5, "maximun": 1}, "number", "multipleOf, maximun"),
    ({"enum": [1, 2]}, "long", "for strings only"),
    ({"type": "number", "enum": [1, 2]}, "number", "for strings only"),
    ({"type": "string", "format": "uuid"}, "string", "format uuid"),
    ({"format": "uri", "maxLength": 9}, {"type": "string", "format": "uri"}, "maxLength"),
    ({"type": "integer", "default": "none"}, "long", "default"),
    ({"prefixItems": [INTEGER, {"type": "number"}]}, {"type": "array", "items": "number"}, "each position"),
    ({"items": [STRING], "additionalItems": False}, {"type": "array", "items": "string"}, "each position"),
    ({"patternProperties": {"^a": STRING}}, {"type": "map", "values": "string"}, "pattern of its keys"),
    (
        {"additionalProperties": {"type": "boolean"}},
        {"type": "array", "items": {"type": "object", "fields": {"key": "string", "value": "boolean"}}},
        "list of its entries",
    ),
    (record(b=STRING) | {"additionalProperties": STRING}, {"type": "object", "fields": {"b": "string"}}, "keys other"),
]


@pytest.mark.parametrize(("schema", "field"), EXACT)
def test_what_xdm_has_comes_through_without_a_comment(workspace, schema, field):
    done = imported(workspace, record(a=schema))

    assert (done.fields, done.comments) == ({"a": field}, "")


@pytest.mark.parametrize(("schema", "field", "comment"), MARKED)
def test_what_xdm_lacks_is_marked_and_listed(workspace, schema, field, comment):
    done = imported(workspace, record(a=schema))

    assert done.fields == {"a": field}
    assert comment in done.comments
    assert done.note("_tenant.a")


def test_all_of_those_apply_without_a_warning(workspace):
    imported(workspace, record(**{f"f{number}": case[0] for number, case in enumerate(EXACT + MARKED)}))

    assert_applies_cleanly(workspace)


def test_a_field_that_may_be_null_is_not_required(workspace):
    nullable = {"b": {"type": ["string", "null"]}, "c": STRING | {"nullable": True}, "d": {"oneOf": [NULL, STRING]}}

    done = imported(workspace, record(a=STRING, **nullable) | {"required": ["a", "b", "c", "d", "e"]})

    assert done.fields == {"a": {"type": "string", "required": True}, "b": "string", "c": "string", "d": "string"}
    assert done.note("may be null").endswith("_tenant.b, _tenant.c, _tenant.d")
    assert "required e" in done.comments


def test_all_of_adds_up_and_conditional_fields_are_optional(workspace):
    schema = {
        "allOf": [{"$ref": "#/definitions/Base"}, record(id={"maxLength": 3}, inner={"$ref": "#/definitions/Base"})],
        "if": record(id={"const": "a"}),
        "then": record(extra=INTEGER) | {"required": ["extra"]},
        "definitions": {"Base": record(id=STRING) | {"required": ["id"]}},
    }

    done = imported(workspace, schema)

    assert done.fields == {
        "id": {"type": "string", "required": True, "maxLength": 3},
        "inner": {"type": "object", "fields": {"id": {"type": "string", "required": True}}},
        "extra": "long",
    }
    assert "not carried over: if, then" in done.comments


@pytest.mark.parametrize(
    ("reference", "more"),
    [
        ("#/$defs/a~1b%20c", {"$defs": {"a/b c": INTEGER}}),
        ("#/$defs/list/anyOf/0", {"$defs": {"list": {"anyOf": [INTEGER]}}}),
        ("#count", {"$id": "urn:example:a", "$defs": {"a": INTEGER | {"$anchor": "count"}}}),
        ("#count", {"definitions": {"a": INTEGER | {"id": "#count"}}}),
        ("b.json", {"$id": "https://example.com/a.json", "$defs": {"b": INTEGER | {"$id": "b.json"}}}),
        ("https://example.com/a#/$defs/b", {"$id": "https://example.com/a#", "$defs": {"b": INTEGER}}),
    ],
)
def test_each_kind_of_local_reference_is_followed(workspace, reference, more):
    assert imported(workspace, record(a={"$ref": reference}) | more).fields == {"a": "long"}


def test_recursion_is_left_out_and_named(workspace):
    node = record(name=STRING, children={"items": ref("Node")}, next={"anyOf": [ref("Node"), NULL]})

    done = imported(workspace, record(tree=ref("Node"), again={"$ref": "#"}) | {"$defs": {"Node": node}})

    assert done.fields == {"tree": {"type": "object", "fields": {"name": "string"}}}
    assert done.note("another of its kind").endswith("_tenant.tree.children, _tenant.tree.next, _tenant.again")
    assert '"again" is left out' in done.comments


class Tier(enum.StrEnum):
    gold = "gold"


class Address(pydantic.BaseModel):
    """Where letters go."""

    street: str


class Cat(pydantic.BaseModel):
    kind: Literal["cat"]
    lives: int


class Dog(pydantic.BaseModel):
    kind: Literal["dog"]


class Customer(pydantic.BaseModel):
    tier: Tier = Tier.gold
    born: datetime.date | None
    home: Address
    earlier: list[Address] = []
    pet: Annotated[Cat | Dog, pydantic.Field(discriminator="kind")]
    extra: dict[str, Any] = {}


def test_a_pydantic_model_shares_its_repeated_parts_as_data_types(workspace):
    done = imported(workspace, Customer.model_json_schema(), title=None)

    fields = done.definition(name="customer-fields")["fields"]
    assert fields["tier"] == {"type": "string", "enum": ["gold"], "default": "gold"}
    assert fields["born"] == {"type": "date", "title": "Born"}
    assert (fields["home"], fields["earlier"]["items"]) == ({"ref": "Address", "required": True}, {"ref": "Address"})
    assert fields["pet"]["fields"] == {
        "kind": {"type": "string", "title": "Kind", "required": True, "enum": ["cat", "dog"]},
        "lives": {"type": "long", "title": "Lives"},
    }
    assert done.definition("datatypes", "address")["description"] == "Where letters go."
    assert_applies_cleanly(workspace)


def test_title_chooses_among_the_schemas_of_an_openapi_description(workspace):
    (workspace.root / "api.yaml").write_text(
        "openapi: 3.0.3\ncomponents:\n  schemas:\n"
        "    Pet: {properties: {age: {type: integer, minimum: 1, nullable: true}}, required: [age]}\n"
        "    Shop: {properties: {name: {type: string}}}\n"
    )

    refused = workspace.run("import", "api.yaml", "--as", "json-schema")
    done = workspace.run("import", "api.yaml", "--as", "json-schema", "--title", "Pet")

    assert (refused.exit_code, done.exit_code) == (1, 0)
    assert '--title "Pet"' in refused.stderr
    assert "  age: {type: long, minimum: 1}\n" in (workspace.root / "schemas/fieldgroups/pet.yaml").read_text()


@pytest.mark.parametrize(
    "schema",
    [
        {"$defs": {"Line": record(n=INTEGER), "Order": record(line=ref("Line"))}},
        {"type": "array", "items": ref("Order"), "$defs": {"Order": record(line=record(n=INTEGER))}},
    ],
)
def test_the_record_may_be_the_outermost_definition_or_an_item(workspace, schema):
    done = imported(workspace, schema, title=None)

    assert done.definition(name="order-fields")["fields"] == {"line": {"type": "object", "fields": {"n": "long"}}}


def test_every_fault_is_reported_with_its_line_and_nothing_is_written(workspace):
    faults = {"a": {"$ref": "https://example.com/a"}, "b": ref("b"), "c": {"type": "int"}, "d": "string"}

    with pytest.raises(InvalidFilesError) as raised:
        imported(workspace, record(**faults, e={"minimum": "1"}))

    assert [(problem.position.line, problem.message) for problem in raised.value.problems] == [
        (5, "https://example.com/a is outside this file, and is never fetched"),
        (8, "#/$defs/b points at nothing in this file"),
        (11, "`type` has a value that it cannot have"),
        (13, "d is not a schema"),
        (15, "`minimum` has a value that it cannot have"),
    ]
    assert written_files(workspace) == []


def chain(length, *names):
    definitions = {str(number): record(**dict.fromkeys(names, ref(number + 1))) for number in range(length)}
    return ref(0) | {"$defs": definitions | {str(length): STRING}}


@pytest.mark.parametrize(
    ("schema", "message"),
    [
        ([record(a=STRING)], "not a JSON Schema"),
        ({"name": "Ada"}, "names no fields"),
        ({"$ref": "#"}, "names no fields"),
        (record(_id=STRING), "no field is left"),
        (chain(41, "a"), "40 levels"),
        (chain(30, "a", "b"), "more than 1,000 fields"),
    ],
)
def test_a_schema_that_gives_no_definition_is_refused(workspace, monkeypatch, schema, message):
    monkeypatch.setattr(reader, "MAX_FIELDS", 1000)

    with pytest.raises(InvalidFilesError, match=message):
        imported(workspace, schema)


def test_the_deepest_schema_can_be_read_back(workspace):
    imported(workspace, chain(40, "a"))

    assert validate(schemasync.load(workspace.root)).errors == []


def test_adobes_fields_keep_their_rules(workspace):
    schema = record(_acme=record(a=STRING), personID={"maxLength": 3}, person=record(name=STRING))

    done = imported(workspace, schema | {"required": ["person", "_acme"]}, class_name="profile")

    assert (done.schema["class"], done.schema["required"]) == (PROFILE, ["_tenant", "person"])
    assert done.note("keep their own rules").endswith(": personID")


def test_our_own_export_comes_back_as_the_same_json_schema(workspace, shared_data):
    workspace.copy_example()
    workspace.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")

    def exported(title):
        out = workspace.root / "out.json"
        export(schemasync.load(workspace.root), f"schema/{title}", format="json-schema", out=out, tenant="acme")
        return json.loads(out.read_text())

    before = exported("Purchases")
    imported(workspace, before)

    assert exported("Things Schema") == before | {"title": "Things Schema"}


KEYWORDS = "type properties items anyOf allOf oneOf not then enum const default required minimum exclusiveMaximum"
KEYWORDS += " additionalProperties patternProperties prefixItems dependencies $ref $id format title maxLength a _tenant"
WORDS = ["string", "integer", "object", "array", "null", "#", "#/properties/a", "date", "uri", "", "http://[", "a"]
anything = st.recursive(
    st.sampled_from([None, True, False, 0, -1, 1.5, 1e300, STRING, INTEGER, NULL, *WORDS]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(KEYWORDS.split()), inner, max_size=3),
    max_leaves=8,
)


@settings(derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck))
@given(anything)
def test_any_json_gives_valid_definitions_or_a_message(tmp_path, schema):
    path = tmp_path / "any.json"
    path.write_text(json.dumps(record(a=schema, b=STRING)))
    try:
        draft = read_json_schema(path, Request())
    except InvalidFilesError as error:
        assert all(problem.position and problem.hint for problem in error.problems)
    else:
        findings = static_findings(draft.resources, OfflineFacts(None), ())
        assert [finding for finding in findings if finding.level != "warning"] == []
