"""`--update` with a sheet's next version."""

from tests.importing.sheets.support import save_text
from tests.interop.views import assert_in_sync, succeed

FIRST = """
    Path,Type,Enum,Identity
    _acme.crmId,string,,Primary
    _acme.tier,string,gold|silver,
    _acme.points,int,,
    _acme.fax,string,,
    person.name.firstName,string,,
"""
NEXT = """
    Path,Type,Enum,Identity
    _acme.crmId,string,,Primary
    _acme.tier,string,gold|silver|bronze,
    _acme.points,number,,
    _acme.joined,date,,
    person.name.firstName,string,,
    person.name.lastName,string,,
    personalEmail.address,string,,Secondary
"""


def test_it_adds_keeps_comments_and_names_what_differs_whatever_the_file_is_called(served):
    succeed(served, "import", save_text(FIRST).resolve())
    succeed(served, "apply", "--yes")
    served.edit("  points: int\n", "  # Never negative.\n  points: int\n", "fieldgroups/members-fields.yaml")
    titles = served.resources().keys()
    path = save_text(NEXT, "Members v2 (final).csv").resolve()

    assert "--update" in served.run("import", path).output
    output = succeed(served, "import", path, "--update")

    assert served.resources().keys() == titles
    group = (served.root / "schemas" / "fieldgroups" / "members-fields.yaml").read_text()
    for line in ("# Never negative.\n  points: int", "[gold, silver, bronze]", "joined: date", "fax: string"):
        assert line in group
    schema = (served.root / "schemas" / "schemas" / "members.yaml").read_text()
    assert "person.name.lastName" in schema
    assert "personalEmail.address: {namespace: Email}" in schema
    assert "_tenant.points: int here, number in the import" in output
    assert "only here, kept: _tenant.fax" in output
    succeed(served, "apply", "--yes")
    assert_in_sync(served)


def test_the_same_sheet_again_changes_nothing(workspace):
    path = save_text(FIRST).resolve()
    succeed(workspace, "import", path)

    assert "0 new files, 0 updated, 2 unchanged, 0 skipped" in succeed(workspace, "import", path, "--update")


def test_another_sheet_with_one_field_in_common_is_not_a_next_version(workspace):
    succeed(workspace, "import", save_text(FIRST).resolve())
    other = save_text("Path,Type,Identity\n_acme.crmId,string,Primary\n_acme.score,int,", "scores.csv")

    succeed(workspace, "import", other.resolve())

    assert {"Scores", "Scores Fields"} <= workspace.resources().keys()
