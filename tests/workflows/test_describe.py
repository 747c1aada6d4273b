import json

from tests.support import NS


def test_describe_gives_the_resulting_fields(example):
    described = json.loads(example.run("describe", "Loyalty Members", "--format", "json").stdout)
    types = {field["path"]: field["type"] for field in described["fields"]}
    assert (types["_tenant.card.expires"], types["person.name.firstName"]) == ("date", "string")
    assert "person.birthYear" not in types
    assert "primary identity (Email)" in example.run("describe", described["id"]).stdout
    assert "person.birthYear" in example.run("describe", f"{NS}/xdm/context/profile-person-details").stdout
    assert "member_no" in example.run("describe", "crmExport").stdout


def test_describe_falls_back_on_the_files(served):
    served.copy_example()
    output = served.run("describe", "Stores").stdout
    assert ("only in the files" in output, "_tenant.address.city" in output) == (True, True)


def described(workspace, *arguments):
    result = workspace.run("describe", *arguments, "--format", "json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def paths(description):
    return {field["path"] for field in description["fields"]}


def test_describe_says_when_the_files_differ(example):
    assert [described(example, name)["differs"] for name in ("Stores", "crmExport")] == [False, False]
    example.edit("  openedOn: date", "  openedOn: date\n  floorArea: number", "stores.yaml")
    live = described(example, "Stores")
    assert (live["source"], live["differs"]) == ("sandbox", True)
    assert described(example, "Loyalty Members")["differs"] is False
    assert "The files differ" in example.run("describe", "Stores").stdout

    example.environ = {}
    own = described(example, "--files", "Stores")
    assert (own["source"], paths(own) - paths(live)) == ("files", {"_tenant.floorArea"})
    assert "library update" in own["notes"][0]
    assert described(example, "--files", "crmExport")["mapper"]


def test_a_union_has_its_members_fields_and_identities(example):
    union = described(example, "--union", "XDM Individual Profile")
    assert (union["id"], union["members"]) == (f"{NS}/xdm/context/profile__union", ["Loyalty Members"])
    assert paths(union) == paths(described(example, "Loyalty Members"))
    assert ("primary identity (Email)", "Loyalty Members") in [(d["detail"], d["member"]) for d in union["descriptors"]]

    example.write(
        f"""
        kind: fieldgroup
        title: Crew
        fields: {{rank: string}}
        ---
        kind: schema
        title: Sailors
        class: {NS}/xdm/context/profile
        fieldgroups: [Crew]
        profile: true
        identities: {{_tenant.rank: {{namespace: Email, primary: true}}}}
        """
    )
    planned = described(example, "--union", f"{NS}/xdm/context/profile", "--files")
    assert planned["members"] == ["Loyalty Members", "Sailors"]
    assert {"_tenant.rank", "_tenant.card.expires"} <= paths(planned)


def test_the_tenant_object_has_a_row_only_when_it_is_required(workspace):
    group = {
        "title": "Crew",
        "type": "object",
        "meta:intendedToExtend": [],
        "properties": {"_tenant": {"type": "object", "properties": {"rank": {"type": "string"}}}},
    }
    workspace.write(json.dumps(group), "crew.json")
    assert paths(described(workspace, "--files", "Crew")) == {"_tenant.rank"}
    workspace.write(json.dumps(group | {"required": ["_tenant"]}), "crew.json")
    first = described(workspace, "--files", "Crew")["fields"][0]
    assert (first["path"], first["required"]) == ("_tenant", True)


def test_a_title_that_two_kinds_share_needs_its_kind(example):
    example.write("kind: datatype\ntitle: Stores\nfields: {count: int}\n")
    assert '"datatype/Stores" or "schema/Stores"' in example.run("describe", "Stores").stderr
    assert [described(example, f"{kind}/Stores")["source"] for kind in ("schema", "datatype")] == ["sandbox", "files"]
