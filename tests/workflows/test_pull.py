import json

import pytest

from tests.acceptance.definitions import PERSON
from tests.support import NS, PROFILE, SANDBOX, Workspace

GROUP = f"""
    # Owned by the CRM team.
    kind: fieldgroup
    title: Loyalty
    classes: [{PROFILE}]
    fields:
      tier: {{enum: [NO, 010]}}   # two odd tiers
      day: {{type: int, minimum: 1, maximum: 31}}

      # The balance.
      points:
        type: int
        description: Points.
      email: string
    ---
    kind: schema
    title: Members   # never retitle
    class: {PROFILE}
    fieldgroups:
      - Loyalty
"""
FIELDS = "/definitions/customFields/properties/_acme/properties"


@pytest.fixture
def applied(served):
    served.write(GROUP)
    served.write("kind: datatype\r\ntitle:    Untouched\r\nfields: {a: int}", "other.yaml")
    served.apply()
    return served


def add_live(workspace, name, field):
    workspace.patch_live("fieldgroups", "Loyalty", {"op": "add", "path": f"{FIELDS}/{name}", "value": field})


def texts(workspace):
    return {path.name: path.read_bytes() for path in (workspace.root / "schemas").rglob("*.*")}


def test_a_field_added_in_the_sandbox_becomes_one_new_line(applied):
    before = texts(applied)
    add_live(applied, "since", {"type": "string", "format": "date"})

    result = applied.run("pull")

    assert '~ schemas/model.yaml: "Loyalty"\n    + _tenant.since: date' in result.stdout
    assert texts(applied) == before | {"model.yaml": before["model.yaml"].replace(b"---", b"  since: date\n---")}
    assert applied.plan().changes == []


def test_a_pull_with_nothing_new_touches_no_file(applied):
    before = texts(applied)
    assert "0 new files, 0 updated, 3 unchanged" in applied.run("pull").stdout
    assert texts(applied) == before


def test_edits_that_are_not_applied_yet_are_kept_and_named(applied):
    applied.edit("description: Points.", "description: Mine.\n  mine: boolean")
    add_live(applied, "theirs", {"type": "number"})

    result = applied.run("pull")

    assert 'kept, not yet in the sandbox: ~ _tenant.points: description: "Points." -> "Mine."' in result.stdout
    assert "kept, not yet in the sandbox: + _tenant.mine: boolean" in result.stdout
    assert {(change.path, change.rule) for change in applied.plan().changes} == {
        ("_tenant.points", "edit-text"),
        ("_tenant.mine", "add-field"),
    }


def test_overwrite_takes_the_sandbox_s_version_and_says_what_went(applied):
    before = texts(applied)
    applied.edit("description: Points.", "description: Mine.\n  mine: boolean")

    result = applied.run("pull", "--overwrite", "Loyalty")

    assert "- _tenant.mine: boolean" in result.stdout
    assert '"Mine." -> "Points."' in result.stdout
    assert texts(applied) == before


def test_enum_values_groups_and_descriptors_arrive_beside_the_comments(applied):
    applied.patch_live("fieldgroups", "Loyalty", {"op": "add", "path": f"{FIELDS}/tier/enum/-", "value": "on"})
    identity_map = {"$ref": f"{NS}/xdm/context/identitymap"}
    schema = applied.patch_live("schemas", "Members", {"op": "add", "path": "/allOf/-", "value": identity_map})
    with applied.sandbox() as sandbox:
        identity = {"@type": "xdm:descriptorIdentity", "xdm:namespace": "6", "xdm:property": "xdm:id"}
        place = {"xdm:sourceSchema": schema["$id"], "xdm:sourceVersion": 1, "xdm:sourceProperty": "/_acme/email"}
        sandbox.registry.create_descriptor(identity | place)

    assert applied.run("pull").exit_code == 0

    text = texts(applied)["model.yaml"].decode()
    assert all(part in text for part in ("# two odd tiers", "# never retitle", "[NO, 010, ", "{type: int, minimum: 1"))
    assert "_tenant.email: {namespace: Email}" in text
    assert applied.plan().changes == []


@pytest.mark.parametrize("spelling", [f"ref: {PERSON}", "ref: adobe:Demographic Details", "adobe: Demographic Details"])
@pytest.mark.parametrize("only", [["/person/name/firstName", "/person/name/lastName"], None], ids=["wider", "whole"])
def test_a_field_group_that_brings_more_keeps_its_place_and_comments(served, spelling, only):
    entries = f"""\
      # Legal approved these fields.
      - {{{spelling}, only: [person.name.firstName]}}  # ask first
      # Ours.
      - Loyalty
      - {{adobe: Personal Contact Details}}  # all of it
"""
    served.write(GROUP.replace("      - Loyalty\n", entries))
    served.apply()
    index = [entry["$ref"] for entry in served.live("schemas", "Members")["allOf"]].index(PERSON)
    wider = {"$ref": PERSON, "meta:refProperty": only} if only else {"$ref": PERSON}
    added = {"op": "add", "path": "/allOf/-", "value": {"$ref": f"{NS}/xdm/context/identitymap"}}
    served.patch_live("schemas", "Members", {"op": "replace", "path": f"/allOf/{index}", "value": wider}, added)

    assert served.run("pull").exit_code == 0

    legal, person, *others, new = texts(served)["model.yaml"].decode().partition("fieldgroups:\n")[2].splitlines()
    assert (legal, person.endswith("  # ask first")) == ("  # Legal approved these fields.", True)
    assert others == ["  # Ours.", "  - Loyalty", "  - {adobe: Personal Contact Details}  # all of it"]
    assert "identitymap" in new
    assert served.plan().changes == []


def test_a_native_file_is_edited_in_its_own_layout(served):
    fields = {"properties": {"_other": {"type": "object", "properties": {"a": {"type": "string"}}}}}
    group = {"$id": f"{NS}/other/mixins/1", "title": "Loyalty", "type": "object", "meta:intendedToExtend": [PROFILE]}
    group |= {"definitions": {"mine": fields}, "allOf": [{"$ref": "#/definitions/mine"}]}
    schema = {"$id": f"{NS}/other/schemas/2", "title": "S", "allOf": [{"$ref": PROFILE}, {"$ref": group["$id"]}]}
    path = served.write(json.dumps([group, schema], indent=4), "export.json")
    served.apply()
    add_live(served, "b", {"type": "number"})
    with served.sandbox() as sandbox:
        place = {"xdm:sourceSchema": served.live("schemas", "S")["$id"], "xdm:sourceProperty": "/_acme/a"}
        sandbox.registry.create_descriptor({"@type": "xdm:descriptorDeprecated", "xdm:sourceVersion": 1} | place)

    assert served.run("pull").exit_code == 0

    fields["properties"]["_other"]["properties"]["b"] = {"type": "number"}
    assert json.loads(path.read_text()) == [group, schema]
    assert served.plan().changes == []


def test_the_example_travels_whole_through_pull(served, tmp_path):
    served.copy_example()
    served.apply()
    copy = Workspace(tmp_path / "copy", served.emulator)
    copy.environ = served.environ

    served.emulator.requests.clear()
    assert "10 new files" in copy.run("pull").stdout
    assert not any("conversion" in request.path for request in served.emulator.requests)
    assert "2 new files" in copy.run("pull", "--mappers").stdout

    assert copy.plan().changes == []
    assert {title: r.descriptors for title, r in copy.resources().items() if r.descriptors} == {
        title: r.descriptors for title, r in served.resources().items() if r.descriptors
    }
    assert "0 new files, 0 updated" in copy.run("pull").stdout


def test_a_title_brings_what_it_depends_on_and_ignore_keeps_others_out(served, tmp_path):
    served.copy_example()
    served.apply()
    copy = Workspace(tmp_path / "copy", served.emulator)
    copy.environ = served.environ
    copy.configure("environments: {dev: {sandbox: dev}}\nignore: ['retail.*']")

    assert copy.run("pull", "Stores").exit_code == 0
    assert set(copy.resources()) == {"Stores", "Store", "Store Details"}
    assert 'skipped "retail.products": it matches `ignore`' in copy.run("pull").stdout
    assert "Did you mean `Stores`?" in copy.run("pull", "Stroes").stderr


def test_hostile_and_repeated_titles_stay_inside_the_folder_and_off_the_terminal(served):
    titles = [
        "../../escape",
        "/etc/x",
        "a/b",
        "a:b",
        "CON",
        "\x1b[2Jwipe\x07",
        "",
        "Twin",
        "twin ",
        "x" * 300,
        "会員 é",
    ]
    served.emulator.load(
        [
            {"$id": f"{NS}/acme/datatypes/{n:08x}{'0' * 24}", "meta:resourceType": "datatypes", "title": title}
            | {"type": "object", "properties": {f"f{n}": {"type": "string"}}}
            for n, title in enumerate(titles)
        ],
        SANDBOX,
    )

    outputs = [served.run(command, color=True).output for command in ("plan", "list", "drift", "pull")]

    assert not any("\x1b[2J" in output or "\x07" in output for output in outputs)
    written = list(served.root.parent.rglob("*.yaml"))
    assert {path.parent for path in written} == {served.root, served.root / "schemas" / "datatypes"}
    assert len({path.name.casefold() for path in written}) == len(titles) + 1
    plan = served.plan()
    assert (plan.changes, plan.unmanaged) == ([], [])


def test_a_link_does_not_lead_pull_out_of_the_project(applied, tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    (applied.root / "schemas" / "other.yaml").unlink()
    (applied.root / "schemas" / "datatypes").symlink_to(outside)

    assert applied.run("pull").exit_code == 1
    assert list(outside.iterdir()) == []
