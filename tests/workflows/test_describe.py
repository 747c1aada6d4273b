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
