"""Our own export, imported again."""

import csv

import pytest

from tests.importing.sheets.support import save_rows
from tests.interop.views import assert_in_sync, read_json, succeed
from tests.support import NS, PROFILE, PROJECT_FILE, Workspace

INTRICATE = f"""
kind: datatype
title: Money
fields:
  amount: {{type: long, minimum: 0}}
  note: {{type: string, title: "=1+1", description: "two\\nlines\\n", default: " ", enum: [" ", "a;b", "010", n/a]}}
labels: {{amount: [core/C1]}}
---
kind: datatype
title: Price
fields:
  net: {{ref: Money, description: Before tax}}
  taxes: {{type: array, maxItems: 3, items: {{ref: Money}}}}
---
kind: fieldgroup
title: Shared
fields:
  price: {{ref: Price, required: true}}
  codes: {{type: array, items: {{type: string, pattern: "^-"}}, extra: {{uniqueItems: true}}}}
  none: {{type: boolean, default: false, deprecated: true}}
  box: {{type: object, fields: {{width: number, depth: int}}}}
---
kind: fieldgroup
title: More
fields:
  box: {{type: object, fields: {{width: number, height: number}}}}
  home: {{ref: {NS}/xdm/common/address}}
---
kind: schema
title: Whole
class: {PROFILE}
fieldgroups: [Shared, More, adobe:Demographic Details]
identities: {{"_tenant.codes[*]": {{namespace: ECID}}}}
labels: {{"*": [core/C3], _tenant.none: [core/C2]}}
required: [person]
deprecated_fields: [person.gender]
---
kind: schema
title: Part
class: {PROFILE}
fieldgroups: [{{ref: Shared, only: [_tenant.box.width, _tenant.none]}}]
"""


def table_of(workspace):
    """Each schema's resulting fields, with all that the export says about them."""
    path = workspace.root / "table.csv"
    succeed(workspace, "export", "--format", "csv", "--out", path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {(row["Schema"], row["Path"]): row for row in csv.DictReader(file)}


@pytest.fixture
def empty(tmp_path):
    workspace = Workspace(tmp_path / "empty")
    with workspace.emulator:
        yield workspace


def carry_over(source, target, kind):
    path = source.root / f"dictionary.{kind}"
    succeed(source, "export", "--format", kind, "--out", path)
    succeed(target, "import", path)


def schemas_in_the_sandbox(workspace):
    """What the emulator makes of the files, which owes nothing to the export."""
    with workspace.served():
        succeed(workspace, "apply", "--yes", "--allow", "enable-profile")
        assert_in_sync(workspace)
        found = {}
        for schema in workspace.listing("schemas"):
            described = read_json(workspace, "describe", schema["$id"])
            fields = {field["path"]: field for field in described["fields"]}
            found[schema["title"]] = fields, sorted(described["descriptors"], key=repr)
    return found


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_example_keeps_its_resulting_fields_and_identities(workspace, empty, kind):
    workspace.copy_example()
    (workspace.root / "schemas" / "mappers.yaml").unlink()

    carry_over(workspace, empty, kind)

    expected = schemas_in_the_sandbox(workspace)
    assert len(expected["Loyalty Members"][1]) > 2
    assert schemas_in_the_sandbox(empty) == expected


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("has_library", [False, True])
def test_shared_groups_nested_data_types_and_odd_texts(request, workspace, empty, kind, has_library):
    workspace.write(INTRICATE)
    if has_library:
        for project in (workspace, empty):
            project.configure(f"xdm_library: {request.getfixturevalue('shared_data') / 'xdm'}\n{PROJECT_FILE}")

    carry_over(workspace, empty, kind)

    assert table_of(empty) == table_of(workspace)
    assert empty.resources().keys() == workspace.resources().keys()


def test_a_real_tenant(workspace, empty, shared_data):
    for project in (workspace, empty):
        project.configure(f"xdm_library: {shared_data / 'xdm'}\n{PROJECT_FILE}")
    succeed(workspace, "import", shared_data / "tenants" / "dep" / "model.json")

    carry_over(workspace, empty, "csv")

    expected = table_of(workspace)
    assert len(expected) > 1000
    assert table_of(empty) == expected


def test_a_row_added_by_hand_comes_into_the_files_and_nothing_else_changes(workspace):
    workspace.copy_example()
    before = {path: path.read_text() for path in (workspace.root / "schemas").iterdir()}
    rows = list(table_of(workspace).values())
    added = dict.fromkeys(rows[0], "") | {"Path": "_acme.nickname", "Type": "Text", "Field group": "Loyalty Details"}
    path = save_rows([list(rows[0]), *(row.values() for row in [rows[0], added, *rows[1:]])])

    succeed(workspace, "import", path.resolve(), "--update")

    after = {path: path.read_text().replace("  nickname: string\n", "") for path in before}
    assert after == before
    assert table_of(workspace)["Loyalty Members", "_tenant.nickname"]["Type"] == "string"
