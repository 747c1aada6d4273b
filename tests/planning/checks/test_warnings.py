"""What is doubtful warns, and stops only a strict run."""

import json

import pytest

from schemasync import InvalidFilesError
from tests.acceptance.definitions import custom_class, datatype, deploy, group, members, primary, table, write
from tests.planning.live_documents import STRING, settle

WARNED = {
    "a digit first": ([group("Loyalty", "24hPass: boolean")], "may refuse"),
    "a digit first in a data type": ([datatype("Pass", "24h: boolean")], "may refuse"),
    "a date that is none": ([group("Loyalty", "since: {type: date, default: '2031-02-30'}")], "not a valid date"),
    "a bound that changes the type": ([group("Loyalty", "debt: {type: long, maximum: 0}")], "store it as int"),
    "a bound on items": ([group("Loyalty", "debts: {items: {type: long, maximum: 9}}")], "store it as int"),
    "a bound on a required field": (
        [group("Loyalty", "debt: {type: long, maximum: 0, required: true}")],
        "store it as int",
    ),
    "a map in a table": ([table("fares", "zones: {values: int}")], "in a relational schema"),
    "a data type in a table": (
        [datatype("Zone", "n: int"), table("fares", "zone: {ref: Zone}")],
        "in a relational schema",
    ),
    "a link from the primary identity": (
        [group("Loyalty", "id: string"), members(identities=primary("id"), relationships="{_tenant.id: Members}")],
        "own primary identity",
    ),
    "a required field that is deprecated": (
        [group("Loyalty", "id: {type: string, required: true, deprecated: true}")],
        "both required and deprecated",
    ),
    "a deprecated parent of a key": (
        [group("Loyalty", "card: {fields: {id: string}, deprecated: true}"), members(identities=primary("card.id"))],
        "inside a deprecated field",
    ),
}


@pytest.mark.parametrize(("model", "message"), WARNED.values(), ids=WARNED)
def test_a_warning_stops_only_a_strict_run_and_is_not_repeated(served, model, message):
    write(served, *model)

    for command in ("validate", "plan"):
        lenient, strict = served.run(command), served.run(command, "--strict")
        assert (lenient.exit_code, strict.exit_code) == (0, 1), lenient.output
        assert lenient.output.count(message) == 1, lenient.output
        assert message in strict.output

    settle(served)
    assert served.run("plan", "--strict").exit_code == 0


def test_a_strict_run_passes_without_warnings(served):
    write(served, group("Loyalty", "id: string"), members(identities=primary("id")))

    assert [served.run(command, "--strict").exit_code for command in ("validate", "plan")] == [0, 0]


def test_a_strict_plan_fails_on_a_verdict_that_warns(served):
    deploy(served, group("Loyalty", "id: string"), members())
    served.ingest("Members")
    write(served, group("Loyalty", "id: string"), members(identities=primary("id")))

    assert [served.run("plan", *flags).exit_code for flags in ([], ["--strict"])] == [0, 1]


@pytest.mark.parametrize(
    ("field", "default", "misfit"),
    [
        ({"type": "integer"}, "3", "not a valid int"),
        ({"type": "integer"}, 1.5, "not a valid int"),
        ({"type": "integer"}, True, "not a valid int"),
        ({"type": "integer"}, 2**31, "outside its bounds"),
        ({"type": "number", "minimum": 1}, 0.5, "outside its bounds"),
        ({"type": "boolean"}, "false", "not a valid boolean"),
        (STRING, 7, "not a valid string"),
        (STRING | {"format": "date-time"}, "2031-01-02", "not a valid date-time"),
        (STRING | {"minLength": 1}, "", "too short"),
        (STRING | {"pattern": "^[A-Z]+$"}, "low", "does not match"),
        ({"type": "array", "items": STRING}, "a", "not a valid array"),
        ({"type": "array", "items": STRING}, ["a", 1], "item"),
        ({"type": "array", "items": STRING | {"enum": ["a"]}}, ["b"], "item"),
        ({"type": "array", "items": STRING}, ["a"], None),
        ({"type": "integer"}, 3.0, None),
        (STRING | {"format": "date-time"}, "2031-01-02T03:04:05.678+01:00", None),
    ],
)
def test_a_default_must_fit_its_field_in_native_xdm(workspace, field, default, misfit):
    body = {"title": "T", "type": "object", "properties": {"a": field | {"default": default}}}
    workspace.write(json.dumps(body), "t.json")

    assert [misfit in note.message for note in workspace.plan().notes] == ([True] if misfit else [])


@pytest.mark.parametrize(
    ("live", "new", "warns"),
    [
        ("{ref: Name}", "string", True),
        ("string", "{ref: Name}", True),
        ("{ref: Name}", "{fields: {given: int}}", True),
        ("{items: {ref: Name}}", "{items: string}", True),
        ("{ref: Title}", "{fields: {name: {fields: {given: int}}}}", True),
        ("{ref: Name}", "{fields: {given: string}}", False),
    ],
)
def test_a_path_with_another_type_in_another_class_warns(workspace, live, new, warns):
    model = [datatype("Name", "given: string"), datatype("Title", "name: {ref: Name}"), group("Loyalty", f"x: {live}")]
    deploy(workspace, *model, members())
    write(workspace, *model, members(), custom_class("Depot", f"x: {new}"))

    assert ["may refuse" in note.hint for note in workspace.plan().notes] == ([True] if warns else [])


def test_five_missing_namespaces_are_one_error(workspace):
    names = ["busPass", "tramPass", "railPass", "ferryPass", "bikePass"]
    identities = {f"_tenant.{name}": name for name in names}
    write(workspace, group("Loyalty", ", ".join(f"{name}: string" for name in names)), members(identities=identities))

    with pytest.raises(InvalidFilesError) as refusal:
        workspace.plan()

    (problem,) = refusal.value.problems
    assert all(name in problem.message for name in names)


def test_a_data_type_that_gains_a_field_of_another_type_than_elsewhere_warns(workspace):
    workspace.write(
        """
        kind: datatype
        title: Berth
        fields: {number: int}
        ---
        kind: fieldgroup
        title: Mooring
        fields: {berth: {ref: Berth}}
        ---
        kind: fieldgroup
        title: Visit
        fields: {berth: {type: object, fields: {side: string}}}
        """
    )
    workspace.apply()
    workspace.edit("{number: int}", "{number: int, side: boolean}")
    assert [note.message for note in workspace.plan().notes] == ['Berth: side is boolean here and string in "Visit"']


def test_a_title_that_only_looks_the_same_is_spelled_out(workspace):
    workspace.write(
        "kind: datatype\ntitle: Home port\nfields: {a: string}\n---\n"
        "kind: datatype\ntitle: Boat\nfields: {home: {ref: Home\u00a0port}}\n"
    )
    assert "'Home port', not 'Home\\xa0port'" in workspace.run("validate").output
