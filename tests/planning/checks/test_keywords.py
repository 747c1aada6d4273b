"""Native fields that fuzzing showed the registry to refuse. The plan must refuse them first, or warn."""

import json

import pytest

from schemasync import ApplyError, InvalidFilesError
from tests.acceptance.definitions import members, write
from tests.support import NS


@pytest.mark.parametrize(
    ("field", "flaw"),
    [
        ({"title": "A"}, "has no type"),
        ({"type": "int"}, 'has the type "int", which XDM lacks'),
        ({"type": ["string", "null"]}, "which XDM lacks"),
        ({"type": "integer", "minimum": "-5"}, 'has minimum: "-5"'),
        ({"type": "string", "minLength": 1.5}, "has minLength: 1.5"),
        ({"type": "string", "title": 7}, "has title: 7"),
        ({"type": "string", "enum": "a"}, 'has enum: "a"'),
        ({"type": "array", "items": "string"}, 'has items: "string"'),
    ],
)
def test_a_malformed_field_is_refused_while_planning(workspace, field, flaw):
    workspace.write(json.dumps({"title": "T", "type": "object", "properties": {"a": field}}, indent=1), "t.json")

    with pytest.raises(InvalidFilesError) as refusal:
        workspace.plan()

    (problem,) = refusal.value.problems
    assert (str(problem.position), flaw in problem.message) == ("schemas/t.json:5", True)


@pytest.mark.parametrize(
    ("field", "flaw"),
    [
        ({"type": "integer", "enum": [1]}, "an enum that is not of strings"),
        ({"type": "object", "allOf": [{"$ref": f"{NS}/org/datatypes/1"}]}, "names a tenant's $id inside allOf"),
    ],
)
def test_a_doubtful_field_is_a_warning_and_its_refusal_leaves_nothing_behind(workspace, field, flaw):
    workspace.write(json.dumps({"title": "T", "type": "object", "properties": {"a": field}}, indent=1), "t.json")

    (note,) = workspace.plan().notes
    assert (note.warning, note.file, note.line, flaw in note.message) == (True, "schemas/t.json", 5, True)

    with pytest.raises(ApplyError, match="HTTP 40"):
        workspace.apply()
    assert workspace.listing("datatypes") == []


@pytest.mark.parametrize(
    ("live", "edited", "flaw"),
    [
        ({}, {"enum": 5, "meta:enum": {"a": "A"}}, "has enum: 5"),
        ({}, {"enum": ["a"], "meta:enum": ["A"]}, 'has meta:enum: ["A"]'),
        ({"enum": ["a", "b"], "meta:enum": {"a": "A", "b": "B"}}, {"enum": ["a"], "meta:enum": "A"}, 'meta:enum: "A"'),
    ],
)
def test_a_malformed_enum_is_reported_when_it_is_also_a_blocked_change(workspace, live, edited, flaw):
    def define(keywords):
        fields = {"tier": {"type": "string", "extra": keywords}}
        write(workspace, {"kind": "fieldgroup", "title": "Loyalty", "fields": fields}, members())

    define(live)
    workspace.apply()
    workspace.ingest("Members")
    define(edited)

    plan = workspace.plan()

    assert plan.blocked
    assert any(flaw in note.message for note in plan.notes)
