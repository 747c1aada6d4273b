"""Sheets as people save them give the same result as a clean one."""

import pytest

from tests.importing.sheets.support import definitions, fields, notes, rows_of, save_rows, save_workbook

CLEAN = rows_of("""
    Field group,Path,Type,Title,Required,Identity,Enum,Minimum,Default
    Basics,_acme.crmId,string,"Clé, du café",yes,primary (CRMID),,,
    Basics,_acme.branch,string,Größe,no,,010|020,,010
    Scores,_acme.score,number,How likely,yes,,,0.5,
    Scores,_acme.tags,array of string,,no,,,,
    Demographic Details,person.name.firstName,string,,no,,,,
    Demographic Details,person.name.lastName,string,,no,,,,
""")
HEADER, *BODY = CLEAN


def changed(column, change):
    index = HEADER.index(column)
    return [HEADER] + [[*row[:index], change(row[index]), *row[index + 1 :]] for row in BODY]


def groups_named_once():
    seen = set()
    return changed("Field group", lambda name: "" if name in seen else seen.add(name) or name)


UNTIDY = {
    "a title above the header": [["Member fields, version 3"], [], ["Owner", "Ann"], *CLEAN],
    "empty rows": [HEADER, [], *BODY[:2], [""] * 9, [" "], *BODY[2:], []],
    "repeated rows": [*CLEAN, *BODY],
    "a repeated header": [*CLEAN[:3], HEADER, *CLEAN[3:]],
    "an empty first column": [["", *row] for row in CLEAN],
    "a remark below": [*CLEAN, ["", "Last checked in May"]],
    "the group named once": groups_named_once(),
    "upper-case headers": [[header.upper() for header in HEADER], *BODY],
    "upper-case types": changed("Type", str.upper),
    "stray spaces": [[f" {cell}\u00a0" for cell in row] for row in CLEAN],
    "no-break spaces": [[cell.replace(" ", "\u00a0") for cell in row] for row in CLEAN],
    "decimal commas": changed("Minimum", lambda cell: cell.replace(".", ",")),
    "full-width digits": changed("Minimum", lambda cell: cell.replace("5", "\uff15")),
    "dashes for nothing": changed("Enum", lambda cell: cell or "-"),
    **{
        f"{yes} for yes": changed("Required", {"yes": yes, "no": no}.get)
        for yes, no in [("Yes", "No"), ("Y", "N"), ("x", ""), ("TRUE", "FALSE"), ("1", "0"), ("Required", "Optional")]
    },
}


@pytest.fixture
def clean():
    found = definitions(save_rows(CLEAN))
    assert found["Basics"]["fields"]["branch"]["enum"] == ["010", "020"]
    assert found["Basics"]["fields"]["branch"]["default"] == "010"
    assert found["Scores"]["fields"]["score"]["minimum"] == 0.5
    return found


@pytest.mark.parametrize("name", UNTIDY)
def test_untidy_rows(clean, name):
    assert definitions(save_rows(UNTIDY[name])) == clean
    assert definitions(save_workbook({"Sheet1": UNTIDY[name]})) == clean


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_delimiters_and_encodings(clean, delimiter, encoding):
    assert definitions(save_rows(UNTIDY["decimal commas"], encoding=encoding, delimiter=delimiter)) == clean


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("cp1251", "Уровень участника программы лояльности"),
        ("cp1250", "Poziom członka programu lojalnościowego, który może się zmienić"),
        ("cp932", "会員プログラムのランクを表します"),
    ],
)
def test_other_code_pages_are_read_and_named(encoding, title):
    path = save_rows([["Path", "Type", "Title"], ["tier", "string", title]], encoding=encoding)

    assert fields(path)["tier"]["title"] == title
    assert "was read in the code page" in notes(path)


def test_merged_cells(clean):
    def merge(book):
        for cells in ("A2:A3", "A4:A5", "A6:A7"):
            book.active.merge_cells(cells)

    assert definitions(save_workbook({"Sheet1": CLEAN}, merge), title="Unused") == clean


def test_title_takes_the_rows_that_name_no_group():
    assert list(fields(save_rows(groups_named_once()))) == ["branch", "tags"]


def test_cells_that_a_workbook_stores_as_numbers_and_booleans(clean):
    def retype(book):
        sheet = book.active
        sheet["E2"], sheet["E3"], sheet["H4"], sheet["I3"] = True, False, 0.5, 10
        sheet["I3"].number_format = "000"

    assert definitions(save_workbook({"Sheet1": CLEAN}, retype)) == clean
