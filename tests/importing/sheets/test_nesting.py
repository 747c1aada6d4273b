"""Where a field belongs, in sheets that do not give its full path."""

import pytest
from openpyxl.styles import Font

from tests.importing.sheets.support import definitions, errors, fields, notes, rows_of, save_workbook

NESTED = "Path,Type\nclub.home.city,string\nclub.points,int\nage,int"


@pytest.mark.parametrize(
    "sheet",
    [
        "Level 1,Level 2,Level 3,Type\nclub,home,city,string\n,points,,int\nage,,,int",
        "Parent,Field,Type\n,club,object\nclub,home,object\nhome,city,string\nclub,points,int\n,age,int",
        "Object,Field,Type\nclub.home,city,string\nclub,points,int\nroot,age,int",
    ],
)
def test_levels_and_parents_give_the_same_fields_as_paths(sheet):
    assert fields(sheet) == fields(NESTED)


def test_a_gap_in_the_levels_is_an_error():
    [message] = errors("Level 1,Level 2,Level 3,Type\na,b,c,int\nd,,e,int")
    assert message == "row 3, column A (Level 1): a level of this path is empty"


def test_an_empty_parent_that_may_be_a_merged_cell_is_asked_about():
    [message] = errors("Parent,Field,Type\nclub,a,int\n,b,int")
    assert message == "row 3, column A (Parent): the empty cell may mean club, as above, or no parent"


@pytest.mark.parametrize("type_name", ["object", "array of object"])
def test_indented_fields_are_not_put_beside_their_object(type_name):
    [message] = errors(f"Field,Type\nclub,{type_name}\n  points,int")
    assert message.startswith("row 2, column A (Field): this object has no fields")


def test_an_array_of_objects_with_fields_gets_no_note():
    assert "no fields" not in notes("Path,Type\norders,array of object\norders.id,string")


def test_an_everyday_name_is_standard_only_beside_a_standard_path(any_library):
    sheet = "Field,Type\nloyalty.points,int"
    assert list(definitions(sheet, title="Club", library=any_library)) == ["Club"]
    assert "rows 2, 3: the path is a common standard one" in notes(f"{sheet}\nperson.gender,", library=any_library)


def test_a_row_that_is_struck_through_is_skipped():
    def strike(book):
        book["Fields"]["A2"].font = Font(strike=True)

    workbook = save_workbook({"Fields": rows_of("Field,Type\nold,int\nnew,int")}, strike)
    assert fields(workbook) == {"new": "int"}
    assert 'sheet "Fields", row 2: the path is struck through' in notes(workbook)
