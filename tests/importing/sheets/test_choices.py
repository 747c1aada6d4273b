"""What people write where a field's values belong."""

import pytest

from tests.importing.sheets.support import draft_of, errors, fields, notes, save_rows


def sheet(cell, header="Allowed values", type_name="string"):
    return save_rows([["Field", "Type", header], ["a", type_name, cell]])


def attributes(source):
    [group] = draft_of(source).resources.values()
    return group.root.find(("_tenant", "a")).attributes


@pytest.mark.parametrize("header", ["Allowed values", "Values"])
@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("bronze, silver, gold", {"enum": ["bronze", "silver", "gold"]}),
        ("a / b", {"enum": ["a", "b"]}),
        ("- a\n- b", {"enum": ["a", "b"]}),
        ('"Y/N"', {"enum": ["Y/N"]}),
        ('few, "5 or more"', {"enum": ["few", "5 or more"]}),
        ("1 - 5, 6 - 9", {"enum": ["1 - 5", "6 - 9"]}),
        ("A - Active, I - Idle", {"enum": ["A", "I"], "meta:enum": {"A": "Active", "I": "Idle"}}),
        ("a, b, etc.", {"meta:enum": {"a": "a", "b": "b"}}),
        ("e.g. a, b", {"meta:enum": {"a": "a", "b": "b"}}),
        ("...", {}),
        ("Any text", {}),
    ],
)
def test_only_a_complete_list_is_an_enum(header, cell, expected):
    assert attributes(sheet(cell, header)) == expected


@pytest.mark.parametrize("cell", ["ann@example.com", "The code of the member's country, in capitals"])
def test_a_column_headed_values_may_hold_other_things(cell):
    assert attributes(sheet(cell, "Values")) == {}
    assert "is not a list" in notes(sheet(cell, "Values"))


@pytest.mark.parametrize("cell", ["Y/N", "red, green or blue", "a, b, or c"])
def test_a_doubtful_separator_is_asked_about(cell):
    [message] = errors(sheet(cell))
    assert message.startswith("row 2, column C")
    assert message.endswith("may be one value or several")


def test_a_range_gives_bounds_and_a_date_format_nothing():
    assert attributes(sheet("0-100", type_name="number")) == {"minimum": 0, "maximum": 100}
    assert attributes(sheet("YYYY-MM-DD", type_name="date")) == {}


def test_the_values_may_stand_beside_a_yes():
    assert attributes(save_rows([["Field", "Type", "Enum", "Values"], ["a", "string", "Y", "x, z"]])) == {
        "enum": ["x", "z"]
    }


@pytest.mark.parametrize("start", [",", "tier,string"])
def test_each_value_may_have_a_row(start):
    found = fields(f"Field,Type,Enum\ntier,string,gold\n{start},silver\nb,int,")
    assert found == {"tier": {"type": "string", "enum": ["gold", "silver"]}, "b": "int"}
