"""What pull must not do to a project."""

import json

import pytest

from tests.support import PROFILE

MODEL = f"""
    kind: fieldgroup
    title: Details
    fields:
      one: &shared {{type: int, default: 5, required: true}}
      two: *shared
      code: {{enum: [1.10]}}
    ---
    kind: schema
    title: Members
    class: {PROFILE}
    fieldgroups: [Details]
"""
FIELDS = "/definitions/customFields/properties/_acme/properties"


@pytest.fixture
def applied(served):
    served.write(MODEL)
    served.apply()
    return served


@pytest.mark.parametrize("name", ["one", "two"])
def test_a_field_shared_by_an_anchor_keeps_its_numbers_and_booleans(applied, name):
    applied.patch_live("fieldgroups", "Details", {"op": "add", "path": f"{FIELDS}/{name}/title", "value": "Edited"})

    assert applied.run("pull").exit_code == 0

    assert '"' not in (applied.root / "schemas" / "model.yaml").read_text()
    assert applied.plan().changes == []


@pytest.mark.parametrize(("collection", "title"), [("fieldgroups", "Details"), ("schemas", "Members")])
def test_a_retitle_in_the_sandbox_never_leads_to_a_twin(applied, collection, title):
    before = applied.resources()
    applied.patch_live(collection, title, {"op": "replace", "path": "/title", "value": "Renamed"})

    pulled = applied.run("pull", "--overwrite")

    assert f'skipped "Renamed": it looks like "{title}"' in pulled.stdout
    assert applied.resources() == before
    assert "possible-retitle" in {change.rule for change in applied.plan().changes}
    differences = json.loads(applied.run("drift", "--format", "json").stdout)["environments"][0]["differences"]
    assert differences
    assert all("previous_titles" in difference["remedy"] for difference in differences)


def test_overwrite_leaves_the_edits_in_what_a_title_depends_on(applied):
    applied.edit("  code:", "  unfinished: string\n  code:")

    applied.run("pull", "--overwrite", "Members")

    assert [change.path for change in applied.plan().changes] == ["_tenant.unfinished"]


def test_a_retitle_that_is_not_applied_yet_is_only_cured_by_apply(applied):
    applied.edit("title: Members", "title: People\nprevious_titles: [Members]")

    assert "Send it with `schemasync apply --env dev`.\n" in applied.run("pull", "--overwrite").stdout
    assert "Send it with `schemasync apply --env dev`." in applied.run("drift").stdout


def test_only_overwrite_takes_back_a_request_to_delete(applied):
    path = applied.root / "schemas" / "model.yaml"
    before = path.read_text()
    applied.edit("title: Members", "title: Members\nabsent: true")

    assert "its file says `absent: true`" in applied.run("pull").stdout
    assert "no longer absent" in applied.run("pull", "--overwrite").stdout
    assert path.read_text() == before


def test_a_pull_that_fails_to_write_changes_no_file(applied):
    applied.write("kind: datatype\ntitle: Extra\nfields: {a: int}", "extra.yaml")
    applied.apply()
    (applied.root / "schemas" / "extra.yaml").unlink()
    applied.patch_live("fieldgroups", "Details", {"op": "add", "path": f"{FIELDS}/more", "value": {"type": "string"}})
    # A file stands where the new data type's folder must go.
    (applied.root / "schemas" / "datatypes").write_text("in the way")

    def files():
        return {path: path.read_bytes() for path in applied.root.rglob("*") if path.is_file()}

    before = files()
    failed = applied.run("pull")

    assert (failed.exit_code, "datatypes" in failed.stderr) == (1, True)
    assert isinstance(failed.exception, SystemExit)
    assert files() == before
