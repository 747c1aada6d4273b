"""What is ambiguous, damaged or too large is refused, and the message says where."""

import datetime
import zipfile
from pathlib import Path
from random import Random

import pytest

import schemasync
from schemasync.errors import InvalidFilesError
from schemasync.importing.sheets.grid import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from tests.importing.sheets.support import errors, fields, rows_of, save_rows, save_text, save_workbook

SMALL = rows_of("Path,Type,Enum\n_acme.a,string,")


def test_all_errors_come_at_once_and_nothing_is_written(workspace):
    rows = rows_of("""
        Path,Type,Required,Maximum,Identity
        _acme.a,strng,,,
        _acme.b,number,maybe,"1,500",
        _acme.c,string,,,Primary (Email)
        _acme.d,string,,,Primary (Phone)
        _acme.c,int,,,
        _acme.fine,int,,,
    """)
    path = save_workbook({"Fields": [["Our fields"], *rows]})

    assert sorted(errors(path)) == [
        'sheet "Fields", row 3, column B (Type): "strng" is not a known type',
        'sheet "Fields", row 4, column C (Required): "maybe" is neither yes nor no',
        'sheet "Fields", row 4, column D (Maximum): "1,500" could be thousands or a fraction',
        'sheet "Fields", row 6, column E (Identity): the primary identity is _tenant.c, in row 5',
        'sheet "Fields", row 7, column B (Type): _tenant.c is of type int here, but string in row 5',
    ]
    result = workspace.run("import", path.resolve())
    assert (result.exit_code, result.output.count("error:")) == (1, 5)
    assert not list((workspace.root / "schemas").iterdir())


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ("Path,Type\na,", "row 2, column B (Type): the custom field _tenant.a has no type"),
        ("Path,Type\n,int", "row 2, column A (Path): the row has a type, but no path"),
        ("Path,Type\nFirst name,string", 'row 2, column A (Path): "First name" is not a valid name'),
        ("Path,Type\na..b,string", "has an empty name in it"),
        ("Path,Type\na,array", "row 2, column B (Type): the array _tenant.a does not say what it holds"),
        (
            "Path,Type\na,string\na.b,int",
            "row 3, column B (Type): _tenant.a is of type object here, but string in row 2",
        ),
        ("Path,Type\nab,int\naB,int", "row 3, column A (Path): aB differs from ab in row 2 only in letter case"),
        ("Path,Type,Group\na,int,G\na,date,H", "row 3, column B (Type): _tenant.a is of type date here"),
        (
            "Path,Type\n_acme.a,int\n_acme.b,int\n_other.c,int",
            "row 4, column A (Path): the path has the tenant key _other",
        ),
        ("Path,Type,Required\na,int,yes\na,int,no", "row 3, column C (Required): row 2 says the opposite"),
        ("Path,Type,Enum\na,string,x|y\na,string,x|z", "row 3, column C (Enum): _tenant.a has another enum in row 2"),
        ("Path,Type,Min,Max\na,number,5,1", "row 2, column D (Max): 1 is below the lower limit, 5"),
        ("Path,Type,Length\na,string,2.5", 'row 2, column C (Length): "2.5" is not a count'),
        ("Path,Type,Default\na,date,01/02/2024", 'row 2, column C (Default): "01/02/2024" is not a date'),
        ("Path,Type,Identity\na,int,Email", "row 2, column B (Type): an identity must be a string"),
        ("Path,Type,Identity\na,string,Primary/Secondary", "does not say which identity this is"),
        ("Path,Type,Identity,Primary\na,string,no,yes", 'row 2, column D (Primary): this contradicts "no"'),
        ("Path,Type,Labels\na,string,secret", '"secret" is not a data usage label'),
        ("Path,Type,Labels\na{*},string,C1", "row 2, column C (Labels): a map's values cannot have labels"),
        ("Path,Type,$ref\na,object,Card", 'row 2, column C ($ref): there is no data type "Card"'),
        (
            "Path,Type,Custom\n_acme.a,int,yes\nperson.gender,string,yes",
            "is marked as custom, but person is a standard",
        ),
        ("Path,Type\n_acme.a,int\nworkEmail.address,string\nweb.webPageDetails,object", "this field is an event's"),
        ("Schema,Class,Path,Type\nS,Profile,a,int\nS,Event,b,int", "row 3, column B (Class): the schema's class is"),
        ("Path,Type,Type\na,int,date", "row 1, column C (Type): column B has this header too"),
        ("Path,Type\na,string,spilled", "row 2, column C: the row has more cells than the header"),
        ('Path,Type,Title\na,string,"open\nb,int,x\n', "row 2 has a quote that is not closed"),
        ("Path,Type,Title\na,string,#REF!", "row 2, column C (Title): the cell holds a formula's error"),
        ("Path,Type\n", "the table has no fields"),
        ("id,email\n1,a@example.com", "no header of a table of fields was found"),
    ],
)
def test_one_error_names_its_cause(sheet, expected):
    (message,) = errors(sheet)
    assert expected in message


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (datetime.date(2024, 1, 2), "stored as the date or time 2024-01-02"),
        (1.1, "stored as the number 1.1"),
        ("=A1", "a formula whose result was not saved"),
        ("#N/A", "a formula's error"),
    ],
)
def test_a_cell_whose_text_the_workbook_lost(value, expected):
    (message,) = errors(save_workbook({"S": [SMALL[0], ["_acme.a", "string", value]]}))
    assert message.startswith('sheet "S", row 2, column C (Enum): ')
    assert expected in message


def test_a_flood_of_errors_is_cut_short():
    found = errors("Path,Type\n" + "".join(f"f{number},nothing\n" for number in range(250)))
    assert (len(found), found[-1]) == (201, "there are 50 more errors from here on")


def test_a_file_beyond_the_limit():
    with Path("members.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    assert errors(Path("members.csv")) == ["the file is larger than the limit of 100 MiB"]
    assert "row 250001 is beyond the limit" in errors("Path,Type\n" + "a,int\n" * MAX_ROWS)[0]


def test_a_workbook_that_unpacks_to_too_much():
    path = save_workbook({"S": SMALL})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("pad", "w") as pad:
        for _ in range(MAX_UNPACKED_BYTES // 2**20):
            pad.write(bytes(2**20))

    assert errors(path) == ["the workbook unpacks to more than the limit of 256 MiB"]


def test_a_workbook_of_millions_of_empty_cells():
    path = save_workbook({"S": SMALL})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", b"<c/>" * (MAX_CELLS + 100))

    assert errors(path) == ["the workbook has more than 10,000,000 cells, counting empty ones"]


def test_a_workbook_with_a_cell_far_away():
    path = save_workbook({"S": SMALL}, lambda book: book.active.cell(1_048_576, 16_384, "x"))
    assert errors(path)[0].startswith('sheet "S", row 1048576, column XFD: this cell is beyond the limit')


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b'<dimension ref="A1:C2"', b'<dimension ref="A1:XFD1048576"'),
        (b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="D1:XFD1048576"/></mergeCells>'),
    ],
)
def test_a_range_that_is_only_claimed_does_no_harm(old, new):
    path = save_workbook({"S": SMALL})
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members["xl/worksheets/sheet1.xml"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))

    assert fields(path) == {"a": "string"}


def test_files_that_are_not_what_they_seem():
    path = save_workbook({"S": SMALL})
    path.write_bytes(path.read_bytes()[:900])
    assert errors(path) == ["the file is damaged, or is not an .xlsx workbook"]
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert errors(path) == ["the workbook has a password, or a format other than .xlsx"]
    assert errors(save_text("Path,Type\na,int"), sheet="S") == ["the file is text, which has no sheets"]


CELLS = {
    "Path": "a a.b a[].b a[] _acme _acme.a person.name person._acme.x productListItems.SKU all * timestamp [] /",
    "Type": "string string int object array map string[] date enum",
    "Field group": "G H class IdentityMap adobe:X",
    "Custom": "yes no",
    "Identity": "Primary Email no",
    "Enum": "a|b 1|2 yes [",
    "Default": "a 1 -",
    "Max": "1 300 1.5",
    "$ref": "T adobe:T https://ns.adobe.com/xdm/common/address",
    "Labels": "C1",
    "Schema": "S T",
    "Required": "yes no",
}


def test_any_mix_of_cells_is_imported_or_refused_at_a_row(workspace):
    random = Random(1)
    imported = 0
    for _ in range(150):
        rows = [list(CELLS)]
        for _ in range(random.randint(1, 3)):
            chances = [1, 0.9] + [0.12] * (len(CELLS) - 2)
            pairs = zip(CELLS.values(), chances, strict=True)
            rows.append([random.choice(words.split()) if random.random() < chance else "" for words, chance in pairs])
        try:
            files = schemasync.import_files(schemasync.load(workspace.root), save_rows(rows)).files
        except InvalidFilesError as error:
            assert all(problem.position for problem in error.problems), (rows, str(error))
            continue
        imported += bool(files)
        for path in (workspace.root / "schemas").rglob("*.yaml"):
            path.unlink()
    assert imported > 20
