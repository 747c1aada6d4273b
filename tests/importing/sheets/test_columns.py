"""Headers that are known in part, that mislead, or that are not known but may matter."""

import pytest

from tests.importing.sheets.support import definitions, draft_of, errors, fields, notes


def meaning(header, cell):
    return draft_of(f'Field,Type,{header}\na,string,"{cell}"').columns[2].meaning


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Values", "a, b", "enum"),
        ("Options", "a, b", "enum"),
        ("Allowed values / Enum", "a, b", "enum"),
        ("Description / Notes", "text", "description"),
        ("Required field", "Y", "required"),
        ("Label", "C2, I1", "labels"),
        ("Label", "Level", "title"),
        ("Classification", "Custom", "custom or standard"),
        ("Classification", "PII", None),
        ("Values (examples)", "a, b", None),
        ("Sample values", "a, b", None),
        ("Min/Max", "5", None),
        ("Default / Example", "a", None),
        ("Primary/Foreign key", "Y", None),
    ],
)
def test_a_header_is_judged_with_its_cells(header, cell, expected):
    assert meaning(header, cell) == expected


@pytest.mark.parametrize("header", ["Constraints", "Status", "PK", "Entity"])
def test_an_ignored_column_that_may_matter_gets_a_note(header):
    assert f"row 1, column C ({header}): this column was ignored" in notes(f"Field,Type,{header}\na,string,x")
    assert "ignored" not in notes(f"Field,Type,{header}\na,string,")


def test_nullable_is_the_opposite_of_required():
    found = fields("Field,Type,Nullable\na,int,No\nb,int,Yes\nc,int,\nd,int,NOT NULL")
    required = {"type": "int", "required": True}
    assert found == {"a": required, "b": "int", "c": "int", "d": required}


def test_a_row_that_is_out_of_scope_is_skipped():
    assert list(fields("Field,Type,In scope\na,int,No\nb,int,Yes\nc,int,")) == ["b", "c"]


def test_a_length_limits_only_a_string():
    found = fields("Field,Type,Length\na,timestamp,8\nb,string,MAX\nc,string,8")
    assert found == {"a": "date-time", "b": "string", "c": {"type": "string", "maxLength": 8}}


def test_names_beside_the_paths_of_their_parents_are_not_lost():
    sheet = "Field name,Path,Type\na,_acme.club,int\nb,_acme.club,int"
    assert errors(sheet) == ["row 1, column A (Field name): these names are not part of the paths in column B"]
    assert fields(sheet.replace("Path", "Parent"))["club"]["fields"] == {"a": "int", "b": "int"}
    assert fields(sheet.replace("Field name", "Source field")) == {"club": "int"}


def test_half_a_header_is_pointed_at():
    [message] = errors("My fields\nField,Kind\na,int")
    assert message.startswith("row 2, column A: this heads the fields' paths")


def test_the_key_in_primary_key_is_no_namespace():
    schema = definitions("Path,Type,Identity\n_acme.email,string,Primary Key")["Members"]
    assert schema["identities"] == {"_tenant.email": {"namespace": "Email", "primary": True}}
    assert "does not say which identity" in errors("Path,Type,Identity\n_acme.a,string,PII")[0]


def test_a_title_that_no_row_needs_gets_a_note():
    def notes_with_title(text):
        return [note.message for note in draft_of(text, title="Club").notes]

    assert "--title was not needed" in notes_with_title("Field,Type,Field group\n_acme.a,string,Cards")
    assert "--title was not needed" not in notes_with_title("Field,Type\n_acme.a,string")
