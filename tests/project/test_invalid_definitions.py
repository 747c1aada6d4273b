"""Each problem names its file and line, and the next step."""

import json

import pytest

from tests.support import NS, PROFILE

GROUP = "kind: fieldgroup\ntitle: G\n"
SCHEMA = f"kind: schema\ntitle: S\nclass: {PROFILE}\n"


@pytest.mark.parametrize(
    ("text", "line", "what", "next_step"),
    [
        ("kind: mixin\ntitle: G", 1, 'no kind "mixin"', "`fieldgroup`"),
        ("kind: fieldgroup", 1, "has no `title`", "Add `title:`"),
        ("kind: fieldgroup\ntitle:", 2, "title is empty", "Fill it in"),
        (GROUP + "feilds: {}", 3, "unknown key `feilds`", "`fields`"),
        (GROUP + "format: 2", 3, "format 2 is newer", "Upgrade"),
        pytest.param(GROUP + f"format: '{'9' * 5000}'", 3, "99 is newer", "Upgrade", id="endless format"),
        (GROUP + "fields:\n  a: integer", 4, '"integer" is not allowed', "`int`"),
        (GROUP + "fields:\n  a:\n    type: string\n    maxlength: 3", 6, "unknown key `maxlength`", "`maxLength`"),
        (GROUP + "fields:\n  fields:\n    fields:\n      b: {typ: int}", 6, "unknown key `typ`", "`type`"),
        (GROUP + "fields:\n  a: {type: string, maxLength: many}", 4, '"many"', "whole number"),
        (GROUP + "fields:\n  a:", 4, "fields.a is empty", "Give a type"),
        (GROUP + "fields:\n  a: Money", 4, '"Money" is not allowed', "{ref: Money}"),
        (GROUP + "fields:\n  a: string[]", 4, "is not allowed", "type: array"),
        (GROUP + "fields:\n  a: [string]", 4, "is a list", "type: array"),
        (GROUP + "fields:\n  a:\n    street: string", 5, "unknown key `street`", "under `fields:`"),
        (GROUP + "fields:\n  a: {type: int, title: Name, as printed}", 4, "unknown key `as printed`", "in quotes"),
        (GROUP + "fields:\n  a: {type: byte, maximum: 1000}", 4, "do not fit a byte", "`type: short`"),
        (GROUP + "fields:\n  a: {type: int, maximum: 9999999999}", 4, "do not fit an int", "`type: long`"),
        (SCHEMA + "fields: {a: int}", 4, "unknown key `fields`", "in a field group"),
        (GROUP + "fields:\n  a: {title: A}", 4, "a has no type", "Add `type:`"),
        (GROUP + "fields:\n  a: {type: int, enum: [1]}", 4, "`enum` does not apply", "Remove"),
        (GROUP + "fields:\n  a: {type: int, default: x}", 4, "is not a valid int", "field's type"),
        (GROUP + "fields:\n  a: {type: string, enum: []}", 4, "enum of a is empty", "List"),
        (GROUP + "fields:\n  a: array", 4, "does not say what it holds", "`items:`"),
        (GROUP + "fields:\n  a b: string", 4, "not a valid name", "Start with a letter"),
        (GROUP + "fields:\n  id: string\n  ID: string", 5, "only in letter case", "Rename"),
        (GROUP + "fields:\n  _tenant: {fields: {a: int}}", 4, "already sit under _tenant", "root_fields"),
        (GROUP + "fields: [a, b]", 3, "fields is a list", "a mapping"),
        (GROUP + "---\nkind: fieldgroup\ntitle: G", 5, "also used at schemas/model.yaml:2", "title of its own"),
        (GROUP + "---\nkind: fieldgroup\ntitle: g", 5, "letter case or spaces", "Retitle"),
        (GROUP + "---\nkind: fieldgroup\ntitle: D\nprevious_titles: [G]", 5, "previous title", "Apply the retitle"),
        (SCHEMA + "---\nkind: relational\ntitle: S", 6, "also used at schemas/model.yaml:2", "title of its own"),
        ("kind: schema\ntitle: S", 1, "has no `class`", "Add a class"),
        (SCHEMA + "identities:\n  a: {namspace: Email}", 5, "unknown key `namspace`", "`namespace`"),
        (SCHEMA + "identities:\n  _tenant.a: Email", 5, "points at no field", "describe"),
        (SCHEMA + "fieldgroups:\n  - D\n---\nkind: datatype\ntitle: D", 5, '"D" is a data type', "field group"),
        ("kind: datatype\ntitle: D\nfields:\n  again: {ref: D}", 4, 'cycle: "D" -> "D"', "Hold an id"),
        ("kind: mapper\ntitle: M", 1, "exactly one source", "Give one of"),
        ("title: G\nfields: {a: int}", 1, "neither a definition nor XDM", "Add `kind:`"),
        ("just some words", 1, "neither a definition nor XDM", "move it out"),
    ],
)
def test_a_definition_problem(workspace, text, line, what, next_step):
    workspace.write(text)
    result = workspace.run("validate")

    assert result.exit_code == 1
    head, hint = result.stderr.split(f"schemas/model.yaml:{line}: error: ")[-1].splitlines()[:2]
    assert (what in head, next_step in hint) == (True, True), result.stderr


@pytest.mark.parametrize(
    ("document", "what"),
    [
        ({"title": "T", "type": "object", "properties": {"a": "string"}}, "a field must be an object"),
        ({"title": "T", "meta:intendedToExtend": [], "allOf": [{"$ref": "#/definitions/x"}]}, "points at nothing"),
        ({"title": "T", "meta:intendedToExtend": [], "definitions": {"x": {}}}, "neither allOf nor properties"),
        ({"$id": f"{NS}/org/schemas/1", "title": "T", "properties": {"a": {"type": "string"}}}, "resolved"),
        ({"@type": "xdm:descriptorIdentity", "xdm:sourceSchema": f"{NS}/org/schemas/1"}, "which no file defines"),
        ({"name": "app", "version": "1.0.0"}, "neither a definition nor XDM"),
        (
            {
                "$schema": "http://json-schema.org/draft-07/schema#",
                "title": "T",
                "type": "object",
                "properties": {"a": {}},
            },
            "neither a definition nor XDM",
        ),
        (
            {
                "title": "T",
                "type": "object",
                "definitions": {"node": {"type": "object", "properties": {"next": {"$ref": "#/definitions/node"}}}},
                "allOf": [{"$ref": "#/definitions/node"}],
            },
            "part of a cycle",
        ),
    ],
)
def test_a_native_problem(workspace, document, what):
    workspace.write(json.dumps(document, indent=1), "native.json")
    result = workspace.run("validate")

    assert result.exit_code == 1
    assert result.stderr.startswith("schemas/native.json:")
    assert what in result.stderr
