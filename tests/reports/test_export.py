"""`export` and `graph --fields`, from the command line."""

import csv
import json
import re
import zipfile

import jsonschema
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import schemasync
from schemasync.errors import UPDATE_LIBRARY, ConfigError
from schemasync.importing import exported as table
from schemasync.model.paths import dotted
from schemasync.reports import workbook
from schemasync.reports.export import export
from schemasync.reports.mermaid_entities import entity_diagram
from schemasync.workflows.dictionary_data import Dictionary, End, Relationship
from tests.reports.reading import HOSTILE
from tests.support import NS

RISKY = [
    "=1+1",
    "+1",
    "-1",
    "@SUM(A1)",
    "\t=1",
    "\r=1",
    "'=1",
    "a;=1",
    "{=1}",
    "010",
    "https://example.com",
    "<r></t></r><f>1</f><r></r>",
    "_x0041_ \x01 é 😀",
]


def write_table(workspace, title="Orders", **fields):
    workspace.write(json.dumps({"kind": "relational", "title": title, "fields": fields}), f"{len(title)}.json")


def exported(workspace, format, *arguments):
    out = workspace.root / f"out.{format}"
    done = workspace.run("export", "--format", format, "--out", out, *arguments)
    assert done.exit_code == 0, done.output
    return out


def csv_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def sheet_rows(path, name):
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]


def cells(row, *columns):
    return [row[column] for column in columns]


@pytest.fixture
def example(served):
    served.copy_example()
    return served


def test_a_row_tells_all_about_its_field(example, shared_data):
    example.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")

    listed = csv_rows(exported(example, "csv"))

    rows = {(row["Schema"], row["Path"]): row for row in listed}
    assert len(rows) == len(listed) > 400
    tier = rows["Loyalty Members", "_tenant.tier"]
    assert cells(tier, "Type", "Field group", "Default") == ["string", "Loyalty Details", "bronze"]
    assert tier["Enum"] == "gold = Gold; silver = Silver; bronze = Bronze"
    email = rows["Loyalty Members", "personalEmail.address"]
    assert cells(email, "Identity namespace", "Primary identity", "Whole group") == ["Email", "yes", "yes"]
    name = rows["Loyalty Members", "person.name.firstName"]
    assert cells(name, "Title", "Set by schema", "Whole group") == ["Given name", "title", "no"]
    assert cells(rows["Loyalty Members", "_tenant.card"], "Labels", "Data type used") == ["core/C2", "Payment Card"]
    assert rows["Stores", "_tenant.address"]["Standard data type ID"] == f"{NS}/xdm/common/address"
    assert rows["retail.stock_counts", "counted_at"]["Key"] == "primary key 2; timestamp"
    assert rows["retail.stock_counts", "sku"]["Relationships"] == "to = retail.products; cardinality = M:1"
    assert "Lock" not in tier


def test_without_the_library_each_standard_group_still_has_a_row(example):
    done = example.run("export", "Loyalty Members", "--format", "csv", "--out", "out.csv")

    rows = [row for row in csv_rows(example.root / "out.csv") if row["Standard group ID"]]
    assert UPDATE_LIBRARY in done.stderr
    assert [cells(row, "Path", "Standard group ID", "Whole group") for row in rows] == [
        ["person.name.firstName", f"{NS}/xdm/context/profile-person-details", "no"],
        ["person.name.lastName", f"{NS}/xdm/context/profile-person-details", "no"],
        ["*", f"{NS}/xdm/context/profile-personal-details", "yes"],
    ]


def test_a_sandbox_export_has_the_lock(example):
    example.apply()
    example.ingest("Stores", name="Store master")

    rows = csv_rows(exported(example, "csv", "--env", "dev"))
    index = sheet_rows(exported(example, "xlsx", "--env", "dev"), "Index")

    locks = {row["Schema"]: cells(row, "Lock", "Lock reason") for row in rows}
    assert locks["Stores"] == ["locked", 'its dataset "Store master" holds data']
    assert locks["retail.products"][0] == "free"
    assert {row["Schema"]: cells(row, "Lock", "Lock reason") for row in index} == locks


@pytest.fixture
def risky(workspace):
    fields = {f"f{number}": {"type": "string", "title": text} for number, text in enumerate(RISKY)}
    write_table(workspace, "=Orders", **fields, n={"type": "long", "minimum": -5, "maximum": 2**53 - 3, "default": -1})
    return workspace


def test_no_text_of_a_csv_is_a_formula(risky):
    out = exported(risky, "csv")

    *texts, numbers = csv_rows(out)
    assert out.read_bytes().startswith(b"\xef\xbb\xbfSchema,")
    assert [cell for row in texts for cell in row.values() if cell.startswith(tuple("=+-@\t\r"))] == []
    assert [table.unguarded(row["Title"]) for row in texts] == RISKY
    assert cells(numbers, "Minimum", "Default") == ["-5", "-1"]


def test_no_text_of_a_workbook_is_a_formula_a_number_or_a_link(risky):
    out = exported(risky, "xlsx")

    *texts, numbers = sheet_rows(out, "=Orders")
    assert [row["Title"] for row in texts] == RISKY
    assert cells(numbers, "Minimum", "Maximum", "Default") == [-5, str(2**53 - 3), -1]
    with zipfile.ZipFile(out) as archive:
        assert [name for name in archive.namelist() if re.search(rb"<f[ >]|External", archive.read(name))] == []


def test_a_workbook_has_an_index_frozen_headers_and_filters(example):
    index, *sheets = book = openpyxl.load_workbook(exported(example, "xlsx"))

    assert book.sheetnames[:4] == ["Index", "Loyalty Members", "Purchases", "Stores"]
    assert [cell.hyperlink.location for cell in index["A"][1:6]] == [f"'{sheet.title}'!A1" for sheet in sheets]
    assert UPDATE_LIBRARY in index["A"][-1].value
    for sheet in sheets:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("C2", sheet.dimensions)


def test_any_title_gives_a_valid_sheet_name(workspace):
    titles = ["index", "History", "a/b", "A:B", "a b (2)", "'", "x" * 40, "x" * 41, "😀" * 20, "it's [1]?"]
    for number, title in enumerate(titles):
        workspace.write(json.dumps({"kind": "relational", "title": title}), f"{number}.json")

    index, *sheets = openpyxl.load_workbook(exported(workspace, "xlsx"))

    assert [sheet["A2"].value for sheet in sheets] == [cell.value for cell in index["A"][1:]] == sorted(titles)
    assert max(len(sheet.title.encode("utf-16-le")) for sheet in sheets) == 62
    assert "History" not in [sheet.title for sheet in sheets]


def test_a_text_too_long_for_excel_is_cut_with_a_warning(workspace):
    write_table(workspace, a={"type": "string", "description": "😀" * 20_000})

    done = workspace.run("export", "--format", "xlsx", "--out", "out.xlsx")

    text = sheet_rows(workspace.root / "out.xlsx", "Orders")[0]["Description"]
    assert text.endswith(table.CUT_MARK)
    assert len(text.encode("utf-16-le")) <= 2 * 32_767
    assert 'row 2 of the sheet "Orders"' in done.stderr


def test_too_many_rows_leave_the_old_workbook(example, monkeypatch):
    before = exported(example, "xlsx").read_bytes()
    monkeypatch.setattr(workbook, "MAX_ROWS", 5)

    done = example.run("export", "--format", "xlsx", "--out", "out.xlsx")

    assert (done.exit_code, "--format csv" in done.stderr) == (1, True)
    assert (example.root / "out.xlsx").read_bytes() == before


@pytest.mark.parametrize("format", ["csv", "xlsx", "html"])
def test_the_same_files_give_the_same_bytes(example, format):
    assert exported(example, format).read_bytes() == exported(example, format).read_bytes()


def test_json_schema_is_one_file_for_a_schema_and_else_a_folder(example):
    example.apply()

    one = exported(example, "json-schema", "retail.products")
    done = example.run("export", "Payment Card", "--format", "json-schema", "--out", "all", "--env", "dev")

    validator = jsonschema.Draft202012Validator(json.loads(one.read_text()))
    assert validator.is_valid({"sku": "a", "updated_at": "2020-01-01T00:00:00Z"})
    assert not validator.is_valid({"sku": "a"})
    assert done.stdout.startswith("Wrote 2 schemas")
    files = sorted((example.root / "all").iterdir())
    assert [path.name for path in files] == ["loyalty-members.schema.json", "purchases.schema.json"]
    assert f"_{example.emulator.tenant_id}" in json.loads(files[0].read_text())["properties"]


def test_offline_the_tenant_key_is_a_stand_in_unless_it_is_given(example, shared_data):
    example.configure(f"xdm_library: {shared_data / 'xdm'}\nenvironments: {{dev: {{sandbox: dev}}}}")
    project, out = schemasync.load(example.root), example.root / "stores.json"

    assert "--tenant" in export(project, "Stores", format="json-schema", out=out).notes[0]
    assert export(project, "Stores", format="json-schema", out=out, tenant="acme").notes == []
    assert "_acme" in json.loads(out.read_text())["properties"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--format csv --out schemas/loyalty.yaml", "the project's own files"),
        ("retail.products --format json-schema --out records/products.jsonl", "the project's own files"),
        ("--format csv --out link", "the project's own files"),
        ("--format csv --out schemasync.yaml", "would be read"),
        ("retail.products --format json-schema --out samples/crm-export.json", "the project's own files"),
        ("retail.products retail.stock_counts --format json-schema --out schemas/new", "would be read"),
        ("--format json-schema --out all.json", "is not a folder"),
        ("--format json-schema --out all", UPDATE_LIBRARY),
        ("--format csv --out out.xlsx", "End it with .csv"),
        ("--format csv --out samples", "is a folder"),
        ("--format csv --out new/", "is a folder"),
        ("--format csv --out -", "standard output"),
        ("--format csv --out loop", "cannot write loop"),
        ("--format xlsx --out schemasync.yaml/out.xlsx", "cannot write"),
        ("--format csv --out out.csv --tenant acme", "only for --format json-schema"),
    ],
)
def test_a_refused_export_writes_nothing(workspace, arguments, message):
    workspace.copy_example()
    (workspace.root / "link").symlink_to("schemas/loyalty.yaml")
    (workspace.root / "loop").symlink_to("loop")
    before = {path: path.is_file() and path.read_bytes() for path in workspace.root.rglob("*")}

    done = workspace.run("export", *arguments.split())

    assert done.exit_code == 1
    assert message in done.stderr
    assert {path: path.is_file() and path.read_bytes() for path in workspace.root.rglob("*")} == before


def test_a_pattern_that_other_validators_cannot_run_is_left_out_and_named(workspace):
    workspace.write(r"""
        kind: relational
        title: codes
        fields:
          code: {type: string, pattern: '^\p{javaLowerCase}+$', maxLength: 2}
    """)
    out = workspace.root / "codes.json"

    done = export(schemasync.load(workspace.root), "codes", format="json-schema", out=out)

    assert json.loads(out.read_text())["properties"]["code"] == {"type": "string", "maxLength": 2}
    assert done.notes == ['In "codes", the `pattern` of code is left out, because it is not valid JSON Schema.']


def test_python_refuses_an_unknown_format(workspace):
    with pytest.raises(ConfigError, match="csv, xlsx, html, json-schema"):
        export(schemasync.load(workspace.root), format="pdf", out=workspace.root / "out.pdf")


def test_the_entity_diagram_has_keys_and_relationships(workspace):
    workspace.copy_example()

    assert workspace.run("graph", "--fields", "retail.stock_counts", "Stores").stdout.splitlines() == [
        "erDiagram",
        '  e1["Stores"]',
        '  e2["retail.stock_counts"] {',
        "    string sku PK, FK",
        '    date-time counted_at PK "timestamp"',
        '    long revision "version"',
        "  }",
        '  e3["retail.products"] {',
        "    string sku",
        "  }",
        '  e2 }o--|| e3 : "sku"',
    ]


@pytest.mark.parametrize("text", [text for text in HOSTILE if text.strip() and len(text) < 100] + ["PK", "1"])
def test_text_stays_text_in_the_entity_diagram(text):
    end = End(text, (dotted((text,)),), ("array of string",))
    dictionary = Dictionary("files", "", None, [], [], [], [Relationship(end, end, "1:0", text, None)], [], False)
    quoted = r'"(?:[\w .-]|#\d+;)+"'

    _, box, attribute, _, line = entity_diagram(dictionary).splitlines()

    assert re.fullmatch(rf"  e1\[{quoted}\] {{", box)
    assert re.fullmatch(rf"    string\[\] (?!PK)[A-Za-z_]\w* FK {quoted}", attribute)
    assert re.fullmatch(rf"  e1 \|\|--o\| e1 : {quoted}", line)
